package read

import (
	"io"
	"slices"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/read/notation"
	"github.com/curvesweep/curvesweep/internal/curves/read/tabular"
)

// A TableAccount says how one table was read, as far as the reading got.
type TableAccount struct {
	File string
	// Layout is empty if none was found.
	Layout curves.Layout
	// HeaderLine is 0 if there is no header.
	HeaderLine, FirstLine int
	Columns               []ColumnAccount
	// Passed is what was passed over in the whole file, and is with its last table.
	Passed []tabular.Passage
}

// A ColumnAccount says what a column holds, and what it was taken for.
type ColumnAccount struct {
	// Name is empty if it has none. Flag names it in a flag.
	Name, Flag, Example string
	Kind                notation.Kind
	Role                Role
}

// Role is what a column was taken for. The zero value is for a table that could not be read.
type Role string

// The roles.
const (
	IDRole       Role = "id"
	LabelRole    Role = "label"
	ArgumentRole Role = "argument"
	ChannelRole  Role = "channel"
	ValueRole    Role = "values"
	CurveRole    Role = "a curve"
	TimePartRole Role = "part of the time"
	LeftOutRole  Role = "left out"
)

// Inspect is Files, with an account of each table. There may be some even with an error.
func Inspect(paths []string, stdin io.Reader, o curves.Options) (*curves.Set, []*TableAccount, error) {
	var tables []*TableAccount
	set, err := (&job{tables: &tables}).files(paths, stdin, o)
	return set, tables, err
}

// openAccount records the columns, if the tables are to be shown.
func (t *table) openAccount() {
	if t.tables == nil {
		return
	}
	t.account = &TableAccount{File: t.name, HeaderLine: t.header.Line, FirstLine: t.head[0].Line}
	for _, c := range t.columns {
		shown := ColumnAccount{Name: c.name, Flag: c.flagText(), Kind: c.kind}
		if at := slices.IndexFunc(t.head, func(r tabular.Row) bool { return !notation.IsMissing(r.Cell(c.index)) }); at >= 0 {
			shown.Example = t.head[at].Cell(c.index)
		}
		t.account.Columns = append(t.account.Columns, shown)
	}
	*t.tables = append(*t.tables, t.account)
}

// assign records the columns' roles, and tells of those that have none.
func (t *table) assign(layout curves.Layout, roles map[Role][]*column) {
	var used []*column
	for _, columns := range roles {
		used = append(used, columns...)
	}
	if t.leaveOut(used); t.account == nil {
		return
	}
	t.account.Layout = layout
	for _, c := range t.columns {
		if t.account.Columns[c.index].Role = LeftOutRole; c.joined {
			t.account.Columns[c.index].Role = TimePartRole
		} else if c.isRowNumber() || c.countsRows() {
			t.account.Columns[c.index].Role += ", as row numbers"
		}
	}
	for role, columns := range roles {
		for _, c := range those(columns, func(c *column) bool { return c != nil }) {
			t.account.Columns[c.index].Role = role
		}
	}
}

// leftOut corrects the account for a column that turned out to be no curve.
func (p *part) leftOut(id, what string) {
	for i := 0; p.account != nil && i < len(p.account.Columns); i++ {
		if c := &p.account.Columns[i]; c.Name == id && c.Role == CurveRole {
			c.Role = LeftOutRole + Role(", as "+what)
		}
	}
}
