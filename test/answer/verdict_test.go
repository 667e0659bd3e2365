package answer

import (
	"database/sql"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	_ "modernc.org/sqlite"

	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/internal/sys/atomicfile"
	"github.com/curvesweep/curvesweep/internal/testkit/planted"
	"github.com/curvesweep/curvesweep/internal/testkit/testenv"
)

func drawn(t *testing.T, family string, seed int) (*planted.Sample, string) {
	t.Helper()
	sample := planted.Named(family).Draw(seed)
	return sample, written(t, sample)
}

func written(t *testing.T, sample *planted.Sample) string {
	t.Helper()
	file := filepath.Join(t.TempDir(), "curves.csv")
	must(t, atomicfile.Write(file, sample.WriteCSV))
	return file
}

// viewOf has a family for each way of finding an answer, with the view that it needs. The slow tests try the other families.
var viewOf = map[string]string{
	"one group with faults": "plain", "three groups with faults": "plain", "shapes of any size": "shape",
	"a peak or a dip after it, at any time": "timing", "two groups that touch": "main",
}

func findsPlanted(t *testing.T, family string) result {
	t.Helper()
	t.Parallel()
	sample, file := drawn(t, family, 1)
	r := sweep(t, file, "")
	if wrong := sample.Judge(r.answer.Structure, r.assignments); wrong != "" || !strings.HasPrefix(r.screen, "Verdict: "+string(r.answer.Structure)) {
		t.Errorf("%s: %s", wrong, r.screen)
	}
	return r
}

func TestPlantedGroupsAreFoundInTheirViews(t *testing.T) {
	for family, want := range viewOf {
		t.Run(family, func(t *testing.T) {
			if r := findsPlanted(t, family); r.winner["view"] != want {
				t.Errorf("found by %s, want the view %s", r.winner["setting"], want)
			}
		})
	}
}

func TestADefaultRunKeepsTheGridAndMarksItLight(t *testing.T) {
	t.Parallel()
	_, file := drawn(t, "seven groups", 2)
	r := sweep(t, file, "")
	light, bestK := 0, map[string]int{}
	for _, winner := range testenv.ParseCSV(t, r.files["winners.csv"]) {
		if strings.Contains(winner["flags"], "light") {
			light++
		}
		if winner["best_k"] == "true" {
			bestK[winner["view"]+winner["alpha"]+" "+winner["d1"]]++
		}
		if r.files["settings/"+winner["setting"]+"/assignments.csv"] == "" || bestK[winner["view"]+winner["alpha"]+" "+winner["d1"]] > 1 {
			t.Errorf("%v has no folder, or is a second best K", winner)
		}
	}
	if light != 3*4*3 || r.winner["flags"] != "" || strings.Contains(r.screen, "runner-up") {
		t.Errorf("%d light settings, and the answer %v: %s", light, r.winner, r.screen)
	}
	clusters := testenv.ParseCSV(t, r.files["clusters.csv"])
	for _, c := range clusters {
		typical := r.assignments[slices.Index(r.assignments.Column("id"), c["typical"])]
		if c.Number("stability") < 0.9 || c.Number("silhouette") < 0.5 || typical["cluster"] != c["cluster"] {
			t.Errorf("the cluster %.200v", c)
		}
	}
	if len(clusters) != 7 {
		t.Errorf("%d clusters", len(clusters))
	}

	// A query written for the release sees only the plain view, on the user's own curves.
	db := openStore(t, r.dir)
	var fits, others int
	must(t, db.QueryRow("SELECT (SELECT count(*) FROM fits), (SELECT count(*) FROM other_fits WHERE sample = '')").Scan(&fits, &others))
	if r.summary.Fits != fits+others || r.summary.NewFits != fits+others || r.summary.SampleFits == 0 {
		t.Errorf("the store has %d and %d fits, and the summary %+v", fits, others, r.summary)
	}
}

func TestTheAnswerStaysWithinWhatWasAskedFor(t *testing.T) {
	const own = "--alpha 0.1 --d 10 --starts 10 "
	for _, c := range []struct {
		family, flags, k string
		structure        findings.Structure
		says             string
	}{
		{"one group", "--k 3", "3", findings.OneGroup, "do not support the 3 clusters"},
		{"one group", own + "--k 1-3", "1", findings.OneGroup, "pass for one group"},
		{"three groups with faults", own + "--k 1-4", "3", findings.Separated, "between any two of the 3"},
		{"seven groups", "--k 2-3", "3", findings.Separated, "Gaps part the curves into 7"},
		{"seven groups", "--k 1", "1", findings.Separated, "Gaps part the curves into 7"},
		{"seven groups", "--dims stable --starts 2", "7", findings.Separated, "between any two of the 7"},
		{"tight and wide groups", "--k 4", "4", findings.Overlapping, "Gaps part the curves into 2"},
		{"one group", own + "--q 2,2", "2", "", "only setting"},
		{"one group", own + "--k 2 --no-refine", "2", "", "only setting"},
	} {
		t.Run(c.family+" "+c.flags, func(t *testing.T) {
			t.Parallel()
			_, file := drawn(t, c.family, 1)
			r := sweep(t, file, c.flags)
			if r.winner["k"] != c.k || r.answer.Structure != c.structure || !strings.Contains(r.screen, c.says) {
				t.Error(r.screen)
			}
			for _, winner := range testenv.ParseCSV(t, r.files["winners.csv"]) {
				if strings.HasPrefix(c.flags, own) && !strings.HasSuffix(winner["setting"], "_alpha0.1_d10") {
					t.Errorf("%s is outside the grid", winner["setting"])
				}
			}
		})
	}
}

func TestLikeKeepsTheNumbersOfTheClusters(t *testing.T) {
	t.Parallel()
	sample := planted.Named("tight and wide groups").Draw(1)
	// The earlier file lacks most of the larger group.
	earlier := &planted.Sample{}
	for i, curve := range sample.Curves {
		if sample.Groups[i] == 0 || i%3 == 0 {
			earlier.Curves, earlier.Groups = append(earlier.Curves, curve), append(earlier.Groups, sample.Groups[i])
		}
	}
	before, file := sweep(t, written(t, earlier), ""), written(t, sample)
	model := filepath.Join(before.dir, "model.json")
	tight := func(r result, s *planted.Sample) string { return r.assignments[slices.Index(s.Groups, 0)]["cluster"] }
	free := sweep(t, file, "")
	like := finish(t, free.dir, coordinator(t, "run", file, "--out", free.dir, "--like", model))
	again := finish(t, free.dir, coordinator(t, "report", free.dir))
	if got := tight(before, earlier) + tight(free, sample) + tight(like, sample) + tight(again, sample); got != "1211" || like.summary.NewFits != 0 {
		t.Errorf("the tight cluster's numbers are %s, after %d new fits", got, like.summary.NewFits)
	}
	coordinator(t, "run", file, "--out", before.dir).Exits(2, "the curves differ\\. Use another")
	coordinator(t, "run", file, "--out", free.dir, "--like", file).Exits(2, "--like.*not a model")
}

func openStore(t *testing.T, dir string) *sql.DB {
	t.Helper()
	db, err := sql.Open("sqlite", "file:"+filepath.ToSlash(filepath.Join(dir, "sweep.db"))+"?mode=ro")
	must(t, err)
	t.Cleanup(func() { db.Close() })
	return db
}
