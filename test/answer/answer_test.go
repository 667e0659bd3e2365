package answer

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/curvesweep/curvesweep/internal/testkit/testenv"
	"github.com/curvesweep/curvesweep/test/rig"
)

const (
	goodCurves = 200
	trueBasis  = "--basis fourier --nbasis 21 "
)

// spike sets one value of the seventh curve to a typing slip.
func spike(lines []string) []string {
	cells := strings.Split(lines[7], ",")
	cells[40] = "99999999"
	lines[7] = strings.Join(cells, ",")
	return lines
}

func TestBICFindsTheTrueDimensions(t *testing.T) {
	for _, scheme := range []string{"iii", "iv"} {
		file := simulated(t, scheme)
		for i, file := range []string{file, edited(t, file, spike)} {
			r := sweep(t, file, trueBasis+"--k 2 --dims 1-4 --alpha 0.1 --d 10")
			if r.winner["q"] != "2|3" || testenv.Number(t, r.winner, "ccr") < 0.93 {
				t.Errorf("scheme %s, %d spikes: %v", scheme, i, r.winner)
			}
			if slices.Contains(outliers(r.assignments), "c007") != (i == 1) {
				t.Errorf("scheme %s, %d spikes: %v", scheme, i, r.assignments[6])
			}
		}
	}
}

func TestMildOutliersDoNotTurnAMixtureIntoSlices(t *testing.T) {
	t.Parallel()
	if r := sweep(t, simulated(t, "iii"), ""); r.winner["k"] != "2" || testenv.Number(t, r.winner, "ccr") < 0.9 {
		t.Errorf("%v: %s", r.winner, r.screen)
	}
}

func TestOutliersDoNotDependOnAlpha(t *testing.T) {
	// Three curves get a hump: too few and too mild to take a cluster, even without trimming.
	file := edited(t, simulated(t, "i"), func(lines []string) []string {
		for i := 1; i <= 3; i++ {
			cells := strings.Split(lines[i], ",")
			for j := range 6 {
				cells[20*i+j] = "45"
			}
			lines[i] = strings.Join(cells, ",")
		}
		return lines
	})
	var untrimmed []string
	for _, alpha := range []string{"0", "0.05", "0.25"} {
		flagged := outliers(sweep(t, file, trueBasis+"--q 2,3 --d 10 --min-group 20% --alpha "+alpha).assignments)
		if alpha == "0" {
			untrimmed = flagged
		}
		if !strings.HasPrefix(strings.Join(flagged, " "), "c001 c002 c003") || len(flagged) > 7 || !slices.Equal(flagged, untrimmed) {
			t.Errorf("alpha %s flags %v, and alpha 0 flags %v", alpha, flagged, untrimmed)
		}
	}
}

func TestAFarClusterIsPointedOutAndTheAdviceWorks(t *testing.T) {
	file, flags := simulated(t, "ii"), trueBasis+"--k 2 --dims 1-3 --alpha 0.1 --d 10"
	advice := regexp.MustCompile(`Cluster 2 is small .* (--min-group \d+%)`).FindStringSubmatch(sweep(t, file, flags).screen)
	if advice == nil {
		t.Fatal("no note on the far cluster")
	}
	r := sweep(t, file, flags+" "+advice[1])
	if bad := outliers(r.assignments[goodCurves:]); len(bad) != 22 || testenv.Number(t, r.winner, "ccr") < 0.85 {
		t.Errorf("with %s: %v flags %v", advice[1], r.winner, bad)
	}
}

func TestNOxOutliersAreThoseOfThePaper(t *testing.T) {
	const table2 = "02-25 03-03 03-09 03-11 03-12 03-15 03-16 03-17 03-18 03-19 04-18 04-25 04-29 04-30 05-01 05-02 05-03 05-15 05-18 05-27 06-23"
	days := outliers(sweep(t, testenv.Shared(t, "data/nox.csv"), "--k 2 --starts 10 --view plain").assignments)
	others := slices.DeleteFunc(slices.Clone(days), func(day string) bool { return strings.Contains(table2, strings.TrimPrefix(day, "2005-")) })
	if len(days) < 3 || len(days) > 17 || 4*len(others) > len(days) {
		t.Errorf("flagged %v, of which %v are not in the paper", days, others)
	}
}

func TestAwkwardDataGiveAnAnswerWithoutNaN(t *testing.T) {
	file := simulated(t, "i")
	for name, edit := range map[string]func([]string) []string{
		"eight curves": func(lines []string) []string { return lines[:9] },
		"mostly copies": func(lines []string) []string {
			_, values, _ := strings.Cut(lines[1], ",")
			for i := 2; i <= 25; i++ {
				lines[i] = lines[i][:len("c001,")] + values
			}
			return lines[:41]
		},
		"flat curves": func(lines []string) []string {
			for i := 1; i <= 15; i++ {
				lines[i] = lines[i][:len("c001,1")] + strings.Repeat(",7", 101)
			}
			return lines[:41]
		},
	} {
		r := sweep(t, edited(t, file, edit), "--starts 2 --alpha 0,0.1 --d 10")
		for path, text := range rig.Results(t, r.dir) {
			if strings.Contains(text, "NaN") || strings.Contains(text, "Inf") {
				t.Errorf("%s: %s has a number that is not finite", name, path)
			}
		}
		if flagged := outliers(r.assignments); 2*len(flagged) > len(r.assignments) {
			t.Errorf("%s: most curves are outliers: %v", name, flagged)
		}
	}
}
