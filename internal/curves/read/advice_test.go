package read

import (
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/curvesweep/curvesweep/internal/curves"
)

// adviceIn finds the flags with values that a message spells out.
var adviceIn = regexp.MustCompile(`--([a-z-]+)(?:[ =]("[^"]*"|[\w.,-]*\w))?`)

// follow sets the first flag of this name that the message has, as the message has it.
func follow(t *testing.T, o *curves.Options, message, flag string) {
	t.Helper()
	found := adviceIn.FindAllStringSubmatch(message, -1)
	at := slices.IndexFunc(found, func(f []string) bool {
		return f[1] == flag && (f[2] != "" || flag == "align" || flag == "average-repeats")
	})
	if at < 0 {
		t.Fatalf("--%s is not in: %s", flag, message)
	}
	value := strings.Trim(found[at][2], `"`)
	switch flag {
	case "skip":
		o.Skip, _ = strconv.Atoi(value) // 0 would fail the test
	case "period":
		o.Period = span(value)
	case "align":
		o.Align = true
	case "average-repeats":
		o.AverageRepeats = true
	case "missing":
		o.Missing = []string{value}
	case "block":
		o.Blocks = []string{value}
	case "value-column":
		o.ValueColumns = []string{value}
	case "ignore-column":
		o.IgnoreColumns = []string{value}
	default:
		if err := json.Unmarshal(fmt.Appendf(nil, "{%q:%q}", strings.ReplaceAll(flag, "-", "_"), value), o); err != nil {
			t.Fatal(err)
		}
	}
}

