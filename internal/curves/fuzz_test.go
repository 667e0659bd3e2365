package curves

import (
	"math"
	"slices"
	"strconv"
	"testing"

	"github.com/curvesweep/curvesweep/internal/usage"
)

// checkOutcome holds a read to its promises: a usage error, or well-formed curves.
func checkOutcome(t *testing.T, set *Set, err error) {
	t.Helper()
	if err != nil {
		if !usage.Is(err) {
			t.Fatalf("not a usage error: %v", err)
		}
		return
	}
	if len(set.IDs) == 0 || len(set.Channels) == 0 || set.Labels != nil && len(set.Labels) != len(set.IDs) {
		t.Fatalf("%d ids, %d labels, %d channels", len(set.IDs), len(set.Labels), len(set.Channels))
	}
	for _, channel := range set.Channels {
		if len(channel.Curves) != len(set.IDs) {
			t.Fatalf("%d curves for %d ids", len(channel.Curves), len(set.IDs))
		}
		for _, curve := range channel.Curves {
			if len(curve.Args) != len(curve.Values) {
				t.Fatalf("uneven curve %v", curve)
			}
			for i, arg := range curve.Args {
				if math.IsNaN(arg-arg) || math.IsNaN(curve.Values[i]-curve.Values[i]) || i > 0 && arg <= curve.Args[i-1] { //nolint:staticcheck // x-x is NaN unless x is finite
					t.Fatalf("bad curve %v", curve)
				}
			}
		}
	}
}

var fuzzOptions = []Options{
	{}, daily, {Layout: Rows}, {Layout: Columns}, {Layout: Long}, {Period: span("3")}, {Period: span("1mo"), Dates: DayFirst},
	{Align: true}, {Header: NoHeader}, {Header: WithHeader, Decimal: DecimalComma}, {IDColumn: "2", LabelColumn: "1"},
	{ValueColumns: []string{"3", "4"}, AverageRepeats: true}, {Layout: Columns, Period: span("24h")}, {Layout: Long, Period: span("1h")},
	{IgnoreColumns: []string{"1", "2"}}, {ArgumentColumn: "1", ChannelColumn: "2"}, {IDColumn: noColumn, LabelColumn: noColumn},
}

func FuzzRead(f *testing.F) {
	for i, c := range slices.Concat(textReadings, wideReadings, longReadings, seriesReadings) {
		f.Add(c.text, uint8(0))
		f.Add(c.text, uint8(1+i%(len(fuzzOptions)-1)))
	}
	for _, c := range slices.Concat(textRefusals, layoutRefusals, seriesRefusals) {
		f.Add(c.text, uint8(1))
	}
	f.Add(bareWorkbook(bareSheet), uint8(0))
	f.Fuzz(func(t *testing.T, text string, options uint8) {
		set, err := readText(text, fuzzOptions[int(options)%len(fuzzOptions)])
		checkOutcome(t, set, err)
	})
}

// FuzzSheet gets past the archive's checksums, which stop nearly all of FuzzRead's workbooks.
func FuzzSheet(f *testing.F) {
	f.Add(bareSheet)
	f.Fuzz(func(t *testing.T, sheet string) {
		set, err := readText(bareWorkbook(sheet), Options{})
		checkOutcome(t, set, err)
	})
}

func FuzzCell(f *testing.F) {
	for _, cell := range []string{"1.234,5", "-1e-3", "X.1.5", "2005-02-23T14:30:00+01:00", "8:00 PM", "Feb 23, 2005"} {
		f.Add(cell)
	}
	f.Fuzz(func(t *testing.T, cell string) {
		spell(cell)
		x, ok := parseNumber(cell, DecimalPoint, true)
		if want, err := strconv.ParseFloat(cell, 64); ok && err == nil && x != want {
			t.Errorf("%q read as %v, want %v", cell, x, want)
		}
	})
}
