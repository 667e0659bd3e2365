package read

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/curvesweep/curvesweep/internal/curves"
)

func TestWhatIsNoCurveIsLeftOut(t *testing.T) {
	warm := func(j int) string { return "36." + count(j%3) }
	lead := func(names string, cells func(j int) string) string { return plate.columns(0, 24, names, cells) }
	wavenumber := func(j int) string { return fmt.Sprintf("%.1f", 1e7/float64(1000+20*j)) }
	spectra := plate.across("sample / nm", func(j int) string { return strconv.Itoa(1000 + 20*j) })
	bare := func(class func(int) string) string {
		return lines(0, 24, func(i int) string {
			return strings.TrimSpace(strings.TrimPrefix(plate.rows(i, i+1), well(i)+",")) + "," + class(i)
		})
	}
	classed := plate.want(func(i int) string { return count(i) + "/" + count(i%2) }, 1, 1)
	checkReadings(t, []reading{
		{"a temperature column", lead("Time,T° 600", func(j int) string { return hours(j) + "," + warm(j) }), none, wellsByHour, "as a temperature"},
		{"cycle, time and temperature columns", lead("Cycle Nr.,Time [h],Temp. [°C]", func(j int) string { return fmt.Sprintf("%d,%d,%s", j+1, j, warm(j)) }), none, wellsByHour, "as a temperature"},
		{"a cycle after the time", lead("Time,Cycle", func(j int) string { return hours(j) + "," + count(j) }), none, wellsByHour, "second axis"},
		{"the time twice", lead("Time (h),Time (s)", func(j int) string { return fmt.Sprintf("%d,%d", j, 3600*j) }), none, wellsByHour, "second axis"},
		{"cycle, time and temperature rows", plate.across("Cycle Nr.", count) + plate.across("Time [h]", times(1)) + plate.across("Temp. [°C]", warm) + plate.rows(0, 24), none, wellsByHour, `from the row "Time [h]"`},
		{"a second axis", spectra + plate.across("sample / per cm", wavenumber) + plate.rows(0, 24), none, plate.want(well, 1000, 20), "second axis"},
		{"a second axis under a named one", strings.Replace(spectra, "sample / ", "", 1) + plate.across("cm-1", wavenumber) + plate.rows(0, 24), none, plate.want(well, 1000, 20), "second axis"},
		{"a temperature called T", lead("Time,T", func(j int) string { return hours(j) + "," + warm(j) }), none, wellsByHour, "as a temperature"},
		{"a second axis with no name", spectra + plate.across("", wavenumber) + plate.rows(0, 24), none, plate.want(well, 1000, 20), "second axis"},
		{"a row by flag", insertAt(inRows, 9, plate.across("blank", warm)), curves.Options{IgnoreColumns: []string{"blank"}}, wellsByHour, `left out the row "blank"`},
		{"row numbers in a long table", plate.long(`"","mass","Week","Bird","Feed"`, func(i, j int) string { return fmt.Sprintf(`"%d",V,%d,"%d","%d"`, 12*i+j+1, j, i+1, i/12) }), none, plate.want(count, 0, 1), `id "Bird"`},
		{"row numbers, and no telling name", plate.long("Obs,a,b,c,d", func(i, j int) string { return fmt.Sprintf("%d,%d,%d,%d,V", 12*i+j+1, i/12, i+1, j) }), none, plate.want(count, 0, 1), ""},
		{"a constant beside the id", plate.long("Plate,Well,Time,OD", func(i, j int) string { return fmt.Sprintf("1,%s,%d.%02d,V", well(i), j, i) }), none,
			showText(t, plate.long("id,t,y", func(i, j int) string { return fmt.Sprintf("%s,%d.%02d,V", well(i), j, i) }), none), `id "Well"`},
		{"a class last", bare(func(i int) string { return count(i % 2) }), none, classed, "--label-column none"},
		{"a word last", bare(func(i int) string { return "k" + count(i%2) }), none, strings.ReplaceAll(classed, "/", "/k"), "class labels"},
	})
}

