package read

import (
	"fmt"
	"strings"
	"testing"

	"github.com/curvesweep/curvesweep/internal/curves"
)

const (
	preamble = "Software,3.1.4\n\nDate,5/6/2031\nClock,2:05:09 PM\nSerial,5550123\nRange,400,700\nRead,Absorbance,Endpoint\n,Wavelength: 600\n\n600\n\n"
	footer   = "SETTINGS\n\nLamp,on\nFlashes,12\nGain,60,auto\n"
)

var plateMap = "," + each(0, 6, ",", count) + "\n" + lines(0, 4, func(i int) string { return well(6 * i)[:1] + ",1,2,4,8,16,32" })

// Whatever stands around it, and with or without padding, a table gives the curves that it gives alone.
func TestTablesAreFoundInsideFiles(t *testing.T) {
	tables := []reading{
		{"rows", inRows, none, wellsByHour, ""}, {"columns", inColumns, none, wellsByHour, ""},
		{"long", inLong, none, wellsByHour, ""}, {"series", inSeries, daily, byDay, ""},
	}
	header := func(text string) string { return text[:strings.Index(text, "\n")+1] }
	for name, dress := range map[string]func(string) string{
		"preamble":           func(s string) string { return preamble + s },
		"preamble, no space": func(s string) string { return "Site,North\nSerial,5550123\nGain,60\n" + s },
		"long preamble": func(s string) string {
			return lines(0, 3000, func(i int) string { return fmt.Sprintf("Option %d,%d", i, i%7) }) + s
		},
		"footer":             func(s string) string { return s + footer },
		"footer after space": func(s string) string { return s + "\nFlashes,12\nGain,60\n" },
		"end time":           func(s string) string { return s + "End time:,2031-05-06 10:00\n" },
		"source":             func(s string) string { return s + "Source: the agency\n" },
		"both":               func(s string) string { return preamble + s + "\n" + footer },
		"pages":              func(s string) string { return "Report page 1\n" + insertAt(s, 7, "\nReport page 2\n"+header(s)) },
		"pages, no space":    func(s string) string { return "Report page 1\n" + insertAt(s, 7, "Report page 2\n"+header(s)) },
		"titles alone":       func(s string) string { return "Report page 1\n" + insertAt(s, 7, "Report page 2\n") },
		"sections":           func(s string) string { return insertAt(s, 7, "\nSecond part\n") },
	} {
		for _, table := range tables {
			text := dress(table.text)
			checkReadings(t, []reading{
				{name + "/" + table.name, text, table.options, table.want, "skipped"},
				{name + "/" + table.name + "/padded", padded(text), table.options, table.want, "skipped"},
				{name + "/" + table.name + "/tabs", strings.ReplaceAll(text, ",", "\t"), table.options, table.want, "skipped"},
			})
		}
	}
}

func TestUnitsAndTotalsAreNoPoints(t *testing.T) {
	checkReadings(t, []reading{
		{"rows, units", insertAt(inRows, 1, plate.across("unit", func(int) string { return "mg/L" })), none, wellsByHour, "skipped line 2"},
		{"rows, dashes", insertAt(inRows, 1, plate.across("", func(int) string { return "-" })), none, wellsByHour, "skipped line 2"},
		{"rows, summaries", inRows + plate.across("Mean", count) + plate.across("SD", count) + plate.across("Total (all)", count), none, wellsByHour, `"Mean"`},
		{"rows, total first", insertAt(inRows, 1, plate.across("Total", count)), none, wellsByHour, `"Total"`},
		{"columns, units", insertAt(inColumns, 1, "h"+strings.Repeat(",OD", 24)+"\n"), none, wellsByHour, "skipped line 2"},
		{"columns, total", inColumns + "Total" + strings.Repeat(",30.5", 24) + "\n", none, wellsByHour, "line 14"},
		{"long, units", insertAt(inLong, 1, "text,h,mg/L\n"), none, wellsByHour, "skipped line 2"},
		{"long, dashes", insertAt(inLong, 1, ",-,-\n"), none, wellsByHour, "skipped line 2"},
		{"long, two rows", insertAt(inLong, 1, "-,[h],[kg]\n,,Avg\n"), none, wellsByHour, "skipped line 3"},
		{"long, total", inLong + "Total,,812.5\n", none, wellsByHour, "no time"},
		{"long, total of both", inLong + "Total,1584,812.5\n", none, wellsByHour, `"Total"`},
		{"long, subtotals", insertAt(inLong, 13, "A1,sum,31\n"), none, wellsByHour, "line 14"},
		{"series, units", insertAt(inSeries, 1, "UTC,kWh\n"), daily, byDay, "skipped line 2"},
		{"series, total", inSeries + "Total,812.5\n", daily, byDay, "no time"},
		{"series, no time", insertAt(inSeries, 1, ",250\n,60\n"), daily, byDay, "passed over 2 rows"},
	})
}

