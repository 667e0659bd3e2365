package input

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// form is a wide table with an id and a label column, as someone else would have saved it.
type form struct {
	file, content string
	// positional says that the form loses the argument values, so that it suits an even grid only.
	positional bool
}

func (t table) without(columns ...int) (kept table) {
	for _, row := range t {
		kept = append(kept, nil)
		for j, cell := range row {
			if !slices.Contains(columns, j) {
				kept[len(kept)-1] = append(kept[len(kept)-1], cell)
			}
		}
	}
	return kept
}

func (t table) transposed() table {
	turned := make(table, len(t[0]))
	for _, row := range t {
		for j, cell := range row {
			turned[j] = append(turned[j], cell)
		}
	}
	return turned
}

func (t table) headed(rename func(arg string) string) table {
	return t.mapped(func(row, column int, cell string) string {
		if row == 0 && column >= 2 {
			return rename(cell)
		}
		return cell
	})
}

// numbered puts a column of row numbers with no name in front.
func (t table) numbered(first int) table {
	indexed := table{append([]string{""}, t[0]...)}
	for i, row := range t[1:] {
		indexed = append(indexed, append([]string{strconv.Itoa(first + i)}, row...))
	}
	return indexed
}

// long has the columns id, label, argument and value, under these names.
func (t table) long(names ...string) table {
	points := table{names}
	for _, row := range t[1:] {
		for j := 2; j < len(row); j++ {
			points = append(points, []string{row[0], row[1], t[0][j], row[j]})
		}
	}
	return points
}

// shuffled mixes the rows of a long table, except for each curve's first, which set the curves' order.
func (t table) shuffled() table {
	firsts, rest := table{t[0]}, table{}
	for i, row := range t[1:] {
		if row[0] != t[i][0] {
			firsts = append(firsts, row)
		} else {
			rest = append(rest, row)
		}
	}
	rand.New(rand.NewPCG(1, 2)).Shuffle(len(rest), func(i, j int) { rest[i], rest[j] = rest[j], rest[i] })
	return append(firsts, rest...)
}

func (t table) reversedFrom(column int) table {
	return t.mapped(func(row, j int, cell string) string {
		if j < column {
			return cell
		}
		return t[row][len(t[row])-1-j+column]
	})
}

func (t table) workbook() string {
	f := excelize.NewFile()
	defer f.Close()
	for i, row := range t {
		var cells []any
		for _, cell := range row {
			if x, err := strconv.ParseFloat(cell, 64); err == nil {
				cells = append(cells, x)
			} else if at, err := time.Parse(time.DateTime, cell); err == nil {
				cells = append(cells, at)
			} else {
				cells = append(cells, cell)
			}
		}
		if err := f.SetSheetRow("Sheet1", fmt.Sprint("A", i+1), &cells); err != nil {
			panic(err)
		}
	}
	return must(f.WriteToBuffer()).String()
}

func (t table) series() string {
	text := "@problemName test\n@timeStamps true\n@classLabel true\n@data\n"
	for _, row := range t[1:] {
		var points []string
		for j := 2; j < len(row); j++ {
			points = append(points, "("+t[0][j]+","+row[j]+")")
		}
		text += strings.Join(points, ",") + ":" + row[1] + "\n"
	}
	return text
}

func gzipped(text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	must(w.Write([]byte(text)))
	w.Close()
	return packed.String()
}

func forms(t table) []form {
	plain, long := t.csv(), t.long("id", "label", "time", "value")
	inR := t.headed(func(arg string) string { return "X" + arg }).numbered(1).mapped(func(row, column int, cell string) string {
		if row == 0 || column <= 2 {
			return `"` + cell + `"`
		}
		return cell
	})
	clock := t.headed(func(arg string) string {
		minutes := int(math.Round(must(strconv.ParseFloat(arg, 64)) * 60))
		return fmt.Sprintf("%02d:%02d", minutes/60, minutes%60)
	})
	return []form{
		{file: "tabs.tsv", content: t.text("\t")},
		{file: "spaces.txt", content: t.mapped(func(_, _ int, cell string) string { return cmp.Or(cell, "NA") }).text("  ")},
		{file: "book.xlsx", content: t.workbook()},
		{file: "packed.csv.gz", content: gzipped(plain)},
		{file: "-", content: plain},
		{file: "bom-crlf.csv", content: "\ufeff" + strings.ReplaceAll(plain, "\n", "\r\n")},
		{file: "utf16.txt", content: must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(t.text("\t")))},
		{file: "cp1252.csv", content: must(charmap.Windows1252.NewEncoder().String("Größen in µm\n" + plain))},
		{file: "semicolons.csv", content: strings.ReplaceAll(t.text(";"), ".", ",")},
		{file: "untidy.csv", content: "Measurements, final\n\n" + strings.ReplaceAll(plain, "\n", ",\n\n") + ",,,\n"},
		{file: "write.csv", content: inR.csv()},
		{file: "write.table", content: strings.TrimPrefix(inR.text(" "), `"" `)},
		{file: "pandas.csv", content: t.numbered(0).csv()},
		{file: "nm.csv", content: t.headed(func(arg string) string { return arg + "nm" }).csv()},
		{file: "yr.csv", content: t.headed(func(arg string) string { return arg + " yr" }).csv()},
		{file: "clock.csv", content: clock.csv()},
		{file: "descending.csv", content: t.reversedFrom(2).csv()},
		{file: "columns.csv", content: strings.Replace(t.without(1).transposed().csv(), "id", "t", 1)},
		{file: "transposed.csv", content: t.transposed().csv()},
		{file: "bare-columns.csv", content: t.without(1).transposed()[1:].csv()},
		{file: "long.csv", content: long.csv()},
		{file: "long-shuffled.csv", content: t.long("wer", "label", "wann", "wert").shuffled().reversedFrom(0).csv()},
		{file: "bare-long.txt", content: long.without(1)[1:].text(" ")},
		{file: "sktime.ts", content: t.series()},
		{file: "no-header.csv", content: t[1:].csv(), positional: true},
		{file: "Set_TRAIN.tsv", content: t.without(0)[1:].text("\t"), positional: true},
	}
}