// Values alone never take a curve out, since they could be an outlier's.
func TestDoubtfulCurvesAreKeptWithAWarning(t *testing.T) {
	for says, text := range map[string]string{
		"--ignore-column ramp": insertAt(inRows, 1, plate.across("ramp", func(j int) string { return strconv.Itoa(500 + 10*j) })),
		"--ignore-column lid":  insertAt(inRows, 1, plate.across("lid", func(j int) string { return "40." + count(j%2) })),
		"":                     inRows + plate.across("Max", func(j int) string { return plate.cell(3, j) }),
	} {
		set, err := readText(text, none)
		if err != nil || len(set.IDs) != 25 || !strings.Contains(strings.Join(set.Warnings, "\n"), says) || says == "" && len(set.Warnings) > 0 {
			t.Errorf("%q: %+v, %v", says, set, err)
		}
	}
}

func TestCodesFarFromTheValuesAreNamed(t *testing.T) {
	with := func(codes ...string) string {
		return plate.long("id,time,value", func(i, j int) string {
			if n := 12*i + j; n%40 == 7 {
				return fmt.Sprintf("%s,%d,%s", well(i), j, codes[n/40%len(codes)])
			}
			return fmt.Sprintf("%s,%d,V", well(i), j)
		})
	}
	for want, text := range map[string]string{
		"-200": with("-200"), "0": with("0"), "6553.5": with("6553.5"), "-9999 -1 999": with("-9999", "-1", "999", "-1"),
		"":   inLong,
		" ":  plate.long("id,time,value", func(i, j int) string { return fmt.Sprintf("%s,%d,%s", well(i), j, []string{"0", "V"}[min(j, 1)]) }),
		"  ": plate.long("id,time,value", func(i, j int) string { return fmt.Sprintf("%s,%d,%d", well(i), j, (i*j%7)*(i%3)) }),
	} {
		set, err := readText(text, none)
		if err != nil {
			t.Fatal(err)
		}
		var named []string
		for _, warning := range set.Warnings {
			named = append(named, warning[strings.LastIndex(warning, "=")+1:])
		}
		if !slices.Equal(named, strings.Fields(want)) || !strings.Contains(set.Description, "no gaps") {
			t.Errorf("want %q: %s, %q", want, set.Description, set.Warnings)
		}
	}
}

func TestWordsAndMarksForAGap(t *testing.T) {
	for _, word := range []string{"No data", "NO_DATA", "n.d.", "ND", "not available", "---", "***", "..", "…", ":", "#####", "M", "Invalid", "k.A."} {
		checkReadings(t, []reading{{word, plainWith(",5,", ","+word+","), none, strings.Replace(plainCurves, " 1=5", "", 1), ""}})
	}
	mostlyOut := plate.long("id,time,value", func(i, j int) string { return fmt.Sprintf("%s,%d,%s", well(i), j, []string{"No data", "V"}[i/16]) })
	if got := showText(t, mostlyOut, none); got != showText(t, strings.ReplaceAll(mostlyOut, "No data", ""), none) {
		t.Errorf("a long outage gave %s", got)
	}
}

func TestSpacesDoNotSplitACurve(t *testing.T) {
	spaced := strings.ReplaceAll(inLong, "A1,", "A 1,")
	want := strings.Replace(wellsByHour, "A1", "A 1", 1)
	for _, other := range []string{"A\u00a01", "A  1", "\u2009A\u202f1\u3000", "A \u200b1", "A1"} {
		checkReadings(t, []reading{{other, strings.Replace(spaced, "A 1,5,", other+",5,", 1), none, want, ""}})
	}
	checkReadings(t, []reading{
		{"wide", strings.Replace(inRows, "A1", "A\u00a01", 1), none, want, ""},
		{"between digits", "id,t,y\n1 11,0,1\n1 11,1,2\n11 1,0,3\n11 1,1,4\n", none, "1 11 0=1 1=2; 11 1 0=3 1=4", ""},
	})
}

func TestColumnsByTheStartOfTheirNames(t *testing.T) {
	const name = "Fine airborne particle mass, hourly mean (ug per m3)"
	text := days.dated(`time,"`+name+`",Wind,Wind gust`, func(at time.Time) string { return at.Format("2006-01-02 15:04,V,4.5,5.5") })
	for _, given := range []string{name, strconv.Quote(name), "fine air"} {
		set, err := readText(text, curves.Options{Period: span("24h"), ValueColumns: []string{given}})
		if err != nil || show(set) != byDay || set.Reading.ValueColumns[0] != name {
			t.Errorf("%s: %+v, %v", given, set, err)
		}
	}
	checkRefusals(t, []refusal{{"two start so", text, curves.Options{Period: span("24h"), ValueColumns: []string{"Win"}}, []string{"alone in starting so"}}})
}
