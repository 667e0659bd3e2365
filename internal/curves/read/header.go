package read

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/read/notation"
	"github.com/curvesweep/curvesweep/internal/curves/read/tabular"
	"github.com/curvesweep/curvesweep/internal/curves/read/text"
)

// findHeader moves the first row out of the head if it names the columns.
func (t *table) findHeader() error {
	first, answer := t.head[0], cmp.Or(t.headed, t.options.Header)
	names := first.Cells
	if t.lacksRowNames() {
		names = append([]string{""}, names...)
	}
	if answer == "" {
		if answer = cmp.Or(t.guessHeader(names), t.trained.Header); answer == "" {
			return t.errorAt(first.Line, 0, "this row could hold the arguments or the first curve: set --header yes or --header no")
		}
	}
	if answer == curves.NoHeader {
		t.note("no header")
		return nil
	}
	t.header, t.written, t.head = tabular.Row{Line: first.Line, Cells: names}, first.Cells[:first.Width()], t.head[1:]
	return nil
}

// lacksRowNames knows R's write.table, whose header has no cell above the row names.
func (t *table) lacksRowNames() bool {
	first, body := t.head[0], t.head[1:]
	if t.separator == sheetCells || len(body) == 0 || first.Cell(0) == "" {
		return false
	}
	longer, seen := 0, map[string]bool{}
	for _, r := range body {
		if r.Width() == first.Width()+1 && len(r.Cells) > len(first.Cells) {
			longer++
		}
		seen[r.Cell(0)] = true
	}
	// Under a header that starts with "id", a first column of names is those ids, and the rows are too long.
	ownIDs := isIDName(first.Cell(0)) && t.columnKind(body, 0) != notation.Number && body[0].Cell(0) != body[0].Cell(1)
	// Between blanks, a date and its time are two cells.
	named := 10*len(seen) >= 9*len(body) || t.separator == text.Blanks && t.columnKind(body, 0) == notation.Time
	return 4*longer > len(body) && named && !ownIDs
}

// guessHeader gives no answer where it cannot tell.
func (t *table) guessHeader(names []string) curves.Header {
	if isPandasHeader(names) {
		return curves.WithHeader
	}
	body := t.head[1:]
	var numeric []*column
	unlike := 0
	for j, name := range names[:min(len(names), 400)] {
		above, below := notation.KindOf(name), t.columnKind(body, j)
		known := isIDName(name) || strings.EqualFold(name, "label") || argumentRank(name) > 0
		switch {
		case known && !slices.ContainsFunc(body, func(r tabular.Row) bool { return r.Cell(j) == name && r.Cell(j+1) != t.head[0].Cell(j+1) }):
			return curves.WithHeader
		case above == notation.Text && below == notation.Time, j == 0 && above == notation.Text && below == notation.Number:
			return curves.WithHeader
		case below == notation.Number && above == notation.Number:
			numeric = append(numeric, &column{index: j})
		case below == notation.Number && above != notation.Empty:
			unlike++
		}
	}
	if unlike > 0 && unlike >= len(numeric) || len(numeric) == 0 && t.head[0].Count(notation.Number, notation.Time) == 0 {
		return curves.WithHeader
	}
	// A header of numbers stands over ids or row numbers, or else shows itself by its order.
	top := t.matrix([]tabular.Row{{Cells: names}}, numeric)[0]
	if names[0] == "" && len(body) > 0 && t.isKeyColumn(body) || slices.Equal(top, []float64{0, 1, 2}) {
		return curves.WithHeader
	}
	if len(top) < 4 {
		return curves.NoHeader
	}
	return standsApart(top, t.matrix(body, numeric))
}

// isPandasHeader knows the 0, 1, 2, ... that pandas writes for columns without names.
func isPandasHeader(names []string) bool {
	for j, name := range names {
		if name != strconv.Itoa(j) {
			return false
		}
	}
	return len(names) >= 3
}

// isKeyColumn tells names or ordered numbers in the first column from values.
func (t *table) isKeyColumn(body []tabular.Row) bool {
	if kind := t.columnKind(body, 0); kind != notation.Number {
		return kind != notation.Empty
	}
	var list []float64
	for _, row := range t.matrix(body, []*column{{index: 0}}) {
		list = append(list, row[0])
	}
	sorted := slices.Compact(slices.Sorted(slices.Values(list)))
	return isMonotone(list) || len(sorted) == len(list) && !slices.ContainsFunc(list, func(x float64) bool { return !notation.IsWhole(x) })
}

func isMonotone(list []float64) bool {
	up, down := turns(list)
	return max(up, down) == len(list)-1
}

func isEvenlySpaced(list []float64) bool {
	step := (list[len(list)-1] - list[0]) / float64(len(list)-1)
	for i := 1; i < len(list); i++ {
		if !(math.Abs(list[i]-list[i-1]-step) < 0.01*math.Abs(step)) {
			return false
		}
	}
	return true
}

// standsApart tells whether a list of numbers is arguments (WithHeader) or one more of the
// curves (NoHeader). It gives no answer where it cannot tell.
func standsApart(list []float64, others [][]float64) curves.Header {
	if !isMonotone(list) {
		return curves.NoHeader
	}
	monotone, even := 0, 0
	for _, curve := range others {
		if up, down := turns(curve); min(up, down) <= len(curve)/10 {
			monotone++
		}
		if isEvenlySpaced(curve) {
			even++
		}
	}
	if isEvenlySpaced(list) && 2*even <= len(others) {
		return curves.WithHeader
	}
	near, far := 0, 0
	for j, x := range list {
		lo, hi := math.Inf(1), math.Inf(-1)
		for _, curve := range others {
			if !math.IsNaN(curve[j]) {
				lo, hi = min(lo, curve[j]), max(hi, curve[j])
			}
		}
		if away := max(lo-x, x-hi); away <= (hi-lo)/2 {
			near++
		} else if away > hi-lo {
			far++
		}
	}
	switch {
	case len(others) >= 5 && (2*far > len(list) || monotone == 0 && len(list) >= 8):
		return curves.WithHeader
	case monotone > 0 && 5*near >= 4*len(list):
		return curves.NoHeader
	}
	return ""
}
