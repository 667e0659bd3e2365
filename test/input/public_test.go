package input

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func TestArchiveFilesRunAsTheyAre(t *testing.T) {
	t.Parallel()
	for name, shape := range map[string]string{
		"ucr/ECG200_TRAIN.tsv":      "100 curves, 96 points",
		"ucr/Crop_TRAIN.tsv":        "7200 curves, 46 points",
		"ucr/BasicMotions_TRAIN.ts": "40 curves, 6 channels of 100 points",
	} {
		result := sweep(t, quick, shared(t, name))
		if result.says(t, shape); !slices.Contains(result.table("winners.csv")[0], "ccr") {
			t.Errorf("%s: the labels were not scored", name)
		}
	}
}

func TestChannels(t *testing.T) {
	t.Parallel()
	triangles := sweep(t, "--k 3 --dims 1-2 --alpha 0,0.1 --d 1,10 --starts 20", shared(t, "triangle_1.csv"), shared(t, "triangle_2.csv"))
	if ccr := triangles.table("winners.csv").highest("ccr"); ccr < 0.95 {
		t.Errorf("the triangles reach a CCR of %v", ccr)
	}

	hip, knee := shared(t, "gait_hip.csv"), shared(t, "gait_knee.csv")
	gait := sweep(t, quick, hip, knee)
	if names := gait.table(quickSetting + "clusters.csv")[0]; len(names) != 44 || names[43] != "gait_knee:0.975" {
		t.Errorf("the columns of clusters.csv are %v", names)
	}
	checkRepeatsTraining(t, gait, quickSetting, knee, hip)

	long := table{{"id", "channel", "t", "angle"}}
	for _, path := range []string{hip, knee} {
		for _, point := range readTable(path).long("", "", "", "")[1:] {
			long = append(long, []string{point[0], path[strings.LastIndex(path, "_")+1:], point[2], point[3]})
		}
	}
	checkSameWinners(t, sweep(t, quick, save(t, "gait.csv", long.csv())), gait)
}

func TestTecatorsSecondDerivative(t *testing.T) {
	t.Parallel()
	result := sweep(t, "--derivative 2 --k 2 --alpha 0,0.1 --d 1 --starts 20", shared(t, "tecator.csv"))
	if ccr := result.table("winners.csv").highest("ccr"); ccr < 0.85 {
		t.Errorf("the best CCR is %v", ccr)
	}
}

func TestNOxWithGaps(t *testing.T) {
	t.Parallel()
	const flags = "--q 2,5 --alpha 0.1 --d 1 --starts 1000"
	nox := readTable(shared(t, "nox.csv"))
	gappy := func(gap func(row, hour int) bool) string {
		return save(t, "gaps.csv", nox.mapped(func(row, column int, cell string) string {
			if row > 0 && column >= 2 && gap(row, column-2) {
				return "NA"
			}
			return cell
		}).csv())
	}
	clean := sweep(t, flags, shared(t, "nox.csv"))
	model, assigned := clean.path(quickSetting+"model.json"), clean.table(quickSetting+"assignments.csv")
	for seed := range uint64(2) {
		rng := rand.New(rand.NewPCG(seed, 1))
		path := gappy(func(_, _ int) bool { return rng.Float64() < 0.05 })
		predicted, refitted := agreement(assigned, predict(t, model, path)), agreement(assigned, sweep(t, flags, path).table(quickSetting+"assignments.csv"))
		t.Logf("5%% missing, seed %d: %.3f of the days keep their cluster under predict, and %.3f in a new sweep", seed, predicted, refitted)
		if min(predicted, refitted) < 0.95 {
			t.Error("want 0.95")
		}
	}

	// Each tenth of the days in turn loses its evening, so every day does once.
	var predicted, refitted int
	for tenth := range 10 {
		path := gappy(func(row, hour int) bool { return row%10 == tenth && hour >= 18 })
		count := func(assignments table) (trimmed int) {
			for i, cell := range assignments.column("trimmed") {
				if (i+1)%10 == tenth && cell == "true" {
					trimmed++
				}
			}
			return trimmed
		}
		predicted += count(predict(t, model, path))
		refitted += count(sweep(t, "--q 2,5 --alpha 0.1 --d 1 --starts 20 --no-refine", path).table(quickSetting + "assignments.csv"))
	}
	t.Logf("of 115 days without their last quarter, predict trims %d and a new sweep %d, against 12 of the whole days", predicted, refitted)
	if max(predicted, refitted) > 17 {
		t.Error("want at most 17")
	}
}
