package release

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/curvesweep/curvesweep/internal/testkit/csvtable"
	"github.com/curvesweep/curvesweep/internal/testkit/testenv"
)

const (
	// rounding is how far one model's figures may differ between CPUs.
	rounding = 1e-8
	// convergence is how far the figures of two fits may differ that stopped near one optimum.
	convergence = 1e-4
)

// sameTable requires the release's rows in their order, with its values in the given columns, or
// in all that it had. Further columns are allowed.
func sameTable(t *testing.T, name, gotText, wantText string, tolerance float64, columns ...string) {
	t.Helper()
	got, want := testenv.ParseCSV(t, gotText), testenv.ParseCSV(t, wantText)
	if len(got) != len(want) {
		t.Errorf("%s has %d rows, and had %d in the release", name, len(got), len(want))
		return
	}
	for i := range want {
		sameRow(t, name, got[i], want[i], tolerance, columns...)
	}
}

func sameRow(t *testing.T, name string, got, want csvtable.Row, tolerance float64, columns ...string) {
	t.Helper()
	for column, value := range want {
		if len(columns) > 0 && !slices.Contains(columns, column) || mayBeCorrected(want, column) {
			continue
		}
		text, present := got[column]
		a, b := got.Number(column), want.Number(column)
		if !present || text != value && !(math.Abs(a-b) <= tolerance*max(1, math.Abs(b))) {
			t.Errorf("%s: %s is %q, and was %q in the release, in the row %v", name, column, text, value, want)
		}
	}
}

// mayBeCorrected holds for what depends on the exact limits for outliers, which the release set too
// tight in small clusters. A curve that was within them, or far beyond, must keep its verdict.
func mayBeCorrected(row csvtable.Row, column string) bool {
	score := row.Number("outlier_score")
	switch {
	case !strings.HasPrefix(column, "outlier") || math.IsNaN(score):
		return false
	case column == "outlier":
		return score > 1 && score < 2
	default:
		return column == "outlier_score" || score > 1
	}
}