// Each text is refused, or read with a warning. Doing what the messages say, one after another,
// must give the right curves.
func TestAdviceHelps(t *testing.T) {
	at := func(header, layout string) string {
		return days.dated(header, func(at time.Time) string { return at.Format(layout) })
	}
	twoSites := func(header, layout string) string {
		return at(header, "north,"+layout) + strings.ReplaceAll(at("", "south,"+layout), ",2.", ",12.")
	}
	sheets := written(t, func(_ *excelize.File, put func(string, string, ...any)) {
		for i := range 5 {
			put("Sheet1", "A"+count(i), 2*i+1, 7*i%5)
		}
		put("Data", "A1", "id", 0, 1, 2)
		put("Data", "A2", "a", 1.5, 2, 3)
		put("Data", "A3", "b", 4, 5, -6)
	})
	gap := strings.Replace(plainCurves, " 1=5", "", 1)
	bySite := showText(t, twoSites("id,time,y", "2006-01-02 15:04,V"), daily)
	for _, c := range []struct {
		name, text string
		options    curves.Options
		flags      string
		want       string
	}{
		{"a series", inSeries, none, "period", byDay},
		{"a series in no order", inSeries + "2031-05-06 00:00,2\n", none, "period", byDay},
		{"a series with a flag", days.dated("time,flag,y", func(at time.Time) string { return at.Format("2006-01-02 15:04,") + "ABC"[at.Hour()%3:][:1] + ",V" }), none, "period", byDay},
		{"a series with its site", at("site,time,y", "north,2006-01-02 15:04,V"), none, "period", byDay},
		{"two quantities", at("time,a,b", "2006-01-02 15:04,V,V"), daily, "value-column", byDay},
		{"two quantities, no period", at("time,a,b", "2006-01-02 15:04,V,V"), none, "period value-column", byDay},
		{"many quantities", at("time,a,b,c,d,e", "2006-01-02 15:04,V,V,V,V,V"), none, "period value-column", byDay},
		{"many quantities, by date and clock", at("date,time,a,b,c,d,e", "2006-01-02,15:04,V,V,V,V,V"), none, "value-column", byDay},
		{"days that must not be averaged", twoSites("site,date,time,y", "2006-01-02,15:04,V"), none, "period", bySite},
		{"days as part of the id", twoSites("site,date,time,y", "2006-01-02,15:04,V"), none, "id-column", bySite},
		{"days beside a named argument", at("id,date,hour,y", "x,2006-01-02,15,V"), curves.Options{IDColumn: "id", ArgumentColumn: "hour"}, "id-column", days.want(func(i int) string { return "x " + date(i) }, 0, 1)},
		{"replicates", melted("id,t,y", "I,T,V.25\nI,T,V.75"), none, "average-repeats", "a 0=5.5 1=1.5 2=4.5; b 0=3.5 1=9.5 2=2.5"},
		{"day or month", series("01/02/2024 08:00", "02/02/2024 08:00"), daily, "dates", "2024-02-01 8=1; 2024-02-02 8=2"},
		{"different dates", "id,t,y\na,2024-01-01,1\na,2024-01-02,2\nb,2024-06-01,3\nb,2024-06-02,4\n", none, "align", "a 0=1 1=2; b 0=3 1=4"},
		{"a word for a gap", plainWith(",5,", ",<LOD,"), none, "missing", gap},
		{"infinity", plainWith(",5,", ",Inf,"), none, "missing", gap},
		{"a code for a gap", plainWith(",5,", ",-999,"), none, "missing", gap},
		{"thousands or decimals", "id;0;1;2\na;1.500;2;3\nb;4;5;-6\n", none, "decimal", plainCurves},
		{"a header or a curve", "1,2,4,8\n10,13,14,19\n11,12,16,18\n", none, "header", "1 1=10 2=13 4=14 8=19; 2 1=11 2=12 4=16 8=18"},
		{"names for arguments", "id,low,mid,high,top\na,5,1,4,2\nb,3,9,2,7\n", none, "layout", "a 1=5 2=1 3=4 4=2; b 1=3 2=9 3=2 4=7"},
		{"an extra hour", "day,H1,H2,H2b,H3\na,1.5,2,,3\nb,4,5,7,-6\n", none, "ignore-column", "a 1=1.5 2=2 3=3; b 1=4 2=5 3=-6"},
		{"two argument columns", "id,p,q\na,1.1,2.1\na,1.2,2.2\nb,1.3,2.3\nb,1.4,2.4\n", none, "argument-column", "a 1.1=2.1 1.2=2.2; b 1.3=2.3 1.4=2.4"},
		{"a class under a header", "id,1,2,3,4,5\na,.1,.2,.4,.3,1\nb,.5,.6,.1,.4,2\nc,.7,.2,.3,.5,1\nd,.1,.9,.4,.6,2\n", none, "label-column",
			"a/1 1=0.1 2=0.2 3=0.4 4=0.3; b/2 1=0.5 2=0.6 3=0.1 4=0.4; c/1 1=0.7 2=0.2 3=0.3 4=0.5; d/2 1=0.1 2=0.9 3=0.4 4=0.6"},
		{"an open quote above the table", "Probe,\"5 inch\n" + plainText, none, "skip", plainCurves},
		{"another sheet", sheets, none, "sheet", plainCurves},
		{"a file in a zip", zipped("a.csv", plainText, "b.csv", "x"), none, "sheet", plainCurves},
		{"a second block", strings.ReplaceAll(inRows, ",2.", ",12.") + "\n" + inRows, none, "block", wellsByHour},
		{"a small table below", inRows + "\n" + plainText, none, "skip", plainCurves},
	} {
		t.Run(c.name, func(t *testing.T) {
			o := c.options
			for flag := range strings.FieldsSeq(c.flags) {
				set, err := readText(c.text, o)
				message := fmt.Sprint(err)
				if err == nil {
					message = strings.Join(set.Warnings, "\n")
				}
				if flag != "average-repeats" && strings.Contains(message, "--average-repeats") {
					t.Errorf("it advises to average: %s", message)
				}
				follow(t, &o, message, flag)
			}
			if got := showText(t, c.text, o); got != c.want {
				t.Errorf("with %+v\ngot  %s\nwant %s", o, got, c.want)
			}
		})
	}
}
