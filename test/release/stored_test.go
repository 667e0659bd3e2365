package release

import (
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/curvesweep/curvesweep/internal/testkit/csvtable"
	"github.com/curvesweep/curvesweep/internal/testkit/testenv"
	"github.com/curvesweep/curvesweep/test/rig"
)

// A fixture is a folder that the release wrote.
type fixture struct {
	name string
	// file and flags are those of the release's run, and fresh has other curves of the same kind.
	file, flags, fresh string
	// ending names the fixture in which the release ran this sweep to its end.
	ending string
}

const pilotedGrid = "--k 1,2 --dims stable --alpha 0.05,0.1 --d 10 --starts 16"

var fixtures = []fixture{
	{name: "finished", file: "curves.csv", flags: pilotedGrid, fresh: "new-curves.csv", ending: "finished"},
	{name: "pilot", file: "curves.csv", flags: pilotedGrid, ending: "finished"},
	{name: "refinement", file: "curves.csv", flags: pilotedGrid, ending: "finished"},
	{name: "channels", file: "channels.csv", fresh: "new-channels.csv", ending: "channels",
		flags: "--value-column flow --value-column heat --nbasis 5 --k 1,2 --dims 1-2 --alpha 0.1 --d1 10 --d2 2,10 --starts 10"},
	{name: "days", file: "days.csv", fresh: "new-days.csv", ending: "days",
		flags: "--period 24h --period-start 6h --timezone UTC --missing=-999 --ignore-column note --argument-column time --average-repeats " +
			"--basis fourier --nbasis 5 --transform log --derivative 1 --q 1,2 --alpha 0.1 --d 10 --starts 10 --no-refine"},
}

const fixtureRoot = "testdata/sweeps"

func eachFixture(t *testing.T, test func(*testing.T, fixture)) {
	t.Parallel()
	for _, f := range fixtures {
		t.Run(f.name, func(t *testing.T) {
			t.Parallel()
			test(t, f)
		})
	}
}

func (f fixture) released(t *testing.T, name string) string {
	t.Helper()
	return read(t, fixtureRoot, f.name, name)
}

// copyStore makes a folder with the store alone, so that every output in it is new.
func (f fixture) copyStore(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "sweep.db"), []byte(f.released(t, "sweep.db")), 0o600))
	return dir
}

// storedFits has a line for each fit in the store.
func storedFits(t *testing.T, dir string) []string {
	t.Helper()
	return query(t, dir, `SELECT json_array(series, number, k, alpha, d1, d2, q, move, status, loglik, sound, iterations, kernel) FROM fits`)
}

// keepsItsFits requires every fit of the release as it was, and counts those that came since.
func (f fixture) keepsItsFits(t *testing.T, dir string) (added int) {
	t.Helper()
	before, after := storedFits(t, f.copyStore(t)), storedFits(t, dir)
	if lost := lacking(after, before); len(lost) > 0 {
		t.Errorf("%d of the %d stored fits are lost or changed, such as %s", len(lost), len(before), lost[0])
	}
	return len(after) - len(before)
}

type summary struct {
	State       string `json:"state"`
	Curves      int    `json:"curves"`
	LeftOut     int    `json:"curves_left_out"`
	Fits        int    `json:"fits"`
	NewFits     int    `json:"new_fits"`
	Iterations  int    `json:"iterations"`
	Recommended string `json:"recommended"`
	Pilot       struct {
		Limit  int `json:"limit"`
		Trials [3]struct {
			K         int  `json:"k"`
			Dimension int  `json:"dimension"`
			Settled   bool `json:"settled"`
		} `json:"trials"`
	} `json:"pilot"`
}

