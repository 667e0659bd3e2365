package read

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/read/notation"
)

// nearlyAll is the share of rows that a key must tell apart. It allows for some repeated rows.
const nearlyAll = 0.85

// uniqueness is the share of the head's rows that differ in these columns from all before them.
func (t *table) uniqueness(columns ...*column) float64 {
	keys := make([]uint64, len(t.head))
	for _, c := range columns {
		codes, distinct := c.coded()
		for i, code := range codes {
			keys[i] = keys[i]*uint64(distinct) + uint64(code)
		}
	}
	slices.Sort(keys)
	return float64(len(slices.Compact(keys))) / float64(len(t.head))
}

// keys is one way to read a long table: the columns that tell its points apart.
type keys struct {
	id, argument *column
	// third is a column without which the id and the argument repeat.
	third *column
	score int
}

// planKeys finds the id and argument columns that the flags leave open. It scores every pair on
// their names and on their content, and stops if two pairs are equally good.
func (t *table) planKeys(plan *longPlan) error {
	ranked := t.rankKeys(plan)
	if len(ranked) == 0 || t.isUncutSeries(plan, ranked[0]) {
		return t.noKeys(plan)
	}
	best := ranked[0]
	if len(ranked) > 1 && ranked[1].score == best.score {
		var err error
		if best, err = t.breakTie(plan, best, ranked[1]); err != nil {
			return err
		}
	}
	if plan.argument = best.argument; plan.ids == nil {
		plan.ids = []*column{best.id}
	}
	switch {
	case best.third == nil || t.options.AverageRepeats:
	case isCalled(best.third.name, channelWords):
		plan.channel = best.third
	default:
		return t.errorAt(t.header.Line, best.third.index+1, "a curve has several values at one argument: %s", t.adviseOn(plan, best.third))
	}
	return nil
}

// isUncutSeries knows a best reading that is none: timestamps that tell all rows apart by themselves,
// beside an id that is only a reading or a flag.
func (t *table) isUncutSeries(plan *longPlan, best keys) bool {
	stamps := firstOf(t.usable(), (*column).holdsTimestamps)
	if plan.ids != nil || stamps == nil || t.options.Period != (curves.Span{}) || t.options.Align || t.options.Trained != nil {
		return false
	}
	_, ids := best.id.coded()
	return (best.id == stamps && !isIDName(stamps.name) || best.argument == stamps && (ids == 1 && t.whole && !t.several || !isIDName(best.id.name) && t.changes(best.id) > 2*ids)) && t.revised()
}

// holdsTimestamps reports whether nearly every row has a date and time of its own.
func (c *column) holdsTimestamps() bool {
	return c.kind == notation.Time && c.family() == notation.DateFamily && c.asAxis().reader.timed && c.variety() >= nearlyAll
}

// changes counts the rows in which a column differs from the row above.
func (t *table) changes(c *column) int {
	codes, _ := c.coded()
	return len(slices.Compact(slices.Clone(codes))) - 1
}

// adviseOn says what to do with a column that tells the values at one argument apart.
func (t *table) adviseOn(plan *longPlan, third *column) string {
	var names []string
	for _, c := range append(slices.Clone(plan.ids), third) {
		names = append(names, cmp.Or(c.name, c.title()))
	}
	advice := fmt.Sprintf("the column %s tells them apart, so set --id-column %s", third.title(), notation.FlagValue(strings.Join(names, ",")))
	date := t.dateColumn()
	switch {
	case date != nil && t.options.Period.Unit == "" && (date == third || slices.Contains(plan.ids, date)):
		return advice + ", or cut the series into days with --period 24h"
	case third == date:
		return advice
	}
	return advice + ", or --channel-column " + third.flagText() + " if it names channels"
}

// adviseOnRepeats looks among the unused columns for one without which the id and the argument repeat.
func (t *table) adviseOnRepeats(plan *longPlan) string {
	given := those(slices.Concat(plan.ids, []*column{plan.argument, plan.clock, plan.channel}), func(c *column) bool { return c != nil })
	free := t.free(plan)
	if len(free) == 0 || t.uniqueness(given...) > 0.9 {
		return ""
	}
	if third := firstOf(free[:min(len(free), 50)], func(c *column) bool {
		return c.variety() <= 0.5 && (c.kind != notation.Number || c.isWholeNumbers()) && t.uniqueness(append(given, c)...) >= nearlyAll
	}); third != nil {
		return t.adviseOn(plan, third)
	}
	return ""
}

