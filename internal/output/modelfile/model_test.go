package modelfile

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/curvesweep/curvesweep/internal/answer/outlier"
	"github.com/curvesweep/curvesweep/internal/answer/outlier/region"
	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/read"
	"github.com/curvesweep/curvesweep/internal/curves/smooth"
	"github.com/curvesweep/curvesweep/pkg/fit"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// twoShapes is a wide table of rising and falling curves.
func twoShapes(seed uint64, level, unit float64) string {
	rng, text := rand.New(rand.NewPCG(seed, 1)), "id,0,1,2,3,4,5,6,7,8,9\n"
	for i := range 40 {
		text += fmt.Sprint("c", i)
		shift := 3 * rng.NormFloat64()
		for t := range 10 {
			text += fmt.Sprint(",", level+unit*(shift+float64(t*(i%2*2-1))+rng.NormFloat64()))
		}
		text += "\n"
	}
	return text
}

func readCurves(text string) *curves.Set {
	return must(read.Files([]string{"-"}, strings.NewReader(text), curves.Options{}))
}

func train(t *testing.T, text string, alpha float64) (*smooth.Dataset, Parameters, fit.Evaluation) {
	t.Helper()
	data := must(smooth.Prepare(readCurves(text), smooth.Options{Size: 5}))
	spec := fit.Spec{Q: []int{1, 2}, Alpha: alpha, D1: 4, D2: 4, MaxIter: 20, Tol: 1e-6}
	mixture := must(must(fit.NewFitter(data.Coordinates, fit.Portable)).Best(t.Context(), spec, 10, 1, fit.MinGroup{}))
	training := mixture.Evaluate(data.Coordinates, alpha)
	return data, Parameters{Mixture: mixture, Alpha: alpha, D1: 4, D2: 4, Threshold: Threshold(training)}, training
}

func fileOf(t *testing.T, m *Model) string {
	t.Helper()
	var text strings.Builder
	if err := m.Write(&text); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestALoadedModelRepeatsItsTraining(t *testing.T) {
	for seed := range uint64(8) {
		for _, units := range [][2]float64{{0, 1}, {1e6, 1}, {0, 1e-12}, {1e21, 1e12}} {
			text := twoShapes(seed, units[0], units[1])
			data, found, training := train(t, text, 0.1)
			loaded := must(Read(strings.NewReader(fileOf(t, must(New(data.About.Preparation, found))))))
			count := 0
			loaded.Assign(must(loaded.Space().Apply(readCurves(text), false)), nil, nil, func(a Assignment) bool {
				if a.Cluster != training.Group[a.Row]+1 || a.Trimmed != training.Trimmed[a.Row] || math.Abs(a.LogDensity-training.LogDensity[a.Row]) > 1e-4 {
					t.Errorf("seed %d, units %v: got %+v, want density %v and trimmed %v", seed, units, a, training.LogDensity[a.Row], training.Trimmed[a.Row])
				}
				count++
				return true
			})
			if count != 40 {
				t.Fatalf("%d assignments", count)
			}
		}
	}
}

func TestAssignmentsFile(t *testing.T) {
	const fresh = "id,0,1,2,3,4,5,6,7,8,9\n\"=1+1,\"\"x\"\"\",0,1,2,3,4,5,6,7,8,9\nlone,1,,,,,,,,,\nfar,9e9,0,0,0,0,0,0,0,0,0\n"
	for alpha, farTrimmed := range map[float64]string{0: "false", 0.1: "true"} {
		data, found, _ := train(t, twoShapes(1, 0, 1), alpha)
		cluster := found.Mixture.Clusters[0]
		found.Outliers = &outlier.Rule{Regions: region.Set{{Center: cluster.Mean, Axes: cluster.Axes, Variances: cluster.A, AlongLimit: 1e3, OffLimit: 1e3}}}
		m := must(Read(strings.NewReader(fileOf(t, must(New(data.About.Preparation, found))))))
		var out bytes.Buffer
		data = must(m.Space().Apply(readCurves(fresh), false))
		if err := m.WriteAssignments(&out, data, nil, must(m.Judge(data))); err != nil {
			t.Fatal(err)
		}
		lines := strings.Split(out.String(), "\n")
		far := strings.Split(lines[3], ",")
		if lines[0] != "id,cluster,trimmed,log_density,p1,p2,outlier,outlier_score,outlier_direction,doubtful,reason,outlier_kind,outlier_channel,outlier_from,outlier_to" ||
			!strings.HasPrefix(lines[1], `"'=1+1,""x""",`) || !strings.HasSuffix(lines[1], ",,false,,,,,") ||
			lines[2] != "lone,,,,,,,,,,too few points (1 of the 3 needed),,,," ||
			far[2] != farTrimmed || far[6] != "true" || len(far) != 15 {
			t.Errorf("α=%v:\n%s", alpha, &out)
		}
	}
}

const fixture = "../../../pkg/model/testdata/model.json"

func TestDamagedModelsAreRefused(t *testing.T) {
	good := string(must(os.ReadFile(fixture)))
	for _, c := range [][3]string{
		{`"version": 1`, `"version": 3`, "newer release"},
		{`"curvesweep-model"`, `"other"`, "not a model"},
		{"{", "id,0,1", "not a model"},
		{`"clusters"`, `"lost"`, "no cluster"},
		{`"trim_threshold"`, `"lost"`, "trim_threshold"},
		{`"mean": [`, `"mean": [1,`, "coefficients"},
		{`"b": `, `"b": -`, "damaged"},
		{`"weight": 0.`, `"weight": 7.`, "damaged"},
		{`"scale": 1`, `"scale": 0`, "scale"},
		{`"whitening": [`, `"whitening": [1,`, "gap prior"},
		{`"bspline"`, `"wavelet"`, "wavelet"},
	} {
		if _, err := Read(strings.NewReader(strings.Replace(good, c[0], c[1], 1))); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%s for %s: got %v", c[1], c[0], err)
		}
	}
}

// FuzzRead checks that a model which loads can be used.
func FuzzRead(f *testing.F) {
	f.Add(must(os.ReadFile(fixture)))
	set := readCurves("id,0,1,2,3,4,5,6,7,8,9\na,0,1,2,3,4,5,6,7,8,9\nb,0,1,2,3,,,,,,\n")
	f.Fuzz(func(t *testing.T, text []byte) {
		m, err := Read(bytes.NewReader(text))
		if err != nil {
			return
		}
		var out strings.Builder
		data, err := m.Space().Apply(set, true)
		if err != nil {
			return
		}
		if verdicts, err := m.Judge(data); err == nil && (m.WriteAssignments(&out, data, nil, verdicts) != nil || strings.Contains(out.String(), "NaN")) {
			t.Fatal(out.String())
		}
	})
}
