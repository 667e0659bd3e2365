package cli

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/curvesweep/curvesweep/internal/testkit/testenv"
	"github.com/curvesweep/curvesweep/test/rig"
)

const quick = " --starts 2 --no-refine"

func TestBadFlagsExitWith2AndLeaveNoFolder(t *testing.T) {
	for flags, message := range map[string]string{
		"--alpha 1":                          `--alpha.*not including, 1.*0\.1`,
		"--alpha -0.1":                       `--alpha.*-0\.1.*a share from 0`,
		"--alpha NaN":                        `--alpha.*NaN`,
		"--d 0.5":                            `--d.*0\.5.*at least 1`,
		"--d2 inf":                           `--d2.*finite`,
		"--d 1 --d1 2":                       `"--d and --d1.*only one`,
		"--k 0":                              `--k.*1-5`,
		"--k 5-2":                            `--k.*rising`,
		"--k 2 --q 1,2":                      `--k and --q.*only one`,
		"--k 300":                            `300 clusters.*at most 200`,
		"--k 100":                            `too few curves.*Lower --k`,
		"--q 2,x":                            `--q.*write it as 2,5`,
		"--q 2,15 --nbasis 15":               `--q has the dimension 15.*not below the basis size.*--nbasis`,
		"--dims 1-15 --nbasis 15":            `--dims has the dimension 15`,
		"--k 24 --dims 1-8":                  `31554900 cells.*--dims auto`,
		"--dims best":                        `--dims.*1-5, or give auto or stable`,
		"--starts 0":                         `--starts 0: give`,
		"--max-iter -1":                      `--max-iter -1: give`,
		"--tol -1":                           `--tol -1: give`,
		"--min-group many":                   `--min-group.*many`,
		"--subsample 3":                      `--subsample.*at least 100`,
		"--max-time soon":                    `--max-time.*soon`,
		"--local-workers 0":                  `--local-workers 0.*--listen or --nats`,
		"--nats x --listen 127.0.0.1:0":      `--nats and --listen.*only one`,
		"--nbasis 200":                       `--nbasis`,
		"--alhpa 0.1":                        `--alhpa.*--alpha`,
		"--config no-such-file.yaml":         `--config.*no-such-file`,
		"--config " + write(t, "a", "kk: 2"): `line 1, column 1.*kk.*not a flag`,
		"--config " + write(t, "b", "k:"):    `line 1.*needs a value`,
		"--config " + write(t, "c", "- 1"):   `line 1.*starts: 200`,
		"--config " + write(t, "d", "d: 0"):  `--d.*at least 1`,
	} {
		process, dir := run(t, example, flags)
		process.Exits(2, message)
		absent(t, dir)
	}
	process, dir := run(t, example, "", "CURVESWEEP_KERNEL=sse")
	process.Exits(2, "CURVESWEEP_KERNEL.*portable")
	absent(t, dir)
}

func TestTheCommandLineBeatsTheEnvironmentWhichBeatsTheConfig(t *testing.T) {
	config := write(t, "sweep.yaml", "\ufeff# a comment\r\nq: [[1, 2], \"2,3\"]\r\nalpha: [0, 0.1]\r\nd: 1e10\r\nmax_iter: 3\r\nseed: 4\r\nstarts: 9\r\nno-refine: true\r\n")
	process, dir := run(t, example, "--starts 2 --d1 3 --d2 1,2 --config "+config, "CURVESWEEP_STARTS=7", "CURVESWEEP_SEED=5")
	process.Exits(0)
	options := readSummary(t, dir).Options
	for name, want := range map[string]string{
		"q": "1,2;2,3", "alpha": "0,0.1", "d": "", "d1": "3", "d2": "1,2", "max-iter": "3", "seed": "5", "starts": "2", "no-refine": "true",
	} {
		if options[name] != want {
			t.Errorf("--%s is %q, want %q", name, options[name], want)
		}
	}
	want := []string{"k2_alpha0_d3_1", "k2_alpha0_d3_2", "k2_alpha0.1_d3_1", "k2_alpha0.1_d3_2"}
	if diff := cmp.Diff(want, testenv.ReadCSV(t, dir, "winners.csv").Column("setting")); diff != "" {
		t.Error(diff)
	}
}

func TestTheRecordedCommandRepeatsTheRun(t *testing.T) {
	process, dir := run(t, example, "--q 3,1 --q 2 --alpha 0.1 --min-group 5% --range 0.1,0.9 --transform center --ignore-column label --missing=-999"+quick)
	process.Exits(0)
	again := filepath.Join(t.TempDir(), "again")
	words := strings.Fields(strings.ReplaceAll(strings.Replace(readSummary(t, dir).Command, dir, again, 1), "'", ""))
	rig.Start(t, rig.Command(programs.Coordinator, words[1:]...)).Exits(0)
	rig.Results(t, dir).Equal(t, rig.Results(t, again))
}

func TestHelpAndVersion(t *testing.T) {
	for _, program := range []string{programs.Coordinator, programs.Worker} {
		rig.Start(t, rig.Command(program, "--help")).Exits(0, "Examples:")
		rig.Start(t, rig.Command(program, "--version")).Exits(0, `^curvesweep \w+ \S+ \(protocol \d+\)`)
	}
	rig.Start(t, rig.Command(programs.Coordinator, "run", "--help")).Exits(0, "Examples:", "--alpha", "--no-refine")
	rig.Start(t, rig.Command(programs.Coordinator, "run", example)).Exits(2, "--out is missing")
	rig.Start(t, rig.Command(programs.Worker)).Exits(2, "--nats")
}

func TestADryRunWritesNothing(t *testing.T) {
	process, dir := run(t, example, "--dry-run --k 2,4 --dims 1-6 --alpha 0,0.1 --d 10")
	process.Exits(0, "4 settings, 294 cells, 29400 fits", `Estimated time: \d`)
	absent(t, dir)
}

func TestOnlyTheDefaultGridInAChosenViewHasAPilotUnlessAsked(t *testing.T) {
	for flags, piloted := range map[string]bool{
		"": false, "--view plain": true, "--k 2 --nbasis 9": true, "--alpha 0.1 --dims stable": true,
		"--k 1": false, "--alpha 0.1": false, "--d 10": false, "--d2 10": false, "--dims auto": false, "--dims 1-4": false, "--q 2,3": false, "--no-refine": false,
	} {
		process, _ := run(t, example, "--dry-run "+flags)
		if screen := process.Exits(0).Stdout.String(); strings.Contains(screen, "include the pilot") != piloted {
			t.Errorf("with %q:\n%s", flags, screen)
		}
	}
}

func TestCellsThatLackCurvesAreSkipped(t *testing.T) {
	process, dir := run(t, example, "--k 2,40 --dims 2,5 --alpha 0.1 --d 10 --nbasis 12"+quick)
	process.Exits(0, `Skipped \d+ cells that have too few curves, such as k40`, "edge of the dimensions")
	if times := strings.Count(process.Stderr.String(), "cells that have too few curves"); times != 1 {
		t.Errorf("the skipped cells were logged %d times", times)
	}
	winners := testenv.ReadCSV(t, dir, "winners.csv")
	if winners[0]["k"] != "2" || !strings.Contains(winners[0]["flags"], "edge") {
		t.Errorf("winners.csv has %v", winners)
	}
}
