package cli

import (
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/curvesweep/curvesweep/internal/testkit/testenv"
)

// The figures are those of an independent implementation.
func TestTheNOxOptima(t *testing.T) {
	process, dir := run(t, testenv.Shared(t, "data/nox.csv"), "--nbasis 15 --order 3 --q 2,5 --alpha 0,0.1,0.15 --d 1 --starts 5000 --max-iter 100")
	process.Exits(0)
	// The days that the paper trims at α = 0.1, then those that it adds at 0.15.
	papers := strings.Fields("02-25 03-03 03-11 03-16 03-18 04-25 04-29 05-02 05-18 05-27 06-23 05-15  03-09 04-18 05-03 03-19 04-30")
	winners := testenv.ReadCSV(t, dir, "winners.csv")
	for i, want := range []struct {
		logLik, ccr     float64
		trimmed, shared int
	}{{-8100.539, 0.835, 0, 0}, {-7040.210, 0.843, 12, 11}, {-6633.714, 0.843, 17, 15}} {
		days := testenv.ReadCSV(t, dir, "settings/"+winners[i]["setting"]+"/assignments.csv")
		shared := 0
		for _, day := range days {
			if day["trimmed"] == "true" && slices.Contains(papers[:want.trimmed], strings.TrimPrefix(day["id"], "2005-")) {
				shared++
			}
		}
		logLik, ccr, trimmed := testenv.Number(t, winners[i], "loglik"), testenv.Number(t, winners[i], "ccr"), int(testenv.Number(t, winners[i], "trimmed"))
		if math.Abs(logLik-want.logLik) > 5e-4 || math.Abs(ccr-want.ccr) > 5e-4 || trimmed != want.trimmed || shared != want.shared {
			t.Errorf("%s: got %v %v %v %v, want %v", winners[i]["setting"], logLik, ccr, trimmed, shared, want)
		}
	}
}

func TestRefinementReachesTheBestKnownFitsOfGrowth(t *testing.T) {
	process, dir := run(t, testenv.Shared(t, "data/growth.csv"), "--nbasis 15 --order 3 --min-group 0 --k 2 --dims 1-5 --alpha 0,0.1,0.15 --d 1,10")
	process.Exits(0)
	winners, gap := testenv.ReadCSV(t, dir, "winners.csv"), 0.0
	for i, known := range []float64{5741.069, 5430.587, 4978.44, 4670.369, 4605.796, 4329.879} {
		gap += max(0, testenv.Number(t, winners[i], "bic")-known) / 6
	}
	if gap > 0.5 {
		t.Errorf("the mean gap in BIC is %.2f, want at most 0.5", gap)
	}
}

func TestThePartitionDoesNotDependOnTheUnits(t *testing.T) {
	text, err := os.ReadFile(example)
	must(t, err)
	var want [][]string
	for _, change := range []struct{ factor, shift float64 }{{1, 0}, {1e-12, 0}, {1e12, 0}, {1, 1e6}, {1e-90, 0}} {
		lines := strings.Fields(string(text))
		for i := 1; i < len(lines); i++ {
			fields := strings.Split(lines[i], ",")
			for j := 2; j < len(fields); j++ {
				value, err := strconv.ParseFloat(fields[j], 64)
				must(t, err)
				fields[j] = strconv.FormatFloat(value*change.factor+change.shift, 'g', -1, 64)
			}
			lines[i] = strings.Join(fields, ",")
		}
		process, dir := run(t, write(t, "curves.csv", strings.Join(lines, "\n")), "--basis fourier --nbasis 21 --k 2 --alpha 0.1 --d 10 --starts 30")
		process.Exits(0)
		all := testenv.ReadCSV(t, dir, "settings/k2_alpha0.1_d10/assignments.csv")
		got := [][]string{all.Column("cluster"), all.Column("trimmed")}
		if want == nil {
			want = got
		} else if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%+v:\n%s", change, diff)
		}
	}
}
