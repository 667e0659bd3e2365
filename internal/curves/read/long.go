package read

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/read/limit"
	"github.com/curvesweep/curvesweep/internal/curves/read/notation"
	"github.com/curvesweep/curvesweep/internal/curves/read/tabular"
)

func (t *table) readLong() (*part, error) {
	plan, err := t.planLong()
	if err != nil {
		return nil, err
	}
	axis := timeAxis{Axis: curves.Axis{Kind: curves.Positions}}
	if plan.argument != nil {
		if axis, err = t.axisOf(plan.argument, plan.clock); err != nil {
			return nil, err
		}
	}
	p := &part{input: t.input, layout: plan.describe(), shape: curves.Long, lone: plan.lone, long: plan.names()}
	reader := &longReader{table: t, plan: plan, axis: axis, points: p.newCollector(axis, plan.label != nil), labels: labelSet{}}
	reader.points.series = plan.ids == nil && !plan.lone
	reader.points.apart = t.adviseOnRepeats(&plan)
	reader.countsDays = reader.points.series && axis.Kind == curves.Clock && !t.options.AverageRepeats && plan.channel == nil
	if err := t.each(reader.read); err != nil {
		return nil, err
	}
	if err := reader.strays.report(t, plan.argument, reader.rows); err != nil {
		return nil, err
	}
	return reader.points.finish()
}

// names is nil unless one column has the ids and one the arguments.
func (p *longPlan) names() *curves.LongColumns {
	if len(p.ids) != 1 || p.argument == nil || p.clock != nil || p.argument.name == "" {
		return nil
	}
	names := &curves.LongColumns{ID: p.ids[0].name, Argument: p.argument.name}
	for _, c := range p.values {
		names.Values = append(names.Values, c.name)
	}
	return names
}

// followsTraining reports whether the table has all the columns of a model's long table. They then keep their roles.
func (t *table) followsTraining() bool {
	long := t.trained.Long
	lacks := func(name string) bool {
		return !slices.ContainsFunc(t.columns, func(c *column) bool { return name != "" && c.name == name })
	}
	if long == nil || lacks(long.ID) || lacks(long.Argument) || slices.ContainsFunc(long.Values, lacks) {
		return false
	}
	own := *t.trained
	own.IDColumn, own.ArgumentColumn, own.ValueColumns = long.ID, long.Argument, long.Values
	t.trained = &own
	return true
}

func (p *longPlan) describe() string {
	var parts []string
	for _, role := range []struct {
		name    string
		columns []*column
	}{
		{"id", p.ids}, {"argument", []*column{p.argument, p.clock}}, {"channel", []*column{p.channel}}, {"value", p.values},
	} {
		if columns := those(role.columns, func(c *column) bool { return c != nil }); len(columns) > 0 {
			parts = append(parts, role.name+" "+titles(columns))
		}
	}
	if p.lone {
		return "one curve a file or block (" + strings.Join(parts, ", ") + ")"
	}
	if p.ids == nil {
		return "a series (" + strings.Join(parts, ", ") + ")"
	}
	return "long (" + strings.Join(parts, ", ") + ")"
}

type longReader struct {
	*table
	plan   longPlan
	axis   timeAxis
	points *collector
	labels labelSet
	strays strays
	rows   int
	// firstValue is the line of the first value, where there is no argument.
	firstValue int
	// countsDays says that the times are clock times alone, which begin a new day when they go back.
	countsDays bool
	days, last float64
}

func (l *longReader) read(r tabular.Row) error {
	arg, argErr := l.argument(r)
	if argErr != nil && l.holdsValue(r) && l.strays.passOver(r, l.axis) {
		return nil
	}
	l.rows++
	var owner track
	if l.plan.lone {
		owner.id = l.short
	} else if l.plan.ids != nil {
		if owner.id = idOf(r, l.plan.ids); owner.id == "" && !l.holdsValue(r) {
			return nil
		} else if owner.id == "" {
			return l.errorAt(r.Line, l.plan.ids[0].index+1, "the id is empty: give every row the id of its curve")
		}
	}
	if l.plan.label != nil {
		owner.label = l.labels.of(r.Cells[l.plan.label.index])
	}
	for _, c := range l.plan.values {
		value, err := l.value(r, c.index)
		if err != nil {
			return err
		}
		if argErr != nil && !math.IsNaN(value) {
			return argErr
		}
		if owner.channel = c.name; l.plan.channel != nil {
			if owner.channel = r.Cells[l.plan.channel.index]; len(l.plan.values) > 1 {
				owner.channel += " " + c.name
			}
		} else if c.name == "" {
			owner.channel = c.title()
		}
		if at := l.points.trackOf(owner); !math.IsNaN(value) {
			l.points.add(at, r.Line, arg, value)
		}
	}
	if err := limit.CheckSize(len(l.points.tracks), l.points.count); err != nil {
		return l.errorAt(r.Line, 0, "%w", err)
	}
	return nil
}

func (l *longReader) holdsValue(r tabular.Row) bool {
	return slices.ContainsFunc(l.plan.values, func(c *column) bool { return !notation.IsMissing(r.Cells[c.index]) })
}

func (l *longReader) argument(r tabular.Row) (float64, error) {
	if l.plan.argument == nil {
		l.firstValue = cmp.Or(l.firstValue, r.Line)
		return float64(r.Line - l.firstValue + 1), nil // an empty line is a missing value, and keeps its place
	}
	arg, err := l.axis.read(r)
	if err != nil || !l.countsDays {
		return arg, err
	}
	if arg < l.last-12 && l.revised() {
		l.days++
		l.note("counted a new day each time that the clock starts again")
	}
	l.last = arg
	return arg + 24*l.days, nil
}
