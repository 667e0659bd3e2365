package read

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/read/notation"
)

var daily = curves.Options{Period: span("24h")}

// series numbers its values from 1.
func series(times ...string) string {
	text := "time,y\n"
	for i, time := range times {
		text += fmt.Sprintf("%q,%d\n", time, i+1)
	}
	return text
}

var seriesReadings = []reading{
	{"partial and absent days", series("2024-01-01 23:00", "2024-01-02 00:00", "2024-01-02 12:30", "2024-01-05 01:00") + "2024-01-04 01:00,NA\n", daily,
		"2024-01-01 23=1; 2024-01-02 0=2 12.5=3; 2024-01-05 1=4", "no curve for 2 periods without values"},
	{"unquoted, with a gap", "time,y\n2024-01-01 00:00:00,27\n2024-01-01 01:00:00,\n2024-01-01 02:00:00,40\n", daily, "2024-01-01 0=27 2=40", "cut by --period 24h"},
	{"newest first", series("2024-01-02 01:00", "2024-01-02 00:00", "2024-01-01 23:00"), daily, "2024-01-02 0=2 1=1; 2024-01-01 23=3", ""},
	{"spring", series("2024-03-31T01:00+01:00", "2024-03-31T03:00+02:00", "2024-04-01T00:00+02:00"), daily, "2024-03-31 1=1 3=2; 2024-04-01 0=3", ""},
	{"a zone", series("2024-03-30T23:00:00Z", "2024-03-31T01:00:00Z"), curves.Options{Period: span("1d"), Timezone: "Europe/Madrid"}, "2024-03-31 0=1 3=2", ""},
	{"UTC", series("2024-03-30T23:00:00Z", "2024-03-31T01:00:00Z"), daily, "2024-03-30 23=1; 2024-03-31 1=2", "--timezone"},
	{"Unix seconds", series("1704067200", "1704070800", "1704153600"), daily, "2024-01-01 0=1 1=2; 2024-01-02 0=3", "Unix times"},
	{"Unix milliseconds", series("1704067200000", "1704070800000"), curves.Options{Period: span("24h"), Timezone: "Asia/Tokyo"}, "2024-01-01 9=1 10=2", ""},
	{"dates as digits", series("2024013123", "2024020100"), daily, "2024-01-31 23=1; 2024-02-01 0=2", ""},
	{"day first", series("12/01/2024 08:00", "13/01/2024 08:00"), daily, "2024-01-12 8=1; 2024-01-13 8=2", ""},
	{"month first", series("1/12/24 8:00 AM", "1/13/24 12:00 AM"), daily, "2024-01-12 8=1; 2024-01-13 0=2", ""},
	{"order by flag", series("01/02/2024 08:00", "01/03/2024 08:00"), curves.Options{Period: span("24h"), Dates: curves.MonthFirst}, "2024-01-02 8=1; 2024-01-03 8=2", ""},
	{"weeks start on Monday", series("2024-01-07 23:00", "2024-01-08 00:00", "2024-01-09 06:00"), curves.Options{Period: span("week")}, "2024-01-01 167=1; 2024-01-08 0=2 30=3", ""},
	{"months", series("2024-02-29", "2024-03-01"), curves.Options{Period: span("1mo")}, "2024-02 28=1; 2024-03 0=2", ""},
	{"years", series("2023-12-31", "2024-01-01", "2024-02-01"), curves.Options{Period: span("1y")}, "2023 364=1; 2024 0=2 31=3", ""},
	{"nights", series("2024-01-01 22:00", "2024-01-02 06:00", "2024-01-02 12:00"), curves.Options{Period: span("24h"), PeriodStart: span("12h")},
		"2024-01-01 12:00:00 10=1 18=2; 2024-01-02 12:00:00 0=3", ""},
	{"numbers", series("0.1", "0.2", "0.3", "0.4", "0.7"), curves.Options{Period: span("0.3")}, "0 0.1=1 0.2=2; 0.3 0=3 0.1=4; 0.6 0.1=5", ""},
	{"a count from 1", series("1", "2", "3", "4", "5", "6"), curves.Options{Period: span("3")}, "1 0=1 1=2 2=3; 4 0=4 1=5 2=6", ""},
	{"numbers with a unit", "minutes,y\n0,1\n30,2\n60,3\n", curves.Options{Period: span("1h")}, "0 0=1 30=2; 60 0=3", ""},
	{"numbers without one", series("0", "12", "24"), daily, "0 0=1 12=2; 24 0=3", "plain numbers"},
	{"values alone", "y\n5\n1\n\n3\n", curves.Options{Period: span("2")}, "1 1=5 2=1; 3 2=3", ""},
	{"a date and a time", "date,time,y\n2024-01-07,23:00,1\n2024-01-08,00:30,2\n", curves.Options{Period: span("1w")}, "2024-01-01 167=1; 2024-01-08 0.5=2", ""},
	{"stations", "where,time,y\nn,2024-01-01 01:00,1\ns,2024-01-01 01:00,2\nn,2024-01-02 01:00,3\ns,2024-01-02 01:00,4\n", daily,
		"n 2024-01-01 1=1; s 2024-01-01 1=2; n 2024-01-02 1=3; s 2024-01-02 1=4", ""},
	{"ids that are enough", "id,time,y\na,2024-01-01 01:00,1\na,2024-01-01 02:00,2\nb,2024-05-01 01:00,3\nb,2024-05-01 02:00,4\n", daily, "a 1=1 2=2; b 1=3 2=4", ""},
	{"labels by the day", "time,label,y\n2024-01-01 01:00,off,1\n2024-01-02 01:00,on,2\n", daily, "2024-01-01/off 1=1; 2024-01-02/on 1=2", ""},
	{"a series a column", "time,n,s\n2024-01-01 01:00,1,2\n2024-01-02 01:00,3,4\n", curves.Options{Period: span("24h"), Layout: curves.Columns},
		"n 2024-01-01 1=1; n 2024-01-02 1=3; s 2024-01-01 1=2; s 2024-01-02 1=4", ""},
	{"a series a row", "id,0,1,2,3\na,1,2,3,4\n", curves.Options{Period: span("2")}, "0 0=1 1=2; 2 0=3 1=4", ""},
}

