package answer

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/internal/testkit/csvtable"
	"github.com/curvesweep/curvesweep/internal/testkit/testenv"
	"github.com/curvesweep/curvesweep/test/rig"
)

var binaries testenv.Binaries

func TestMain(m *testing.M) { testenv.Main(m, &binaries) }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func coordinator(t *testing.T, args ...string) *rig.Process {
	t.Helper()
	return rig.Start(t, rig.Command(binaries.Coordinator, args...))
}

func simulated(t *testing.T, scheme string) string {
	t.Helper()
	file := filepath.Join(t.TempDir(), "curves.csv")
	coordinator(t, "simulate", "--scenario", "1", "--contamination", scheme, "--out", file).Exits(0)
	return file
}

// edited changes the lines of a file, of which the first is the header.
func edited(t *testing.T, file string, edit func(lines []string) []string) string {
	t.Helper()
	text, err := os.ReadFile(file)
	must(t, err)
	file = filepath.Join(t.TempDir(), "edited.csv")
	must(t, os.WriteFile(file, []byte(strings.Join(edit(strings.Fields(string(text))), "\n")+"\n"), 0o600))
	return file
}

// result is what a command left in a folder and on the screen.
type result struct {
	dir, screen string
	files       rig.Files
	winner      csvtable.Row
	assignments csvtable.Table
	summary     struct {
		Recommended, Command string
		Fits                 int
		NewFits              int `json:"new_fits"`
		SampleFits           int `json:"sample_fits"`
		Options              map[string]string
	}
	answer struct {
		Structure findings.Structure
		Solutions []struct{ Setting string }
	}
}

func sweep(t *testing.T, file, flags string) result {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "out")
	return finish(t, dir, coordinator(t, append([]string{"run", file, "--out", dir}, strings.Fields(flags)...)...))
}

func finish(t *testing.T, dir string, process *rig.Process) result {
	t.Helper()
	screen := strings.Join(strings.Fields(process.Exits(0).Stdout.String()), " ")
	r := result{dir: dir, screen: screen, files: rig.ReadAll(t, dir)}
	must(t, json.Unmarshal([]byte(r.files["summary.json"]), &r.summary))
	must(t, json.Unmarshal([]byte(r.files["summary.json"]), &struct{ Answer any }{&r.answer}))
	for _, winner := range testenv.ParseCSV(t, r.files["winners.csv"]) {
		if winner["setting"] == r.summary.Recommended {
			r.winner = winner
		}
	}
	r.assignments = testenv.ParseCSV(t, r.files["assignments.csv"])
	return r
}

func outliers(rows csvtable.Table) []string {
	var ids []string
	for _, r := range rows {
		if r["outlier"] == "true" {
			ids = append(ids, r["id"])
		}
	}
	return ids
}
