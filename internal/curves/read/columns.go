package read

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/read/limit"
	"github.com/curvesweep/curvesweep/internal/curves/read/notation"
	"github.com/curvesweep/curvesweep/internal/curves/read/tabular"
)

// labelRow is the place in the head of a row that gives each column's label, or -1.
func (t *table) labelRow() int {
	name := cmp.Or(t.options.LabelColumn, t.trained.LabelColumn, "label")
	return slices.IndexFunc(t.head, func(r tabular.Row) bool {
		return t.header.Line > 0 && strings.EqualFold(r.Cell(0), name) && len(t.columns) > 3 && t.find(name) == nil
	})
}

// takeRow removes a row from the head, and with it what the columns had learnt from the head.
func (t *table) takeRow(at int) tabular.Row {
	r := t.head[at]
	t.head = slices.Delete(t.head, at, at+1)
	for _, c := range t.columns {
		c.profile()
	}
	return r
}

// takeCovariateRows removes the rows that are not points, and gives the one with labels.
func (t *table) takeCovariateRows() (labels tabular.Row, err error) {
	if at := t.labelRow(); at >= 0 {
		labels = t.takeRow(at)
	} else if name := t.options.LabelColumn; name != "" && name != noColumn {
		return labels, t.errorf("--label-column %s: with one curve a column, the labels are a row that starts with that name, and there is none", notation.Quote(name))
	}
	for _, name := range slices.Concat(t.options.IgnoreColumns, t.trained.IgnoreColumns) {
		if at := slices.IndexFunc(t.head, func(r tabular.Row) bool { return r.Cell(0) == name }); at >= 0 && notation.KindOf(name) == notation.Text {
			t.takeRow(at)
			t.note("left out the row %s", notation.Quote(name))
		}
	}
	if len(t.head) == 0 {
		return labels, t.errorAt(t.header.Line, 0, "there is no data under the header: add a row for each argument")
	}
	return labels, nil
}

// findColumnAxis gives the arguments of curves that run down the columns.
func (t *table) findColumnAxis() (timeAxis, error) {
	if _, err := t.flagged("--argument-column", t.options.ArgumentColumn, ""); err != nil {
		return timeAxis{}, err
	}
	key := t.argumentColumn()
	if usable := t.usable(); key == nil && len(usable) > 0 && usable[0].holdsArguments() && (!usable[0].holdsValues() || argumentRank(usable[0].name) > 0) {
		key = usable[0] // out of order, or with repeats
	}
	var clock *column
	if date := t.dateColumn(); date != nil && date.variety() <= 0.5 && t.options.ArgumentColumn == "" && clockColumn(t.usable()) != nil && t.revised() {
		key, clock = date, clockColumn(t.usable())
	}
	if key == nil {
		t.warn("no column holds the arguments, so the rows count as equally spaced: if one does, set --argument-column")
		return timeAxis{Axis: curves.Axis{Kind: curves.Positions}}, nil
	}
	return t.axisOf(key, clock)
}

func (t *table) readColumns() (*part, error) {
	labelRow, err := t.takeCovariateRows()
	if err != nil {
		return nil, err
	}
	axis, err := t.findColumnAxis()
	if err != nil {
		return nil, err
	}
	key, clock := axis.column, axis.clock
	valued := those(t.usable(), func(c *column) bool { return c != key && c != clock && c.holdsValues() && !c.isRowNumber() })
	if len(valued) == 0 {
		return nil, t.noNumbers()
	}
	t.assign(curves.Columns, map[Role][]*column{ArgumentRole: {key, clock}, CurveRole: valued})

	// Each row is kept as it comes, since a clock that passes midnight is known only at the end.
	var store curveStore
	var rows [][]float64
	var args []float64
	var lines []int
	var passed strays
	values := make([]float64, len(valued))
	err = t.each(func(r tabular.Row) (err error) {
		arg := float64(len(args) + 1)
		if key != nil {
			if arg, err = axis.read(r); err != nil && passed.passOver(r, axis) {
				return nil
			} else if err != nil {
				return err
			}
		}
		for j, c := range valued {
			if values[j], err = t.value(r, c.index); err != nil {
				return err
			}
		}
		store.values += len(values)
		args, lines, rows = append(args, arg), append(lines, r.Line), append(rows, store.clone(values))
		if err := limit.CheckSize(len(valued), store.values); err != nil {
			return t.errorAt(r.Line, 0, "%w", err)
		}
		return nil
	})
	if err == nil {
		err = passed.report(t, key, len(args))
	}
	if err != nil {
		return nil, err
	}
	if key != nil {
		axis.reader.unwrap(args)
	}
	if axis.Kind == curves.Calendar && t.options.Period == (curves.Span{}) && t.options.Layout == "" && len(args) > 20*len(valued) {
		t.warn("took each column as one curve over all the dates: if they are quantities in a long series, set --period, such as --period 24h, and --value-column %s", valued[0].flagText())
	}
	p := &part{input: t.input, layout: "one curve a column", shape: curves.Columns, wide: true, numbered: t.header.Line == 0}
	p.Channels = []curves.Channel{{Source: t.name}}
	labels := labelSet{}
	for j, c := range valued {
		if p.IDs = append(p.IDs, strings.Clone(cmp.Or(c.name, strconv.Itoa(j+1)))); labelRow.Line > 0 {
			p.Labels = append(p.Labels, labels.of(labelRow.Cell(c.index)))
		}
	}
	return p.fromColumns(axis, args, lines, rows)
}

// fromColumns turns rows of values into the part's curves.
func (p *part) fromColumns(axis timeAxis, args []float64, lines []int, rows [][]float64) (*part, error) {
	if up, _ := turns(args); up < len(args)-1 || p.cuts(axis, args) {
		c := p.newCollector(axis, p.Labels != nil)
		for j, id := range p.IDs {
			track := c.addTrack(track{id: id, label: p.label(j), copy: j})
			for i, row := range rows {
				if !math.IsNaN(row[j]) {
					c.add(track, lines[i], args[i], row[j])
				}
			}
		}
		return c.finish()
	}
	if err := limit.CheckPoints(len(args)); err != nil {
		return nil, p.errorf("%w", err)
	}
	var store curveStore
	values := make([]float64, len(args))
	for j := range p.IDs {
		for i, row := range rows {
			values[i] = row[j]
		}
		p.Channels[0].Curves = append(p.Channels[0].Curves, store.keep(args, values))
	}
	return p.finishWide(axis, args)
}

// axisOf takes a column as the arguments, with the time of day from clock unless that is nil.
func (t *table) axisOf(c, clock *column) (timeAxis, error) {
	reader := c.asAxis().reader
	if c.asAxis().read == 0 {
		return timeAxis{}, t.errorAt(t.head[0].Line, c.index+1, "%s is no number, date or time, so this column cannot hold the arguments: correct it, or set --argument-column",
			notation.Quote(t.head[0].Cell(c.index)))
	}
	if err := reader.check(); err != nil {
		at := slices.IndexFunc(t.head, func(r tabular.Row) bool { return r.Cell(c.index) == reader.unordered })
		return timeAxis{}, t.errorAt(t.head[max(0, at)].Line, c.index+1, "%w", err)
	}
	name := strings.Clone(c.name)
	if unnamed.MatchString(name) || isIDName(name) {
		name = ""
	}
	if clock != nil {
		reader.timed, clock.asAxis().reader.rare = true, true
	}
	return timeAxis{Axis: reader.axis(name), reader: reader, column: c, clock: clock}, nil
}
