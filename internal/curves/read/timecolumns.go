package read

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/curvesweep/curvesweep/internal/curves/read/notation"
)

// What the columns that hold one part of a time are called.
var (
	yearWords   = strings.Fields("year yr yyyy yy jahr año ano anno année annee")
	monthWords  = strings.Fields("month mo mon mm monat mes mese mois")
	dayWords    = strings.Fields("day dy dd da tag día dia giorno jour")
	hourWords   = strings.Fields("hour hours hr h hh he stunde hora ora heure")
	minuteWords = strings.Fields("minute minutes min mn mi minuto")
	secondWords = strings.Fields("second seconds sec ss")
	// slotWords name the number of an interval within its day.
	slotWords  = strings.Fields("period interval slot settlement trading hh sp")
	clockWords = strings.Fields("time hhmm hrmn zeit uhrzeit hour hr hora ora heure")
	endWords   = strings.Fields("end ending to stop until bis fin")
)

// joinTimes brings a time that is spread over several columns down to a date and a clock time.
// It leaves alone the columns that a flag names.
func (t *table) joinTimes() {
	if t.header.Line == 0 || len(t.head) == 0 {
		return
	}
	o, trained := &t.options, t.trained
	flagged := slices.Concat([]string{o.LabelColumn, o.ChannelColumn, o.ArgumentColumn, trained.ArgumentColumn},
		strings.Split(o.IDColumn+","+trained.IDColumn, ","), o.ValueColumns)
	free := t.usable()
	for _, name := range flagged {
		free = without(free, t.find(name))
	}
	times := those(t.usable(), func(c *column) bool { return c.kind == notation.Time })
	for i, c := range times {
		ends := slices.ContainsFunc(words(c.name), func(word string) bool { return slices.Contains(endWords, word) })
		if ends && slices.Contains(free, c) && slices.ContainsFunc(times[:i], func(start *column) bool { return start.family() == c.family() }) && t.revised() {
			c.joined = true
		}
	}
	t.joinDate(free)
	if date := t.dateColumn(); date != nil {
		t.joinClock(date, those(free, func(c *column) bool { return !c.joined }))
	}
}

func (c *column) family() notation.Family { return c.asAxis().reader.spelling.Family }

// dateColumn is the first with dates that have no time of day, or nil.
func (t *table) dateColumn() *column {
	return firstOf(t.usable(), func(c *column) bool {
		compact := c.kind == notation.Number && notation.AreCompactDates([]string{t.head[0].Cell(c.index), t.head[len(t.head)-1].Cell(c.index)})
		return (c.kind == notation.Time || compact) && c.family() == notation.DateFamily && !c.asAxis().reader.timed
	})
}

// timePart is the first column that has one of the names, and whole numbers in this range.
func timePart(columns []*column, names []string, lo, hi float64) *column {
	return firstOf(columns, func(c *column) bool {
		parts := words(strings.TrimPrefix(c.name, "#"))
		if len(parts) == 0 || !slices.Contains(names, parts[0]) && !slices.Contains(names, parts[len(parts)-1]) || len(parts) > 3 ||
			slices.Contains(parts, "week") || slices.Contains(parts, "of") && !slices.Contains(names, parts[0]) || !c.holdsArguments() {
			return false
		}
		return (c.kind == notation.Number || c.family() == notation.MonthFamily) && !slices.ContainsFunc(c.asAxis().args, func(x float64) bool {
			return x < lo || x > hi || !math.IsNaN(x) && !notation.IsWhole(x)
		})
	})
}

// whole reads a column's cell in a row, and gives otherwise for a column that is nil, or -1.
func (c *column) whole(cells []string, otherwise int) int {
	if c == nil {
		return otherwise
	}
	if month := notation.NameNumber(notation.MonthNames, cells[c.index]); month > 0 {
		return month
	}
	return notation.DigitsValue(strings.TrimSuffix(cells[c.index], ".0"), 1, 6)
}

// rewrite puts what join makes of a row into one column, unless that is empty, and retires the others.
func (t *table) rewrite(into *column, others []*column, join func(cells []string) string) {
	apply := func(cells []string) {
		if text := join(cells); text != "" {
			cells[into.index] = text
		}
	}
	for i := range t.head {
		r := &t.head[i]
		if r.Width() > into.index {
			cells := append(r.Cells, make([]string, max(0, len(t.columns)-len(r.Cells)))...) //nolint:gocritic // a short row must stay short
			apply(cells)
			r.Cells = cells[:len(r.Cells)]
		}
	}
	t.rewrites = append(t.rewrites, apply)
	others = those(others, func(c *column) bool { return c != nil && c != into })
	for _, c := range others {
		c.joined = true
	}
	if into.profile(); len(others) > 0 {
		t.note("took the time from the columns %s", titles(append([]*column{into}, others...)))
	}
}

