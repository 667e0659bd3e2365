package curves

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
)

func (r record) count(kinds ...cellKind) (count int) {
	for _, cell := range r.cells[:min(len(r.cells), 1000)] {
		if slices.Contains(kinds, kindOf(cell)) {
			count++
		}
	}
	return count
}

// skipTitle drops what stands above the table: titles, export details and comments.
func (t *table) skipTitle() {
	if len(t.head) < 2 {
		return
	}
	var filled []int
	widest := 0
	for _, r := range t.head[len(t.head)/2:] {
		filled, widest = append(filled, r.filled()), max(widest, len(r.cells))
	}
	slices.Sort(filled)
	typical := filled[len(filled)/2]
	isHeader := func(r record) bool {
		fits := r.filled() >= max(min(2, typical), typical-1) && (r.width() <= widest || t.separator == sheetCells)
		return fits && !t.isRemark(r) && (r.count(numberCell, timeCell) == 0 || isIDName(r.cell(0)))
	}
	// A header further down shows that all the prose above it is a title. Without one, only rows
	// that are too short for the table are.
	skip, short := 0, true
	for i, r := range t.head[:min(len(t.head)-1, 200)] {
		next := t.head[i+1]
		if isHeader(r) && (!isHeader(next) || next.line == r.line+1 && next.width() <= r.width() && !isIDName(next.cell(0))) {
			skip = i
			break
		}
		fits := r.width() >= typical && r.width() <= widest+1 && next.count(numberCell) > 0 && !isIDName(next.cell(0))
		remark := t.isRemark(r) && (!fits || t.isRemark(next) || strings.HasPrefix(r.cell(0), "sep="))
		prose := r.count(textCell) > 0 && (r.filled() <= 2 || 2*r.count(textCell) >= min(r.filled(), 1000))
		if !remark && !prose {
			break
		}
		tooShort := r.filled() < typical && r.filled() <= max(1, typical/2) && (r.cell(0) != "" || r.width() < typical)
		if short = short && (remark || tooShort); short {
			skip = i + 1
		}
	}
	if skip > 0 {
		t.note("skipped %d %s above the table", skip, plural(skip, t.lineWord))
		t.head = t.head[skip:]
	}
	// NumPy writes the header as a comment.
	if first := &t.head[0]; first.cell(0) == "#" && t.separator == blanks {
		first.cells = first.cells[1:]
	} else if rest, ok := strings.CutPrefix(first.cell(0), "# "); ok {
		first.cells[0] = rest
	}
}

func (t *table) isRemark(r record) bool {
	first := r.cell(0)
	return strings.HasPrefix(first, "#") && !isMissing(first) || strings.HasPrefix(first, "sep=")
}

func (t *table) findDecimalMark() error {
	if t.options.Decimal != "" {
		t.numbers.mark, t.numbers.grouped = t.options.Decimal, true
		return nil
	}
	if t.separator == sheetCells {
		return nil
	}
	var votes markVotes
	var line, column int
	cell, looked, unclear := "", 0, map[int]bool{}
	for _, r := range t.head[min(1, len(t.head)-1):] {
		for j, text := range r.cells {
			if !votes.add(text) {
				continue
			}
			if unclear[j] = true; cell == "" || strings.Contains(text, ",") && !strings.Contains(cell, ",") {
				line, column, cell = r.line, j, text
			}
		}
		if looked += len(r.cells); looked > 20_000 && votes.mark() != "" {
			break
		}
	}
	mark := votes.mark()
	if mark == "" && cell != "" {
		if mark = cmp.Or(t.conventionalMark(cell, unclear), t.trained.Decimal); mark == "" {
			return t.errorAt(line, column+1, "%s could have a decimal mark or a thousands mark: set --decimal point or --decimal comma", quote(cell))
		}
	}
	if t.numbers.mark, t.numbers.grouped = cmp.Or(mark, DecimalPoint), mark != ""; mark == DecimalComma {
		t.note("decimal commas")
	}
	return nil
}

// conventionalMark decides for a file whose only marks are as in 1.234, or gives none. Beside bare
// whole numbers, such a mark may well group thousands.
func (t *table) conventionalMark(cell string, columns map[int]bool) Decimal {
	bare := false
	for _, r := range t.head[1:] {
		for j, text := range r.cells {
			bare = bare || columns[j] && digitsValue(strings.TrimPrefix(text, "-"), 1, 3) >= 0
		}
	}
	switch comma := strings.Contains(cell, ","); {
	case !comma && (!bare && t.separator != ';' || t.separator == ',' || t.separator == blanks):
		return DecimalPoint
	case comma && !bare && t.separator == ';':
		return DecimalComma
	}
	return ""
}

