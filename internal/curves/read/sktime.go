package read

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/read/limit"
	"github.com/curvesweep/curvesweep/internal/curves/read/notation"
	"github.com/curvesweep/curvesweep/internal/curves/read/tabular"
	"github.com/curvesweep/curvesweep/internal/curves/read/text"
)

// isSeriesFile knows the .ts format of sktime and aeon by its first line that is no comment.
func isSeriesFile(ahead []string) bool {
	for _, line := range ahead {
		if line = strings.TrimSpace(line); !isSeriesComment(line) {
			tag, _, _ := strings.Cut(strings.ToLower(line), " ")
			return slices.Contains(strings.Fields("@problemname @timestamps @missing @univariate @dimensions @equallength @serieslength @classlabel @targetlabel @data"), tag)
		}
	}
	return false
}

func isSeriesComment(line string) bool { return line == "" || line[0] == '#' || line[0] == '%' }

// seriesFile reads a .ts file: tags, then one curve a line, with colons between its channels and
// before its label.
type seriesFile struct {
	*collector
	numbers notation.Numbers
	// stamped says that each value is written (time,value), and target that the last field is
	// a number to predict rather than a class.
	stamped, target bool
	channels, rows  int
	labels          labelSet
}

func (in *input) readSeriesFile(lines *text.Lines) (*part, error) {
	p := &part{input: in, layout: "sktime .ts", numbered: true}
	f := &seriesFile{collector: p.newCollector(timeAxis{Axis: curves.Axis{Kind: curves.Positions}}, false), numbers: notation.NewNumbers(in.options.Missing), labels: labelSet{}}
	for inData := false; ; {
		line, err := lines.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		switch line = strings.TrimSpace(line); {
		case isSeriesComment(line):
		case inData:
			if err := f.readCurve(line, lines.Number); err != nil {
				return nil, err
			}
		case line[0] != '@':
			return nil, in.errorAt(lines.Number, 0, "data before the line @data: add that line above it")
		default:
			inData = f.readTag(line)
		}
	}
	if f.rows == 0 {
		return nil, in.errorAt(lines.Number-1, 0, "the file ends with no curve: add a line for each under @data")
	}
	return f.finish()
}

// readTag reports whether the data follows.
func (f *seriesFile) readTag(line string) bool {
	fields := append(strings.Fields(strings.ToLower(line[:min(len(line), 100)])), "")
	switch yes := fields[1] == "true"; fields[0] {
	case "@timestamps":
		f.stamped = yes
	case "@classlabel":
		f.labelled = yes
	case "@targetlabel":
		if f.target = yes; yes {
			f.note("left out the target")
		}
	case "@dimensions", "@dimension":
		f.channels = max(0, notation.DigitsValue(fields[1], 1, 6))
	}
	return fields[0] == "@data"
}

// splitOutside splits at a mark that is not in brackets, into at most limit+1 fields.
func splitOutside(text string, mark byte, limit int) (fields []string) {
	depth, start := 0, 0
	for i := 0; i < len(text) && len(fields) < limit; i++ {
		switch {
		case text[i] == '(':
			depth++
		case text[i] == ')':
			depth--
		case text[i] == mark && depth == 0:
			fields, start = append(fields, tabular.Trim(text[start:i])), i+1
		}
	}
	return append(fields, tabular.Trim(text[start:]))
}

func (f *seriesFile) readCurve(text string, line int) error {
	f.rows++
	owner, fields := track{id: strconv.Itoa(f.rows)}, splitOutside(text, ':', limit.Channels+1)
	if last := len(fields) - 1; f.labelled || f.target {
		if last == 0 {
			return f.errorAt(line, 0, "the line has no label: end it with a colon and the label, as the tags promise")
		}
		if f.labelled {
			owner.label = f.labels.of(fields[last])
		}
		fields = fields[:last]
	}
	if f.channels == 0 {
		f.channels = len(fields)
	}
	if len(fields) > limit.Channels {
		return f.errorAt(line, 0, "more than the limit of %d channels: keep fewer", limit.Channels)
	}
	if len(fields) != f.channels {
		return f.errorAt(line, 0, "the line has %d %s, and the file has %d: give every line each channel, and a label only if @classLabel is true",
			len(fields), plural(len(fields), "channel"), f.channels)
	}
	for c, field := range fields {
		owner.channel = "dim" + strconv.Itoa(c+1)
		cells := splitOutside(field, ',', curves.MaxPoints)
		err := limit.CheckPoints(len(cells))
		if err == nil {
			err = f.readChannel(cells, f.addTrack(owner), line)
		}
		if err = errors.Join(err, limit.CheckSize(len(f.tracks), f.count)); err != nil {
			return f.errorAt(line, 0, "channel %d: %w", c+1, err)
		}
	}
	return nil
}

func (f *seriesFile) readChannel(cells []string, track int32, line int) error {
	var times []string
	if f.stamped && cells[0] != "" {
		for i, cell := range cells {
			comma := strings.LastIndexByte(cell, ',')
			if comma < 1 || cell[0] != '(' || !strings.HasSuffix(cell, ")") {
				return errors.New(notation.Quote(cell) + " is not (time,value): correct it, or set @timeStamps false")
			}
			times, cells[i] = append(times, tabular.Trim(cell[1:comma])), tabular.Trim(cell[comma+1:len(cell)-1])
		}
		if f.axis.reader == nil {
			f.axis.reader = f.newArgReader(times, f.numbers)
			f.axis.Axis = f.axis.reader.axis("")
		}
		if err := f.axis.reader.check(); err != nil {
			return err
		}
	}
	for i, cell := range cells {
		value, err := f.numbers.Value(cell)
		arg := float64(i + 1)
		if err == nil && times != nil {
			arg, err = f.axis.reader.read(times[i])
		}
		if err != nil {
			return fmt.Errorf("point %d: %w", i+1, err)
		}
		if !math.IsNaN(value) {
			f.add(track, line, arg, value)
		}
	}
	return nil
}
