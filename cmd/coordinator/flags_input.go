package main

import (
	"encoding"
	"fmt"
	"os"
	"runtime/debug"
	"strconv"
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/read"
	"github.com/curvesweep/curvesweep/internal/curves/smooth"
	"github.com/curvesweep/curvesweep/pkg/basis"
)

// readFlags say how to read the files. Both run and predict have them.
type readFlags struct {
	Layout         curves.Layout    `group:"Reading" placeholder:"auto" help:"How the table holds its curves: auto, rows, columns or long."`
	Period         curves.Span      `group:"Reading" placeholder:"24h" help:"Cut a time series into curves of this length: 24h, 1w, 1mo, 1y or a number. Also the period of a Fourier basis."`
	PeriodStart    curves.Span      `group:"Reading" placeholder:"6h" help:"Make the cuts this long after midnight, Monday or 0."`
	Timezone       string           `group:"Reading" placeholder:"ZONE" help:"Cut times that carry an offset, and Unix times, by the clock of this zone, such as Europe/Madrid."`
	Align          bool             `group:"Reading" help:"Count each curve's arguments from its own first point."`
	IDColumn       string           `group:"Reading" name:"id-column" placeholder:"NAME" help:"The column that names the curves. Any column can be given by name or by number."`
	LabelColumn    string           `group:"Reading" placeholder:"NAME" help:"The column of known classes, used for scoring only. Found by itself when named label."`
	ArgumentColumn string           `group:"Reading" placeholder:"NAME" help:"The column of times or other arguments."`
	ValueColumn    []string         `group:"Reading" placeholder:"NAME" sep:"none" help:"The column of values in a long table. Repeat it for several channels."`
	ChannelColumn  string           `group:"Reading" placeholder:"NAME" help:"The column that names the channel in a long table."`
	IgnoreColumn   []string         `group:"Reading" placeholder:"NAME" sep:"none" help:"Leave a column out. Repeatable."`
	Missing        []string         `group:"Reading" placeholder:"TEXT" sep:"none" help:"One more spelling of a missing value, as in --missing=-999. Repeatable."`
	AverageRepeats bool             `group:"Reading" help:"Average the values that a curve has at one argument, however many there are."`
	Stack          bool             `group:"Reading" help:"Take several files as more curves, not as channels of the same curves."`
	Header         curves.Header    `group:"Reading" placeholder:"auto" help:"Whether the first row names the columns: auto, yes or no."`
	Skip           uint16           `group:"Reading" placeholder:"N" help:"Pass over this many lines first."`
	Sheet          string           `group:"Reading" placeholder:"NAME" help:"The sheet of a workbook. Default: the first with data."`
	Encoding       string           `group:"Reading" placeholder:"NAME" help:"The code page of text that is not Unicode, such as windows-1251 or shift_jis. Default: windows-1252."`
	Decimal        curves.Decimal   `group:"Reading" placeholder:"auto" help:"The decimal mark: auto, point or comma."`
	Dates          curves.DateOrder `group:"Reading" placeholder:"auto" help:"How to read 01/02/2024: auto, dmy or mdy."`
}

func (f readFlags) options() curves.Options {
	return curves.Options{
		Layout: f.Layout, Header: f.Header, Skip: int(f.Skip), Sheet: f.Sheet, Encoding: f.Encoding,
		IDColumn: f.IDColumn, LabelColumn: f.LabelColumn, ArgumentColumn: f.ArgumentColumn,
		ValueColumns: f.ValueColumn, ChannelColumn: f.ChannelColumn, IgnoreColumns: f.IgnoreColumn,
		Decimal: f.Decimal, Dates: f.Dates, Missing: f.Missing,
		Period: f.Period, PeriodStart: f.PeriodStart, Timezone: f.Timezone,
		Align: f.Align, AverageRepeats: f.AverageRepeats, Stack: f.Stack,
	}
}

// basisFlags say how curves become coordinates.
type basisFlags struct {
	Basis      basis.Kind       `group:"Basis" enum:"bspline,fourier" default:"bspline" help:"The family of functions: bspline or fourier."`
	NBasis     basisSize        `group:"Basis" name:"nbasis" placeholder:"auto" help:"The number of functions, or auto to choose up to 20 by cross-validation."`
	Order      splineOrder      `group:"Basis" default:"4" help:"The B-splines' degree plus one: 4 is cubic."`
	Range      smooth.Range     `group:"Basis" placeholder:"LO,HI" help:"The range of the basis. Points outside it are not used. Default: the observed range."`
	Derivative int              `group:"Basis" default:"0" help:"Cluster this derivative of the smoothed curves: 0, 1 or 2."`
	Transform  smooth.Transform `group:"Basis" placeholder:"none" help:"Change each curve before smoothing: none, log, center or zscore."`
}

// basisSize is a number of functions, or 0 for auto.
type basisSize int

func (s *basisSize) UnmarshalText(text []byte) error {
	size, err := strconv.Atoi(string(text))
	if !strings.EqualFold(string(text), "auto") && (err != nil || size < 2) {
		return fmt.Errorf("%q is neither auto nor a whole number of at least 2", text)
	}
	*s = basisSize(size)
	return nil
}

var _ encoding.TextMarshaler = basisSize(0)

func (s basisSize) MarshalText() ([]byte, error) {
	if s == 0 {
		return []byte("auto"), nil
	}
	return strconv.AppendInt(nil, int64(s), 10), nil
}

// splineOrder refuses 0, which smooth.Options would take as its default.
type splineOrder int

func (o splineOrder) Validate() error {
	if o < 1 {
		return fmt.Errorf("the order is the degree plus one, so at least 1, not %d", o)
	}
	return nil
}

// loadDataset reads the files, of which "-" is standard input, and smooths their curves.
func loadDataset(paths []string, reading readFlags, basis basisFlags) (*smooth.Dataset, error) {
	// The heap is mostly blocks of numbers, which cost little to scan, and would otherwise double.
	defer debug.SetGCPercent(debug.SetGCPercent(25))
	set, err := read.Files(paths, os.Stdin, reading.options())
	if err != nil {
		return nil, err
	}
	data, err := smooth.Prepare(set, smooth.Options{
		Kind: basis.Basis, Size: int(basis.NBasis), Order: int(basis.Order),
		Range: basis.Range, Derivative: basis.Derivative, Transform: basis.Transform,
	})
	// The raw values are garbage now. Left alone, they would set the collector's next goal.
	debug.FreeOSMemory()
	return data, err
}