// flagText names the column in a flag.
func (c *column) flagText() string {
	if c.name == "" || slices.ContainsFunc(c.table.columns[:min(c.index, 1000)], func(other *column) bool { return other.name == c.name }) {
		return strconv.Itoa(c.index + 1)
	}
	return notation.FlagValue(c.name)
}

func (t *table) rankKeys(plan *longPlan) (ranked []keys) {
	const widest = 12 // keys stand at the front, or have telling names
	free := t.free(plan)
	near := those(free, func(c *column) bool {
		return !isCalled(c.name, valueWords) && (c.index < widest || c.index >= len(t.columns)-3 || isIDName(c.name) || argumentRank(c.name) > 0)
	})
	near = near[:min(len(near), 2*widest)]
	ids, arguments := plan.ids, []*column{plan.argument}
	if ids == nil {
		ids = those(near, func(c *column) bool {
			nameLike := c.kind == notation.Text || c.kind == notation.Time || c.isWholeNumbers() || isIDName(c.name)
			return nameLike && (c.variety() <= 0.7 || isIDName(c.name) || !t.whole && c.kind != notation.Number)
		})
	}
	if plan.argument == nil {
		arguments = those(near, (*column).holdsArguments)
	}
	for _, id := range ids[:min(len(ids), max(1, len(ids)-len(plan.ids)+1))] {
		for _, argument := range without(arguments, id) {
			rest := without(free, id, argument)
			if plan.values != nil || slices.ContainsFunc(rest, func(c *column) bool { return c.kind == notation.Number || isCalled(c.name, valueWords) }) {
				ranked = append(ranked, t.scoreKeys(plan, keys{id: id, argument: argument}, rest))
			}
		}
	}
	slices.SortStableFunc(ranked, func(a, b keys) int { return b.score - a.score })
	return ranked
}

func (t *table) scoreKeys(plan *longPlan, k keys, rest []*column) keys {
	add := func(points int, holds bool) {
		if holds {
			k.score += points
		}
	}
	add(6, isIDName(k.id.name))
	add(2, k.id.holdsNames())
	add(-2*argumentRank(k.id.name), true)
	add(2*argumentRank(k.argument.name), true)
	add(-6, isIDName(k.argument.name))
	add(3, k.argument.asAxis().reader.spelling.Family == notation.ClockFamily)
	add(-1, k.argument.holdsNames())
	// A date and a time of day are one time, so a date can name a curve over its hours, but not the reverse.
	if k.id.holdsClock() && k.argument.family() == notation.DateFamily && t.revised() {
		k.score -= 8
	}
	add(-8, k.argument.isCounter() && t.whole)

	given := append([]*column{k.id, k.argument}, plan.ids...)
	if plan.channel != nil {
		given = append(given, plan.channel)
	}
	_, ids := k.id.coded()
	_, args := k.argument.coded()
	unique := t.uniqueness(given...)
	// Arguments make a grid with the ids, or else come in order. On a full grid, so do the ids.
	filled := t.uniqueness(k.id, k.argument) * float64(len(t.head)) / float64(ids) / float64(args)
	add(3, filled > 0.5)
	add(3, filled >= nearlyAll)
	add(2, filled < nearlyAll && t.runsOneWayWithin(k.id, k.argument))
	if unique < nearlyAll && plan.channel == nil {
		k.third = firstOf(rest, func(c *column) bool {
			_, distinct := c.coded()
			named := isCalled(c.name, channelWords)
			return (named || c.kind != notation.Number && distinct <= ids) && t.uniqueness(append(given, c)...) >= nearlyAll
		})
	}
	// A constant fills a grid trivially, and a sweep needs more than one curve.
	add(-5, ids == 1 && t.whole && !isIDName(k.id.name) && t.options.Trained == nil && !t.several && t.revised())
	add(6, unique >= nearlyAll)
	add(5, k.third != nil)
	return k
}

