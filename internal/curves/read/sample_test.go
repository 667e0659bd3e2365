package read

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/curvesweep/curvesweep/internal/curves"
)

// A sample is smooth curves of two kinds, which the tests write in many forms.
type sample struct{ curves, points int }

var (
	plate = sample{24, 12}
	days  = sample{15, 24}
)

func (s sample) value(i, j int) float64 {
	x := float64(j) / float64(s.points)
	return math.Round(1000*(2+math.Sin(3*x+float64(i%2))+float64(i*7%11)/20+float64((i*13+j*29)%17)/400)) / 1000
}

func (s sample) cell(i, j int) string { return strconv.FormatFloat(s.value(i, j), 'f', -1, 64) }

func well(i int) string { return fmt.Sprintf("%c%d", 'A'+i/6, i%6+1) }

func each(from, to int, separator string, text func(int) string) string {
	var list []string
	for i := from; i < to; i++ {
		list = append(list, text(i))
	}
	return strings.Join(list, separator)
}

func lines(from, to int, text func(int) string) string { return each(from, to, "\n", text) + "\n" }

// rows has the wells from and to, one a row.
func (s sample) rows(from, to int) string {
	return lines(from, to, func(i int) string {
		return well(i) + "," + each(0, s.points, ",", func(j int) string { return s.cell(i, j) })
	})
}

// across is a row with a name, and a cell for each point.
func (s sample) across(name string, text func(int) string) string {
	return name + "," + each(0, s.points, ",", text) + "\n"
}

// columns has the wells from and to, one a column, after leading columns with these names and cells.
func (s sample) columns(from, to int, names string, lead func(j int) string) string {
	return names + "," + each(from, to, ",", well) + "\n" + lines(0, s.points, func(j int) string {
		return lead(j) + "," + each(from, to, ",", func(i int) string { return s.cell(i, j) })
	})
}

// long has a line for each point, with V in it replaced by the value.
func (s sample) long(header string, line func(i, j int) string) string {
	return header + "\n" + lines(0, s.curves*s.points, func(n int) string {
		return strings.ReplaceAll(line(n/s.points, n%s.points), "V", s.cell(n/s.points, n%s.points))
	})
}

// dated is long, with each curve a day and each point an hour.
func (s sample) dated(header string, line func(at time.Time) string) string {
	return s.long(header, func(i, j int) string { return line(time.Date(2031, time.May, 6+i, j, 0, 0, 0, time.UTC)) })
}

// want is what show makes of the sample.
func (s sample) want(id func(int) string, first, step float64) string {
	return each(0, s.curves, "; ", func(i int) string {
		return id(i) + " " + each(0, s.points, " ", func(j int) string { return fmt.Sprintf("%v=%v", first+step*float64(j), s.value(i, j)) })
	})
}

func date(i int) string { return fmt.Sprintf("2031-05-%02d", 6+i) }

func count(j int) string { return strconv.Itoa(j + 1) }

func times(step int) func(int) string { return func(j int) string { return strconv.Itoa(step * j) } }

func hours(j int) string { return fmt.Sprintf("%d:00:00", j) }

// padded gives every line as many cells as the longest, as a spreadsheet's export does.
func padded(text string) string {
	all, most := strings.Split(strings.TrimSuffix(text, "\n"), "\n"), 0
	for _, line := range all {
		most = max(most, strings.Count(line, ","))
	}
	return lines(0, len(all), func(i int) string { return all[i] + strings.Repeat(",", most-strings.Count(all[i], ",")) })
}

// insertAt puts text before a line, counted from 0.
func insertAt(whole string, line int, text string) string {
	return strings.Join(slices.Insert(strings.SplitAfter(whole, "\n"), line, text), "")
}

var (
	none = curves.Options{}

	wellsByHour = plate.want(well, 0, 1)
	inRows      = plate.across("Well", times(1)) + plate.rows(0, 24)
	inColumns   = plate.columns(0, 24, "Time", hours)
	inLong      = plate.long("id,time,value", func(i, j int) string { return fmt.Sprintf("%s,%d,V", well(i), j) })

	byDay    = days.want(date, 0, 1)
	inSeries = days.dated("time,load", func(at time.Time) string { return at.Format("2006-01-02 15:04,V") })
)
