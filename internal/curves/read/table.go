package read

import (
	"errors"
	"io"
	"slices"
	"strings"
)

// record is a row of cells. Its slice may be reused for the next record.
type record struct {
	line  int
	cells []string
}

// filled counts the cells that are not empty, and width goes up to the last of them.
func (r record) filled() (count int) {
	for _, cell := range r.cells {
		count += min(1, len(cell))
	}
	return count
}

func (r record) width() int {
	width := len(r.cells)
	for width > 0 && r.cells[width-1] == "" {
		width--
	}
	return width
}

func (r record) cell(column int) string {
	if column < 0 || column >= len(r.cells) {
		return ""
	}
	return r.cells[column]
}

// recordSource gives records, and then io.EOF.
type recordSource interface{ next() (record, error) }

// sheetCells is the separator of a workbook, whose rows end at their last value.
const sheetCells = 0

// table is a stream of records of which the first, the head, are kept to find out what they mean.
type table struct {
	*input
	source    recordSource
	separator byte
	numbers   numbers
	// header is the zero record if there is none, and has a name for every column otherwise.
	header record
	// written is the header as the file has it, to know it when it comes again.
	written []string
	head    []record
	// whole says that head is all the rows.
	whole   bool
	columns []*column
}

func (in *input) readTable(source recordSource, separator byte) (*part, error) {
	t := &table{input: in, source: source, separator: separator, numbers: newNumbers(in.options.Missing)}
	if err := t.readHead(); err != nil {
		return nil, err
	}
	if t.skipTitle(); len(t.head) == 0 {
		return nil, t.errorAt(1, 0, "the file is empty: give one with a header and a row for each curve")
	}
	for _, step := range []func() error{t.findDecimalMark, t.findHeader, t.profileColumns} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	t.skipUnits()
	return t.readLayout()
}

func (t *table) readHead() error {
	const enough, tooMany = 300_000, 2 * maxColumns
	for cells := 0; cells < enough || len(t.head) < 40 && cells < tooMany; {
		r, err := t.source.next()
		if t.whole = errors.Is(err, io.EOF); t.whole {
			break
		} else if err != nil {
			return err
		}
		if r.width() > 0 && !strings.HasPrefix(r.cells[0], "```") {
			t.head, cells = append(t.head, record{r.line, slices.Clone(r.cells)}), cells+len(r.cells)
		}
	}
	return nil
}

// isComment tells a remark from a curve whose id starts with #.
func (t *table) isComment(r record, width int) bool {
	first := r.cell(0)
	if !strings.HasPrefix(first, "#") || isMissing(first) {
		return strings.HasPrefix(first, "```")
	}
	fits := r.width() <= width && (len(r.cells) >= width || t.separator == sheetCells)
	if fits && r.count(numberCell) > 0 && (first != "#" || t.separator != blanks) {
		return false
	}
	t.note("skipped lines that start with #")
	return true
}

// each visits every row of data, with exactly one cell for each column.
func (t *table) each(visit func(record) error) error {
	width := len(t.columns)
	for {
		var r record
		var err error
		if len(t.head) > 0 {
			r, t.head[0], t.head = t.head[0], record{}, t.head[1:]
		} else if r, err = t.source.next(); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		used := r.width()
		switch {
		case used == 0 || t.isComment(r, width):
			continue
		case slices.Equal(r.cells[:used], t.written) && kindOf(t.written[0]) != numberCell:
			t.note("skipped repeats of the header")
			continue
		case used > width:
			return t.errorAt(r.line, width+1, "the row has %d cells, and the table has %d columns: remove the extra cells, or quote a text that holds the separator", used, width)
		case len(r.cells) < width && t.separator != sheetCells:
			return t.errorAt(r.line, len(r.cells)+1, "the row ends after %d of the table's %d columns: give it an empty cell or NA for each missing value", len(r.cells), width)
		case len(r.cells) < width:
			r.cells = append(r.cells, make([]string, width-len(r.cells))...)
		}
		if err := visit(record{r.line, r.cells[:width]}); err != nil {
			return err
		}
	}
}

// value reads a cell as a value, NaN if it is missing.
func (t *table) value(r record, column int) (float64, error) {
	x, err := t.numbers.value(r.cells[column])
	if err != nil {
		return 0, t.errorAt(r.line, column+1, "%w", err)
	}
	return x, nil
}

func plural(count int, noun string) string {
	if count == 1 {
		return noun
	}
	return noun + "s"
}
