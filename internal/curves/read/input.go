package read

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"time"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/sys/usage"
)

// input is one file while it is read: its name for messages, and what there is to say about it.
type input struct {
	name string
	// lineWord is "line", or "row" in a workbook.
	lineWord string
	options  curves.Options
	// trained is never nil. See Options.Trained.
	trained *curves.Options
	zone    *time.Location
	// notes go into the description.
	notes, warnings []string
}

func (in *input) note(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(in.notes, text) {
		in.notes = append(in.notes, text)
	}
}

func (in *input) warn(format string, args ...any) {
	in.warnings = append(in.warnings, in.name+": "+fmt.Sprintf(format, args...))
}

// place names a line and a column, both from 1, or 0 for none.
func (in *input) place(line, column int) string {
	place := in.name
	if line > 0 {
		place += fmt.Sprintf(", %s %d", in.lineWord, line)
	}
	if column > 0 {
		place += fmt.Sprintf(", column %d", column)
	}
	return place
}

func (in *input) errorAt(line, column int, format string, args ...any) error {
	return usage.Errorf("%s: %w", in.place(line, column), fmt.Errorf(format, args...))
}

func (in *input) errorf(format string, args ...any) error { return in.errorAt(0, 0, format, args...) }

// quote shows a user's text in a message.
func quote(text string) string { return fmt.Sprintf("%.40q", text) }

func (in *input) readPath(path string, stdin io.Reader) (*part, error) {
	if path == "-" {
		return in.readStream(stdin)
	}
	file, err := os.Open(path)
	if pathErr := new(fs.PathError); errors.As(err, &pathErr) {
		return nil, in.errorf("cannot open it: %w", pathErr.Err)
	} else if err != nil {
		return nil, err
	}
	defer file.Close()
	if info, err := file.Stat(); err == nil && info.IsDir() {
		return nil, in.errorf("this is a folder: name the files in it")
	}
	return in.readStream(file)
}

// foreign names formats by their first bytes.
var foreign = [][2]string{
	{"\xd0\xcf\x11\xe0", "an old .xls workbook, or one with a password"},
	{"PAR1\x15", "a Parquet file"}, {"ARROW1", "a Feather file"}, {"\x89HDF", "an HDF5 file"},
	{"\x93NUMPY", "a NumPy file"}, {"MATLAB 5.0", "a MATLAB file"}, {"%PDF", "a PDF"},
	{"RDX3\n", "an R data file"}, {"X\n\x00\x00", "an R data file"}, {"SQLite format", "a database"},
	{"BZh9", "a file packed with bzip2"}, {"\xfd7zXZ", "a file packed with xz"}, {"\x28\xb5\x2f\xfd", "a file packed with zstd"},
	{"\x1f\x8b", "a file packed with gzip twice"}, {"{\"", "JSON"}, {"{\n", "JSON"}, {"[{", "JSON"}, {"[[", "JSON"},
	{"<?xml", "XML"}, {"<!DOCTYPE", "a web page"}, {"<html", "a web page"}, {"@relation", "an ARFF file"},
}

// readStream goes by content, never by the file's extension.
func (in *input) readStream(source io.Reader) (*part, error) {
	stream := bufio.NewReaderSize(source, 1<<16)
	if start, _ := stream.Peek(2); string(start) == "\x1f\x8b" {
		packed := &countingReader{Reader: stream}
		unpacked, err := gzip.NewReader(packed)
		if err != nil {
			return nil, in.errorf("the gzip data is damaged (%w): fetch or pack it again", err)
		}
		source = &unpackGuard{unpacked: countingReader{Reader: unpacked}, packed: packed}
		stream = bufio.NewReaderSize(source, 1<<16)
	}
	start, err := stream.Peek(1024)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, in.errorf("%w", err)
	}
	if bytes.HasPrefix(start, []byte("PK\x03\x04")) {
		return in.readWorkbook(source, stream)
	}
	for _, format := range foreign {
		if bytes.HasPrefix(start, []byte(format[0])) {
			return nil, in.errorf("this looks like %s: save it as CSV or .xlsx", format[1])
		}
	}
	lines, err := in.newLines(stream, start)
	if err != nil {
		return nil, err
	}
	ahead, err := lines.peek()
	if err != nil {
		return nil, err
	}
	if isSeriesFile(ahead) {
		return in.readSeriesFile(lines)
	}
	text := &delimited{lines: lines, separator: findSeparator(ahead)}
	return in.readTable(text, text.separator)
}
