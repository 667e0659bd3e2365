// Package text decodes a text file into lines, and splits them into cells.
package text

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/curvesweep/curvesweep/internal/curves/read/limit"
	"github.com/curvesweep/curvesweep/internal/curves/read/notation"
	"github.com/curvesweep/curvesweep/internal/curves/read/tabular"
)

// Lines gives a text's lines in UTF-8, whatever its encoding and line ends.
type Lines struct {
	scanner *bufio.Scanner
	// legacy decodes the lines that are not valid UTF-8.
	legacy *encoding.Decoder
	// FirstLegacy is the first line that was not UTF-8, or 0.
	FirstLegacy int
	ahead       []string
	// Number is that of the last line given, and scanned that of the last one read.
	Number, scanned int
	searched        int // the bytes of the current line that are known to hold no line end
}

// NewLines takes the first bytes of the stream, the code page of what is not Unicode if one was
// named, and a number of lines to pass over.
func NewLines(stream io.Reader, start []byte, name string, skip int) (*Lines, error) {
	legacy, err := htmlindex.Get(cmp.Or(name, "windows-1252"))
	if err != nil {
		return nil, fmt.Errorf("--encoding %s is unknown: use a name such as windows-1250, gbk, shift_jis or euc-kr", notation.Quote(name))
	}
	if wide := wideEncoding(start); wide != nil {
		stream = wide.NewDecoder().Reader(stream)
	} else if IsBinary(start) {
		return nil, fmt.Errorf("this is not text: save it as CSV or .xlsx")
	}
	l := &Lines{scanner: bufio.NewScanner(stream), legacy: legacy.NewDecoder()}
	l.scanner.Buffer(make([]byte, 1<<16), limit.LineBytes)
	l.scanner.Split(l.split)
	for range skip {
		if _, err := l.Next(); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
	}
	return l, nil
}

// wideEncoding knows UTF-16 and UTF-32 by their mark, and UTF-16 also by the zero bytes of its digits.
func wideEncoding(start []byte) encoding.Encoding {
	var zeros [2]int
	for i, b := range start {
		if b == 0 {
			zeros[i%2]++
		}
	}
	has := func(mark string) bool { return bytes.HasPrefix(start, []byte(mark)) }
	switch many := len(start) / 4; {
	case has("\xff\xfe\x00\x00") || has("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case has("\xff\xfe") || has("\xfe\xff") || zeros[1] > many && zeros[0] <= many/8:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case zeros[0] > many && zeros[1] <= many/8:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// IsBinary knows the first bytes of what is not text, or is UTF-16 or UTF-32.
func IsBinary(start []byte) bool {
	controls := 0
	for _, b := range start {
		if b < ' ' && b != '\t' && b != '\n' && b != '\r' {
			controls++
		}
	}
	return controls > 4+len(start)/20
}

// split is a bufio.SplitFunc for lines that end in LF, CRLF or CR.
func (l *Lines) split(data []byte, atEOF bool) (advance int, line []byte, err error) {
	const stride = 4096 // keeps the search for LF short in a file that has only CR
	for ; l.searched < len(data); l.searched = min(l.searched+stride, len(data)) {
		window := data[l.searched:min(l.searched+stride, len(data))]
		end := bytes.IndexByte(window, '\n')
		if end >= 0 {
			window = window[:end]
		}
		if cr := bytes.IndexByte(window, '\r'); cr >= 0 {
			end = cr
		}
		if end < 0 {
			continue
		}
		end += l.searched
		if data[end] == '\r' && end+1 == len(data) && !atEOF {
			return 0, nil, nil
		}
		if l.searched = 0; bytes.HasPrefix(data[end:], []byte("\r\n")) {
			return end + 2, data[:end], nil
		}
		return end + 1, data[:end], nil
	}
	if atEOF && len(data) > 0 {
		l.searched = 0
		return len(data), data, nil
	}
	return 0, nil, nil
}

func (l *Lines) scan() (string, error) {
	more := l.scanner.Scan()
	switch err := l.scanner.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return "", tabular.ErrorAt(l.scanned+1, 0, "the line is longer than the limit of %d MiB: check that this is a table, or write it with shorter lines", limit.LineBytes>>20)
	case err != nil:
		return "", err
	case !more:
		return "", io.EOF
	}
	l.scanned++
	line := strings.TrimPrefix(l.scanner.Text(), "\ufeff") // joined files have a mark in the middle
	if utf8.ValidString(line) {
		return line, nil
	}
	l.FirstLegacy = cmp.Or(l.FirstLegacy, l.scanned)
	line, err := l.legacy.String(line)
	if err != nil {
		return "", tabular.ErrorAt(l.scanned, 0, "%w: set --encoding", err)
	}
	return line, nil
}

// Peek shows the first lines without using them up.
func (l *Lines) Peek() ([]string, error) {
	for size := 0; len(l.ahead) < 400 && (size < 1<<18 || len(l.ahead) < 4); {
		line, err := l.scan()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		l.ahead, size = append(l.ahead, line), size+len(line)
	}
	return l.ahead, nil
}

// Next gives the next line, or io.EOF.
func (l *Lines) Next() (line string, err error) {
	l.Number++
	if len(l.ahead) == 0 {
		return l.scan()
	}
	line, l.ahead = l.ahead[0], l.ahead[1:]
	return line, nil
}
