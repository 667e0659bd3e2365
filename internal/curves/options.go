package curves

import (
	"fmt"
	"slices"
	"strings"
)

// Options settle what a file leaves open. The zero value detects everything.
// A column is given by its name, or by its number from 1.
type Options struct {
	Layout Layout `json:"layout,omitempty"`
	Header Header `json:"header,omitempty"`
	// Skip is the number of lines to pass over before looking for the table.
	Skip  int    `json:"-"`
	Sheet string `json:"sheet,omitempty"`
	// Blocks choose among the tables of one file or sheet, by title or by number.
	Blocks []string `json:"blocks,omitempty"`
	// Encoding is the code page of text that is not Unicode. The default is Windows-1252.
	Encoding string `json:"encoding,omitempty"`

	IDColumn       string   `json:"id_column,omitempty"`
	LabelColumn    string   `json:"label_column,omitempty"`
	ArgumentColumn string   `json:"argument_column,omitempty"`
	ValueColumns   []string `json:"value_columns,omitempty"`
	ChannelColumn  string   `json:"channel_column,omitempty"`
	IgnoreColumns  []string `json:"ignore_columns,omitempty"`

	Decimal Decimal   `json:"decimal,omitempty"`
	Dates   DateOrder `json:"dates,omitempty"`
	// Missing lists more spellings of a missing value.
	Missing []string `json:"missing,omitempty"`

	// Period cuts a series into curves, and PeriodStart moves the cuts.
	Period      Span   `json:"period,omitzero"`
	PeriodStart Span   `json:"period_start,omitzero"`
	Timezone    string `json:"timezone,omitempty"`
	// Align counts each curve's arguments from its own first point.
	Align bool `json:"align,omitempty"`
	// AverageRepeats allows any number of differing values at one argument of a curve.
	AverageRepeats bool `json:"average_repeats,omitempty"`
	// Stack takes several files as more curves instead of more channels.
	Stack bool `json:"-"`

	// Monthly and Edition are set by the reader. Monthly says that years were cut into months, not
	// days. Edition is that of the rules of reading, and 0 for the first.
	Monthly bool `json:"monthly,omitempty"`
	Edition int  `json:"edition,omitempty"`
	// Long is set by the reader too, for a long table. A table of one new curve is too small to show those roles.
	Long *LongColumns `json:"long,omitempty"`
	// Naming is set by the reader too, so that one new day is named as the many were.
	Naming Naming `json:"naming,omitempty"`

	// Resumed is how the curves of a sweep that is to go on were read. Its edition applies.
	Resumed *Options `json:"-"`
	// Trained is how a model's training curves were read. Its cuts and missing values apply
	// unless set here, its column names apply where the file has such columns, and the rest
	// applies where the file is ambiguous.
	Trained *Options `json:"-"`
}

// LongColumns names the columns of a long table.
type LongColumns struct {
	ID       string   `json:"id"`
	Argument string   `json:"argument"`
	Values   []string `json:"values"`
}

// Naming is what names the curves that were cut from a series. The zero value is their ids alone.
type Naming string

// The other namings.
const (
	ByPeriod      Naming = "period"
	ByIDAndPeriod Naming = "id-and-period"
)

// Edition numbers the rules of reading, and is stored with every sweep and model. It goes up with
// a release whose rules give other curves for a file that the one before accepted.
const Edition = 2

// Layout is how a table holds its curves. The zero value detects it.
type Layout string

// The layouts.
const (
	Rows    Layout = "rows"
	Columns Layout = "columns"
	Long    Layout = "long"
)

// UnmarshalText accepts auto, rows, columns and long.
func (l *Layout) UnmarshalText(text []byte) error { return choose(l, text, Rows, Columns, Long) }

// Header says whether a table's first row names its columns. The zero value detects it.
type Header string

// The answers.
const (
	WithHeader Header = "yes"
	NoHeader   Header = "no"
)

// UnmarshalText accepts auto, yes and no, and the true and false that YAML makes of them.
func (h *Header) UnmarshalText(text []byte) error {
	if answer, ok := map[string]Header{"true": WithHeader, "false": NoHeader}[string(text)]; ok {
		text = []byte(answer)
	}
	return choose(h, text, WithHeader, NoHeader)
}

// Decimal is the mark before a number's fraction. The zero value detects it.
type Decimal string

// The decimal marks.
const (
	DecimalPoint Decimal = "point"
	DecimalComma Decimal = "comma"
)

// UnmarshalText accepts auto, point and comma.
func (d *Decimal) UnmarshalText(text []byte) error {
	return choose(d, text, DecimalPoint, DecimalComma)
}

// DateOrder is how to read 01/02/2024. The zero value detects it.
type DateOrder string

// The orders.
const (
	DayFirst   DateOrder = "dmy"
	MonthFirst DateOrder = "mdy"
)

// UnmarshalText accepts auto, dmy and mdy.
func (d *DateOrder) UnmarshalText(text []byte) error { return choose(d, text, DayFirst, MonthFirst) }

func choose[T ~string](dst *T, text []byte, choices ...T) error {
	switch word := T(strings.ToLower(string(text))); {
	case word == "" || word == "auto":
		*dst = ""
	case slices.Contains(choices, word):
		*dst = word
	default:
		return fmt.Errorf("%q is not one of auto, %s", text, join(choices))
	}
	return nil
}

func join[T ~string](words []T) string {
	list := make([]string, len(words))
	for i, word := range words {
		list[i] = string(word)
	}
	return strings.Join(list, ", ")
}