func TestSeries(t *testing.T) { checkReadings(t, seriesReadings) }

func TestTheHourThatComesTwiceIsAveraged(t *testing.T) {
	madrid, err := time.LoadLocation("Europe/Madrid")
	if err != nil {
		t.Fatal(err)
	}
	for _, layout := range []string{time.RFC3339, time.DateTime, "2006-01-02 15:04 MST"} {
		var times []string
		for hour := range 26 {
			times = append(times, time.Date(2024, time.October, 27, 0, 0, 0, 0, madrid).Add(time.Duration(hour)*time.Hour).Format(layout))
		}
		set, err := readText(series(times...), daily)
		if err != nil {
			t.Fatal(err)
		}
		if got := show(set); !strings.HasPrefix(got, "2024-10-27 0=1 1=2 2=3.5 3=5 ") || !strings.HasSuffix(got, " 23=25; 2024-10-28 0=26") {
			t.Errorf("%s: got %s", layout, got)
		}
		if len(set.Warnings) != 1 || !strings.Contains(set.Warnings[0], "lines 4 and 5") {
			t.Errorf("%s: warnings %q", layout, set.Warnings)
		}
	}
}

func TestDateSpellings(t *testing.T) {
	want := float64(time.Date(2005, time.February, 23, 14, 30, 0, 0, time.UTC).Unix())
	for _, text := range []string{
		"2005-02-23 14:30", "2005-02-23T14:30:00.000Z", "2005/2/23 14:30:00", "20050223T143000Z", "23.02.2005 14:30", "23/02/05 14:30",
		"23-Feb-2005 14:30", "23 February 2005 2:30 pm", "Feb 23, 2005, 2:30 PM", "Wed, 23 Feb 2005 15:30:00 +0100",
		"2005-02-23 09:00-05:30", "2005-02-23 15:30:00+01", "2005-02-23 15:30:00 +0100 CET", "2005-02-23 09:30 EST",
	} {
		if m, ok := notation.ParseMoment(text, curves.DayFirst); !ok || m.Wall-float64(m.Offset) != want {
			t.Errorf("%q: got %+v, %v", text, m, ok)
		}
	}
	for _, text := range []string{"2005-02-30", "2005-13-01", "2005-02-23 25:00", "2005-02-23 14:61", "2005-02-23 14:30 IST", "1 2 2005", "boy-01-02", "12 345 678"} {
		if notation.IsDate(text) {
			t.Errorf("%q passed as a date", text)
		}
	}
}

func TestSpans(t *testing.T) {
	for text, want := range map[string]string{"24h": "24h", "90m": "90min", "2 weeks": "2w", "day": "1d", "1.5": "1.5", "1Y": "1y", "30s": "30s", "": ""} {
		if got := span(text).String(); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
	for _, text := range []string{"-1", "1e999", "nan", "3 parsecs", "2mo", "5ms"} {
		if new(curves.Span).UnmarshalText([]byte(text)) == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}

var seriesRefusals = []refusal{
	{"day or month first", series("01/02/2024 08:00", "01/03/2024 08:00"), daily, []string{"line 3, column 1", "--dates"}},
	{"no unit", series("2024-01-01 00:00", "2024-01-01 01:00"), curves.Options{Period: span("24")}, []string{"--period 24h"}},
	{"zones", series("2024-01-01T00:00Z", "2024-01-01T08:00+05:30"), daily, []string{"--timezone"}},
	{"unknown zone", series("2024-01-01T00:00Z"), curves.Options{Timezone: "Mars/Olympus"}, []string{"--timezone"}},
	{"day numbers", series("45292", "45292.5", "45293"), daily, []string{"--period 1"}},
	{"no such day", series("2023-02-28 00:00", "2023-02-28 01:00", "2023-02-29 00:00"), daily, []string{"line 4, column 1", "not a date"}},
	{"two quantities", "time,p,q\n2024-01-01 00:00,1,2\n2024-01-01 01:00,3,4\n", daily, []string{"--value-column", "--layout columns"}},
	{"a start without a period", plainText, curves.Options{PeriodStart: span("6h")}, []string{"--period-start"}},
}

func TestSeriesRefusals(t *testing.T) { checkRefusals(t, seriesRefusals) }
