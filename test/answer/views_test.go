//go:build slow

package answer

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/curvesweep/curvesweep/internal/curves/view"
	"github.com/curvesweep/curvesweep/internal/testkit/testenv"
	"github.com/curvesweep/curvesweep/test/rig"
)

func TestPredictRepeatsTheTrainingClustersInEveryView(t *testing.T) {
	t.Parallel()
	_, whole := drawn(t, "shapes of any size", 1)
	// Every third curve gets a gap.
	file := edited(t, whole, func(lines []string) []string {
		for i := 1; i < len(lines); i += 3 {
			cells := strings.Split(lines[i], ",")
			clear(cells[1+i%20:][:4])
			lines[i] = strings.Join(cells, ",")
		}
		return lines
	})
	for _, files := range [][]string{{file}, {file, whole}} {
		dir := filepath.Join(t.TempDir(), "out")
		run := append([]string{"run", "--out", dir, "--view", "auto", "--k", "3", "--alpha", "0.05", "--d", "10", "--starts", "3"}, files...)
		winners := testenv.ParseCSV(t, finish(t, dir, coordinator(t, run...)).files["winners.csv"])
		if len(winners) != len(view.All) {
			t.Fatalf("winners only in %v", winners.Column("view"))
		}
		for _, winner := range winners {
			r := finish(t, dir, coordinator(t, "report", dir, "--setting", winner["setting"]))
			predicted := testenv.ParseCSV(t, coordinator(t, append([]string{"predict", filepath.Join(dir, "model.json")}, files...)...).Exits(0).Stdout.String())
			for i, want := range r.assignments {
				if got := predicted[i]; got["cluster"] != want["cluster"] || got["trimmed"] != want["trimmed"] || got["outlier"] != want["outlier"] {
					t.Fatalf("%s: predict gives %v, want %v", winner["setting"], got, want)
				}
			}
			// The release would take a view's coordinates for the plain ones.
			plain := winner["view"] == "plain"
			if strings.Contains(r.files["settings/"+winner["setting"]+"/model.json"], `"version": 1`) != plain || (winner["best_k"] == "true") != plain {
				t.Errorf("%v has the wrong format or best_k", winner)
			}
		}
	}
}

func TestADefaultRunGivesTheSameBytesAfterFaults(t *testing.T) {
	t.Parallel()
	_, file := drawn(t, "one peak at any time", 1)
	calm, dir, address := sweep(t, file, ""), filepath.Join(t.TempDir(), "out"), rig.FreeAddress(t)
	if len(calm.answer.Solutions) < 2 {
		t.Fatalf("no alternative: %s", calm.screen)
	}
	if _, alternatives, _ := strings.Cut(calm.screen, "Alternatives"); !strings.Contains(alternatives, "They differ") {
		t.Errorf("the alternatives are not described: %s", calm.screen)
	}
	worker := func() *rig.Process {
		return rig.Start(t, rig.Command(binaries.Worker, "--nats", "nats://"+address, "--token", "secret", "--slots", "3"))
	}
	start := func() *rig.Process {
		return coordinator(t, "run", file, "--out", dir, "--listen", address, "--token", "secret", "--local-workers", "0")
	}
	// Each kill comes once a stage has begun, and the worker's first, so that the sweep cannot end.
	for _, stage := range []string{"gaussian", "screening"} {
		head := start()
		head.Await("workers can join")
		hand, db := worker(), openStore(t, dir)
		rig.Until(t, "a fit on a sample for "+stage, func() bool {
			return db.QueryRow("SELECT 1 FROM other_batches WHERE sample = ?", stage).Scan(new(int)) == nil
		})
		hand.Kill()
		head.Kill()
		must(t, db.Close())
	}
	coordinator(t, "report", dir).Exits(0)
	worker()
	resumed := finish(t, dir, start())
	rig.Results(t, calm.dir).Within(t, rig.Results(t, dir))
	if resumed.summary.NewFits >= calm.summary.NewFits || resumed.summary.Options["view"] != "auto" {
		t.Errorf("resumed with %+v", resumed.summary)
	}
	repeated := filepath.Join(t.TempDir(), "out")
	coordinator(t, strings.Fields(strings.Replace(calm.summary.Command, calm.dir, repeated, 1))[1:]...).Exits(0)
	rig.Results(t, calm.dir).Equal(t, rig.Results(t, repeated))
}
