package options

import "github.com/curvesweep/curvesweep/internal/curves"

// Reading says how to read the files. Both run and predict have it.
type Reading struct {
	Layout         curves.Layout    `group:"Reading" placeholder:"auto" help:"How the table holds its curves: auto, rows, columns or long."`
	Period         curves.Span      `group:"Reading" placeholder:"24h" help:"Cut a time series into curves of this length: 24h, 1w, 1mo, 1y or a number. Also the period of a Fourier basis."`
	PeriodStart    curves.Span      `group:"Reading" placeholder:"6h" help:"Begin each curve this long after midnight, Monday or 0: with 6h, a day runs from 06:00."`
	Timezone       string           `group:"Reading" placeholder:"ZONE" help:"Cut times that carry an offset, and Unix times, by the clock of this zone, such as Europe/Madrid."`
	Align          bool             `group:"Reading" help:"Count each curve's time from its own first point, as for subjects who began on different dates."`
	IDColumn       string           `group:"Reading" name:"id-column" placeholder:"NAME" help:"The column that names the curves. Any column can be given by its name, the start of it, or its number."`
	LabelColumn    string           `group:"Reading" placeholder:"NAME" help:"The column of known classes, used for scoring only. Found by itself when named label."`
	ArgumentColumn string           `group:"Reading" placeholder:"NAME" help:"The column of times or other arguments."`
	ValueColumn    []string         `group:"Reading" placeholder:"NAME" sep:"none" help:"The column of values in a long table. Repeat it for several channels."`
	ChannelColumn  string           `group:"Reading" placeholder:"NAME" help:"The column that names the channel in a long table."`
	IgnoreColumn   []string         `group:"Reading" placeholder:"NAME" sep:"none" help:"Leave a column out. Repeatable."`
	Missing        []string         `group:"Reading" placeholder:"TEXT" sep:"none" help:"One more spelling of a missing value, as in --missing=-999. Repeatable."`
	AverageRepeats bool             `group:"Reading" help:"Average the values that a curve has at one argument, however many there are."`
	Stack          bool             `group:"Reading" help:"Take several files as more curves, not as channels of the same curves."`
	Header         curves.Header    `group:"Reading" placeholder:"auto" help:"Whether the first row names the columns: auto, yes or no."`
	Skip           uint32           `group:"Reading" placeholder:"N" help:"Pass over this many lines first."`
	Sheet          string           `group:"Reading" placeholder:"NAME" help:"The sheet of a workbook, or the file in a zip archive. Default: the first with data."`
	Block          []string         `group:"Reading" placeholder:"NAME" sep:"none" help:"The block to read, by its title or number, where a file has several for the same curves. Repeat it for several channels."`
	Encoding       string           `group:"Reading" placeholder:"NAME" help:"The code page of text that is not Unicode, such as windows-1251 or shift_jis. Default: windows-1252."`
	Decimal        curves.Decimal   `group:"Reading" placeholder:"auto" help:"The decimal mark: auto, point or comma."`
	Dates          curves.DateOrder `group:"Reading" placeholder:"auto" help:"How to read 01/02/2024: auto, dmy or mdy."`
}

// Options gives the flags to the reader.
func (f Reading) Options() curves.Options {
	return curves.Options{
		Layout: f.Layout, Header: f.Header, Skip: int(f.Skip), Sheet: f.Sheet, Blocks: f.Block, Encoding: f.Encoding,
		IDColumn: f.IDColumn, LabelColumn: f.LabelColumn, ArgumentColumn: f.ArgumentColumn,
		ValueColumns: f.ValueColumn, ChannelColumn: f.ChannelColumn, IgnoreColumns: f.IgnoreColumn,
		Decimal: f.Decimal, Dates: f.Dates, Missing: f.Missing,
		Period: f.Period, PeriodStart: f.PeriodStart, Timezone: f.Timezone,
		Align: f.Align, AverageRepeats: f.AverageRepeats, Stack: f.Stack,
	}
}
