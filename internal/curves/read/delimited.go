package read

import (
	"errors"
	"io"
	"strings"
	"unicode"
)

// blanks as a separator stands for any run of spaces and tabs.
const blanks = ' '

// delimited splits lines into cells. Unlike encoding/csv it takes runs of blanks as one separator,
// spaces around quotes, R's backslash before a quote, and a stray quote in a title.
type delimited struct {
	lines     *lines
	separator byte
	cells     []string
}

func (d *delimited) next() (record, error) {
	line, err := d.lines.next()
	if err != nil {
		return record{}, err
	}
	number := d.lines.number
	var closed bool
	d.cells, closed = splitLine(d.cells[:0], line, d.separator)
	for joined := 0; !closed; joined++ {
		const maxJoined = 100
		more, err := d.lines.next()
		if errors.Is(err, io.EOF) || joined == maxJoined || len(line)+len(more) > maxLineBytes {
			return record{}, d.lines.in.errorAt(number, len(d.cells)+1, "a quote opens here and is never closed: close or remove it")
		} else if err != nil {
			return record{}, err
		}
		line += "\n" + more
		d.cells, closed = splitLine(d.cells[:0], line, d.separator)
	}
	if len(d.cells) > maxColumns {
		return record{}, d.lines.in.errorAt(number, 0, "more than the limit of %d columns: write one curve a row, or the long layout", maxColumns)
	}
	return record{line: number, cells: d.cells}, nil
}

// splitLine appends a line's cells, trimmed, up to one more than maxColumns. It reports whether
// every quote was closed.
func splitLine(cells []string, line string, separator byte) ([]string, bool) {
	if separator == blanks {
		line = trim(line)
	}
	for len(cells) <= maxColumns {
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
		if cells = append(cells, trim(quoted+line[:end])); end == len(line) {
			break
		}
		line = line[end+1:]
	}
	return cells, true
}

func separates(b, separator byte) bool { return b == separator || b == '\t' && separator == blanks }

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

func trim(cell string) string {
	plain := func(b byte) bool { return b > ' ' && b < 0x7f }
	if cell == "" || plain(cell[0]) && plain(cell[len(cell)-1]) {
		return cell
	}
	return strings.TrimFunc(cell, func(r rune) bool {
		return unicode.IsSpace(r) || unicode.IsControl(r) || r == '\ufeff' || r == '\u200b'
	})
}

// findSeparator picks the separator that makes the most sense of the first lines.
func findSeparator(ahead []string) byte {
	if len(ahead) > 0 {
		if declared, ok := strings.CutPrefix(strings.Trim(ahead[0], `"`), "sep="); ok && len(declared) == 1 {
			return declared[0]
		}
	}
	comma := trySeparator(ahead, ',')
	for _, separator := range []byte{'\t', ';', '|'} {
		// These are rare inside cells, while a comma may be a decimal mark.
		if trial := trySeparator(ahead, separator); trial.splits && 2*trial.data >= comma.data && (trial.data > 0 || !comma.splits) {
			return separator
		}
	}
	if space := trySeparator(ahead, blanks); space.splits && (!comma.splits && space.data > 0 || 10*space.data*comma.cells > 11*comma.data*space.cells) {
		return blanks
	}
	return ','
}

type separatorTrial struct {
	// splits says that it divides at least half of the lines that have numbers.
	splits bool
	// cells counts those with content, and data those that are numbers or times.
	cells, data int
}

func trySeparator(ahead []string, separator byte) (trial separatorTrial) {
	var cells []string
	votes := 0
	for _, line := range ahead {
		if strings.HasPrefix(line, "#") || !strings.ContainsAny(line, "0123456789") {
			continue
		}
		if cells, _ = splitLine(cells[:0], line[:min(len(line), 2048)], separator); len(cells) < 2 {
			votes--
		} else {
			votes++
		}
		for _, cell := range cells {
			kind := kindOf(cell)
			if kind != emptyCell {
				trial.cells++
			}
			// 08:00:00,27 is a time and a value far more often than it is a fraction of a second.
			if kind == numberCell || kind == timeCell && (separator != blanks || !strings.Contains(cell, ",")) {
				trial.data++
			}
		}
	}
	trial.splits = votes >= 0 && trial.cells > 0
	return trial
}
