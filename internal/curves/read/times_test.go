package read

import (
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/curvesweep/curvesweep/internal/curves"
)

func TestTimesAsPeopleWriteThem(t *testing.T) {
	in := func(header, layout string) string {
		return days.dated(header, func(at time.Time) string { return at.Format(layout) + ",V" })
	}
	between := func(from, to string) string {
		return days.dated("span,y", func(at time.Time) string { return at.Format(from) + at.Add(time.Hour).Format(to) + ",V" })
	}
	ending := func(header, format string) string {
		return days.dated(header, func(at time.Time) string { return at.Format(time.DateOnly) + fmt.Sprintf(format, at.Hour()+1) + ",V" })
	}
	numbered := func(header, format string, scale int) string {
		return days.dated(header, func(at time.Time) string {
			return at.Format(time.DateOnly) + fmt.Sprintf(format, scale*at.Hour()) + ",V"
		})
	}
	hourEnding := days.want(date, 1, 1)
	checkReadings(t, []reading{
		{"dots", in("Date,Time,y", "02/01/2006,15.04.05"), daily, byDay, ""},
		{"dots after the date", in("when,y", "02.01.2006 15.04"), daily, byDay, ""},
		{"hours and minutes with a dot", in("Date,Time,y", "2006-01-02,15.04"), daily, byDay, ""},
		{"HHMM", numbered("Date,Time,y", ",%d", 100), daily, byDay, ""},
		{"digits for both", in("Date,Time,y", "20060102,1504"), daily, byDay, ""},
		{"digits and an hour", in("Date,Hour,y", "20060102,15"), daily, byDay, ""},
		{"digits with a colon", in("when,y", "20060102:1504"), daily, byDay, ""},
		{"an hour after the date", in("when,y", "2006-01-02 15"), daily, byDay, ""},
		{"four columns", in("year,month,day,hour,y", "2006,1,2,15"), daily, byDay, `"year", "month", "day"`},
		{"five columns", in("YY,MM,DD,hh,mm,y", "06,01,02,15,04"), daily, byDay, ""},
		{"in another order", in("Hour,Day,Month,Year,y", "15,2,Jan,2006"), daily, byDay, ""},
		{"four columns, no period", in("year,month,day,hour,y", "2006,1,2,15"), none, byDay, ""},
		{"day of the year", in("Year,DOY,Hour,y", "2006,002,15"), daily, byDay, ""},
		{"a date and a clock, no period", in("DATE,FROM,y", "2006-01-02,15:04"), none, byDay, ""},
		{"a start and an end", in("TYPE,DATE,START TIME,END TIME,USAGE", "power,2006-01-02,15:04,15:59"), none, byDay, ""},
		{"interval", between("02.01.2006 15:04", " - 02.01.2006 15:04"), daily, byDay, ""},
		{"ISO interval", between("2006-01-02T15:04Z", "/2006-01-02T15:04Z"), daily, byDay, ""},
		{"interval within the day", between("2006-01-02 15:04", " to 15:04"), daily, byDay, ""},
		{"interval with a bare dash", between("2006-01-02 15:04", "-15:04"), daily, byDay, ""},
		{"interval beside the date", strings.Replace(between("2006-01-02,15:04", "-15:04"), "span", "date,span", 1), daily, byDay, ""},
		{"hours 1 to 24", ending("Date,Hour,y", ",%d"), daily, hourEnding, ""},
		{"hour ending", ending("Date,HE,y", ",%d"), daily, hourEnding, ""},
		{"numbered intervals", ending("Date,Period,y", ",%d"), daily, hourEnding, ""},
		{"24:00 beside the date", ending("Date,Time,y", ",%02d:00"), daily, hourEnding, ""},
		{"24:00 after the date", ending("when,y", " %02d:00"), daily, hourEnding, ""},
		{"a clock alone", in("time,y", "15:04"), daily, days.want(times(24), 0, 1), "new day"},
		{"a series a column", "Date,Time,north\n" + in("", "2006-01-02,15:04")[1:], curves.Options{Period: span("24h"), Layout: curves.Columns}, byDay, ""},
	})
}

