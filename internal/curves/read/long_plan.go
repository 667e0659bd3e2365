package read

import (
	"cmp"
	"slices"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/read/notation"
)

// longPlan says which column of a long table plays which part. A series has no ids, and a bare
// list of values has no argument either.
type longPlan struct {
	ids                      []*column
	argument, channel, label *column
	// clock holds the time of day, where argument holds only the date.
	clock  *column
	values []*column
	// lone says that the table is a single curve.
	lone bool
}

func (p *longPlan) used() []*column {
	return slices.Concat(p.ids, p.values, []*column{p.argument, p.channel, p.label, p.clock})
}

func (t *table) flaggedPlan() (plan longPlan, err error) {
	o, trained := &t.options, t.trained
	if plan.ids, err = t.idColumns(); err != nil {
		return plan, err
	}
	if plan.label, err = t.labelColumn(); err != nil {
		return plan, err
	}
	if plan.argument, err = t.flagged("--argument-column", o.ArgumentColumn, trained.ArgumentColumn); err != nil {
		return plan, err
	}
	if plan.channel, err = t.flagged("--channel-column", o.ChannelColumn, trained.ChannelColumn); err != nil {
		return plan, err
	}
	for _, name := range o.ValueColumns {
		c, err := t.flagged("--value-column", name, "")
		if c == nil {
			return plan, cmp.Or(err, t.errorf("--value-column needs a name"))
		}
		plan.values = append(plan.values, c)
	}
	for _, name := range trained.ValueColumns {
		if c, _ := t.flagged("", "", name); c != nil && len(o.ValueColumns) == 0 { // a trained name is never an error
			plan.values = append(plan.values, c)
		}
	}
	used := those(plan.used(), func(c *column) bool { return c != nil })
	for i, c := range used {
		if slices.Contains(used[:i], c) {
			return plan, t.errorAt(t.header.Line, c.index+1, "the column %s is given two parts: check the --...-column flags", c.title())
		}
	}
	return plan, nil
}

func (t *table) planLong() (longPlan, error) {
	plan, err := t.flaggedPlan()
	if err != nil {
		return plan, err
	}
	if !t.planSeries(&plan) && !t.planLone(&plan) {
		if err := t.planKeys(&plan); err != nil {
			return plan, err
		}
	}
	if plan.values == nil {
		if plan.values, err = t.findValues(&plan); err != nil {
			return plan, err
		}
	}
	t.assign(curves.Long, map[Role][]*column{
		IDRole: plan.ids, LabelRole: {plan.label}, ArgumentRole: {plan.argument, plan.clock}, ChannelRole: {plan.channel}, ValueRole: plan.values,
	})
	return plan, nil
}

// free gives the columns that have no part yet. Row numbers are among them only if the table
// is short of columns without them.
func (t *table) free(plan *longPlan) []*column {
	free := without(t.usable(), plan.used()...)
	rest := those(free, func(c *column) bool { return !c.isRowNumber() })
	if len(without(t.usable(), plan.label))-(len(free)-len(rest)) >= 2 {
		return rest
	}
	return free
}

// planLone reports whether the table is a single curve, and then sets its argument. It takes other
// files or blocks for a sweep to be made of such tables.
func (t *table) planLone(plan *longPlan) bool {
	company := t.several || t.options.Trained != nil || t.earlier != nil || t.blocks != nil && t.blocks.Followed()
	if !company || plan.ids != nil || plan.channel != nil {
		return false
	}
	free := t.free(plan)
	if t.hasLongKeys(t.usable()) {
		return false
	}
	argument := cmp.Or(plan.argument, t.argumentColumn())
	if argument == nil && len(free) > 1 && free[0].runsOneWay() {
		argument = free[0]
	}
	switch {
	case argument == nil && len(free)+len(plan.values) > 1:
		return false
	case argument != nil && (!argument.runsOneWay() || slices.Contains(plan.values, argument)):
		return false
	case slices.ContainsFunc(without(free, argument), func(c *column) bool {
		_, distinct := c.coded()
		return isIDName(c.name) && (c.kind != notation.Number || c.isWholeNumbers()) && (distinct == 1 || c.variety() < 0.1) && !isCalled(c.name, valueWords)
	}):
		return false
	}
	if plan.lone = t.revised(); plan.lone {
		plan.argument = argument
	}
	return plan.lone
}

// clockColumn is the one with the time of day, where the dates have none, or nil.
func clockColumn(free []*column) *column {
	return cmp.Or(firstOf(free, (*column).holdsClock), firstOf(free, func(c *column) bool {
		return c.kind == notation.Number && isCalled(c.name, plainHourWords)
	}))
}

