package read

import (
	"cmp"
	"math"
	"slices"

	"github.com/curvesweep/curvesweep/internal/curves"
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
	if len(ranked) == 0 {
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
		return t.errorAt(t.header.line, best.third.index+1, "a curve has several values at one argument, told apart by the column %s: set --channel-column if it names channels, or name both id columns, as in --id-column %s,%s",
			best.third.title(), best.id.flagText(), best.third.flagText())
	}
	return nil
}

func (c *column) flagText() string {
	if c.name != "" && len(words(c.name)) == 1 && len(words(c.name)[0]) == len(c.name) {
		return c.name
	}
	return c.title()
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
			nameLike := c.kind == textCell || c.kind == timeCell || c.isWholeNumbers() || isIDName(c.name)
			return nameLike && (c.variety() <= 0.7 || isIDName(c.name) || !t.whole && c.kind != numberCell)
		})
	}
	if plan.argument == nil {
		arguments = those(near, (*column).holdsArguments)
	}
	for _, id := range ids[:min(len(ids), max(1, len(ids)-len(plan.ids)+1))] {
		for _, argument := range without(arguments, id) {
			rest := without(free, id, argument)
			if plan.values != nil || slices.ContainsFunc(rest, func(c *column) bool { return c.kind == numberCell || isCalled(c.name, valueWords) }) {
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
	add(3, k.argument.asAxis().reader.spelling.family == clockFamily)
	add(-1, k.argument.holdsNames())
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
			return (named || c.kind != numberCell && distinct <= ids) && t.uniqueness(append(given, c)...) >= nearlyAll
		})
	}
	add(6, unique >= nearlyAll)
	add(5, k.third != nil)
	return k
}

// holdsNames reports whether a column is text that does not read like X850 or 850nm.
func (c *column) holdsNames() bool {
	return c.kind == textCell && (!c.holdsArguments() || c.asAxis().reader.certainty(c.asAxis().inOrder()) <= namesOrArguments)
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
		values = those(without(t.free(plan), a.id, a.argument, b.id, b.argument), func(c *column) bool { return c.kind == numberCell })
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
		return a, t.errorAt(t.header.line, 0, "the column %s or %s could hold the arguments: set --argument-column", a.argument.title(), b.argument.title())
	}
	if _, distinct := a.id.coded(); t.uniqueness(a.id, b.id) == a.id.variety() && distinct == b.id.distinct && a.argument == b.argument {
		return a, nil // two names for the same curves
	}
	return a, t.errorAt(t.header.line, 0, "the column %s or %s could name the curves: set --id-column", a.id.title(), b.id.title())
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

func (t *table) noKeys(plan *longPlan) error {
	columns := t.free(plan)
	if t.options.Period == (curves.Span{}) && (len(columns) == 1 && columns[0].kind == numberCell ||
		slices.ContainsFunc(t.usable(), func(c *column) bool { return c.kind != textCell && c.runsOneWay() })) {
		return t.errorf("this looks like one long series: cut it into curves with --period, such as --period 24h, or set --layout")
	}
	return t.errorAt(t.header.line, 0, "cannot find the curves among the columns %s: a long table needs an id, an argument and a value (--id-column, --argument-column, --value-column), and a wide one needs argument values in its header (or --layout rows)",
		titles(t.columns))
}