func (t *table) joinDate(free []*column) {
	year := timePart(free, yearWords, 0, 9999)
	month := timePart(without(free, year), monthWords, 1, 12)
	rest := without(free, year, month)
	day := timePart(rest, dayWords, 1, 31)
	cut := t.options.Period.Unit != ""
	if month == nil {
		day = timePart(rest, append([]string{"doy", "jday", "yday"}, dayWords...), 1, 366)
	}
	switch {
	case year != nil && month != nil && day != nil:
	case year != nil && cut && (month != nil || day != nil):
	case month != nil && day != nil && timePart(rest, hourWords, 0, 25) != nil:
	default:
		return
	}
	if !t.revised() {
		return
	}
	parts := those([]*column{year, month, day}, func(c *column) bool { return c != nil })
	if stamp := firstOf(t.usable(), func(c *column) bool { return c.kind == notation.Time && c.family() == notation.DateFamily }); stamp != nil {
		if cut { // they say again what the dates say
			if hour := timePart(rest, hourWords, 0, 25); hour != nil && stamp.asAxis().reader.timed {
				parts = append(parts, hour)
			}
			for _, c := range parts {
				c.joined = true
			}
		}
		return
	}
	const leapYear = 2000
	if year == nil {
		t.note("dated in %d, as no column has the year", leapYear)
	}
	t.rewrite(parts[0], parts, func(cells []string) string {
		y, m, d := notation.FullYear(year.whole(cells, leapYear)), month.whole(cells, 1), day.whole(cells, 1)
		switch {
		case min(y, m, d) < 0:
			return ""
		case month == nil:
			return time.Date(y, time.January, d, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
		}
		return fmt.Sprintf("%04d-%02d-%02d", y, m, d)
	})
}

// joinClock writes the time of day beside a date as a clock time, from an hour and a minute, from
// the number of an interval, or from a number such as 1830 or 18.30.
func (t *table) joinClock(date *column, free []*column) {
	if date.variety() > 0.5 || firstOf(t.usable(), (*column).holdsClock) != nil {
		return
	}
	clock := func(h, m, s int) string {
		if min(h, m, s) < 0 {
			return ""
		}
		return fmt.Sprintf("%02d:%02d:%02d", h, m, s)
	}
	hour := timePart(free, hourWords, 0, 25)
	minute := timePart(without(free, hour), append([]string{"mm"}, minuteWords...), 0, 60)
	second := timePart(free, secondWords, 0, 60)
	if hour != nil && minute != nil && len(words(minute.name)) == 1 && t.revised() {
		t.rewrite(hour, []*column{minute, second}, func(cells []string) string {
			minutes := minute.whole(cells, 0)
			return clock(hour.whole(cells, 0)+minutes/60, minutes%60, second.whole(cells, 0))
		})
		return
	}
	if t.options.Period.Unit == "" || hour != nil && isCalled(hour.name, plainHourWords) {
		return
	}
	hour = cmp.Or(hour, timePart(free, clockWords, 0, 25))
	if slot := cmp.Or(hour, timePart(free, slotWords, 0, 300)); slot != nil {
		if minutes := slotMinutes(slot); minutes > 0 && t.revised() {
			t.rewrite(slot, nil, func(cells []string) string {
				end := min(slot.whole(cells, 0)*minutes, 24*60) // the autumn's extra intervals fall on the last
				return clock(end/60, end%60, 0)
			})
		}
	} else if c := firstOf(free, isClockAsNumber); c != nil && t.revised() {
		t.rewrite(c, nil, func(cells []string) string {
			digits := clockDigits(cells[c.index])
			return clock(digits/100, digits%100, 0)
		})
	}
}

// plainHourWords name a column that is read as hours without more ado.
var plainHourWords = strings.Fields("hour hours hr h")

func (c *column) holdsClock() bool {
	return c.kind == notation.Time && c.family() == notation.ClockFamily
}

// slotMinutes is the length of the intervals that a column counts through each day, or 0. Days on
// which the clocks change have an hour more.
func slotMinutes(c *column) int {
	last := int(slices.Max(c.asAxis().inOrder()))
	for _, minutes := range []int{60, 30, 15, 10, 5} {
		if last*minutes >= 23*60 && last*minutes <= 25*60 {
			return minutes
		}
	}
	return 0
}

// clockDigits is 1830 for "1830", "18.30" and "18,30", or else -1.
func clockDigits(cell string) int {
	if at := strings.IndexAny(cell, ".,"); at >= 0 && at == len(cell)-3 {
		cell = cell[:at] + cell[at+1:]
	}
	if digits := notation.DigitsValue(cell, 1, 4); digits <= 2400 && digits%100 < 60 {
		return digits
	}
	return -1
}

func isClockAsNumber(c *column) bool {
	if c.kind != notation.Number || !isCalled(c.name, clockWords) {
		return false
	}
	latest, halves := 0, false
	for _, cell := range c.cells() {
		if clockDigits(cell) < 0 && cell != "" {
			return false
		}
		latest, halves = max(latest, clockDigits(cell)), halves || clockDigits(cell)%100 == 30
		if strings.ContainsAny(cell, ".,") && strings.HasSuffix(cell, "50") && !halves && latest > 100 {
			return false // decimal hours
		}
	}
	return latest >= 100
}