func TestElapsedTimesAndClasses(t *testing.T) {
	elapsed := func(format string) string {
		return plate.columns(0, 24, "Time", func(j int) string {
			if j < 4 {
				return hours(6 * j)
			}
			return fmt.Sprintf(format, j/4, 6*j%24)
		})
	}
	classes := func(class string, last string) string {
		return plate.across("id", func(j int) string {
			if j == 11 {
				return last
			}
			return strings.NewReplacer("L", strconv.Itoa(5*j), "H", strconv.Itoa(5*j+4)).Replace(class)
		}) + plate.rows(0, 24)
	}
	bySix, byFive := plate.want(well, 0, 6), plate.want(well, 0, 5)
	checkReadings(t, []reading{
		{"days and a dot", elapsed("%d.%02d:00:00"), none, bySix, ""},
		{"no seconds", elapsed("%d.%02d:00"), none, bySix, ""},
		{"days in words", elapsed("%d days %02d:00:00"), none, bySix, ""},
		{"Python's days", elapsed(`"%d day, %d:00:00"`), none, bySix, ""},
		{"units", elapsed("%dd %dh 0min"), none, bySix, ""},
		{"in a header", plate.across("Well", func(j int) string { return fmt.Sprintf("%d.%02d:00:00", j/4, 6*j%24) }) + plate.rows(0, 24), none, bySix, ""},
		{"intervals in a header", plate.across("id", func(j int) string { return fmt.Sprintf("%02d:00-%02d:00", j, j+1) }) + plate.rows(0, 24), none, wellsByHour, ""},
		{"classes", classes("L-H", "55+"), none, byFive, ""},
		{"classes with a prefix", classes("age L-H", "age 55+"), none, byFive, ""},
		{"an open class with a prefix", classes("YL", "Y55+"), none, byFive, ""},
		{"classes in words", classes("L to H", "55 and over"), none, byFive, ""},
		{"an open class alone", classes("L", "55+"), none, byFive, ""},
		{"an open class in a long table", strings.ReplaceAll(inLong, ",11,", ",11+,"), none, wellsByHour, ""},
		{"codes are no classes", "id,0,1,2\n1-1,1,2,3\n1-2,4,5,7\n2-1,7,8,8\n", none, "1-1 0=1 1=2 2=3; 1-2 0=4 1=5 2=7; 2-1 0=7 1=8 2=8", ""},
	})
}

func TestMonthsAreCutIntoYearsOfTwelve(t *testing.T) {
	yearly, year := curves.Options{Period: span("1y")}, func(i int) string { return strconv.Itoa(2000 + i) }
	monthly := func(header, layout string, day int) string {
		return plate.long(header, func(i, j int) string {
			return time.Date(2000+i, time.Month(j+2-min(day, 1)), day, 0, 0, 0, 0, time.UTC).Format(layout) + ",V"
		})
	}
	want := plate.want(year, 1, 1)
	checkReadings(t, []reading{
		{"year and month", monthly("Month,y", "2006-01", 1), yearly, want, "12 points from 1 to 12, no gaps"},
		{"mid-month", monthly("date,y", time.DateOnly, 15), yearly, want, ""},
		{"month's end", monthly("date,y", time.DateOnly, 0), yearly, want, ""},
		{"with an M", monthly("period,y", "2006M01", 1), yearly, want, ""},
		{"as digits", monthly("Month,y", "200601", 1), yearly, want, ""},
		{"as a spreadsheet shows them", monthly("when,y", "Jan-06", 1), yearly, want, ""},
		{"the year first", monthly("when,y", "2006 Jan", 1), yearly, want, ""},
		{"with a slash", monthly("period,y", "01/2006", 1), yearly, want, ""},
		{"two columns", monthly("year,month,y", "2006,1", 1), yearly, want, ""},
		{"from July", series("2000-06", "2000-07", "2000-12", "2001-01"), curves.Options{Period: span("1y"), PeriodStart: span("181d")}, "1999-07 12=1; 2000-07 1=2 6=3 7=4", ""},
		{"for a model of days", series("2001-01-01", "2001-02-01", "2001-03-01", "2001-04-01"),
			curves.Options{Trained: &curves.Options{Period: span("1y"), Edition: curves.Edition}}, "2001 0=1 31=2 59=3 90=4", ""},
		{"for a model of months", series("2001-01", "2001-02"), curves.Options{Trained: &curves.Options{Period: span("1y"), Monthly: true, Edition: curves.Edition}}, "2001 1=1 2=2", ""},
	})
}