// findHeader moves the first row out of the head if it names the columns.
func (t *table) findHeader() error {
	first, answer := t.head[0], t.options.Header
	names := first.cells
	if t.lacksRowNames() {
		names = append([]string{""}, names...)
	}
	if answer == "" {
		if answer = cmp.Or(t.guessHeader(names), t.trained.Header); answer == "" {
			return t.errorAt(first.line, 0, "this row could hold the arguments or the first curve: set --header yes or --header no")
		}
	}
	if answer == NoHeader {
		t.note("no header")
		return nil
	}
	t.header, t.written, t.head = record{first.line, names}, first.cells[:first.width()], t.head[1:]
	return nil
}

// skipUnits drops a second row of the header, such as one of units: it has words above the
// numbers, and no id.
func (t *table) skipUnits() {
	if t.header.line == 0 || len(t.head) < 3 || t.labelRow() == 0 || slices.Contains(t.options.IgnoreColumns, t.head[0].cell(0)) {
		return
	}
	row, words := t.head[0], 0
	for _, c := range t.columns {
		switch cell := row.cell(c.index); {
		case cell == "" || cell == "-":
		case c.kind == textCell && cell[0] != '(' && cell[0] != '[', kindOf(strings.Trim(cell, "()")) != textCell:
			return
		default:
			words++
		}
	}
	if words > 0 {
		t.takeRow(0)
		t.warn("skipped %s %d, under the header, which has words where the other rows have numbers", t.lineWord, row.line)
	}
}

// lacksRowNames knows R's write.table, whose header has no cell above the row names.
func (t *table) lacksRowNames() bool {
	first, body := t.head[0], t.head[1:]
	if t.separator == sheetCells || len(body) == 0 || first.cell(0) == "" {
		return false
	}
	longer, seen := 0, map[string]bool{}
	for _, r := range body {
		if r.width() == first.width()+1 && len(r.cells) > len(first.cells) {
			longer++
		}
		seen[r.cell(0)] = true
	}
	// Under a header that starts with "id", a first column of names is those ids, and the rows are too long.
	ownIDs := isIDName(first.cell(0)) && columnKind(body, 0) != numberCell && body[0].cell(0) != body[0].cell(1)
	// Between blanks, a date and its time are two cells.
	named := 10*len(seen) >= 9*len(body) || t.separator == blanks && columnKind(body, 0) == timeCell
	return 4*longer > len(body) && named && !ownIDs
}

// guessHeader gives no answer where it cannot tell.
func (t *table) guessHeader(names []string) Header {
	if isPandasHeader(names) {
		return WithHeader
	}
	body := t.head[1:]
	var numeric []*column
	unlike := 0
	for j, name := range names[:min(len(names), 400)] {
		above, below := kindOf(name), columnKind(body, j)
		known := isIDName(name) || strings.EqualFold(name, "label") || argumentRank(name) > 0
		switch {
		case known && !slices.ContainsFunc(body, func(r record) bool { return r.cell(j) == name && r.cell(j+1) != t.head[0].cell(j+1) }):
			return WithHeader
		case above == textCell && below == timeCell, j == 0 && above == textCell && below == numberCell:
			return WithHeader
		case below == numberCell && above == numberCell:
			numeric = append(numeric, &column{index: j})
		case below == numberCell && above != emptyCell:
			unlike++
		}
	}
	if unlike > 0 && unlike >= len(numeric) || len(numeric) == 0 && t.head[0].count(numberCell, timeCell) == 0 {
		return WithHeader
	}
	// A header of numbers stands over ids or row numbers, or else shows itself by its order.
	top := t.matrix([]record{{cells: names}}, numeric)[0]
	if names[0] == "" && len(body) > 0 && t.isKeyColumn(body) || slices.Equal(top, []float64{0, 1, 2}) {
		return WithHeader
	}
	if len(top) < 4 {
		return NoHeader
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
func (t *table) isKeyColumn(body []record) bool {
	if kind := columnKind(body, 0); kind != numberCell {
		return kind != emptyCell
	}
	var list []float64
	for _, row := range t.matrix(body, []*column{{index: 0}}) {
		list = append(list, row[0])
	}
	sorted := slices.Compact(slices.Sorted(slices.Values(list)))
	return isMonotone(list) || len(sorted) == len(list) && !slices.ContainsFunc(list, func(x float64) bool { return !isWhole(x) })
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
func standsApart(list []float64, curves [][]float64) Header {
	if !isMonotone(list) {
		return NoHeader
	}
	monotone, even := 0, 0
	for _, curve := range curves {
		if up, down := turns(curve); min(up, down) <= len(curve)/10 {
			monotone++
		}
		if isEvenlySpaced(curve) {
			even++
		}
	}
	if isEvenlySpaced(list) && 2*even <= len(curves) {
		return WithHeader
	}
	near, far := 0, 0
	for j, x := range list {
		lo, hi := math.Inf(1), math.Inf(-1)
		for _, curve := range curves {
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
	case len(curves) >= 5 && (2*far > len(list) || monotone == 0 && len(list) >= 8):
		return WithHeader
	case monotone > 0 && 5*near >= 4*len(list):
		return NoHeader
	}
	return ""
}
