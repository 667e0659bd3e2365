package read

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/read/notation"
	"github.com/curvesweep/curvesweep/internal/sys/usage"
)

// checkOutcome holds a read to its promises: a usage error, or well-formed curves.
func checkOutcome(t *testing.T, set *curves.Set, err error) {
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
				if !(max(math.Abs(arg), math.Abs(curve.Values[i])) <= math.MaxFloat64) || i > 0 && arg <= curve.Args[i-1] {
					t.Fatalf("bad curve %v", curve)
				}
			}
		}
	}
}

var fuzzOptions = []curves.Options{
	{}, daily, {Layout: curves.Rows}, {Layout: curves.Columns}, {Layout: curves.Long}, {Period: span("3")}, {Period: span("1mo"), Dates: curves.DayFirst},
	{Align: true}, {Header: curves.NoHeader}, {Header: curves.WithHeader, Decimal: curves.DecimalComma}, {IDColumn: "2", LabelColumn: "1"},
	{ValueColumns: []string{"3", "4"}, AverageRepeats: true}, {Layout: curves.Columns, Period: span("24h")}, {Layout: curves.Long, Period: span("1h")},
	{IgnoreColumns: []string{"1", "2"}}, {ArgumentColumn: "1", ChannelColumn: "2"}, {IDColumn: noColumn, LabelColumn: noColumn},
	{Blocks: []string{"2", "1"}}, {Trained: &curves.Options{}}, {Period: span("1y")},
}

func FuzzRead(f *testing.F) {
	for i, c := range slices.Concat(textReadings, wideReadings, longReadings, seriesReadings, formatReadings) {
		f.Add(c.text, uint8(0))
		f.Add(c.text, uint8(1+i%(len(fuzzOptions)-1)))
	}
	for _, c := range slices.Concat(textRefusals, layoutRefusals, seriesRefusals) {
		f.Add(c.text, uint8(1))
	}
	for _, text := range []string{inRows, inColumns, "OD\n" + inRows + "\nGFP\n" + inRows, "y,m,day,hour,v\n2031,5,6,24,1\n"} {
		f.Add(preamble+text+footer, uint8(0))
	}
	f.Add(bareWorkbook(bareSheet), uint8(0))
	f.Fuzz(func(t *testing.T, text string, options uint8) {
		set, err := readText(text, fuzzOptions[int(options)%len(fuzzOptions)])
		checkOutcome(t, set, err)
	})
}

// randomTable has columns of the kinds that the detection looks at, in any order and with some
// stray cells. Mutating bytes seldom gets that far.
func randomTable(rng *rand.Rand) string {
	pick := func(list string) string {
		items := strings.Split(list, "|")
		return items[rng.IntN(len(items))]
	}
	kinds := []func(row int) string{
		strconv.Itoa,
		func(row int) string { return strconv.Itoa(row % 3) },
		func(row int) string { return "s" + strconv.Itoa(row/3) },
		func(row int) string { return fmt.Sprintf("2024-01-%02d", 1+row/2) },
		func(row int) string { return fmt.Sprintf("2024-01-%02dT%02d:00Z", 1+row/3, row%3) },
		func(row int) string { return fmt.Sprintf("%02d:00", (22+row)%24) },
		func(int) string { return fmt.Sprintf("%.2f", rng.NormFloat64()) },
		func(int) string { return strconv.Itoa(rng.IntN(50)) },
		func(int) string { return pick("|NA|x") },
	}
	rows := make([][]string, 1+rng.IntN(13))
	for j := range 1 + rng.IntN(7) {
		kind, name := kinds[rng.IntN(len(kinds))], pick("id|label|t|hour|date|year|month|day|min|Time|Temp|period|value|channel||X|a|#|#|X#|#nm|s#|0#:00|2024-01-1#")
		rows[0] = append(rows[0], strings.ReplaceAll(name, "#", strconv.Itoa(j)))
		for i := 1; i < len(rows); i++ {
			if rows[i] = append(rows[i], kind(i-1)); rng.IntN(60) == 0 {
				rows[i][j] = pick("|label|Total|# x|1e308|-1e308|1e-320|1704067200|Jan")
			}
		}
	}
	separator, text := pick(",|,|;|\t| "), ""
	for _, row := range rows[rng.IntN(5)/4:] {
		text = fmt.Sprintln(text + strings.Join(row, separator))
		if rng.IntN(12) == 0 {
			text += pick("|Page 1|Gain: 5|"+strings.Join(rows[0], pick(",|;"))) + "\n"
		}
	}
	if rng.IntN(4) == 0 {
		return text + pick("|\n|\nGFP\n") + text
	}
	return text
}

func TestRandomTables(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		set, err := readText(randomTable(rng), fuzzOptions[rng.IntN(len(fuzzOptions))])
		checkOutcome(t, set, err)
	}
}

// FuzzTables draws whole tables, with titles and blocks, from a seed.
func FuzzTables(f *testing.F) {
	f.Add(uint64(1), uint8(0))
	f.Fuzz(func(t *testing.T, seed uint64, options uint8) {
		set, err := readText(randomTable(rand.New(rand.NewPCG(seed, 0))), fuzzOptions[int(options)%len(fuzzOptions)])
		checkOutcome(t, set, err)
	})
}

func FuzzNumPy(f *testing.F) {
	f.Add("<f2", true, "2, 2", []byte("12345678"))
	f.Add("|i1", false, "2, 1, 4", []byte("12345678"))
	f.Fuzz(func(t *testing.T, kind string, fortran bool, shape string, data []byte) {
		set, err := readText(npyFile(kind, map[bool]string{true: "True", false: "False"}[fortran], shape, little, data), none)
		checkOutcome(t, set, err)
	})
}

func FuzzARFF(f *testing.F) {
	for _, c := range formatReadings {
		if _, declarations, found := strings.Cut(c.text, "@attribute"); found {
			f.Add(declarations)
		}
	}
	f.Fuzz(func(t *testing.T, declarations string) {
		set, err := readText("@relation r\n@attribute"+declarations, none)
		checkOutcome(t, set, err)
	})
}

// FuzzSheet gets past the archive's checksums, which stop nearly all of FuzzRead's workbooks.
func FuzzSheet(f *testing.F) {
	f.Add(bareSheet)
	f.Fuzz(func(t *testing.T, sheet string) {
		set, err := readText(bareWorkbook(sheet), curves.Options{})
		checkOutcome(t, set, err)
	})
}

func FuzzCell(f *testing.F) {
	for _, cell := range []string{"1.234,5", "-1e-3", "X.1.5", "2005-02-23T14:30:00+01:00", "8:00 PM", "Feb 23, 2005", "1.02:00:00", "08:00 - 09:00", "85+"} {
		f.Add(cell)
	}
	f.Fuzz(func(t *testing.T, cell string) {
		notation.Spell(cell)
		notation.ClassStart(cell)
		if plain, ok := notation.PlainTime(cell); ok && notation.KindOf(plain) != notation.Time {
			t.Errorf("%q became %q, which is no time", cell, plain)
		}
		x, ok := notation.ParseNumber(cell, curves.DecimalPoint, true)
		if want, err := strconv.ParseFloat(cell, 64); ok && err == nil && x != want {
			t.Errorf("%q read as %v, want %v", cell, x, want)
		}
	})
}
