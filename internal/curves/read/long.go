package read

import (
	"cmp"
	"math"
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves"
)

func (t *table) readLong() (*part, error) {
	plan, err := t.planLong()
	if err != nil {
		return nil, err
	}
	axis := timeAxis{Axis: curves.Axis{Kind: curves.Positions}}
	if plan.argument != nil {
		if axis, err = t.axisOf(plan.argument); err != nil {
			return nil, err
		}
		axis.reader.timed = axis.reader.timed || plan.clock != nil
	}
	p := &part{input: t.input, layout: plan.describe()}
	reader := &longReader{table: t, plan: plan, axis: axis, points: p.newCollector(axis, plan.label != nil), labels: labelSet{}}
	reader.points.series = plan.ids == nil
	if plan.clock != nil {
		reader.clock = plan.clock.asAxis().reader
	}
	if err := t.each(reader.read); err != nil {
		return nil, err
	}
	return reader.points.finish()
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
	if p.ids == nil {
		return "a series (" + strings.Join(parts, ", ") + ")"
	}
	return "long (" + strings.Join(parts, ", ") + ")"
}

type longReader struct {
	*table
	plan      longPlan
	axis      timeAxis
	clock     *argReader
	points    *collector
	labels    labelSet
	firstLine int
}

func (l *longReader) read(r record) error {
	var owner track
	if l.plan.ids != nil {
		if owner.id = idOf(r, l.plan.ids); owner.id == "" {
			return l.errorAt(r.line, l.plan.ids[0].index+1, "the id is empty: give every row the id of its curve")
		}
	}
	if l.plan.label != nil {
		owner.label = l.labels.of(r.cells[l.plan.label.index])
	}
	arg, argErr := l.argument(r)
	for _, c := range l.plan.values {
		value, err := l.value(r, c.index)
		if err != nil {
			return err
		}
		if argErr != nil && !math.IsNaN(value) {
			return argErr
		}
		if owner.channel = c.name; l.plan.channel != nil {
			if owner.channel = r.cells[l.plan.channel.index]; len(l.plan.values) > 1 {
				owner.channel += " " + c.name
			}
		} else if c.name == "" {
			owner.channel = c.title()
		}
		if at := l.points.trackOf(owner); !math.IsNaN(value) {
			l.points.add(at, r.line, arg, value)
		}
	}
	if err := checkSize(len(l.points.tracks), l.points.count); err != nil {
		return l.errorAt(r.line, 0, "%w", err)
	}
	return nil
}

func (l *longReader) argument(r record) (float64, error) {
	if l.plan.argument == nil {
		l.firstLine = cmp.Or(l.firstLine, r.line)
		return float64(r.line - l.firstLine + 1), nil // an empty line is a missing value, and keeps its place
	}
	arg, err := l.axis.reader.read(r.cells[l.plan.argument.index])
	if err != nil {
		return 0, l.errorAt(r.line, l.plan.argument.index+1, "%w", err)
	}
	if l.clock != nil {
		hours, err := l.clock.read(r.cells[l.plan.clock.index])
		if err != nil {
			return 0, l.errorAt(r.line, l.plan.clock.index+1, "%w", err)
		}
		arg += math.Round(hours*curves.SecondsPerHour*1000) / 1000
	}
	return arg, nil
}
