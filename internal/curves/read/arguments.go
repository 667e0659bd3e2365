package read

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
	_ "time/tzdata" // Windows and small containers have no zone files

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/read/notation"
	"github.com/curvesweep/curvesweep/internal/sys/usage"
)

// argReader reads the cells of one axis: as numbers, as hours for clock times, and as seconds
// since 1970 for dates.
type argReader struct {
	spelling notation.Spelling
	mark     curves.Decimal
	// dashed says that the minus in day-1, day-2, ... is a dash.
	dashed        bool
	mangledClocks bool
	// compactDates says that every cell is a date such as 20240131.
	compactDates bool

	// respell is nil, or writes each cell in a plainer way first.
	respell respelling
	// endsDay is asked whether 24:00 is to stay with the date on its row.
	endsDay func() bool

	// rare allows for single cells that need respelling, once the cells are known to be the arguments.
	rare bool

	order curves.DateOrder
	// shown gets the order, once the cells are known to be the arguments.
	shown *habits
	// unordered is a date that can be read in two orders, if nothing settles which.
	unordered string
	timed     bool
	// wallClock reads zoned times by the clock, of zone if there is one, and not as instants.
	wallClock bool
	zone      *time.Location
	// offsets is the least and the greatest offset that was dropped for the wall clock.
	offsets []int
}

// newArgReader adopts the commonest spelling among the cells.
func (in *input) newArgReader(cells []string, values notation.Numbers) *argReader {
	count := 0
	a := &argReader{
		mangledClocks: notation.AreMangledClocks(cells), compactDates: notation.AreCompactDates(cells), respell: in.findRespelling(cells),
		wallClock: in.options.Period != curves.Span{}, zone: in.zone, endsDay: in.cutsAtMidnight, shown: &in.shown,
	}
	counts, spelled, cores := map[notation.Spelling]int{}, make([]notation.Spelling, len(cells)), make([]string, len(cells))
	for i, cell := range cells {
		if i > 0 && cell == cells[i-1] {
			spelled[i], cores[i] = spelled[i-1], cores[i-1]
		} else {
			spelled[i], cores[i] = a.spell(cell)
		}
		if spelled[i].Family != notation.NoFamily {
			if counts[spelled[i]]++; counts[spelled[i]] > count {
				a.spelling, count = spelled[i], counts[spelled[i]]
			}
		}
	}
	own := cores[:0]
	for i, core := range cores {
		if spelled[i] == a.spelling && core != "" {
			own = append(own, core)
		}
	}
	switch a.spelling.Family {
	case notation.NumberFamily:
		var votes notation.MarkVotes // a header may have points where the values have commas
		for _, core := range own {
			votes.Add(core)
		}
		if a.mark = cmp.Or(votes.Mark(), values.Mark); votes.Mark() == "" && a.spelling.Prefix == "X" {
			a.mark = curves.DecimalPoint
		}
		a.dashed = a.spelling.Prefix != "" && a.spelling.Prefix != "X" && !slices.ContainsFunc(own, func(core string) bool { return core[0] != '-' })
	case notation.DateFamily:
		a.settleOrder(own, in)
	default:
	}
	return a
}

func (a *argReader) settleOrder(dates []string, in *input) {
	votes := 0
	for _, date := range dates {
		asDay, dayFirst := notation.ParseMoment(date, curves.DayFirst)
		asMonth, monthFirst := asDay, dayFirst
		if asDay.NeedsOrder || !dayFirst {
			asMonth, monthFirst = notation.ParseMoment(date, curves.MonthFirst)
		}
		a.timed = a.timed || asDay.Timed || asMonth.Timed
		switch {
		case dayFirst && !monthFirst:
			votes++
		case monthFirst && !dayFirst:
			votes--
		case asDay.NeedsOrder && (a.unordered == "" || asDay.Wall != asMonth.Wall):
			a.unordered = date
		}
	}
	switch {
	case in.options.Dates != "":
		a.order = in.options.Dates
	case votes > 0:
		a.order = curves.DayFirst
	case votes < 0:
		a.order = curves.MonthFirst
	default:
		a.order = in.trained.Dates
	}
	if a.order != "" {
		a.unordered = ""
	}
}

// check is for once the cells are known to be the arguments: dates that are only ids need no order.
func (a *argReader) check() error {
	a.rare, a.shown.dates = true, cmp.Or(a.order, a.shown.dates)
	if a.unordered != "" {
		return fmt.Errorf("%s could have the day or the month first: set --dates dmy or --dates mdy", notation.Quote(a.unordered))
	}
	return nil
}

func (a *argReader) spell(cell string) (notation.Spelling, string) {
	if a.mangledClocks {
		if clock, ok := notation.UnmangleClock(cell); ok {
			return notation.Spelling{Family: notation.ClockFamily}, clock
		}
	}
	if a.compactDates {
		if date, ok := notation.ExpandDate(cell); ok {
			return notation.Spelling{Family: notation.DateFamily}, date
		}
	}
	if a.respell != nil {
		cell, _ = a.respell(cell)
	}
	return notation.Spell(cell)
}

