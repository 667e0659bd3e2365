package read

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/read/limit"
	"github.com/curvesweep/curvesweep/internal/curves/read/notation"
	"github.com/curvesweep/curvesweep/internal/curves/read/tabular"
)

// timeAxis is an Axis while the file is read. Calendar arguments are still in seconds.
type timeAxis struct {
	curves.Axis
	// reader is nil for positions.
	reader *argReader
	// column is nil unless a column holds the arguments. If that has only dates, clock has the time of day.
	column, clock *column
}

// read gives a row's argument.
func (a timeAxis) read(r tabular.Row) (float64, error) {
	t := a.column.table
	arg, err := a.reader.read(r.Cells[a.column.index])
	if err != nil {
		return 0, t.errorAt(r.Line, a.column.index+1, "%w", err)
	}
	if a.clock == nil {
		return arg, nil
	}
	hours, err := a.clock.asAxis().reader.read(r.Cells[a.clock.index])
	switch {
	case err != nil:
		return 0, t.errorAt(r.Line, a.clock.index+1, "%w", err)
	case (hours == 24 || hours == 25 && a.clock.kind == notation.Number) && t.cutsAtMidnight(): // the day on which the clocks go back has 25
		return arg + curves.SecondsPerDay - lastInstant, nil
	}
	return arg + math.Round(hours*curves.SecondsPerHour*1000)/1000, nil
}

// inUnitsOf is the span in the units of plain or clock arguments. Plain numbers are taken to be in
// the span's own unit, unless the axis names another.
func inUnitsOf(s curves.Span, axis curves.Axis) float64 {
	if unit := timeUnitOf(axis); unit != "" && s.Unit != "" && unit != s.Unit {
		if unit == curves.Month && s.Unit == curves.Year {
			return 12
		}
		return s.Seconds() / unit.Seconds()
	}
	return s.Count
}

func timeUnitOf(a curves.Axis) curves.TimeUnit {
	for _, word := range slices.Concat(words(a.Unit), words(a.Name)) {
		if unit := curves.UnitCalled(word); unit != "" && word != "m" && word != "y" {
			return unit
		}
	}
	return ""
}

// cuts reports whether --period cuts curves that have these arguments. Where they stay within one
// period, it is only the period of a Fourier basis.
func (in *input) cuts(axis timeAxis, args []float64) bool {
	period := in.options.Period
	if period == (curves.Span{}) || len(args) == 0 {
		return false
	}
	lo, hi := slices.Min(args), slices.Max(args)
	return axis.Kind == curves.Calendar || unixScale(lo, period) > 0 || hi-lo > inUnitsOf(period, axis.Axis)*(1+1e-9)
}

// unixScale is the units in a second, if numbers from lo on are Unix times, and else 0.
func unixScale(lo float64, period curves.Span) float64 {
	for scale := 1.0; scale <= 1e9 && period.Unit != ""; scale *= 1000 {
		if lo >= 1e8*scale && lo < 1e10*scale { // the years 1973 to 2286
			return scale
		}
	}
	return 0
}

// cutter places a time in a period.
type cutter interface {
	locate(time float64) (period int64, arg float64)
	name(period int64) string
}

// numberCutter cuts plain numbers at origin + k·length.
type numberCutter struct{ origin, length, firstArg float64 }

func (n numberCutter) locate(x float64) (int64, float64) {
	period := math.Floor((x-n.origin)/n.length + 1e-9)
	return int64(period), max(0, tidy(x-n.origin-period*n.length, n.length)) + n.firstArg
}

func (n numberCutter) name(period int64) string {
	return strconv.FormatFloat(tidy(n.origin+float64(period)*n.length, n.length), 'f', -1, 64)
}

// tidy rounds away the error of a subtraction, so that equal arguments stay equal. It keeps nine
// digits of the scale.
func tidy(x, scale float64) float64 {
	unit := math.Pow10(9 - int(math.Ceil(math.Log10(scale))))
	if scaled := x * unit; unit >= 1 && math.Abs(scaled) < 1e15 {
		return math.Round(scaled) / unit
	}
	return x
}

// calendarCutter cuts by the wall clock, so that 08:00 is 8 on the days when the clocks change too.
type calendarCutter struct {
	period curves.Span
	// shift is the seconds from 1970-01-01 00:00 to a cut, and unit the seconds in an argument's unit.
	shift, unit float64
	toWall      func(float64) float64
}

func (c calendarCutter) start(period int64) time.Time {
	switch c.period.Unit {
	case curves.Year:
		return time.Date(int(period), time.January, 1, 0, 0, 0, 0, time.UTC)
	case curves.Month:
		return time.Date(0, time.Month(period), 1, 0, 0, 0, 0, time.UTC)
	default:
		return time.UnixMilli(int64(float64(period) * c.period.Seconds() * 1000)).UTC()
	}
}