func TestBlocks(t *testing.T) {
	temperature := func(j int) string { return hours(j) + ",30." + count(j%3) }
	other := strings.NewReplacer(",2.", ",12.", ",3.", ",13.")
	twoInRows, twoInColumns := "OD\n"+inRows+"\nGFP\n"+other.Replace(inRows), "OD\n"+inColumns+"\nGFP\n"+other.Replace(inColumns)
	second := showText(t, other.Replace(inRows), none)
	half := func(from int) string {
		return "Well," + each(from, from+6, ",", times(1)) + "\n" + lines(0, 24, func(i int) string {
			return well(i) + "," + each(from, from+6, ",", func(j int) string { return plate.cell(i, j) })
		})
	}
	checkReadings(t, []reading{
		{"more wells", plate.columns(0, 12, "Time", hours) + "\n600\n\n" + plate.columns(12, 24, "Time", hours), none, wellsByHour, "several blocks"},
		{"more wells, no space", plate.columns(0, 12, "Time", hours) + plate.columns(12, 24, "Time", hours), none, wellsByHour, "several blocks"},
		{"a small last block", padded(plate.columns(0, 22, "Time,T° 600", temperature) + "\n" + plate.columns(22, 24, "Time,T° 600", temperature)), none, wellsByHour, "temperature"},
		{"more rows", plate.across("Well", times(1)) + plate.rows(0, 9) + "\n" + plate.across("Well", times(1)) + plate.rows(9, 24), none, wellsByHour, ""},
		{"more times", half(0) + "\n" + half(6), none, wellsByHour, "several blocks"},
		{"a map above", plateMap + "\n" + inColumns, none, wellsByHour, "above the table"},
		{"results below", inColumns + "\nResults\n" + plateMap, none, wellsByHour, "below the table"},
		{"unused rows", padded(inColumns + strings.Repeat("0:00:00\n", 30)), none, wellsByHour, "below the table"},
		{"two measures in rows", twoInRows, none, wellsByHour, "--block 2"},
		{"two measures in columns", twoInColumns, none, wellsByHour, `2 ("GFP", line 17)`},
		{"by title", twoInColumns, curves.Options{Blocks: []string{"gfp"}}, second, ""},
		{"by number", twoInRows, curves.Options{Blocks: []string{"2"}}, second, ""},
		{"as the model was", twoInRows, curves.Options{Trained: &curves.Options{Blocks: []string{"GFP"}, Edition: curves.Edition}}, second, ""},
		{"a curve each", lines(0, 24, func(i int) string {
			return well(i) + "\nnm,Abs\n" + lines(0, 12, func(j int) string { return fmt.Sprintf("%d,%s", j, plate.cell(i, j)) })
		}), none, wellsByHour, "one curve a file or block"},
	})
	if set, err := readText(twoInColumns, curves.Options{Blocks: []string{"OD", "GFP"}}); err != nil || len(set.IDs) != 24 || len(set.Channels) != 2 || set.Channels[1].Name != "GFP" {
		t.Errorf("two blocks as channels: %+v, %v", set, err)
	}
	if set, err := readText(twoInRows, curves.Options{Blocks: []string{"1", "2"}, Stack: true}); err != nil || len(set.IDs) != 48 || set.IDs[24] != "GFP A1" {
		t.Errorf("two blocks stacked: %+v, %v", set, err)
	}
}

func TestFaultsInsideATableAreNotPassedOver(t *testing.T) {
	dressed := func(text string) string { return preamble + text + footer }
	checkRefusals(t, []refusal{
		{"a short row", dressed(insertAt(inRows, 9, "X1,1,2\n")), none, []string{"line 21", "ends after 3"}},
		{"a short first row", dressed(insertAt(inRows, 1, "X1,1,2\n")), none, []string{"line 13", "ends after 3"}},
		{"a short second row", dressed(insertAt(inLong, 2, "A1\n")), none, []string{"line 14", "ends after 1"}},
		{"a short last row", preamble + inRows + "X1,1,2\n", none, []string{"ends after 3"}},
		{"a long row", dressed(insertAt(inSeries, 90, "2031-07-01 00:00,1,2\n")), daily, []string{"line 102", "3 cells"}},
		{"a stray word", dressed(insertAt(inColumns, 5, "oops\n")), none, []string{"line 17"}},
		{"a row of words", dressed(insertAt(inRows, 9, plate.across("X1", func(int) string { return "high" }))), none, []string{"line 21", "--missing=high"}},
		{"a bad last time", inSeries + "noon,3\n", daily, []string{`"noon"`}},
		{"in a later block", plate.columns(0, 12, "Time", hours) + "\n" + insertAt(plate.columns(12, 24, "Time", hours), 5, "4:30:00,1,2\n"), none, []string{"line 20", "ends after 3"}},
		{"most rows have no time", "time,y\n2031-05-06 00:00,1\n,2\n,3\n2031-05-07 00:00,1\n,2\n,3\n", curves.Options{Period: span("24h"), ArgumentColumn: "time"}, []string{"line 3", "most rows"}},
		{"no such block", inRows, curves.Options{Blocks: []string{"GFP"}}, []string{"--block", "1 (line 1)"}},
	})
}

func TestAFooterBeyondTheHead(t *testing.T) {
	text := string(walks(13_000, curves.Long))
	want := showText(t, text, none)
	if got := showText(t, preamble+text+"\n"+footer, none); got != want {
		t.Error("the preamble and the footer changed the curves")
	}
}

func showText(t *testing.T, text string, o curves.Options) string {
	t.Helper()
	set, err := readText(text, o)
	if err != nil {
		t.Fatal(err)
	}
	return show(set)
}
