//go:build slow

package answer

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/curvesweep/curvesweep/internal/testkit/planted"
	"github.com/curvesweep/curvesweep/internal/testkit/testenv"
	"github.com/curvesweep/curvesweep/test/rig"
)

func TestTheOtherPlantedGroupsAreFound(t *testing.T) {
	for _, family := range planted.Families {
		if viewOf[family.Name] == "" {
			t.Run(family.Name, func(t *testing.T) { findsPlanted(t, family.Name) })
		}
	}
}

func TestGapsThatLeaveAVariedMassAreNoted(t *testing.T) {
	if r := sweep(t, simulated(t, "ii"), ""); !strings.Contains(r.screen, "The largest cluster holds most of the curves") || len(r.answer.Solutions) < 2 {
		t.Error(r.screen)
	}
}

func TestTheStudiesRun(t *testing.T) {
	study := func(name, flags string, args ...string) *rig.Process {
		return rig.Start(t, rig.Command("go", append([]string{"run", "../../tools/" + name,
			"--coordinator", binaries.Coordinator, "--samples", "1", "--flags=" + flags}, args...)...))
	}
	study("paper", "--starts 5 --max-iter 10").Exits(0, `(?s)Scenario 1.*\| 0.1 \| 10 \| 0.9\d .*Scenario 2`)
	study("recommend", "--k 2 --alpha 0.1 --d 3,10 --starts 20", "--schemes", "iv", "../../examples/curves.csv").
		Exits(0, `\| 1 \(iv\) \| 2 \| 0.9\d \|`, `\| curves \| overlapping \| k2_\S+ \| 0.9\d `)
}

func TestManyFaultsMakeNoCluster(t *testing.T) {
	t.Parallel()
	for _, seed := range []int{7016, 7057} { // Each has dozens of curves in wrong units, or of pure noise.
		sample := planted.Gaussian.Draw(seed)
		r := sweep(t, written(t, sample), "")
		if wrong := sample.Judge(r.answer.Structure, r.assignments); wrong != "" {
			t.Errorf("%s: %s", wrong, r.screen)
		}
	}
}

func TestTheDefaultGridFindsTheGroupsAndTheOutliers(t *testing.T) {
	file := simulated(t, "iv")
	r := sweep(t, file, "--starts 10") // Only to save time: the grid is the default one.
	good, bad := outliers(r.assignments[:goodCurves]), outliers(r.assignments[goodCurves:])
	if r.winner["k"] != "2" || testenv.Number(t, r.winner, "ccr") < 0.9 || len(good) > 4 || len(bad) < 19 {
		t.Errorf("%v flags the good curves %v and the bad ones %v", r.winner, good, bad)
	}

	predicted := testenv.ParseCSV(t, coordinator(t, "predict", filepath.Join(r.dir, "model.json"), file).Exits(0).Stdout.String())
	for i, want := range r.assignments {
		for _, column := range []string{"cluster", "outlier", "outlier_score", "outlier_direction", "doubtful"} {
			if predicted[i][column] != want[column] {
				t.Fatalf("predict gives %v, want %v", predicted[i], want)
			}
		}
	}

	picked := finish(t, r.dir, coordinator(t, "report", r.dir, "--setting", "k3_alpha0.15_d10"))
	if picked.winner["k"] != "3" || picked.assignments[0]["p3"] == "" {
		t.Errorf("report --setting gave %v and %v", picked.winner, picked.assignments[0])
	}
	coordinator(t, "report", r.dir, "--setting", "k3").Exits(2, "k3_alpha0.15_d10")
	if back := finish(t, r.dir, coordinator(t, "report", r.dir)); back.files["assignments.csv"] != r.files["assignments.csv"] {
		t.Error("report without --setting did not bring back the recommendation")
	}
}
