package tabular

import (
	"errors"
	"io"
	"slices"
	"strings"
)

// Window is the number of cells that are looked at to find where a table starts or ends.
const Window = 300_000

// Blocks finds the tables in a stream of rows, by the shape that the rows of a body share: which
// columns hold figures, and which words. Whatever is not clearly outside a table is left in it,
// for its reader to accept or refuse.
//
// Call NextBlock, then Next until io.EOF, and so on in turn.
type Blocks struct {
	Source Source
	// Trimmed says that rows end at their last value, as in a workbook.
	Trimmed bool
	// NamesKey knows the usual names of ids and arguments, which tell a header from a row of units.
	NamesKey func(cell string) bool
	// Passed is what has been passed over so far.
	Passed []Passage

	// ahead has the rows that were read and not given yet, none of them empty.
	ahead  []Row
	cells  int
	ended  bool
	count  int
	titles map[string]bool
	// heaviest and heading are those of the largest body in the first window.
	heaviest run
	heading  string

	block
}

// block is the state of the table being read.
type block struct {
	shape shape
	// top is its first rows: the header if there is one, and the start of the body.
	top []Row
	// vouched rows of ahead belong to it, and if closing, no others do.
	vouched int
	closing bool
	// spaced says that empty lines between rows are the rule.
	spaced   bool
	lastLine int
}

// A Passage is some lines that belong to no table.
type Passage struct {
	First, Last int
	// Rows does not count the empty lines.
	Rows  int
	Place Place
	// Start is the text of the first.
	Start string
	// Numeric says that they hold enough numbers to be data.
	Numeric bool
}

// Place is where a Passage stands.
type Place string

// The places.
const (
	Above  Place = "above the table"
	Inside Place = "between parts of the table"
	Below  Place = "below the table"
)

// fill reads ahead until there are this many rows, or the source ends.
func (b *Blocks) fill(rows int) error {
	for len(b.ahead) < rows && !b.ended {
		r, err := b.Source.Next()
		if b.ended = errors.Is(err, io.EOF); err != nil && !b.ended {
			return err
		}
		b.keep(r)
	}
	return nil
}

func (b *Blocks) keep(r Row) {
	if r.Width() > 0 {
		b.ahead, b.cells = append(b.ahead, Row{r.Line, slices.Clone(r.Cells)}), b.cells+len(r.Cells)
	}
}

// fillWindow reads on past the window's size while the last row has no figures, or the rows are few.
func (b *Blocks) fillWindow() error {
	for !b.ended && (b.cells < Window || b.cells < 10*Window && (len(b.ahead) < 40 || figures(b.ahead[len(b.ahead)-1]) == 0)) {
		if err := b.fill(len(b.ahead) + 1); err != nil {
			return err
		}
	}
	return nil
}

func (b *Blocks) pop() Row {
	r := b.ahead[0]
	b.ahead[0], b.ahead, b.cells = Row{}, b.ahead[1:], b.cells-len(r.Cells)
	return r
}

// pass records rows as passed over.
func (b *Blocks) pass(rows []Row, place Place) {
	if len(rows) == 0 {
		return
	}
	numeric := 0
	for _, r := range rows {
		if figures(r) >= max(2, min(3, b.shape.figures)) {
			numeric++
		}
		if place == Above && len(b.titles) < Window {
			b.titles[withoutDigits(r)] = true
		}
	}
	b.Passed = append(b.Passed, Passage{rows[0].Line, rows[len(rows)-1].Line, len(rows), place, Trim(strings.Join(rows[0].Cells[:min(rows[0].Width(), 10)], " ")), numeric > 1})
}

func (b *Blocks) drop(count int, place Place) {
	b.pass(b.ahead[:count], place)
	for range count {
		b.pop()
	}
}

// withoutDigits is the form in which "Page 1" and "Page 2" are one title.
func withoutDigits(r Row) string {
	return strings.Map(func(c rune) rune {
		if c >= '0' && c <= '9' {
			return -1
		}
		return c
	}, strings.Join(r.Cells[:r.Width()], " "))
}

// NextBlock goes to the next table, and gives the title above it, if any. After the last it gives
// io.EOF. A file in which nothing looks like a table is one block.
func (b *Blocks) NextBlock() (title string, err error) {
	for {
		if err := b.fillWindow(); err != nil {
			return "", err
		}
		if b.count == 0 {
			b.titles = map[string]bool{}
			b.weigh()
		}
		body, found := b.findBody()
		switch {
		case found:
			return b.open(body), nil
		case b.count == 0:
			b.count++
			return "", nil
		}
		if b.drop(len(b.ahead), Below); b.ended {
			return "", io.EOF
		}
	}
}

func (b *Blocks) open(body run) (title string) {
	rows := b.ahead[body.start:min(body.end, body.start+200)]
	b.block = block{shape: shapeOf(rows, b.Trimmed), spaced: rows[len(rows)-1].Line-rows[0].Line > 3*(len(rows)-1)/2}
	top, place := b.findTop(body.start), Above
	if top > 0 && b.ahead[top-1].Filled() <= 2 {
		title = Trim(strings.Join(b.ahead[top-1].Cells, " "))
	}
	if b.count++; b.count > 1 {
		place = Inside
	}
	b.drop(top, place)
	b.top = slices.Clone(b.ahead[:min(len(b.ahead), 8)])
	for b.vouched = 1; b.vouched <= body.start-top && !b.shape.isSurelyData(b.ahead[b.vouched-1]); {
		b.vouched++
	}
	return title
}

// Next gives the next row of the present table, or io.EOF.
func (b *Blocks) Next() (Row, error) {
	for b.vouched == 0 {
		if b.closing || b.ended && len(b.ahead) == 0 {
			return Row{}, io.EOF
		}
		if len(b.ahead) == 0 { // the usual row is given without a copy
			r, err := b.Source.Next()
			if b.ended = errors.Is(err, io.EOF); err != nil || b.follows(r) {
				b.lastLine = r.Line
				return r, err
			}
			b.keep(r)
		} else if b.follows(b.ahead[0]) {
			b.vouched = 1
		} else if err := b.settle(); err != nil {
			return Row{}, err
		}
	}
	b.vouched--
	b.lastLine = b.ahead[0].Line
	return b.pop(), nil
}

// follows reports whether a row plainly goes on with the body.
func (b *Blocks) follows(r Row) bool {
	return b.shape.marks == nil || (r.Line == b.lastLine+1 || b.spaced) && b.shape.isData(b.shape.fit(r)) && !isSetting(r)
}

// isSetting knows a row such as "End time: 10:00" by its colon.
func isSetting(r Row) bool {
	first := firstCell(r)
	return markOf(first) == word && (strings.HasSuffix(first, ":") || strings.Contains(first, ": "))
}

// Line is where the present table starts.
func (b *Blocks) Line() int {
	if len(b.top) == 0 {
		return 0
	}
	return b.top[0].Line
}

// Corner is the first cell of the present table that is not empty.
func (b *Blocks) Corner() string {
	if len(b.top) == 0 {
		return ""
	}
	return firstCell(b.top[0])
}

// Followed reports whether something is known to stand below the present table.
func (b *Blocks) Followed() bool { return b.closing }

// Drain passes over the rest of the present table.
func (b *Blocks) Drain() error {
	for {
		if _, err := b.Next(); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
}
