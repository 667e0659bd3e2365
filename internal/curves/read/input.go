package read

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/read/arff"
	"github.com/curvesweep/curvesweep/internal/curves/read/limit"
	"github.com/curvesweep/curvesweep/internal/curves/read/npy"
	"github.com/curvesweep/curvesweep/internal/curves/read/parquet"
	"github.com/curvesweep/curvesweep/internal/curves/read/tabular"
	"github.com/curvesweep/curvesweep/internal/curves/read/text"
	"github.com/curvesweep/curvesweep/internal/sys/usage"
)

// input is one file while it is read: its name for messages, and what there is to say about it.
type input struct {
	*job
	name string
	// short names its curve or its channel.
	short string
	// several says that other files come with this one, so that it may hold a single curve.
	several bool
	// packed says that it is a member of an archive.
	packed  bool
	account *TableAccount
	// blocks is nil unless the table is one of the blocks of a file.
	blocks *tabular.Blocks
	// earlier is the first block of the file, once that has been read.
	earlier *part
	// lineWord is "line", or "row" in a workbook.
	lineWord string
	options  curves.Options
	// trained is never nil. See Options.Trained.
	trained *curves.Options
	zone    *time.Location
	shown   habits
	// notes go into the description.
	notes, warnings []string
}

// habits is what a file showed of how it is written. A new file of one day may be too short to show it.
type habits struct {
	dates   curves.DateOrder
	decimal curves.Decimal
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

// located makes a usage error of one from a format's package.
func (in *input) located(err error) error {
	if usage.Is(err) {
		return err
	}
	if at, ok := errors.AsType[*tabular.Error](err); ok {
		return in.errorAt(at.Line, at.Column, "%w", err)
	}
	return in.errorf("%w", err)
}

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
	return in.readStream(file)
}

// unpackers go by the first bytes.
var unpackers = []struct {
	name  string
	start string
	open  func(io.Reader) (io.Reader, error)
}{
	{"gzip", "\x1f\x8b", func(r io.Reader) (io.Reader, error) { return gzip.NewReader(r) }},
	{"bzip2", "BZh", func(r io.Reader) (io.Reader, error) { return bzip2.NewReader(r), nil }},
}

// readStream goes by content, never by the file's extension.
func (in *input) readStream(source io.Reader) (*part, error) {
	stream := bufio.NewReaderSize(source, 1<<16)
	start, err := stream.Peek(1024)
	for _, packing := range unpackers {
		if bytes.HasPrefix(start, []byte(packing.start)) {
			if source, err = limit.Unpacked(stream, packing.name, packing.open); err != nil {
				return nil, err
			}
			stream = bufio.NewReaderSize(source, 1<<16)
			start, err = stream.Peek(1024)
			break
		}
	}
	switch starts := func(mark string) bool { return bytes.HasPrefix(start, []byte(mark)) }; {
	case err != nil && !errors.Is(err, io.EOF):
		return nil, err
	case starts("PK\x03\x04"):
		return in.readArchive(source, stream)
	case starts(parquet.Magic) && (starts(parquet.Magic+"\x15") || text.IsBinary(start)):
		return in.readParquet(source, stream)
	case starts(npy.Magic):
		return in.readNumPy(stream)
	}
	if err := refuseForeign(in.name, start, text.IsBinary(start)); err != nil {
		return nil, err
	}
	encoding := cmp.Or(in.options.Encoding, in.trained.Encoding)
	lines, err := text.NewLines(stream, start, encoding, in.options.Skip)
	if err != nil {
		return nil, err
	}
	p, err := in.readText(lines)
	if err == nil && encoding == "" && lines.FirstLegacy > 0 {
		p.warn("line %d is not UTF-8, and was read as Windows-1252: if names look wrong, set --encoding", lines.FirstLegacy)
	}
	return p, err
}

func (in *input) readText(lines *text.Lines) (*part, error) {
	ahead, err := lines.Peek()
	switch {
	case err != nil:
		return nil, err
	case arff.Starts(ahead) && (strings.HasPrefix(ahead[0], "@relation") || in.revised()): // the first edition took others for plain text
		return in.readARFF(lines)
	case isSeriesFile(ahead):
		return in.readSeriesFile(lines)
	}
	if err := refuseForeignText(ahead); err != nil && in.revised() {
		return nil, err
	}
	f := form{separator: text.FindSeparator(ahead, false), aligned: text.IsAligned(ahead)}
	body, err := lines.PeekBody()
	if err != nil {
		return nil, err
	}
	if body == nil || 2*len(body) >= lines.Peeked() { // else a long preamble would outvote the table
		body = ahead
	}
	if own := text.FindSeparator(body, true); own != f.separator && in.revised() {
		f.separator = own
	}
	return in.readBlocks(&text.Delimited{Lines: lines, Separator: f.separator}, f)
}
