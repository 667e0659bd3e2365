package xlsx

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/read/limit"
	"github.com/curvesweep/curvesweep/internal/curves/read/notation"
	"github.com/curvesweep/curvesweep/internal/curves/read/tabular"
)

// tokens walks XML, with a bound on the size of one element's text and on the nesting.
type tokens struct {
	decoder *xml.Decoder
	budget  *io.LimitedReader
	depth   int
}

func newTokens(r io.Reader) *tokens {
	budget := &io.LimitedReader{R: r, N: limit.LineBytes}
	return &tokens{decoder: xml.NewDecoder(budget), budget: budget}
}

func (t *tokens) next() (xml.Token, error) {
	token, err := t.decoder.Token()
	switch token.(type) {
	case xml.StartElement:
		t.depth++
	case xml.EndElement:
		t.depth--
	}
	if t.budget.N <= 0 || t.depth > 100 {
		return nil, fmt.Errorf("a row or a text is past the limit of %d MiB, or nested too deep", limit.LineBytes>>20)
	}
	return token, err
}

// find goes to the next element with this name, or gives io.EOF.
func (t *tokens) find(name string) (xml.StartElement, error) {
	for t.budget.N = limit.LineBytes; ; {
		token, err := t.next()
		if start, ok := token.(xml.StartElement); err != nil || ok && start.Name.Local == name {
			return start, err
		}
	}
}

// text reads to the end of the element just started, a cell or a shared string, and gives its value.
// It passes over formulas and phonetic hints.
func (t *tokens) text() (string, error) {
	var text []byte
	keep, hint, formula := false, false, false
	for depth := t.depth; t.depth >= depth; {
		token, err := t.next()
		if err != nil {
			return "", err
		}
		switch token := token.(type) {
		case xml.StartElement:
			name := token.Name.Local
			hint, formula = hint || name == "rPh", formula || name == "f"
			keep = !hint && (name == "v" || name == "t")
		case xml.EndElement:
			keep, hint = false, hint && token.Name.Local != "rPh"
		case xml.CharData:
			if keep {
				text = append(text, token...)
			}
		}
	}
	if formula && len(text) == 0 {
		return uncomputed, nil
	}
	return tabular.Trim(string(text)), nil
}

// uncomputed stands for a formula that was saved without its result.
const uncomputed = "=(formula with no saved result)"

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// Sheet gives a worksheet's rows as text, with dates and times in ISO form.
type Sheet struct {
	options curves.Options
	book    *Workbook
	file    io.Closer
	tokens  *tokens
	row     tabular.Row
}

// OpenSheet heeds the options Skip and Decimal.
func (b *Workbook) OpenSheet(entry SheetEntry, options curves.Options) (*Sheet, error) {
	file, err := b.open(entry.path)
	if err != nil {
		return nil, damaged(err)
	}
	return &Sheet{options: options, book: b, file: file, tokens: newTokens(file)}, nil
}

// Close lets go of the sheet.
func (s *Sheet) Close() error { return s.file.Close() }

// Next gives the next row, or io.EOF.
func (s *Sheet) Next() (tabular.Row, error) {
	for {
		err := s.readRow()
		if errors.Is(err, io.EOF) {
			return tabular.Row{}, io.EOF
		} else if err != nil {
			return tabular.Row{}, tabular.ErrorAt(s.row.Line, 0, "%w", damaged(err))
		}
		if s.row.Line > s.options.Skip {
			return s.row, nil
		}
	}
}

func (s *Sheet) readRow() error {
	start, err := s.tokens.find("row")
	if err != nil {
		return err
	}
	s.row = tabular.Row{Line: max(s.row.Line+1, notation.DigitsValue(attribute(start, "r"), 1, 7)), Cells: s.row.Cells[:0]}
	column := 0
	for depth := s.tokens.depth; s.tokens.depth >= depth; {
		token, err := s.tokens.next()
		if err != nil {
			return err
		}
		cell, ok := token.(xml.StartElement)
		if !ok || cell.Name.Local != "c" {
			continue
		}
		const lastColumn = 16384
		if column = max(column+1, columnNumber(attribute(cell, "r"))); column > lastColumn {
			return errors.New("a cell is past the last column")
		}
		text, err := s.readCell(cell)
		if err != nil {
			return err
		}
		if text != "" {
			s.row.Cells = append(append(s.row.Cells, make([]string, column-1-len(s.row.Cells))...), text)
		}
	}
	return nil
}

// columnNumber is 28 for AB7, and 0 for no reference.
func columnNumber(reference string) (number int) {
	letters, _ := notation.Leading(reference, notation.IsLetter)
	for i := range min(len(letters), 4) {
		number = 26*number + int(letters[i]|0x20-'a') + 1
	}
	return number
}

func (s *Sheet) readCell(cell xml.StartElement) (string, error) {
	text, err := s.tokens.text()
	if err != nil || text == "" {
		return "", err
	}
	switch attribute(cell, "t") {
	case "s":
		if at := notation.DigitsValue(text, 1, 9); at >= 0 && at < len(s.book.strings) {
			return s.book.strings[at], nil
		}
		return "", fmt.Errorf("there is no shared string %s", notation.Quote(text))
	case "b":
		return strings.ToUpper(strconv.FormatBool(text == "1")), nil
	case "str":
		return strings.TrimPrefix(text, uncomputed), nil // the result is an empty text
	case "", "n":
		style := plainStyle
		if at := notation.DigitsValue(attribute(cell, "s"), 1, 6); at >= 0 && at < len(s.book.styles) {
			style = s.book.styles[at]
		}
		return s.number(text, style), nil
	}
	return text, nil
}

// number writes a stored number as the user sees it: 0.1 for 0.10000000000000001, or a date.
func (s *Sheet) number(stored string, style cellStyle) string {
	x, err := strconv.ParseFloat(stored, 64)
	const lastDay = 2_958_465 // 9999-12-31
	switch {
	case err != nil:
		return stored
	case style != plainStyle && x >= 0 && x <= lastDay:
		return s.book.moment(x, style)
	case len(stored) > 15 && math.Abs(x) < 1e15 && math.Abs(x) > 1e-9:
		stored = strconv.FormatFloat(x, 'f', -1, 64)
	}
	if s.options.Decimal == curves.DecimalComma { // which is meant for the numbers that are stored as text
		return strings.Replace(stored, ".", ",", 1)
	}
	return stored
}

// moment writes a serial day number.
func (b *Workbook) moment(days float64, style cellStyle) string {
	milliseconds := int64(math.Round(days * curves.SecondsPerDay * 1000))
	if off := (milliseconds+500)%1000 - 500; off >= -10 && off <= 10 { // filled-down times drift
		milliseconds -= off
	}
	if days < 1 || style == clockStyle && days < 41 {
		return fmt.Sprintf("%02d", milliseconds/1000/curves.SecondsPerHour) + time.UnixMilli(milliseconds).UTC().Format(":04:05.999")
	}
	epoch := time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
	if b.from1904 {
		epoch = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	}
	return strings.TrimSuffix(time.UnixMilli(epoch.UnixMilli()+milliseconds).UTC().Format("2006-01-02 15:04:05.999"), " 00:00:00")
}