func (c calendarCutter) locate(x float64) (period int64, arg float64) {
	x = c.toWall(x) - c.shift
	switch at := time.Unix(int64(math.Floor(x)), 0).UTC(); c.period.Unit {
	case curves.Year:
		period = int64(at.Year())
	case curves.Month:
		period = int64(12*at.Year() + int(at.Month()))
	default:
		period = int64(math.Floor(x / c.period.Seconds()))
	}
	return period, math.Round((x-float64(c.start(period).UnixMilli())/1000)*1e5) / 1e5 / c.unit
}

func (c calendarCutter) name(period int64) string {
	start := c.start(period).Add(time.Duration(c.shift * float64(time.Second)))
	switch wholeDays := math.Mod(c.period.Seconds(), curves.SecondsPerDay) == 0 || c.period.Unit == curves.Year; {
	case c.period.Unit == curves.Year && c.shift == 0:
		return start.Format("2006")
	case c.period.Unit == curves.Month && c.shift == 0:
		return start.Format("2006-01")
	case wholeDays && math.Mod(c.shift, curves.SecondsPerDay) == 0:
		return start.Format(time.DateOnly)
	}
	return start.Format("2006-01-02 15:04:05.999")
}

// newCutter also sets the axis and the period of the curves that the cuts will give.
func (c *collector) newCutter() (cutter, error) {
	period, start := c.options.Period, c.options.PeriodStart
	scale := unixScale(c.lo, period)
	if c.axis.Kind != curves.Calendar && scale == 0 {
		return c.newNumberCutter()
	}
	switch {
	case period.Unit == "":
		return nil, c.errorf("the times are dates, so --period %v needs a unit, as in --period %[1]vh or --period %[1]vd", period)
	case start.Unit == "" && start.Count != 0:
		return nil, c.errorf("the times are dates, so --period-start %v needs a unit, as in --period-start %[1]vh", start)
	case c.axis.reader.offsets != nil && c.axis.reader.offsets[1]-c.axis.reader.offsets[0] > curves.SecondsPerHour:
		return nil, c.errorf("the times have offsets that differ by more than daylight saving: set --timezone to the zone whose clock should cut them")
	}
	if c.options.Monthly = c.isMonthly(); c.options.Monthly {
		c.axis.Axis, c.Period = curves.Axis{Name: "month"}, 12
		return monthCutter{int(math.Round(12 * start.Seconds() / curves.Year.Seconds()))}, nil
	} else if c.trained.Monthly && period.Unit == curves.Year {
		return nil, c.errorf("the model is of monthly values, and these are not: give one value for each month")
	}
	cutter := calendarCutter{period: period, shift: start.Seconds(), unit: curves.SecondsPerHour, toWall: func(x float64) float64 { return x }}
	if c.axis.Kind != curves.Calendar {
		zone := cmp.Or(c.zone, time.UTC)
		cutter.toWall = func(x float64) float64 { return wallClockIn(zone, x/scale) }
		c.note("Unix times by the clock of %v", zone)
	} else if offsets := c.axis.reader.offsets; offsets != nil {
		c.note("by the clock as written, at UTC%+g (see --timezone)", float64(offsets[0])/curves.SecondsPerHour)
	}
	const firstMonday = 4 * curves.SecondsPerDay
	if math.Mod(period.Seconds(), curves.Week.Seconds()) == 0 {
		cutter.shift += firstMonday
	}
	c.axis.Axis = curves.Axis{Unit: "hours"}
	if period.Seconds() > curves.Week.Seconds() {
		c.axis.Unit, cutter.unit = "days", curves.SecondsPerDay
	} else if period.Seconds() == curves.SecondsPerDay && cutter.shift == 0 {
		c.axis.Kind = curves.Clock
	}
	c.Period = period.Seconds() / cutter.unit
	return cutter, nil
}

func (c *collector) newNumberCutter() (cutter, error) {
	period, start := c.options.Period, c.options.PeriodStart
	cutter := numberCutter{origin: inUnitsOf(start, c.axis.Axis), length: inUnitsOf(period, c.axis.Axis)}
	if period.Unit != "" && timeUnitOf(c.axis.Axis) == "" {
		if c.lo > 10_000 && c.lo < 80_000 && period.Unit != "d" {
			return nil, c.errorf("the times could be a spreadsheet's day numbers: give --period without a unit and in theirs, such as --period 1 for a day")
		}
		c.warn("the times are plain numbers, so --period %v was taken as %v of them: give it without a unit to confirm that", period, period.Count)
	}
	// A count from 1 starts a period at 1.
	if start == (curves.Span{}) && (c.axis.Kind == curves.Positions || c.lo == 1 && math.Mod(c.hi, cutter.length) == 0 && cutter.length > 2) {
		cutter.origin, c.options.PeriodStart = 1, curves.Span{Count: 1}
	}
	if c.axis.Kind == curves.Positions {
		cutter.firstArg = 1
	}
	if !(max(math.Abs(c.lo-cutter.origin), math.Abs(c.hi-cutter.origin))/cutter.length < 1e12) {
		return nil, c.errorf("--period %v is far too short for times from %g to %g: check its unit", period, c.lo, c.hi)
	}
	c.Period = cutter.length
	return cutter, nil
}

