// Package parquet reads the flat columns of a Parquet file as rows of text, with a header. Numbers
// keep every digit, and dates and times are in ISO form.
package parquet

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	library "github.com/parquet-go/parquet-go"

	"github.com/curvesweep/curvesweep/internal/curves/read/limit"
	"github.com/curvesweep/curvesweep/internal/curves/read/tabular"
)

// Magic starts every such file.
const Magic = "PAR1"

// A Table gives the header as row 1, and then the file's rows.
type Table struct {
	// Textual says of each column whether its type is text.
	Textual []bool
	// Nested names the columns of lists, maps or records, which are left out.
	Nested []string

	names []string
	// byLeaf has a place for each of the file's leaf columns. Those of nested columns have no spell.
	byLeaf []leaf
	groups []library.RowGroup
	rows   library.Rows
	buffer []library.Row
	batch  []library.Row
	row    tabular.Row
}

type leaf struct {
	column int
	spell  func(library.Value) string
}

// guard makes an error of a panic, with which the library answers some damaged files.
func guard(err *error) {
	if cause := recover(); cause != nil {
		*err = damaged(fmt.Errorf("%v", cause))
	}
}

func damaged(err error) error {
	return fmt.Errorf("the Parquet file is damaged or cut short (%w): save it again", err)
}

// Open reads the file's footer, and refuses it if that is past the limits.
func Open(r io.ReaderAt, size int64) (t *Table, err error) {
	defer guard(&err)
	if err := checkFooter(r, size); err != nil {
		return nil, err
	}
	file, err := library.OpenFile(r, size, library.SkipPageIndex(true), library.SkipBloomFilters(true))
	if err != nil {
		return nil, damaged(err)
	}
	t = &Table{groups: file.RowGroups(), byLeaf: make([]leaf, len(file.Schema().Columns()))}
	if err := checkSize(file, len(t.byLeaf)); err != nil {
		return nil, err
	}
	index, zones := pandasNotes(file)
	columns := slices.Clone(file.Root().Columns())
	place := func(c *library.Column) int { return min(0, slices.Index(index, c.Name())) }
	slices.SortStableFunc(columns, func(a, b *library.Column) int { return place(b) - place(a) }) // pandas stores its index last
	for _, c := range columns {
		if !c.Leaf() || c.Repeated() {
			t.Nested = append(t.Nested, c.Name())
			continue
		}
		spell, textual := speller(c.Type(), zones[c.Name()])
		t.byLeaf[c.Index()] = leaf{len(t.names), spell}
		t.names, t.Textual = append(t.names, c.Name()), append(t.Textual, textual)
		if strings.HasPrefix(c.Name(), "__index_level_") {
			t.names[len(t.names)-1] = ""
		}
	}
	t.buffer = make([]library.Row, max(1, 4096/max(1, len(t.byLeaf))))
	return t, nil
}

// checkFooter keeps a false length from being allocated.
func checkFooter(r io.ReaderAt, size int64) error {
	var end [8]byte
	if _, err := r.ReadAt(end[:], max(0, size-8)); err != nil || string(end[4:]) != Magic {
		return damaged(errors.New("it has no footer"))
	}
	if length := int64(end[0]) | int64(end[1])<<8 | int64(end[2])<<16 | int64(end[3])<<24; length > size {
		return damaged(errors.New("its footer is longer than the file"))
	}
	return nil
}

func checkSize(file *library.File, columns int) error {
	var rows, unpacked uint64
	for _, group := range file.Metadata().RowGroups {
		rows += min(uint64(group.NumRows), limit.Values+1)
		for _, chunk := range group.Columns {
			unpacked += min(uint64(chunk.MetaData.TotalUncompressedSize), limit.StreamBytes+1)
		}
	}
	if rows > limit.Values/uint64(max(1, columns)) {
		return fmt.Errorf("more than the limit of %d cells: save fewer rows or columns", limit.Values)
	}
	return limit.CheckUnpacked(unpacked, uint64(file.Size()), limit.StreamBytes)
}

// pandasNotes gives the columns that were a data frame's index, and the time zones of its columns.
func pandasNotes(file *library.File) (index []string, zones map[string]*time.Location) {
	var notes struct {
		Index   []json.RawMessage `json:"index_columns"`
		Columns []struct {
			Field    string `json:"field_name"`
			Metadata struct{ Timezone string }
		}
	}
	text, _ := file.Lookup("pandas")
	if json.Unmarshal([]byte(text), &notes) != nil {
		return nil, nil // they are optional
	}
	for _, entry := range notes.Index {
		var name string
		if json.Unmarshal(entry, &name) == nil { // an index that only counts is stored as a record
			index = append(index, name)
		}
	}
	zones = map[string]*time.Location{}
	for _, c := range notes.Columns {
		if at, err := time.Parse("-07:00", c.Metadata.Timezone); err == nil {
			_, offset := at.Zone()
			zones[c.Field] = time.FixedZone("", offset)
		} else if zone, err := time.LoadLocation(c.Metadata.Timezone); err == nil {
			zones[c.Field] = zone
		}
	}
	return index, zones
}

// Next gives the next row, or io.EOF.
func (t *Table) Next() (row tabular.Row, err error) {
	defer guard(&err)
	if t.row.Line++; t.row.Line == 1 {
		t.row.Cells = slices.Clone(t.names)
		return t.row, nil
	}
	for len(t.batch) == 0 {
		if err := t.readBatch(); err != nil {
			return row, err
		}
	}
	clear(t.row.Cells)
	for _, value := range t.batch[0] {
		if leaf := t.byLeaf[value.Column()]; leaf.spell != nil && !value.IsNull() {
			t.row.Cells[leaf.column] = leaf.spell(value)
		}
	}
	t.batch = t.batch[1:]
	return t.row, nil
}

func (t *Table) readBatch() error {
	if t.rows == nil {
		if len(t.groups) == 0 {
			return io.EOF
		}
		t.rows, t.groups = t.groups[0].Rows(), t.groups[1:]
	}
	count, err := t.rows.ReadRows(t.buffer)
	switch t.batch = t.buffer[:count]; {
	case err != nil && !errors.Is(err, io.EOF):
		return damaged(err)
	case count == 0: // the values of a batch last only while their rows are open
		return t.Close()
	}
	return nil
}

// Close lets go of the buffers.
func (t *Table) Close() error {
	rows := t.rows
	if t.rows = nil; rows == nil {
		return nil
	}
	return rows.Close()
}