// planSeries reports whether the table is a series in time, and then sets its argument.
func (t *table) planSeries(plan *longPlan) bool {
	if t.options.Period == (curves.Span{}) {
		return false
	}
	free := t.free(plan)
	isDate := func(c *column) bool { return c.kind == notation.Time && c.family() == notation.DateFamily }
	date, clock := cmp.Or(plan.argument, firstOf(free, isDate)), clockColumn(free)
	if compact := t.dateColumn(); date == nil && clock != nil && slices.Contains(free, compact) && t.revised() {
		date = compact
	}
	oneDay := t.options.Period.Seconds() == curves.SecondsPerDay && t.options.PeriodStart == curves.Span{}
	if date != nil && clock != nil && (isDate(date) || date == t.dateColumn() && t.revised()) && !date.asAxis().reader.timed {
		if oneDay && plan.ids == nil && date.asAxis().reader.check() != nil { // then a date need only name its curve
			return false
		}
		plan.argument, plan.clock = date, clock
	} else if times := t.seriesTime(plan, free); times != nil {
		plan.argument = times
	} else {
		return len(free)+len(plan.values) == 1 && plan.ids == nil && plan.argument == nil
	}
	if plan.ids == nil && t.options.IDColumn != noColumn {
		times := []*column{plan.argument, cmp.Or(plan.clock, plan.argument), cmp.Or(plan.channel, plan.argument)}
		repeated := t.uniqueness(times...) < nearlyAll
		id := firstOf(t.free(plan), func(c *column) bool {
			_, distinct := c.coded()
			named := isIDName(c.name) && c.variety() <= 0.5
			return named || c.kind == notation.Text && distinct == 1 && !t.whole && (c.index < 4 || !t.revised()) ||
				repeated && (c.kind == notation.Text || c.isWholeNumbers() && distinct*4 < len(t.head) && len(free) > 2) && t.uniqueness(append(times, c)...) >= nearlyAll
		})
		if id != nil && isCalled(id.name, []string{"channel"}) {
			plan.channel = id
		} else if id != nil {
			plan.ids = []*column{id}
		}
	}
	return true
}

// seriesTime is the column of a series' times, or nil.
func (t *table) seriesTime(plan *longPlan, free []*column) *column {
	if plan.argument != nil {
		if plan.argument.kind == notation.Time || plan.argument.variety() >= nearlyAll || len(t.usable()) == 2 {
			return plan.argument
		}
		return nil
	}
	if len(free)+len(plan.values) < 2 {
		return nil
	}
	for _, test := range []func(*column) bool{
		func(c *column) bool { return c.kind == notation.Time && c.asAxis().reader.timed },
		func(c *column) bool { return c.kind == notation.Time && c.variety() >= nearlyAll },
		func(c *column) bool { return argumentRank(c.name) > 0 && c.runsOneWay() },
		func(c *column) bool { return len(free) == 2 && argumentRank(c.name) > 0 && c.holdsArguments() },
		func(c *column) bool { return c == free[0] && !isIDName(c.name) && len(free) <= 2 && c.runsOneWay() },
	} {
		if c := firstOf(free, test); c != nil {
			return c
		}
	}
	return nil
}

// findValues picks the one column that is left and varies along a curve.
func (t *table) findValues(plan *longPlan) ([]*column, error) {
	candidates := those(t.free(plan), func(c *column) bool { return c.kind == notation.Number })
	if named := those(t.free(plan), func(c *column) bool { return isCalled(c.name, valueWords) }); len(named) == 1 {
		return named, nil
	}
	if len(candidates) > 1 {
		varying := those(candidates, func(c *column) bool {
			if _, distinct := c.coded(); plan.ids == nil {
				return distinct > 1 && !c.countsRows() && !c.isCounter()
			}
			return !c.isCounter() && !c.countsRows() && t.uniqueness(append([]*column{c}, plan.ids...)...) > t.uniqueness(plan.ids...)
		})
		if len(varying) > 0 {
			candidates = varying
		}
	}
	switch len(candidates) {
	case 0:
		return nil, t.errorAt(t.header.Line, 0, "no column is left for the values among %s: set --value-column, or --layout if this is no long table", titles(t.columns))
	case 1:
		return candidates, nil
	}
	example, other := cmp.Or(firstOf(candidates, func(c *column) bool { return !c.isWholeNumbers() }), candidates[0]), ""
	if plan.ids == nil && !plan.lone {
		other = ", or set --layout columns if each holds curves of its own"
	} else if plan.lone && plan.argument != nil && plan.argument.family() == notation.DateFamily || len(plan.ids) == 1 && plan.ids[0] == t.dateColumn() {
		other = ". To cut a series into curves, also set --period, such as --period 24h"
	}
	return nil, t.errorAt(t.header.Line, 0, "several columns could hold the values (%s): name one, as in --value-column %s, and repeat that flag for several channels%s",
		titles(candidates), example.flagText(), other)
}
