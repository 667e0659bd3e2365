package read

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves"
)

// labelRow is the place in the head of a row that gives each column's label, or -1.
func (t *table) labelRow() int {
	name := cmp.Or(t.options.LabelColumn, t.trained.LabelColumn, "label")
	return slices.IndexFunc(t.head, func(r record) bool {
		return t.header.line > 0 && strings.EqualFold(r.cell(0), name) && len(t.columns) > 3 && t.find(name) == nil
	})
}

// takeRow removes a row from the head, and with it what the columns had learnt from the head.
func (t *table) takeRow(at int) record {
	r := t.head[at]
	t.head = slices.Delete(t.head, at, at+1)
	for _, c := range t.columns {
		*c = column{table: t, index: c.index, name: c.name, ignored: c.ignored, kind: columnKind(t.head, c.index)}
	}
	return r
}

// takeCovariateRows removes the rows that are not points, and gives the one with labels.
func (t *table) takeCovariateRows() (labels record, err error) {
	if at := t.labelRow(); at >= 0 {
		labels = t.takeRow(at)
	} else if name := t.options.LabelColumn; name != "" && name != noColumn {
		return labels, t.errorf("--label-column %s: with one curve a column, the labels are a row that starts with that name, and there is none", quote(name))
	}
	for _, name := range slices.Concat(t.options.IgnoreColumns, t.trained.IgnoreColumns) {
		if at := slices.IndexFunc(t.head, func(r record) bool { return r.cell(0) == name }); at >= 0 && kindOf(name) == textCell {
			t.takeRow(at)
			t.note("left out the row %s", quote(name))
		}
	}
	if len(t.head) == 0 {
		return labels, t.errorAt(t.header.line, 0, "there is no data under the header: add a row for each argument")
	}
	return labels, nil
}

func (t *table) readColumns() (*part, error) {
	labelRow, err := t.takeCovariateRows()
	if err != nil {
		return nil, err
	}
	if _, err := t.flagged("--argument-column", t.options.ArgumentColumn, ""); err != nil {
		return nil, err
	}
	key, axis := t.argumentColumn(), timeAxis{Axis: curves.Axis{Kind: curves.Positions}}
	if usable := t.usable(); key == nil && len(usable) > 0 && usable[0].holdsArguments() && (!usable[0].holdsValues() || argumentRank(usable[0].name) > 0) {
		key = usable[0] // out of order, or with repeats
	}
	if key == nil {
		t.warn("no column holds the arguments, so the rows count as equally spaced: if one does, set --argument-column")
	} else if axis, err = t.axisOf(key); err != nil {
		return nil, err
	}
	valued := those(t.usable(), func(c *column) bool { return c != key && c.holdsValues() && !c.isRowNumber() })
	if len(valued) == 0 {
		return nil, t.noNumbers()
	}
	t.leaveOut(append([]*column{key}, valued...))

	// Each row is kept as it comes, since a clock that passes midnight is known only at the end.
	var store curveStore
	var rows [][]float64
	var args []float64
	var lines []int
	values := make([]float64, len(valued))
	err = t.each(func(r record) (err error) {
		arg := float64(len(args) + 1)
		if key != nil {
			if arg, err = axis.reader.read(r.cells[key.index]); err != nil {
				return t.errorAt(r.line, key.index+1, "%w", err)
			}
		}
		for j, c := range valued {
			if values[j], err = t.value(r, c.index); err != nil {
				return err
			}
		}
		store.values += len(values)
		args, lines, rows = append(args, arg), append(lines, r.line), append(rows, store.clone(values))
		if err := checkSize(len(valued), store.values); err != nil {
			return t.errorAt(r.line, 0, "%w", err)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if key != nil {
		axis.reader.unwrap(args)
	}
	p := &part{input: t.input, layout: "one curve a column", numbered: t.header.line == 0}
	p.Channels = []curves.Channel{{Source: t.name}}
	labels := labelSet{}
	for j, c := range valued {
		if p.IDs = append(p.IDs, strings.Clone(cmp.Or(c.name, strconv.Itoa(j+1)))); labelRow.line > 0 {
			p.Labels = append(p.Labels, labels.of(labelRow.cell(c.index)))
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
	if err := checkPoints(len(args)); err != nil {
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

// axisOf takes a column as the arguments.
func (t *table) axisOf(c *column) (timeAxis, error) {
	reader := c.asAxis().reader
	if c.asAxis().read == 0 {
		return timeAxis{}, t.errorAt(t.head[0].line, c.index+1, "%s is no number, date or time, so this column cannot hold the arguments: correct it, or set --argument-column",
			quote(t.head[0].cell(c.index)))
	}
	if err := reader.check(); err != nil {
		at := slices.IndexFunc(t.head, func(r record) bool { return r.cell(c.index) == reader.unordered })
		return timeAxis{}, t.errorAt(t.head[max(0, at)].line, c.index+1, "%w", err)
	}
	name := strings.Clone(c.name)
	if unnamed.MatchString(name) || isIDName(name) {
		name = ""
	}
	return timeAxis{Axis: reader.axis(name), reader: reader}, nil
}