func (a *argReader) read(cell string) (float64, error) {
	if a.spelling.Prefix == "" && a.spelling.Suffix == "" && a.respell == nil {
		if arg, ok := a.parse(cell); ok {
			return arg, nil
		}
	}
	if spelled, core := a.spell(cell); spelled == a.spelling {
		if arg, ok := a.parse(core); ok {
			return arg, nil
		}
	}
	if plain, ok := notation.PlainTime(cell); ok && a.rare && a.spelling.Family != notation.NumberFamily {
		if arg, ok := a.parse(plain); ok {
			return arg, nil
		}
	}
	switch {
	case notation.IsMissing(cell):
		return 0, errors.New("the argument is missing: fill it in")
	case a.spelling.Family == notation.DateFamily:
		return 0, fmt.Errorf("%s is not a date like the others: correct it, or set --dates dmy or --dates mdy if its day and month are swapped", notation.Quote(cell))
	}
	return 0, fmt.Errorf("%s is not an argument like the others: correct it", notation.Quote(cell))
}

func (a *argReader) parse(core string) (arg float64, ok bool) {
	switch a.spelling.Family {
	case notation.NumberFamily:
		if arg, ok = notation.ParseNumber(core, a.mark, true); a.dashed {
			arg = -arg
		}
		return arg + 0, ok && math.Abs(arg) < 1e100 // -0 + 0 is 0
	case notation.ClockFamily:
		arg, ok = notation.ParseClock(core)
		return arg / curves.SecondsPerHour, ok
	case notation.DateFamily:
		m, ok := notation.ParseMoment(core, a.order)
		if m.EndsDay && a.endsDay() {
			m.Wall -= lastInstant
		}
		return a.seconds(m), ok && (!m.NeedsOrder || a.order != "" || a.unordered != "")
	case notation.MonthFamily:
		arg = float64(notation.NameNumber(notation.MonthNames, core))
	case notation.WeekdayFamily:
		arg = float64(notation.NameNumber(notation.WeekdayNames, core))
	default:
	}
	return arg, arg > 0
}

func (a *argReader) seconds(m notation.Moment) float64 {
	switch {
	case !m.Zoned:
		return m.Wall
	case !a.wallClock:
		return m.Wall - float64(m.Offset)
	case a.zone != nil:
		return wallClockIn(a.zone, m.Wall-float64(m.Offset))
	}
	if a.offsets == nil {
		a.offsets = []int{m.Offset, m.Offset}
	}
	a.offsets[0], a.offsets[1] = min(a.offsets[0], m.Offset), max(a.offsets[1], m.Offset)
	return m.Wall
}

func wallClockIn(zone *time.Location, unix float64) float64 {
	_, offset := time.Unix(int64(math.Floor(unix)), 0).In(zone).Zone()
	return unix + float64(offset)
}

func loadZone(name string) (*time.Location, error) {
	if name == "" {
		return nil, nil
	}
	zone, err := time.LoadLocation(name)
	if err != nil || name == "Local" { // a model must cut alike on every machine
		return nil, usage.Errorf("--timezone %s is unknown: use a name such as Europe/Madrid or UTC", notation.Quote(name))
	}
	return zone, nil
}

// cycle is the length after which the arguments start again, or 0.
func (a *argReader) cycle() float64 {
	return map[notation.Family]float64{notation.ClockFamily: 24, notation.MonthFamily: 12, notation.WeekdayFamily: 7}[a.spelling.Family]
}

// unwrap lets a list in file order run on past midnight, December or Sunday.
func (a *argReader) unwrap(args []float64) {
	at, cycle := 0, a.cycle()
	for i := 1; i < len(args) && cycle > 0; i++ {
		if args[i] <= args[i-1] {
			if at > 0 {
				return
			}
			at = i
		}
	}
	if at > 0 && len(args) > 2 && args[len(args)-1] <= args[0] {
		for i := at; i < len(args); i++ {
			args[i] += cycle
		}
	}
}

func (a *argReader) axis(name string) curves.Axis {
	switch a.spelling.Family {
	case notation.ClockFamily:
		return curves.Axis{Name: name, Unit: "hours", Kind: curves.Clock}
	case notation.DateFamily:
		return curves.Axis{Name: name, Unit: "days", Kind: curves.Calendar}
	case notation.MonthFamily:
		return curves.Axis{Name: cmp.Or(name, "month")}
	case notation.WeekdayFamily:
		return curves.Axis{Name: cmp.Or(name, "weekday")}
	default:
		return curves.Axis{Name: name, Unit: strings.Trim(a.spelling.Suffix, "._ ()[]")}
	}
}

// certainty is how surely a list of cells is an axis of arguments, and not the names of curves.
type certainty uint8

const (
	notArguments certainty = iota
	// namesOrArguments is s1, s2, ..., or dates.
	namesOrArguments
	// wholeNumbers could be either, but are arguments more often.
	wholeNumbers
	// surelyArguments is fractions, units or clock times.
	surelyArguments
)

func (a *argReader) certainty(args []float64) certainty {
	s := a.spelling
	fractions := slices.ContainsFunc(args, func(x float64) bool { return !notation.IsWhole(x) })
	switch {
	case s.Family == notation.DateFamily:
		return namesOrArguments
	case s.Family != notation.NumberFamily, fractions, s.Prefix == "" && s.Suffix != "":
		return surelyArguments
	case s.Prefix == "" || s.Prefix == "X" || argumentRank(s.Prefix) == 2:
		return wholeNumbers
	}
	return namesOrArguments
}