func TestStatusReadsAReleasedFolder(t *testing.T) {
	type leader struct {
		Setting, Q  string
		LogLik, BIC float64
		Finished    bool
	}
	type status struct {
		State            string
		Fits, Iterations int
		Leaders          []leader
	}
	eachFixture(t, func(t *testing.T, f fixture) {
		dir := f.copyStore(t)
		got, want := decode[status](t, coordinator(t, "status --json", dir)), decode[status](t, f.released(t, "status.json"))
		if got.State != want.State || got.Fits != want.Fits || got.Iterations != want.Iterations || !slices.Equal(got.Leaders, want.Leaders) {
			t.Errorf("the status is\n%+v\nand was\n%+v", got, want)
		}
		if text := coordinator(t, "status", dir); !strings.Contains(text, want.Leaders[0].Setting) {
			t.Errorf("the first leader is not in:\n%s", text)
		}
		f.keepsItsFits(t, dir)
	})
}

func TestReportRepeatsTheReleasedOutputs(t *testing.T) {
	eachFixture(t, func(t *testing.T, f fixture) {
		dir := f.copyStore(t)
		coordinator(t, "report", dir)
		for name, want := range rig.ReadAll(t, filepath.Join(fixtureRoot, f.name)) {
			if path.Ext(name) == ".csv" && path.Base(name) != "predicted.csv" {
				sameTable(t, name, read(t, dir, name), want, rounding)
			}
		}
		if got, want := decode[summary](t, read(t, dir, "summary.json")), decode[summary](t, f.released(t, "summary.json")); got != want {
			t.Errorf("the summary is\n%+v\nand was\n%+v", got, want)
		}
		if added := f.keepsItsFits(t, dir); added != 0 {
			t.Errorf("report added %d fits", added)
		}
		if f.fresh != "" {
			sameTable(t, "predict", coordinator(t, "predict", filepath.Join(dir, "model.json"), f.fresh), f.released(t, "predicted.csv"), rounding)
		}
	})
}

func TestRunGoesOnFromAReleasedFolder(t *testing.T) {
	eachFixture(t, func(t *testing.T, f fixture) {
		t.Run("with the same flags", func(t *testing.T) { f.resume(t, f.flags) })
		t.Run("with the flags that it remembers", func(t *testing.T) { f.resume(t, "") })
	})
}

// resume leaves the choice of answer open, and allows further settings and fits.
func (f fixture) resume(t *testing.T, flags string) {
	dir := f.copyStore(t)
	coordinator(t, "run "+f.file+" --local-workers 1 "+flags+" --out", dir)

	got, before := decode[summary](t, read(t, dir, "summary.json")), decode[summary](t, f.released(t, "summary.json"))
	added := f.keepsItsFits(t, dir)
	if reused := got.Fits - got.NewFits; got.State != "done" || reused < before.Fits || got.NewFits > added {
		t.Errorf("the sweep is %s, reused %d of the %d stored fits, and ran %d fits to add %d", got.State, reused, before.Fits, got.NewFits, added)
	}

	winners := testenv.ReadCSV(t, dir, "winners.csv")
	for _, want := range testenv.ReadCSV(t, fixtureRoot, f.ending, "winners.csv") {
		at := slices.IndexFunc(winners, func(row csvtable.Row) bool { return row["setting"] == want["setting"] })
		if at < 0 {
			t.Errorf("%s has no winner", want["setting"])
			continue
		}
		sameRow(t, "winners.csv", winners[at], want, convergence, "k", "alpha", "d1", "d2", "q", "loglik", "params", "bic", "trimmed", "ccr", "ari")
		name := path.Join("settings", want["setting"], "assignments.csv")
		sameTable(t, name, read(t, dir, name), read(t, fixtureRoot, f.ending, name), 0, "id", "cluster", "trimmed")
	}
}

func TestPredictRepeatsTheReleasedVerdicts(t *testing.T) {
	t.Parallel()
	for _, f := range fixtures {
		if f.fresh == "" {
			continue
		}
		for _, folder := range []string{f.name, f.name + "/settings/k2_alpha0.1_d10"} {
			model, err := filepath.Abs(filepath.Join(fixtureRoot, folder, "model.json"))
			must(t, err)
			for file, want := range map[string]string{f.fresh: "predicted.csv", f.file: "assignments.csv"} {
				sameTable(t, folder+" on "+file, coordinator(t, "predict", model, file), read(t, fixtureRoot, folder, want), rounding)
			}
		}
	}
}
