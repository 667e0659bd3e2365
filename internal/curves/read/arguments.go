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
	"github.com/curvesweep/curvesweep/internal/sys/usage"
)

// argReader reads the cells of one axis: as numbers, as hours for clock times, and as seconds
// since 1970 for dates.
type argReader struct {
	spelling spelling
	mark     curves.Decimal
	// dashed says that the minus in day-1, day-2, ... is a dash.
	dashed        bool
	mangledClocks bool
	// compactDates says that every cell is a date such as 20240131.
	compactDates bool

	order curves.DateOrder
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
func (in *input) newArgReader(cells []string, values numbers) *argReader {
	count := 0
	a := &argReader{mangledClocks: areMangledClocks(cells), compactDates: areCompactDates(cells), wallClock: in.options.Period != curves.Span{}, zone: in.zone}
	counts, spelled, cores := map[spelling]int{}, make([]spelling, len(cells)), make([]string, len(cells))
	for i, cell := range cells {
		if spelled[i], cores[i] = a.spell(cell); spelled[i].family != noFamily {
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
	switch a.spelling.family {
	case numberFamily:
		var votes markVotes // a header may have points where the values have commas
		for _, core := range own {
			votes.add(core)
		}
		if a.mark = cmp.Or(votes.mark(), values.mark); votes.mark() == "" && a.spelling.prefix == "X" {
			a.mark = curves.DecimalPoint
		}
		a.dashed = a.spelling.prefix != "" && a.spelling.prefix != "X" && !slices.ContainsFunc(own, func(core string) bool { return core[0] != '-' })
	case dateFamily:
		a.settleOrder(own, in)
	default:
	}
	return a
}

func (a *argReader) settleOrder(dates []string, in *input) {
	votes := 0
	for _, date := range dates {
		asDay, dayFirst := parseMoment(date, curves.DayFirst)
		asMonth, monthFirst := parseMoment(date, curves.MonthFirst)
		a.timed = a.timed || asDay.timed || asMonth.timed
		switch {
		case dayFirst && !monthFirst:
			votes++
		case monthFirst && !dayFirst:
			votes--
		case asDay.needsOrder && (a.unordered == "" || asDay.wall != asMonth.wall):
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
	if a.unordered != "" {
		return fmt.Errorf("%s could have the day or the month first: set --dates dmy or --dates mdy", quote(a.unordered))
	}
	return nil
}

func (a *argReader) spell(cell string) (spelling, string) {
	if a.mangledClocks && mangledClock.MatchString(cell) {
		return spelling{family: clockFamily}, strings.ReplaceAll(cell[1:], ".", ":")
	}
	if a.compactDates {
		if date, ok := expandDate(cell); ok {
			return spelling{family: dateFamily}, date
		}
	}
	return spell(cell)
}

func (a *argReader) read(cell string) (float64, error) {
	if a.spelling.prefix == "" && a.spelling.suffix == "" {
		if arg, ok := a.parse(cell); ok {
			return arg, nil
		}
	}
	if spelled, core := a.spell(cell); spelled == a.spelling {
		if arg, ok := a.parse(core); ok {
			return arg, nil
		}
	}
	switch {
	case isMissing(cell):
		return 0, errors.New("the argument is missing: fill it in")
	case a.spelling.family == dateFamily:
		return 0, fmt.Errorf("%s is not a date like the others: correct it, or set --dates", quote(cell))
	}
	return 0, fmt.Errorf("%s is not an argument like the others: correct it", quote(cell))
}

func (a *argReader) parse(core string) (arg float64, ok bool) {
	switch a.spelling.family {
	case numberFamily:
		if arg, ok = parseNumber(core, a.mark, true); a.dashed {
			arg = -arg
		}
		return arg + 0, ok && math.Abs(arg) < 1e100 // -0 + 0 is 0
	case clockFamily:
		arg, ok = parseClock(core)
		return arg / curves.SecondsPerHour, ok
	case dateFamily:
		m, ok := parseMoment(core, a.order)
		return a.seconds(m), ok && (!m.needsOrder || a.order != "" || a.unordered != "")
	case monthFamily:
		arg = float64(nameNumber(monthNames, core))
	case weekdayFamily:
		arg = float64(nameNumber(weekdayNames, core))
	default:
	}
	return arg, arg > 0
}

func (a *argReader) seconds(m moment) float64 {
	switch {
	case !m.zoned:
		return m.wall
	case !a.wallClock:
		return m.wall - float64(m.offset)
	case a.zone != nil:
		return wallClockIn(a.zone, m.wall-float64(m.offset))
	}
	if a.offsets == nil {
		a.offsets = []int{m.offset, m.offset}
	}
	a.offsets[0], a.offsets[1] = min(a.offsets[0], m.offset), max(a.offsets[1], m.offset)
	return m.wall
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
		return nil, usage.Errorf("--timezone %s is unknown: use a name such as Europe/Madrid or UTC", quote(name))
	}
	return zone, nil
}

// cycle is the length after which the arguments start again, or 0.
func (a *argReader) cycle() float64 {
	return map[family]float64{clockFamily: 24, monthFamily: 12, weekdayFamily: 7}[a.spelling.family]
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
	switch a.spelling.family {
	case clockFamily:
		return curves.Axis{Name: name, Unit: "hours", Kind: curves.Clock}
	case dateFamily:
		return curves.Axis{Name: name, Unit: "days", Kind: curves.Calendar}
	case monthFamily:
		return curves.Axis{Name: cmp.Or(name, "month")}
	case weekdayFamily:
		return curves.Axis{Name: cmp.Or(name, "weekday")}
	default:
		return curves.Axis{Name: name, Unit: strings.Trim(a.spelling.suffix, "._ ()[]")}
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
	fractions := slices.ContainsFunc(args, func(x float64) bool { return !isWhole(x) })
	switch {
	case s.family == dateFamily:
		return namesOrArguments
	case s.family != numberFamily, fractions, s.prefix == "" && s.suffix != "":
		return surelyArguments
	case s.prefix == "" || s.prefix == "X" || argumentRank(s.prefix) == 2:
		return wholeNumbers
	}
	return namesOrArguments
}
