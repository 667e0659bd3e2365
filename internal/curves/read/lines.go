package read

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// lines gives a text's lines in UTF-8, whatever its encoding and line ends.
type lines struct {
	in      *input
	scanner *bufio.Scanner
	// legacy decodes the lines that are not valid UTF-8.
	legacy *encoding.Decoder
	// assumed is true until the user has been told that the code page is a guess.
	assumed bool
	ahead   []string
	// number is that of the last line given, and scanned that of the last one read.
	number, scanned int
	searched        int // the bytes of the current line that are known to hold no line end
}

func (in *input) newLines(stream io.Reader, start []byte) (*lines, error) {
	name := cmp.Or(in.options.Encoding, in.trained.Encoding)
	legacy, err := htmlindex.Get(cmp.Or(name, "windows-1252"))
	if err != nil {
		return nil, in.errorf("--encoding %s is unknown: use a name such as windows-1250, gbk, shift_jis or euc-kr", quote(name))
	}
	if wide := wideEncoding(start); wide != nil {
		stream = wide.NewDecoder().Reader(stream)
	} else if isBinary(start) {
		return nil, in.errorf("this is not text: save it as CSV or .xlsx")
	}
	l := &lines{in: in, scanner: bufio.NewScanner(stream), legacy: legacy.NewDecoder(), assumed: name == ""}
	l.scanner.Buffer(make([]byte, 1<<16), maxLineBytes)
	l.scanner.Split(l.split)
	for range in.options.Skip {
		if _, err := l.next(); errors.Is(err, io.EOF) {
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

func isBinary(start []byte) bool {
	controls := 0
	for _, b := range start {
		if b < ' ' && b != '\t' && b != '\n' && b != '\r' {
			controls++
		}
	}
	return controls > 4+len(start)/20
}

// split is a bufio.SplitFunc for lines that end in LF, CRLF or CR.
func (l *lines) split(data []byte, atEOF bool) (advance int, line []byte, err error) {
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

func (l *lines) scan() (string, error) {
	more := l.scanner.Scan()
	switch err := l.scanner.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return "", l.in.errorAt(l.scanned+1, 0, "the line is longer than the limit of %d MiB: check that this is a table, or write it with shorter lines", maxLineBytes>>20)
	case err != nil:
		return "", l.in.errorf("%w", err)
	case !more:
		return "", io.EOF
	}
	l.scanned++
	line := strings.TrimPrefix(l.scanner.Text(), "\ufeff") // joined files have a mark in the middle
	if utf8.ValidString(line) {
		return line, nil
	}
	if l.assumed {
		l.assumed = false
		l.in.warn("line %d is not UTF-8, and was read as Windows-1252: if names look wrong, set --encoding", l.scanned)
	}
	line, err := l.legacy.String(line)
	if err != nil {
		return "", l.in.errorAt(l.scanned, 0, "%w: set --encoding", err)
	}
	return line, nil
}

// peek shows the first lines without using them up.
func (l *lines) peek() ([]string, error) {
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

// next gives the next line, or io.EOF.
func (l *lines) next() (line string, err error) {
	l.number++
	if len(l.ahead) == 0 {
		return l.scan()
	}
	line, l.ahead = l.ahead[0], l.ahead[1:]
	return line, nil
}
