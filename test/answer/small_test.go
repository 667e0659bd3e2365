package answer

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/internal/testkit/planted"
	"github.com/curvesweep/curvesweep/internal/testkit/testenv"
)

// twoGroups has 60 curves, which alternate between the groups.
func twoGroups(points int, value func(rng *rand.Rand, own [2]float64, group, at float64) float64) *planted.Sample {
	rng, sample := rand.New(rand.NewPCG(1, 2)), &planted.Sample{Truth: findings.Separated}
	for i := range 60 {
		curve, own := make([]float64, points), [2]float64{rng.NormFloat64(), rng.NormFloat64()}
		for j := range curve {
			curve[j] = value(rng, own, float64(i%2), float64(j))
		}
		sample.Curves, sample.Groups = append(sample.Curves, curve), append(sample.Groups, i%2)
	}
	return sample
}

func TestCurvesWithLittleToThemAreClustered(t *testing.T) {
	for name, sample := range map[string]*planted.Sample{
		"three points": twoGroups(3, func(rng *rand.Rand, _ [2]float64, group, at float64) float64 {
			return 3*group*at + 0.3*rng.NormFloat64()
		}),
		"constants": twoGroups(12, func(_ *rand.Rand, own [2]float64, group, _ float64) float64 { return 20*group + own[0] }),
		"straight lines": twoGroups(10, func(_ *rand.Rand, own [2]float64, group, at float64) float64 {
			return own[0] + (2*group+0.1*own[1])*at
		}),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := sweep(t, written(t, sample), "")
			if wrong := sample.Judge(r.answer.Structure, r.assignments); wrong != "" {
				t.Errorf("%s: %s", wrong, r.screen)
			}
		})
	}
}

func TestTheMeansShowASpikeThatSmoothingLoses(t *testing.T) {
	t.Parallel()
	sample := twoGroups(80, func(rng *rand.Rand, own [2]float64, group, at float64) float64 {
		return 20*group + 0.2*own[0] + 0.2*rng.NormFloat64() + 8*max(0, 1-at)
	})
	for _, cluster := range testenv.ParseCSV(t, sweep(t, written(t, sample), "").files["clusters.csv"]) {
		if spike := cluster.Number("0") - cluster.Number("1"); math.Abs(spike-8) > 0.3 {
			t.Errorf("cluster %s has a spike of %v", cluster["cluster"], spike)
		}
	}
}

func TestCountsWithZerosHaveTransformsOfTheirOwn(t *testing.T) {
	t.Parallel()
	sample := twoGroups(12, func(rng *rand.Rand, _ [2]float64, group, at float64) float64 {
		return 9*group*at + float64(rng.IntN(3))
	})
	file := written(t, sample)
	coordinator(t, "run", file, "--out", t.TempDir(), "--transform", "log").Exits(2, "use --transform log1p or sqrt")
	for _, transform := range []string{"log1p", "sqrt"} {
		r := sweep(t, file, "--starts 2 --k 2 --dims 1 --transform "+transform)
		if wrong := sample.Judge(r.answer.Structure, r.assignments); wrong != "" || !strings.Contains(r.files["model.json"], `"version": 2`) {
			t.Errorf("%s: %s: %s", transform, wrong, r.screen)
		}
		// The means are in the data's own units.
		if last := testenv.ParseCSV(t, r.files["clusters.csv"]); math.Abs(last[0].Number("11")+last[1].Number("11")-101) > 1 {
			t.Errorf("%s: the means end at %v", transform, last.Column("11"))
		}
	}
}

func TestASubjectWithTwoVisitsIsAssignedFromThem(t *testing.T) {
	t.Parallel()
	rng, text := rand.New(rand.NewPCG(1, 2)), "id,time,value\n"
	for i := range 80 {
		level := rng.NormFloat64()
		for visit := range 6 {
			text += fmt.Sprintf("s%d,%d,%.3f\n", i, visit, level+float64(i%2*max(0, visit-1)*4)+0.3*rng.NormFloat64())
		}
	}
	// The groups part only after the second visit.
	text += "flat,0,0.5\nflat,5,0.4\nrising,0,0.5\nrising,5,16\nearly,0,0.5\nearly,1,0.4\nonce,3,1\n"
	file := filepath.Join(t.TempDir(), "visits.csv")
	must(t, os.WriteFile(file, []byte(text), 0o600))
	rows := sweep(t, file, "").assignments
	flat, rising, early, once := rows[80], rows[81], rows[82], rows[83]
	if flat["cluster"] != rows[0]["cluster"] || rising["cluster"] != rows[1]["cluster"] || flat["cluster"] == rising["cluster"] || once["cluster"] != "" {
		t.Errorf("got %v", rows[80:])
	}
	if flat["doubtful"] != "false" || rising["doubtful"] != "false" || early["doubtful"] != "true" {
		t.Errorf("got %v", rows[80:])
	}
}