// holdsNames reports whether a column is text that does not read like X850 or 850nm.
func (c *column) holdsNames() bool {
	return c.kind == notation.Text && (!c.holdsArguments() || c.asAxis().reader.certainty(c.asAxis().inOrder()) <= namesOrArguments)
}

// runsOneWayWithin reports whether each id's arguments come in order.
func (t *table) runsOneWayWithin(id, argument *column) bool {
	codes, distinct := id.coded()
	last, rises, falls := slices.Repeat([]float64{math.NaN()}, distinct), 0, 0
	for i, arg := range argument.asAxis().args {
		if arg < last[codes[i]] {
			falls++
		} else if arg > last[codes[i]] {
			rises++
		}
		last[codes[i]] = arg
	}
	return min(rises, falls) <= len(codes)/100
}

// breakTie decides between two readings that names and repeats cannot tell apart.
func (t *table) breakTie(plan *longPlan, a, b keys) (keys, error) {
	values := plan.values
	if values == nil {
		values = those(without(t.free(plan), a.id, a.argument, b.id, b.argument), func(c *column) bool { return c.kind == notation.Number })
	}
	if varied := firstOf(values, func(c *column) bool { return !c.isCounter() && !c.isWholeNumbers() }); varied != nil && varied != values[0] && t.revised() {
		values = []*column{varied}
	}
	if a.id == b.argument && a.argument == b.id && len(values) > 0 {
		switch orientation(t.pivot(a, values[0]), enoughToChoose) {
		case curves.Rows:
			return a, nil
		case curves.Columns:
			return b, nil
		default:
			t.warn("took the column %s as the id and %s as the argument, by their order alone: if not so, set --id-column", a.id.title(), a.argument.title())
			return a, nil
		}
	}
	if a.id == b.id {
		return a, t.errorAt(t.header.Line, 0, "the column %s or %s could hold the arguments: set --argument-column %s or --argument-column %s", a.argument.title(), b.argument.title(), a.argument.flagText(), b.argument.flagText())
	}
	if _, distinct := a.id.coded(); t.uniqueness(a.id, b.id) == a.id.variety() && distinct == b.id.distinct && a.argument == b.argument {
		return a, nil // two names for the same curves
	}
	return a, t.errorAt(t.header.Line, 0, "the column %s or %s could name the curves: set --id-column %s or --id-column %s", a.id.title(), b.id.title(), a.id.flagText(), b.id.flagText())
}

// pivot lays the head out with a row for each id and a column for each argument, both in order.
func (t *table) pivot(k keys, values *column) [][]float64 {
	const side = 400
	place := func(c *column) ([]int, int) {
		sorted := slices.Compact(slices.Sorted(slices.Values(c.asAxis().inOrder())))
		places := make([]int, len(t.head))
		for i, arg := range c.asAxis().args {
			places[i], _ = slices.BinarySearchFunc(sorted, arg, cmp.Compare)
		}
		return places, min(side, len(sorted))
	}
	rowOf, rows := place(k.id)
	columnOf, columns := place(k.argument)
	matrix := make([][]float64, rows)
	for i := range matrix {
		matrix[i] = slices.Repeat([]float64{math.NaN()}, columns)
	}
	for i, value := range values.asAxis().args {
		if rowOf[i] < rows && columnOf[i] < columns {
			matrix[rowOf[i]][columnOf[i]] = value
		}
	}
	return matrix
}

const oneSeries = "this looks like one long series: cut it into curves with --period, such as --period 24h or --period 1y. If it is one curve of many, name all their files"

func (t *table) noKeys(plan *longPlan) error {
	columns := t.free(plan)
	if t.options.Period == (curves.Span{}) && (len(columns) == 1 && columns[0].kind == notation.Number ||
		slices.ContainsFunc(t.usable(), func(c *column) bool { return c.kind != notation.Text && c.runsOneWay() || c.holdsTimestamps() })) {
		return t.errorf(oneSeries)
	}
	return t.errorAt(t.header.Line, 0, "cannot find the curves among the columns %s: a long table needs an id, an argument and a value (--id-column, --argument-column, --value-column), and a wide one needs argument values in its header (or --layout rows)",
		titles(t.columns))
}
