package read

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/curvesweep/curvesweep/internal/curves/read/notation"
	"github.com/curvesweep/curvesweep/internal/curves/read/tabular"
)

// column is what the head shows of one column.
type column struct {
	table   *table
	index   int
	name    string
	kind    notation.Kind
	ignored bool
	// joined says that its content is part of the time in another column.
	joined bool

	// These are worked out when first asked for.
	codes    []int32
	distinct int
	axis     *axisView
}

// axisView is a row or column of cells read as arguments.
type axisView struct {
	reader *argReader
	// args has NaN for the cells that are no argument, and read counts the others.
	args []float64
	read int
}

func (t *table) viewAsAxis(cells []string) *axisView {
	view := &axisView{args: make([]float64, len(cells))}
	view.reader = t.newArgReader(cells, t.numbers)
	for i, cell := range cells {
		if i > 0 && cell == cells[i-1] {
			view.args[i] = view.args[i-1]
		} else if arg, err := view.reader.read(cell); err == nil {
			view.args[i] = arg
		} else {
			view.args[i] = math.NaN()
		}
		if !math.IsNaN(view.args[i]) {
			view.read++
		}
	}
	return view
}

// inOrder is the arguments that could be read, run on past a midnight.
func (v *axisView) inOrder() []float64 {
	args := slices.DeleteFunc(slices.Clone(v.args), math.IsNaN)
	v.reader.unwrap(args)
	return args
}

// columnKind is the commonest kind of cell in a column, and emptyCell only if all are empty.
func (t *table) columnKind(rows []tabular.Row, index int) notation.Kind {
	var counts [notation.Text + 1]int
	gapWords := 0
	for i := 0; i < len(rows); i++ {
		kind := notation.KindOf(rows[i].Cell(index))
		if kind == notation.Text && notation.IsGapWord(rows[i].Cell(index)) {
			kind, gapWords = notation.Empty, gapWords+1
			i += len(rows) / 500
		}
		if counts[kind]++; kind != notation.Empty && i >= 20 {
			i += len(rows) / 50
		}
	}
	best := notation.Empty
	for kind := notation.Number; kind <= notation.Text; kind++ {
		if counts[kind] > 0 && (best == notation.Empty || counts[kind] > counts[best]) {
			best = kind
		}
	}
	if gapWords > 0 && gapWords+counts[notation.Text] > counts[best] && best != notation.Text && (best == notation.Empty || !t.revised()) {
		return notation.Text
	}
	return best
}

// profile sets a column's kind from the head, and forgets all else that it had learnt.
func (c *column) profile() {
	t := c.table
	*c = column{table: t, index: c.index, name: c.name, ignored: c.ignored, joined: c.joined, kind: t.columnKind(t.head, c.index)}
	if c.kind == notation.Number && c.index < len(t.textual) && t.textual[c.index] && slices.Contains(t.textual, false) && c.isWholeNumbers() {
		c.kind = notation.Text
	}
	if c.kind == notation.Text && len(t.head) > 0 {
		middle := t.head[len(t.head)/2].Cell(c.index)
		_, timed := notation.PlainTime(middle)
		if _, month := notation.PlainMonth(middle); (timed || month) && c.asAxis().reader.respell != nil && c.holdsArguments() {
			c.kind = notation.Time
		}
	}
}

func (t *table) profileColumns() error {
	width := t.header.Width()
	if t.header.Line == 0 || t.separator == sheetCells {
		width = max(width, t.dataWidth())
	}
	t.head = slices.DeleteFunc(t.head, func(r tabular.Row) bool { return t.isComment(r, width) })
	if len(t.head) == 0 {
		return t.errorAt(t.header.Line, 0, "there is no data under the header: add a row for each curve")
	}
	for width < len(t.header.Cells) && t.columnKind(t.head, width) != notation.Empty {
		width++ // data under an empty name
	}
	for i := range width {
		t.columns = append(t.columns, &column{table: t, index: i, name: t.header.Cell(i)})
		t.columns[i].profile()
	}
	t.completeNames()
	for _, name := range t.options.IgnoreColumns {
		c, err := t.flagged("--ignore-column", name, "")
		if c != nil {
			c.ignored = true
		} else if err != nil && !slices.ContainsFunc(t.head, func(r tabular.Row) bool { return r.Cell(0) == name }) {
			return err // with one curve a column, a covariate is a row
		}
	}
	for _, name := range t.trained.IgnoreColumns {
		if c, _ := t.flagged("", "", name); c != nil { // a trained name is never an error
			c.ignored = true
		}
	}
	return nil
}

// dataWidth is the number of columns that the rows have: the commonest count of cells in a text
// file, less the columns at the end that are empty throughout.
func (t *table) dataWidth() int {
	counts, common, widest := map[int]int{}, 0, 0
	for _, r := range t.head {
		if counts[len(r.Cells)]++; counts[len(r.Cells)] > counts[common] {
			common = len(r.Cells)
		}
		widest = max(widest, r.Width())
	}
	switch {
	case t.separator == sheetCells:
		return widest
	case !t.whole && common > widest+1: // later rows may fill them
		return common
	}
	return min(common, widest)
}

