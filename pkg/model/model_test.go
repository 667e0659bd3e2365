package model_test

import (
	"bytes"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/curvesweep/curvesweep/pkg/model"
)

func load(t *testing.T) *model.Model {
	t.Helper()
	file, err := os.Open("testdata/model.json")
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	m, err := model.Load(file)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestPointsMayComeInAnyOrder(t *testing.T) {
	got, err := load(t).Predict(
		model.Curve{{Args: []float64{0, 3, 6, 9}, Values: []float64{1, 4, 6, 11}}},
		model.Curve{{Args: []float64{9, 1, 0, 6, 3}, Values: []float64{11, math.NaN(), 1, 6, 4}}},
	)
	if err != nil || got[0].LogDensity != got[1].LogDensity || got[0].Cluster != 1 || math.Abs(got[0].Posterior[0]+got[0].Posterior[1]-1) > 1e-12 {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestBadCurvesAreErrors(t *testing.T) {
	m := load(t)
	for words, curve := range map[string]model.Curve{
		"0 channels":  {},
		"2 arguments": {{Args: []float64{0, 1}, Values: []float64{1}}},
		"repeated":    {{Args: []float64{1, 1}, Values: []float64{1, 2}}},
		"not finite":  {{Args: []float64{0}, Values: []float64{math.Inf(1)}}},
		"outside":     {{Args: []float64{0, 5, 10}, Values: []float64{1, 2, 3}}},
	} {
		if _, err := m.Predict(curve); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("%s: got %v", words, err)
		}
	}
}

// The file was written once, and must never be made again: its limits hold only for the measures as they were.
func TestAStoredOutlierRuleKeepsItsVerdicts(t *testing.T) {
	text, err := os.ReadFile("testdata/portraits.json")
	if err != nil {
		t.Fatal(err)
	}
	m, err := model.Load(bytes.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	args := []float64{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}
	for want, values := range map[model.Verdict][]float64{
		{Score: 0.41056}: {0.1, 0.9, 2.2, 3, 3.8, 5.1, 6, 7.2, 7.9, 9, 10.1, 10.8},
		{Score: 1.99832, IsOutlier: true, Direction: "both", Kind: "spike", From: 5, To: 5}: {0.1, 0.9, 2.2, 3, 3.8, 9, 6, 7.2, 7.9, 9, 10.1, 10.8},
		{Score: 2.84871, IsOutlier: true, Direction: "both", Kind: "flat", From: 3, To: 9}:  {0.1, 0.9, 2.2, 3, 3, 3, 3, 3, 3, 3, 10.1, 10.8},
	} {
		assignments, err := m.Predict(model.Curve{{Args: args, Values: values}})
		if err != nil {
			t.Fatal(err)
		}
		got := *assignments[0].Outlier
		if got.Score = math.Round(got.Score*1e5) / 1e5; got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}
