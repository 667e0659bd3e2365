package input

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const (
	misread      = "testdata/misread/"
	misreadFlags = "--nbasis 6 --q 1,1 --alpha 0.1 --d 10 --starts 4 --no-refine"
	earlierRules = "rules of the earlier release"
)

func sameVerdicts(t *testing.T, got table) {
	t.Helper()
	want := readTable(misread + "predicted.csv")
	for _, name := range []string{"id", "cluster", "trimmed"} {
		if !slices.Equal(got.column(name), want.column(name)) {
			t.Errorf("%s: got %q, and the release gave %q", name, got.column(name), want.column(name))
		}
	}
}

func TestASweepOfAMisreadFileResumesAsItWas(t *testing.T) {
	t.Parallel()
	dir := filepath.Dir(save(t, "sweep.db", string(must(os.ReadFile(misread+"sweep.db")))))
	for range 2 { // the first run writes the setup anew
		coordinator(t, nil, append([]string{"run", misread + "plate.csv", "--out", dir}, strings.Fields(misreadFlags)...)...).succeeded(t).says(t, earlierRules, "25 curves")
		sameVerdicts(t, readTable(filepath.Join(dir, "assignments.csv")))
	}
	sameVerdicts(t, predict(t, filepath.Join(dir, "model.json"), misread+"plate.csv"))
}

func TestAModelOfAMisreadFilePredictsAsItDid(t *testing.T) {
	t.Parallel()
	out := coordinator(t, must(os.ReadFile(misread+"plate.csv")), "predict", misread+"model.json", "-").succeeded(t)
	out.says(t, earlierRules)
	sameVerdicts(t, parseTable(out.stdout))
}

func TestANewSweepAndItsModelUseTodaysRules(t *testing.T) {
	t.Parallel()
	fresh := sweep(t, misreadFlags, misread+"plate.csv")
	for _, ids := range [][]string{fresh.table("assignments.csv").column("id"), predict(t, fresh.path("model.json"), misread+"plate.csv").column("id")} {
		if len(ids) != 24 || ids[0] != "A1" {
			t.Errorf("the curves are %q", ids)
		}
	}
}
