package answer

import (
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/curvesweep/curvesweep/internal/testkit/testenv"
)

func TestSimulate(t *testing.T) {
	written, err := os.ReadFile(simulated(t, "iv"))
	must(t, err)
	printed := func(flags string) string {
		return coordinator(t, strings.Fields("simulate --scenario 1 --contamination iv "+flags)...).Exits(0).Stdout.String()
	}
	if printed("") != string(written) || printed("--seed 2") == string(written) {
		t.Error("the sample must depend on the seed, and not on where it goes")
	}
	if rows := testenv.ParseCSV(t, printed("--n 91")); len(rows) != 101 || rows[90]["label"] != "2" || rows[91]["label"] != "" {
		t.Errorf("--n 91 gave %d curves", len(rows))
	}

	dir := t.TempDir()
	for _, bad := range [][]string{
		{"--scenario", "3"}, {"--contamination", "v"}, {"--n", "1"}, {"--n", "9", "--example", "load"}, {"--out", dir}, {"--out", filepath.Join(dir, "missing", "a.csv")},
	} {
		coordinator(t, append([]string{"simulate"}, bad...)...).Exits(2, bad[0])
	}
}

func TestTheLoadExampleGivesItsDaysAndItsFaults(t *testing.T) {
	t.Parallel()
	file := filepath.Join(t.TempDir(), "load.csv")
	coordinator(t, "simulate", "--example", "load", "--out", file).Exits(0)
	r := sweep(t, file, "--period 24h")
	kinds, clusters := map[string]string{}, map[string]string{}
	for _, row := range r.assignments {
		if clusters[row["id"][len("2025-"):]] = row["cluster"]; row["outlier"] == "true" {
			kinds[row["id"][len("2025-"):]] = row["outlier_kind"]
		}
	}
	want := map[string]string{"03-11": "flat", "05-17": "spike", "07-22": "flat", "10-15": "noisy", "11-20": "early or late"}
	falseAlarms := len(kinds) - len(want)
	if maps.DeleteFunc(kinds, func(day, _ string) bool { return want[day] == "" }); !maps.Equal(kinds, want) || falseAlarms > 3 {
		t.Errorf("the faults are %v, beside %d false alarms", kinds, falseAlarms)
	}
	// A Tuesday, a Sunday, a Thursday that is a holiday, and a Tuesday with an outage.
	if got := clusters["01-07"] + clusters["01-05"] + clusters["12-25"] + clusters["07-22"]; got != "1221" {
		t.Errorf("the clusters are %s", got)
	}
	if strict := finish(t, r.dir, coordinator(t, "report", r.dir, "--false-alarms", "0.01%")); strings.Count(strict.screen, ": flat from") != 2 {
		t.Errorf("a lower rate of false alarms changes the kinds: %s", strict.screen)
	}
	for _, words := range []string{"Mon-Fri", "Sat-Sun", "cluster 1 is above cluster 2"} {
		if !strings.Contains(r.screen, words) {
			t.Errorf("no %q in %s", words, r.screen)
		}
	}
}
