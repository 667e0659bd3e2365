// Package input tests the real coordinator on files in the forms that users have them.
package input

import (
	"bytes"
	"encoding/csv"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/curvesweep/curvesweep/internal/testkit/testenv"
	"github.com/curvesweep/curvesweep/test/rig"
)

var programs testenv.Binaries

func TestMain(m *testing.M) { testenv.Main(m, &programs) }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

type outcome struct {
	code           int
	stdout, stderr string
}

func coordinator(t *testing.T, stdin []byte, args ...string) outcome {
	t.Helper()
	command := rig.Command(programs.Coordinator, args...)
	command.Stdin = bytes.NewReader(stdin)
	process := rig.Start(t, command)
	code := process.Wait()
	return outcome{code, process.Stdout.String(), process.Stderr.String()}
}

func (o outcome) succeeded(t *testing.T) outcome {
	t.Helper()
	if o.code != 0 {
		t.Fatalf("exit %d:\n%s", o.code, o.stderr)
	}
	return o
}

func (o outcome) says(t *testing.T, words ...string) {
	t.Helper()
	for _, word := range words {
		if !strings.Contains(strings.ReplaceAll(o.stderr, `\"`, `"`), word) {
			t.Errorf("%q is not in:\n%s", word, o.stderr)
		}
	}
}

// folder is the output of a sweep that succeeded.
type folder struct {
	outcome
	dir string
}

// quick is one small setting, named quickSetting.
const (
	quick        = "--q 2,3 --alpha 0.1 --d 1 --starts 8 --no-refine"
	quickSetting = "settings/k2_alpha0.1_d1/"
)

func sweep(t *testing.T, flags string, files ...string) folder {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "out")
	args := slices.Concat([]string{"run", "--out", dir}, strings.Fields(flags), files)
	return folder{coordinator(t, nil, args...).succeeded(t), dir}
}

func (f folder) path(name string) string { return filepath.Join(f.dir, filepath.FromSlash(name)) }

func (f folder) table(name string) table { return readTable(f.path(name)) }

func predict(t *testing.T, model string, args ...string) table {
	t.Helper()
	return parseTable(coordinator(t, nil, append([]string{"predict", model}, args...)...).succeeded(t).stdout)
}

// table is a CSV file with its header.
type table [][]string

func parseTable(text string) table { return must(csv.NewReader(strings.NewReader(text)).ReadAll()) }

func readTable(path string) table { return parseTable(string(must(os.ReadFile(path)))) }

func (t table) column(name string) (cells []string) {
	for _, row := range t[1:] {
		cells = append(cells, row[slices.Index(t[0], name)])
	}
	return cells
}

func (t table) highest(name string) (best float64) {
	for _, cell := range t.column(name) {
		best = max(best, must(strconv.ParseFloat(cell, 64)))
	}
	return best
}

// mapped changes every cell.
func (t table) mapped(change func(row, column int, cell string) string) table {
	changed := make(table, len(t))
	for i, row := range t {
		for j, cell := range row {
			changed[i] = append(changed[i], change(i, j, cell))
		}
	}
	return changed
}

func (t table) text(separator string) string {
	var text strings.Builder
	for _, row := range t {
		text.WriteString(strings.Join(row, separator) + "\n")
	}
	return text.String()
}

func (t table) csv() string { return t.text(",") }

func save(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func shared(t *testing.T, name string) string {
	t.Helper()
	return testenv.Shared(t, "data/"+name)
}

// simulated is 60 good curves and some bad ones, with the columns id and label and 26 points.
func simulated(t *testing.T) (thinned table) {
	t.Helper()
	out := coordinator(t, nil, "simulate", "--scenario", "1", "--contamination", "iv", "--n", "60").succeeded(t)
	for i, row := range parseTable(out.stdout) {
		thinned = append(thinned, slices.Clone(row[:2]))
		for j := 2; j < len(row); j += 4 {
			thinned[i] = append(thinned[i], row[j])
		}
	}
	return thinned
}

// agreement is the share of curves in the same cluster, of two whose numbers may be swapped.
func agreement(a, b table) float64 {
	clusters := map[string]string{}
	for i, cluster := range b.column("cluster") {
		clusters[b[i+1][0]] = cluster
	}
	same := 0
	for i, cluster := range a.column("cluster") {
		if clusters[a[i+1][0]] == cluster {
			same++
		}
	}
	return float64(max(same, len(a)-1-same)) / float64(len(a)-1)
}
