package simulate

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"math"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
)

// scores projects every curve, less meanScale times cos(t), on the Fourier functions.
func scores(d Design, meanScale float64) map[string]*[functions][]float64 {
	byLabel := map[string]*[functions][]float64{"1": {}, "2": {}, "": {}}
	for label, curve := range d.curves() {
		for j := range functions {
			sum := 0.0
			for i, v := range curve[:points-1] {
				sum += (v - meanScale*math.Cos(argument(i))) * fourier(j, argument(i))
			}
			byLabel[label][j] = append(byLabel[label][j], sum/(points-1))
		}
	}
	return byLabel
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %g, want %g ± %g", what, got, want, tolerance)
	}
}

func TestGroupsHaveThePapersMoments(t *testing.T) {
	for _, c := range []struct {
		scenario  int
		label     string
		shift     float64
		variances [4]float64
	}{
		{1, "1", 0, [4]float64{60, 30, 0.5, 0.5}},
		{1, "2", 0, [4]float64{170, 140, 120, 1}},
		{2, "1", 3, [4]float64{60, 30, 0.5, 0.5}},
		{2, "2", 1, [4]float64{60, 30, 30, 1}},
	} {
		z := scores(Design{c.scenario, Clean, 3000, 1}, 1)[c.label]
		near(t, "the level", stat.Mean(z[0], nil), c.shift, 0.8)
		near(t, "the correlation of two scores", stat.Correlation(z[0], z[1], nil), 0, 0.1)
		for j := range z {
			near(t, "a variance over the paper's", stat.Variance(z[j], nil)/c.variances[min(j, 3)], 1, 0.15)
		}
	}
}

func TestContamination(t *testing.T) {
	far := scores(Design{1, Far, 2700, 1}, 0)[""]
	near(t, "the lowest far level", slices.Min(far[0]), 150, 2)
	near(t, "the highest far level", slices.Max(far[0]), 180, 2)
	near(t, "the noise in a score", stat.Variance(far[7], nil), 10.0/21, 0.1)

	within := Design{1, Within, 2700, 1}
	highest := 0.0
	for label, curve := range within.curves() {
		if label != "" {
			highest = max(highest, slices.Max(curve))
		}
	}
	near(t, "the highest level within", slices.Max(scores(within, 0)[""][0]), highest, 4)

	// A Cauchy variable's upper quartile is its scale.
	cauchy := scores(Design{1, Cauchy, 2700, 1}, 1)[""]
	for g, scale := range []float64{math.Sqrt(0.5), 1} {
		var z []float64
		for _, score := range cauchy[3:] {
			z = append(z, score[150*g:150*(g+1)]...)
		}
		slices.Sort(z)
		near(t, "the upper quartile", stat.Quantile(0.75, stat.Empirical, z, nil), scale, 0.12)
	}
}

func TestExampleFileIsCurrent(t *testing.T) {
	var made bytes.Buffer
	if err := (Design{1, Cauchy, 200, 1}).WriteCSV(&made); err != nil {
		t.Fatal(err)
	}
	kept, err := os.ReadFile("../../../examples/curves.csv")
	if err != nil {
		t.Fatal(err)
	}
	if !bytes.Equal(made.Bytes(), bytes.ReplaceAll(kept, []byte("\r"), nil)) {
		t.Error("run: coordinator simulate --scenario 1 --contamination iv --out examples/curves.csv")
	}
	rows, err := csv.NewReader(&made).ReadAll()
	if err != nil || len(rows) != 223 || len(rows[0]) != 103 {
		t.Fatalf("%d rows, %v", len(rows), err)
	}
	got := []string{rows[0][2], rows[0][9], rows[0][102], rows[1][0], rows[100][1], rows[101][1], rows[200][1], rows[201][1]}
	if want := []string{"0", "0.07", "1", "c001", "1", "2", "2", ""}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestTheKeptExamplesAreThoseOfSeedOne(t *testing.T) {
	for name, write := range map[string]func(io.Writer, uint64) error{"load": WriteLoad, "spectra": WriteSpectra} {
		var made, other bytes.Buffer
		kept, err := os.ReadFile("../../../examples/" + name + ".csv")
		if err = errors.Join(err, write(&made, 1), write(&other, 2)); err != nil {
			t.Fatal(err)
		}
		if !bytes.Equal(made.Bytes(), bytes.ReplaceAll(kept, []byte("\r"), nil)) || bytes.Equal(made.Bytes(), other.Bytes()) {
			t.Errorf("the seed has no effect, or run: coordinator simulate --example %s --out examples/%[1]s.csv", name)
		}
	}
}