func (c *column) title() string {
	if c.name == "" {
		return strconv.Itoa(c.index + 1)
	}
	return fmt.Sprintf("%.100q", c.name)
}

func (c *column) cells() []string {
	cells := make([]string, len(c.table.head))
	for i, r := range c.table.head {
		cells[i] = r.Cell(c.index)
	}
	return cells
}

// coded numbers the column's distinct texts, and gives each row's number.
func (c *column) coded() (codes []int32, distinct int) {
	if c.codes == nil {
		seen := map[string]int32{}
		for _, cell := range c.cells() {
			if _, ok := seen[cell]; !ok {
				seen[cell] = int32(len(seen))
			}
			c.codes = append(c.codes, seen[cell])
		}
		c.distinct = len(seen)
	}
	return c.codes, c.distinct
}

// variety is the share of the rows that bring a new text.
func (c *column) variety() float64 {
	codes, distinct := c.coded()
	return float64(distinct) / float64(len(codes))
}

func (c *column) asAxis() *axisView {
	if c.axis == nil {
		c.axis = c.table.viewAsAxis(c.cells())
	}
	return c.axis
}

// holdsArguments allows for a few other cells, which then get an error of their own.
func (c *column) holdsArguments() bool {
	view := c.asAxis()
	return view.read > 0 && view.read >= len(view.args)-2-len(view.args)/10 && 2*view.read >= len(view.args)
}

// runsOneWay reports whether the column is arguments that rise or fall, with few repeats.
func (c *column) runsOneWay() bool {
	if !c.holdsArguments() || c.variety() < 0.8 {
		return false
	}
	args := c.asAxis().inOrder()
	up, down := turns(args)
	return min(up, down) <= len(args)/50 // clocks go back once a year
}

// turns counts a list's steps up and down.
func turns(list []float64) (up, down int) {
	for i := 1; i < len(list); i++ {
		if list[i] > list[i-1] {
			up++
		} else if list[i] < list[i-1] {
			down++
		}
	}
	return up, down
}

func (c *column) isWholeNumbers() bool {
	return c.kind == notation.Number && !slices.ContainsFunc(c.asAxis().args, func(x float64) bool { return !math.IsNaN(x) && !notation.IsWhole(x) })
}

// isCounter reports whether the column counts the rows from 0 or 1.
func (c *column) isCounter() bool {
	first := notation.DigitsValue(c.table.head[0].Cell(c.index), 1, 1)
	for i, r := range c.table.head {
		if first < 0 || first > 1 || r.Cell(c.index) != strconv.Itoa(first+i) {
			return false
		}
	}
	return true
}

// isRowNumber knows R's row names and pandas' index, even after rows were dropped or sorted.
func (c *column) isRowNumber() bool {
	return c.index <= 1 && c.table.header.Line > 0 && unnamed.MatchString(c.name) && c.isWholeNumbers() && c.variety() == 1
}

// usable gives the columns that the user has not ruled out, and that are more than empty space.
func (t *table) usable() []*column {
	return slices.DeleteFunc(slices.Clone(t.columns), func(c *column) bool {
		return c.ignored || c.joined || c.kind == notation.Empty && c.name == "" && t.header.Line > 0
	})
}

func without(columns []*column, drop ...*column) []*column {
	return slices.DeleteFunc(slices.Clone(columns), func(c *column) bool { return slices.Contains(drop, c) })
}

func those(columns []*column, test func(*column) bool) []*column {
	return slices.DeleteFunc(slices.Clone(columns), func(c *column) bool { return !test(c) })
}

// firstOf is nil if no column passes the test.
func firstOf(columns []*column, test func(*column) bool) *column {
	if at := slices.IndexFunc(columns, test); at >= 0 {
		return columns[at]
	}
	return nil
}

func (c *column) holdsValues() bool { return c.kind == notation.Number || c.kind == notation.Empty }

// matrix is the head's values in some columns, with NaN for what is not a number. It stops at
// a size that is enough to judge by.
func (t *table) matrix(rows []tabular.Row, columns []*column) [][]float64 {
	const side = 400
	columns = columns[:min(side, len(columns))]
	matrix := make([][]float64, min(side, len(rows)))
	for i := range matrix {
		for _, c := range columns {
			x, ok := notation.ParseNumber(rows[i].Cell(c.index), t.numbers.Mark, true)
			if !ok {
				x = math.NaN()
			}
			matrix[i] = append(matrix[i], x)
		}
	}
	return matrix
}

// countsRows knows a running number by its name and its steps, wherever it starts.
func (c *column) countsRows() bool {
	return c.kind == notation.Number && isCalled(c.name, counterWords) && c.isWholeNumbers() && c.variety() == 1 && c.runsOneWay()
}
