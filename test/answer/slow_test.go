//go:build slow

package answer

import (
	"strings"
	"testing"

	"github.com/curvesweep/curvesweep/internal/testkit/planted"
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
