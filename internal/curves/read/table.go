package read

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/read/limit"
	"github.com/curvesweep/curvesweep/internal/curves/read/notation"
	"github.com/curvesweep/curvesweep/internal/curves/read/tabular"
	"github.com/curvesweep/curvesweep/internal/curves/read/text"
)

// sheetCells is the separator of a workbook, whose rows end at their last value.
const sheetCells = 0

// form is what a file's format says of its table. The zero value is for a workbook.
type form struct {
	separator byte
	// aligned says that the text is laid out by position.
	aligned bool
	// typed says that the format has no titles and no decimal commas. It may also settle the header,
	// suggest a layout, say which columns are text, and name the column of labels.
	typed   bool
	headed  curves.Header
	layout  curves.Layout
	textual []bool
	class   string
}

// table is a stream of records of which the first, the head, are kept to find out what they mean.
type table struct {
	*input
	form
	source  tabular.Source
	numbers notation.Numbers
	// header is the zero record if there is none, and has a name for every column otherwise.
	header tabular.Row
	// written is the header as the file has it, to know it when it comes again.
	written []string
	head    []tabular.Row
	// whole says that head is all the rows.
	whole   bool
	columns []*column
	// rewrites have been applied to the head, and are still to be to the other rows.
	rewrites []func(cells []string)
	// firstLine is that of the first row of data.
	firstLine int
	// gapWords has those that the user has been told of.
	gapWords map[string]bool
	// axisName is that of the row that gave the arguments, if it is not the first.
	axisName string
}

func (in *input) readTable(source tabular.Source, f form) (*part, error) {
	t := &table{input: in, source: source, form: f, gapWords: map[string]bool{}, numbers: notation.NewNumbers(in.options.Missing)}
	if err := t.readHead(); err != nil {
		return nil, err
	}
	if !f.typed {
		t.skipTitle()
	}
	if len(t.head) == 0 {
		return nil, t.errorAt(1, 0, "the file is empty: give one with a header and a row for each curve")
	}
	for _, step := range []func() error{t.findDecimalMark, t.findHeader, t.profileColumns} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	t.skipUnits()
	t.promoteAxisRow()
	t.openAccount()
	t.joinTimes()
	p, err := t.readLayout()
	if err != nil && t.aligned && t.header.Line == 0 && !strings.Contains(err.Error(), fixedWidthAdvice) {
		return nil, fmt.Errorf("%w. %s", err, fixedWidthAdvice) // without names, any fault may come from the splitting
	} else if err != nil {
		return nil, err
	}
	p.corner = cmp.Or(t.header.Cell(0), t.header.Cell(1))
	for row, id := range p.IDs {
		p.IDs[row] = p.plainID(id)
	}
	p.dropBystanders()
	p.dropSummaries()
	return p, nil
}

func (t *table) readHead() error {
	const enough, tooMany = tabular.Window, 2 * limit.Columns
	for cells := 0; cells < enough || len(t.head) < 40 && cells < tooMany; {
		r, err := t.source.Next()
		if t.whole = errors.Is(err, io.EOF); t.whole {
			break
		} else if err != nil {
			return err
		}
		if r.Width() > 0 && !strings.HasPrefix(r.Cells[0], "```") {
			t.head, cells = append(t.head, tabular.Row{Line: r.Line, Cells: slices.Clone(r.Cells)}), cells+len(r.Cells)
		}
	}
	return nil
}

// isComment tells a remark from a curve whose id starts with #.
func (t *table) isComment(r tabular.Row, width int) bool {
	first := r.Cell(0)
	if !strings.HasPrefix(first, "#") || t.typed || notation.IsMissing(first) {
		return strings.HasPrefix(first, "```")
	}
	fits := r.Width() <= width && (len(r.Cells) >= width || t.separator == sheetCells)
	if fits && r.Count(notation.Number) > 0 && (first != "#" || t.separator != text.Blanks) {
		return false
	}
	t.note("skipped lines that start with #")
	return true
}

// each visits every row of data, with exactly one cell for each column.
func (t *table) each(visit func(tabular.Row) error) error {
	width := len(t.columns)
	t.firstLine = t.head[0].Line
	for {
		var r tabular.Row
		var err error
		inHead := len(t.head) > 0
		if inHead {
			r, t.head[0], t.head = t.head[0], tabular.Row{}, t.head[1:]
		} else if r, err = t.source.Next(); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		used := r.Width()
		switch {
		case used == 0 || t.isComment(r, width):
			continue
		case slices.Equal(r.Cells[:used], t.written) && notation.KindOf(t.written[0]) != notation.Number:
			t.note("skipped repeats of the header")
			continue
		case used > width:
			return t.errorAt(r.Line, width+1, "the row has %d cells, and the table has %d columns: %s", used, width,
				t.raggedAdvice(r, "remove the extra cells, or quote a text that holds the separator"))
		case len(r.Cells) < width && t.separator != sheetCells:
			return t.errorAt(r.Line, len(r.Cells)+1, "the row ends after %d of the table's %d columns: %s", len(r.Cells), width,
				t.raggedAdvice(r, "give it an empty cell or NA for each missing value"))
		case len(r.Cells) < width:
			r.Cells = append(r.Cells, make([]string, width-len(r.Cells))...)
		}
		for _, rewrite := range t.rewrites {
			if !inHead {
				rewrite(r.Cells)
			}
		}
		if err := visit(tabular.Row{Line: r.Line, Cells: r.Cells[:width]}); err != nil {
			return err
		}
	}
}

// value reads a cell as a value, NaN if it is missing.
func (t *table) value(r tabular.Row, column int) (float64, error) {
	cell := r.Cells[column]
	x, err := t.numbers.Value(cell)
	switch {
	case err == nil:
		return x, nil
	case notation.IsGapWord(cell):
		if !t.gapWords[cell] && len(t.gapWords) < 5 {
			t.gapWords[strings.Clone(cell)] = true
			t.note("took %s as a gap", notation.Quote(cell))
		}
		return math.NaN(), nil
	case t.aligned && notation.KindOf(cell) == notation.Text:
		return 0, t.errorAt(r.Line, column+1, "%w. %s", err, fixedWidthAdvice)
	}
	return 0, t.errorAt(r.Line, column+1, "%w", err)
}

const fixedWidthAdvice = "If this is fixed-width text, cut it into columns with read.fwf in R or read_fwf in pandas, and save it as CSV"

// raggedAdvice adds what else could have made a row too long or too short.
func (t *table) raggedAdvice(r tabular.Row, advice string) string {
	switch {
	case t.aligned:
		return advice + ". " + fixedWidthAdvice
	case r.Line == t.firstLine && r.Line > 1:
		return advice + fmt.Sprintf(". If the table starts here, set --skip %d", r.Line-1)
	}
	return advice
}

func plural(count int, noun string) string {
	if count == 1 {
		return noun
	}
	return noun + "s"
}
