package text

import (
	"errors"
	"io"
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves/read/limit"
	"github.com/curvesweep/curvesweep/internal/curves/read/notation"
	"github.com/curvesweep/curvesweep/internal/curves/read/tabular"
)

// Blanks as a separator stands for any run of spaces and tabs.
const Blanks = ' '

// Delimited splits lines into cells. Unlike encoding/csv it takes runs of blanks as one separator,
// spaces around quotes, R's backslash before a quote, and a stray quote in a title.
type Delimited struct {
	Lines     *Lines
	Separator byte
	cells     []string
}

// Next gives the next row, or io.EOF.
func (d *Delimited) Next() (tabular.Row, error) {
	line, err := d.Lines.Next()
	if err != nil {
		return tabular.Row{}, err
	}
	number := d.Lines.Number
	var closed bool
	d.cells, closed = SplitLine(d.cells[:0], line, d.Separator)
	for joined := 0; !closed; joined++ {
		const maxJoined = 100
		more, err := d.Lines.Next()
		if errors.Is(err, io.EOF) || joined == maxJoined || len(line)+len(more) > limit.LineBytes {
			return tabular.Row{}, tabular.ErrorAt(number, len(d.cells)+1, "a quote opens here and is never closed: close or remove it, or set --skip %d if the table is further down", number)
		} else if err != nil {
			return tabular.Row{}, err
		}
		line += "\n" + more
		d.cells, closed = SplitLine(d.cells[:0], line, d.Separator)
	}
	if len(d.cells) > limit.Columns {
		return tabular.Row{}, tabular.ErrorAt(number, 0, "more than the limit of %d columns: write one curve a row, or the long layout", limit.Columns)
	}
	return tabular.Row{Line: number, Cells: d.cells}, nil
}

// SplitLine appends a line's cells, trimmed, up to one more than maxColumns. It reports whether
// every quote was closed.
func SplitLine(cells []string, line string, separator byte) ([]string, bool) {
	if separator == Blanks {
		line = tabular.Trim(line)
	}
	for len(cells) <= limit.Columns {
		for line != "" && (line[0] == ' ' || line[0] == '\t' && separator != '\t') {
			line = line[1:]
		}
		quoted := ""
		if line != "" && line[0] == '"' {
			var closed bool
			if quoted, line, closed = unquote(line[1:], separator); !closed {
				return cells, false
			}
		}
		end := 0
		for end < len(line) && !separates(line[end], separator) {
			end++
		}
		if cells = append(cells, tabular.Trim(quoted+line[:end])); end == len(line) {
			break
		}
		line = line[end+1:]
	}
	return cells, true
}

func separates(b, separator byte) bool { return b == separator || b == '\t' && separator == Blanks }

// unquote reads up to the quote that closes a cell.
func unquote(text string, separator byte) (cell, rest string, closed bool) {
	var inner []byte
	for {
		at := strings.IndexByte(text, '"')
		if at < 0 {
			return "", "", false
		}
		rest = text[at+1:]
		endsCell := rest == "" || separates(rest[0], separator)
		endsNext := len(rest) == 1 || len(rest) > 1 && separates(rest[1], separator)
		switch doubled := !endsCell && rest[0] == '"'; {
		case at > 0 && text[at-1] == '\\' && !endsCell && (!doubled || endsNext):
			inner, text = append(append(inner, text[:at-1]...), '"'), rest
		case doubled:
			inner, text = append(inner, text[:at+1]...), rest[1:]
		default:
			return string(inner) + text[:at], rest, true
		}
	}
}

// FindSeparator picks the separator that makes the most sense of some lines. With anyTime, it
// also knows the times that need respelling.
func FindSeparator(ahead []string, anyTime bool) byte {
	if len(ahead) > 0 {
		if declared, ok := strings.CutPrefix(strings.Trim(ahead[0], `"`), "sep="); ok && len(declared) == 1 {
			return declared[0]
		}
	}
	comma := trySeparator(ahead, ',', anyTime)
	for _, separator := range []byte{'\t', ';', '|'} {
		// These are rare inside cells, while a comma may be a decimal mark.
		if trial := trySeparator(ahead, separator, anyTime); trial.splits && 2*trial.data >= comma.data && (trial.data > 0 || !comma.splits) {
			return separator
		}
	}
	if space := trySeparator(ahead, Blanks, anyTime); space.splits && (!comma.splits && space.data > 0 || 10*space.data*comma.cells > 11*comma.data*space.cells) {
		return Blanks
	}
	return ','
}

type separatorTrial struct {
	// splits says that it divides at least half of the lines that have numbers.
	splits bool
	// cells counts those with content, and data those that are numbers or times.
	cells, data int
}

func trySeparator(ahead []string, separator byte, anyTime bool) (trial separatorTrial) {
	var cells []string
	votes := 0
	for _, line := range ahead {
		if strings.HasPrefix(line, "#") || !strings.ContainsAny(line, "0123456789") {
			continue
		}
		if cells, _ = SplitLine(cells[:0], line[:min(len(line), 2048)], separator); len(cells) < 2 {
			votes--
		} else {
			votes++
		}
		for _, cell := range cells {
			kind := notation.KindOf(cell)
			if anyTime && kind == notation.Text && !strings.ContainsAny(cell, ";|\t") {
				if _, ok := notation.PlainTime(cell); ok {
					kind = notation.Time
				}
			}
			if kind != notation.Empty {
				trial.cells++
			}
			// 08:00:00,27 is a time and a value far more often than it is a fraction of a second.
			if kind == notation.Number || kind == notation.Time && (separator != Blanks || !strings.Contains(cell, ",")) {
				trial.data++
			}
		}
	}
	trial.splits = votes >= 0 && trial.cells > 0
	return trial
}
