package model_test

import (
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
