package read

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves/read/notation"
	"github.com/curvesweep/curvesweep/internal/curves/read/tabular"
)

// noColumn as the id or label column says that there is none.
const noColumn = "none"

// idColumns gives the columns that --id-column names: one, or several with commas between them.
func (t *table) idColumns() (ids []*column, err error) {
	name, trained := t.options.IDColumn, t.trained.IDColumn
	names := []string{cmp.Or(name, trained)}
	if t.find(names[0]) == nil {
		names = strings.Split(names[0], ",")
	}
	for _, one := range names {
		var c *column
		if name == "" {
			c, _ = t.flagged("", "", one) // a trained name is never an error
		} else if name != noColumn || t.find(name) != nil {
			c, err = t.flagged("--id-column", one, "")
		}
		if c == nil {
			return nil, err
		}
		ids = append(ids, c)
	}
	return ids, nil
}

func (t *table) labelColumn() (*column, error) {
	if t.options.LabelColumn == noColumn && t.find(noColumn) == nil {
		return nil, nil
	}
	c, err := t.flagged("--label-column", t.options.LabelColumn, t.trained.LabelColumn)
	return cmp.Or(c, firstOf(t.usable(), func(c *column) bool { return strings.EqualFold(c.name, "label") || c.name == t.class && c.name != "" })), err
}

// idOf joins the cells of the id columns.
func idOf(r tabular.Row, ids []*column) string {
	if len(ids) == 1 {
		return r.Cells[ids[0].index]
	}
	return r.Cells[ids[0].index] + " " + idOf(r, ids[1:])
}

// find gives the column with this name, or else this name in another case, or else this number.
func (t *table) find(name string) *column {
	for _, same := range []func(a, b string) bool{func(a, b string) bool { return a == b }, strings.EqualFold} {
		for _, c := range t.columns {
			if c.name != "" && same(key(c.name), key(name)) {
				return c
			}
		}
	}
	if number, err := strconv.Atoi(name); err == nil && number >= 1 && number <= len(t.columns) {
		return t.columns[number-1]
	}
	return nil
}

// completeNames lets the flags name a column in quotes, as messages do, or by a beginning that no
// other name has. It writes out the whole names, which a model keeps.
func (t *table) completeNames() {
	complete := func(name string) string {
		if name == "" || name == noColumn || t.find(name) != nil {
			return name
		}
		start := name
		if bare, err := strconv.Unquote(name); err == nil {
			start = bare
		}
		if c := t.find(start); c != nil {
			return c.name
		}
		start = plainSpaces(strings.ToLower(key(start)))
		found := those(t.columns, func(c *column) bool { return strings.HasPrefix(plainSpaces(strings.ToLower(key(c.name))), start) })
		if len(found) != 1 || slices.ContainsFunc(t.head, func(r tabular.Row) bool { return r.Cell(0) == name }) {
			return name
		}
		return found[0].name
	}
	o := &t.options
	o.ValueColumns, o.IgnoreColumns = slices.Clone(o.ValueColumns), slices.Clone(o.IgnoreColumns)
	for _, name := range []*string{&o.IDColumn, &o.LabelColumn, &o.ArgumentColumn, &o.ChannelColumn} {
		*name = complete(*name)
	}
	for _, names := range [][]string{o.ValueColumns, o.IgnoreColumns} {
		for i := range names {
			names[i] = complete(names[i])
		}
	}
}

// flagged gives the column that a flag names, or nil if the flag is not set. The name from a
// model's training counts only if the table has it.
func (t *table) flagged(flag, name, trained string) (*column, error) {
	if name == "" {
		if c := t.find(trained); c != nil && strings.EqualFold(c.name, trained) || t.header.Line == 0 {
			return c, nil
		}
		return nil, nil
	}
	if c := t.find(name); c != nil {
		return c, nil
	}
	return nil, t.errorAt(t.header.Line, 0, "%s %s: no column has that name, or is alone in starting so. The table has %s", flag, notation.Quote(name), titles(t.columns))
}

// titles lists some columns for a message.
func titles(columns []*column) string {
	const shown = 8
	var list []string
	for _, c := range columns[:min(shown, len(columns))] {
		list = append(list, c.title())
	}
	if len(columns) > shown {
		list = append(list, "and "+strconv.Itoa(len(columns)-shown)+" more")
	}
	return strings.Join(list, ", ")
}

// leaveOut tells of columns that play no part, with a warning for numbers that nobody asked to drop.
func (t *table) leaveOut(used []*column) {
	isUsed := make([]bool, len(t.columns))
	for _, c := range used {
		if c != nil {
			isUsed[c.index] = true
		}
	}
	var left, numeric []*column
	for _, c := range t.columns {
		if isUsed[c.index] || c.joined || c.name == "" && c.kind == notation.Empty {
			continue
		}
		if left = append(left, c); c.kind == notation.Number && !c.ignored && !c.isRowNumber() && !c.countsRows() && len(t.options.ValueColumns) == 0 {
			numeric = append(numeric, c)
		}
	}
	if len(left) > 0 {
		t.note("left out %s %s", plural(len(left), "column"), titles(left))
	}
	if len(numeric) > 0 {
		t.warn("left out the numbers in %s %s, as no part of the curves: confirm that with --ignore-column, or name one with --label-column or --value-column", plural(len(numeric), "column"), titles(numeric))
	}
}