// cut gives each period of each track a track of its own, in the order of their first points.
func (c *collector) cut() error {
	cutter, err := c.newCutter()
	if err != nil {
		return err
	}
	type piece struct {
		track  int32
		period int64
	}
	index, pieces := map[piece]int32{}, []piece{}
	for p := range c.points() {
		at := piece{track: p.track}
		at.period, p.arg = cutter.locate(p.arg)
		var known bool
		if p.track, known = index[at]; !known {
			p.track, index[at], pieces = int32(len(pieces)), int32(len(pieces)), append(pieces, at)
			if err := limit.CheckSize(len(pieces), 0); err != nil {
				return c.errorf("with --period %v, %w", c.options.Period, err)
			}
		}
	}
	periods := map[string][]int64{}
	for _, at := range pieces {
		id := c.tracks[at.track].id
		periods[id] = append(periods[id], at.period)
	}
	c.options.Naming = c.naming(periods)
	tracks := make([]track, len(pieces))
	for i, at := range pieces {
		switch tracks[i] = c.tracks[at.track]; c.options.Naming {
		case curves.ByPeriod:
			tracks[i].id = cutter.name(at.period)
		case curves.ByIDAndPeriod:
			tracks[i].id += " " + cutter.name(at.period)
		}
	}
	if empty := emptyPeriods(periods); empty > 0 {
		c.note("no curve for %d %s without values", empty, plural(int(empty), "period"))
	}
	c.tracks, c.numbered, c.wide = tracks, false, false
	c.layout += " cut by --period " + c.options.Period.String()
	return nil
}

// naming takes the periods of each id. A curve is named by its id if that is enough, else by its
// period if that is, else by both. New curves get at least the parts that a model's had.
func (c *collector) naming(periods map[string][]int64) curves.Naming {
	idSuffices := !c.series && c.trained.Naming == ""
	for _, own := range periods {
		idSuffices = idSuffices && slices.Min(own) == slices.Max(own)
	}
	switch {
	case idSuffices:
		return ""
	case len(periods) == 1 && (c.series || c.trained.Naming != curves.ByIDAndPeriod):
		return curves.ByPeriod
	}
	return curves.ByIDAndPeriod
}

// emptyPeriods counts those between an id's first and last that it lacks.
func emptyPeriods(periods map[string][]int64) (empty int64) {
	for _, own := range periods {
		own = slices.Compact(slices.Sorted(slices.Values(own)))
		empty += own[len(own)-1] - own[0] + 1 - int64(len(own))
	}
	return empty
}

// lastInstant is the seconds by which 24:00 is moved back, to be cut with the day that it ends. The
// cutter rounds them away again.
const lastInstant = 4e-6

// cutsAtMidnight reports whether whole days are cut, so that it matters which of them has 24:00.
func (in *input) cutsAtMidnight() bool {
	period := in.options.Period
	return period.Unit != "" && (period.Unit == curves.Year || math.Mod(period.Seconds(), curves.SecondsPerDay) == 0) && in.revised()
}

// monthCutter cuts monthly data into years of the months 1 to 12, or of twelve from a later one.
type monthCutter struct{ shift int }

func (m monthCutter) locate(x float64) (int64, float64) {
	at := time.Unix(int64(math.Floor(x)), 0).UTC()
	months := 12*at.Year() + int(at.Month()) - 1 - m.shift
	return int64(months / 12), float64(months%12 + 1)
}

func (m monthCutter) name(period int64) string {
	if m.shift == 0 {
		return strconv.FormatInt(period, 10)
	}
	return time.Date(int(period), time.Month(1+m.shift), 1, 0, 0, 0, 0, time.UTC).Format("2006-01")
}

// isMonthly reports whether all times of a month are one, and at about the same place in every month.
// New curves are as a model's were.
func (c *collector) isMonthly() bool {
	if c.options.Period.Unit != curves.Year || c.axis.Kind != curves.Calendar || c.options.Trained != nil && c.trained.Edition > 0 && !c.trained.Monthly {
		return false
	}
	days, first, last := map[int]int{}, 31, 1
	for p := range c.points() {
		year, month, day := time.Unix(int64(math.Floor(p.arg)), 0).UTC().Date()
		if earlier, seen := days[12*year+int(month)]; seen && earlier != day {
			return false
		}
		days[12*year+int(month)], first, last = day, min(first, day), max(last, day)
	}
	return last-first <= 3 && (len(days) > 3 || c.trained.Monthly) && c.revised()
}