// checkSameWinners holds every number in the winners and the clusters to those of the clean file.
func checkSameWinners(t *testing.T, got, want folder) {
	t.Helper()
	for name, columns := range map[string][]string{
		"winners.csv":                    {"setting", "q", "loglik", "bic"},
		quickSetting + "assignments.csv": {"cluster", "trimmed"},
	} {
		for _, column := range columns {
			if a, b := got.table(name).column(column), want.table(name).column(column); !slices.Equal(a, b) {
				t.Errorf("%s of %s is %v, want %v\n%s", column, name, a, b, got.stderr)
			}
		}
	}
}

func (f form) path(t *testing.T) string {
	t.Helper()
	if f.file == "-" {
		return f.file
	}
	return save(t, f.file, f.content)
}

func TestEveryFormGivesTheCleanFilesWinners(t *testing.T) {
	t.Parallel()
	for name, evenGrid := range map[string]bool{"growth.csv": false, "nox.csv": true} {
		path := shared(t, name)
		clean := sweep(t, quick, path)
		for _, f := range forms(readTable(path)) {
			if f.positional && !evenGrid {
				continue
			}
			t.Run(name+"/"+f.file, func(t *testing.T) {
				t.Parallel()
				dir := filepath.Join(t.TempDir(), "out")
				args := append([]string{"run", f.path(t), "--out", dir}, strings.Fields(quick)...)
				checkSameWinners(t, folder{coordinator(t, []byte(f.content), args...).succeeded(t), dir}, clean)
			})
		}
	}
}

func TestPredictReadsEveryForm(t *testing.T) {
	t.Parallel()
	hour := -1
	data := simulated(t).headed(func(string) string { hour++; return strconv.Itoa(hour) })
	path := save(t, "clean.csv", data.csv())
	model := sweep(t, quick, path).path("model.json")
	want := predict(t, model, path)
	for _, f := range forms(data) {
		got := parseTable(coordinator(t, []byte(f.content), "predict", model, f.path(t)).succeeded(t).stdout)
		if got.without(0).csv() != want.without(0).csv() {
			t.Errorf("%s: got %v, want %v", f.file, got[1], want[1])
		}
	}
}

func TestNOxAsAnHourlySeries(t *testing.T) {
	t.Parallel()
	path := shared(t, "nox.csv")
	clean, points := sweep(t, quick, path), readTable(path).long("", "", "", "")[1:]
	stamped := func(layout string) table {
		series := table{{"timestamp", "nox"}}
		for _, p := range points {
			at := must(time.Parse("2006-01-02 15", p[0]+" "+p[2]))
			series = append(series, []string{at.Format(layout), p[3]})
		}
		return series
	}
	for file, content := range map[string]string{
		"iso.csv":    stamped("2006-01-02T15:04:05").csv(),
		"german.csv": stamped("02.01.2006 15:04").text(";"),
		"us.csv":     stamped("1/2/2006 3:04 PM").csv(),
		"book.xlsx":  stamped(time.DateTime).workbook(),
	} {
		got := sweep(t, quick+" --period 24h", save(t, file, content))
		checkSameWinners(t, got, clean)
		if want := must(os.ReadFile(clean.path(quickSetting + "assignments.csv"))); got.table(quickSetting+"assignments.csv").csv() != string(want) {
			t.Errorf("%s: the assignments differ", file)
		}
		// The model remembers the period, and still takes the wide form.
		if a, b := predict(t, got.path("model.json"), save(t, file, content)), predict(t, got.path("model.json"), path); a.csv() != b.csv() {
			t.Errorf("%s: predict gives %v for the series and %v for the table", file, a[1], b[1])
		}
	}
}
