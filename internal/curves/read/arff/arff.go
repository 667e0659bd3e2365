// Package arff reads Weka's ARFF format as rows of text, with a header: dense or sparse, and with
// the relational attribute in which archives of time series keep several channels.
package arff

import (
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves/read/limit"
	"github.com/curvesweep/curvesweep/internal/curves/read/tabular"
	"github.com/curvesweep/curvesweep/internal/curves/read/text"
)

// Starts knows the format by its first line that is no comment.
func Starts(ahead []string) bool {
	at := slices.IndexFunc(ahead, func(line string) bool { return !isComment(strings.TrimSpace(line)) })
	if at < 0 {
		return false
	}
	tag, _ := cutWord(ahead[at])
	return strings.EqualFold(tag, "@relation")
}

func isComment(line string) bool { return line == "" || line[0] == '%' }

// A Table gives the names of the attributes, and then the instances. A relational attribute becomes
// a column for each point of each channel, named as in dimA_1, dimA_2, dimB_1.
type Table struct {
	// Textual says of each column whether it is nominal or a string.
	Textual []bool
	// Class names the last attribute if that is nominal, as Weka's class is.
	Class string

	lines      *text.Lines
	attributes []attribute
	header     tabular.Row
	// first is the first instance, which is read early for the number of its channels.
	first tabular.Row
}

type attribute struct {
	name    string
	textual bool
	// zero is what a sparse instance leaves unsaid.
	zero string
	// points is the number of attributes inside a relational one.
	points int
}

// Open reads the declarations.
func Open(lines *text.Lines) (*Table, error) {
	t := &Table{lines: lines}
	if err := t.readAttributes(); err != nil {
		return nil, err
	}
	t.header.Line = lines.Number
	values, err := t.instance()
	if errors.Is(err, io.EOF) {
		return nil, tabular.ErrorAt(t.header.Line, 0, "the file ends with no curve: add a line for each under @data")
	} else if err != nil {
		return nil, err
	}
	for i, a := range t.attributes {
		if a.points == 0 {
			t.header.Cells, t.Textual = append(t.header.Cells, a.name), append(t.Textual, a.textual)
			continue
		}
		channels := strings.Count(values[i], "\n") + 1
		if channels > limit.Channels || len(t.header.Cells)+channels*a.points > limit.Columns {
			return nil, tabular.ErrorAt(lines.Number, 0, "more than the limit of %d channels or %d columns: keep fewer", limit.Channels, limit.Columns)
		}
		for at := range channels * a.points {
			t.header.Cells, t.Textual = append(t.header.Cells, "dim"+letters(at/a.points)+"_"+strconv.Itoa(at%a.points+1)), append(t.Textual, false)
		}
	}
	t.first = t.spread(values)
	return t, nil
}

// letters counts A, B, ... Z, AA, since a digit in a channel's name would pass for its argument.
func letters(n int) string {
	if n < 26 {
		return string(rune('A' + n))
	}
	return letters(n/26-1) + letters(n%26)
}

func (t *Table) readAttributes() error {
	for inside := false; ; {
		line, err := t.nextLine()
		if errors.Is(err, io.EOF) {
			return tabular.ErrorAt(t.lines.Number-1, 0, "the file ends before the line @data: add it, with a line for each curve below")
		} else if err != nil {
			return err
		}
		tag, rest := cutWord(line)
		switch tag = strings.ToLower(tag); {
		case tag == "@data" && len(t.attributes) > 0:
			return nil
		case tag == "@relation":
		case tag == "@end":
			inside = false
		case tag != "@attribute":
			return tabular.ErrorAt(t.lines.Number, 0, "this is no @attribute: declare each column, and then write @data above the curves")
		case inside:
			t.attributes[len(t.attributes)-1].points++
		case len(t.attributes) == limit.Columns:
			return tabular.ErrorAt(t.lines.Number, 0, "more than the limit of %d attributes: keep fewer", limit.Columns)
		default:
			name, kind := cutWord(rest)
			a := attribute{name: name, zero: "0", textual: strings.HasPrefix(strings.ToLower(kind), "string")}
			t.Class, inside = "", strings.HasPrefix(strings.ToLower(kind), "relational")
			if classes, nominal := strings.CutPrefix(kind, "{"); nominal {
				a.textual, a.zero, t.Class = true, unquote(split(strings.TrimSuffix(classes, "}"))[0]), name
			}
			t.attributes = append(t.attributes, a)
		}
	}
}

func (t *Table) nextLine() (string, error) {
	for {
		line, err := t.lines.Next()
		if line = strings.TrimSpace(line); err != nil || !isComment(line) {
			return line, err
		}
	}
}

// instance gives one value for each attribute.
func (t *Table) instance() ([]string, error) {
	line, err := t.nextLine()
	if err != nil {
		return nil, err
	}
	if pairs, sparse := strings.CutPrefix(line, "{"); sparse {
		return t.sparseInstance(pairs)
	}
	values := split(line)
	if len(values) == len(t.attributes)+1 && strings.HasPrefix(values[len(values)-1], "{") {
		values = values[:len(t.attributes)] // a weight
	}
	if len(values) != len(t.attributes) {
		return nil, tabular.ErrorAt(t.lines.Number, 0, "the line has %d values for %d attributes: give it one for each, with ? for a missing one", len(values), len(t.attributes))
	}
	for i := range values {
		values[i] = unquote(values[i])
	}
	return values, nil
}

func (t *Table) sparseInstance(pairs string) ([]string, error) {
	values := make([]string, len(t.attributes))
	for i, a := range t.attributes {
		values[i] = a.zero
	}
	pairs, _, _ = strings.Cut(pairs, "}")
	for _, pair := range split(pairs) {
		index, value := cutWord(pair)
		if at, err := strconv.Atoi(index); err == nil && at >= 0 && at < len(values) {
			values[at] = unquote(value)
		} else if pair != "" {
			return nil, tabular.ErrorAt(t.lines.Number, 0, "%.40q is not an attribute's number and a value: correct it", pair)
		}
	}
	return values, nil
}

// spread lays the values of relational attributes out in columns.
func (t *Table) spread(values []string) tabular.Row {
	r := tabular.Row{Line: t.lines.Number}
	for i, value := range values {
		if t.attributes[i].points == 0 {
			r.Cells = append(r.Cells, value)
		} else {
			r.Cells = append(r.Cells, split(strings.ReplaceAll(value, "\n", ","))...)
		}
	}
	return r
}

// Next gives the next row, or io.EOF.
func (t *Table) Next() (r tabular.Row, err error) {
	if t.header.Line > 0 {
		r, t.header, t.first = t.header, t.first, tabular.Row{}
		return r, nil
	}
	values, err := t.instance()
	if err != nil {
		return r, err
	}
	if r = t.spread(values); len(r.Cells) != len(t.Textual) {
		return r, tabular.ErrorAt(r.Line, 0, "the line has %d values, and the first has %d: give every curve the same channels", len(r.Cells), len(t.Textual))
	}
	return r, nil
}
