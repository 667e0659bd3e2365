//go:build unix

package faults

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/curvesweep/curvesweep/test/rig"
)

// startWithRoom runs the sweep where no file can grow beyond a size. Writes fail as on a full disk,
// and the test needs no rights to mount one.
func (s *sweep) startWithRoom(kibibytes int, more ...string) *rig.Process {
	limit := fmt.Sprintf(`ulimit -f %d && exec "$@"`, 2*kibibytes)
	return rig.Start(s.t, rig.Command("sh", append([]string{"-c", limit, "sh", programs.Coordinator}, s.args(more...)...)...))
}

func TestTheDiskFills(t *testing.T) {
	t.Parallel()
	s := newSweep(t)
	for _, room := range []int{8, 64, 1200} {
		s.startWithRoom(room, append([]string{"--listen", "127.0.0.1:0"}, endless...)...).Exits(1, "the disk is full")
		if _, err := os.Stat(filepath.Join(s.dir, "winners.csv")); err == nil {
			t.Errorf("with %d KiB it wrote winners", room)
		}
	}
	if s.stored() == 0 {
		t.Error("the disk never filled in mid-sweep")
	}
	s.start().Exits(0)
	s.matches(calm(t))
}

func TestAFullDiskLeavesTheOldOutputsWhole(t *testing.T) {
	t.Parallel()
	s := calm(t).clone()
	report := rig.Command("sh", "-c", `ulimit -f 4 && exec "$@"`, "sh", programs.Coordinator, "report", s.dir)
	rig.Start(t, report).Exits(1, "writing .*file too large")
	rig.ReadAll(t, calm(t).dir).Equal(t, rig.ReadAll(t, s.dir))
}

func TestAStoreOfANewerFormatIsRefused(t *testing.T) {
	t.Parallel()
	s := calm(t).clone()
	s.alter("PRAGMA user_version = 1000")
	before := rig.ReadAll(t, s.dir)
	for _, args := range [][]string{s.args(), {"status", s.dir}, {"report", s.dir}} {
		coordinator(t, args...).Exits(2, "newer format.*upgrade")
	}
	before.Equal(t, rig.ReadAll(t, s.dir))
}

func TestAnEditedStoreGivesAClearErrorOrTheRightAnswer(t *testing.T) {
	t.Parallel()
	for edit, code := range map[string]int{
		"UPDATE batches SET outcomes = replace(outcomes, '[-', '[')": 1,
		"UPDATE models SET model = zeroblob(length(model))":          1,
		"DELETE FROM models":                      1,
		"DELETE FROM notes WHERE name = 'setup'":  1,
		"DROP TABLE batches":                      1,
		"DELETE FROM batches WHERE rowid % 3 = 0": 0,
	} {
		s := calm(t).clone()
		s.alter(edit)
		if run := s.start().Exits(code); code != 0 {
			run.Await("the store is damaged")
		}
		calm(t).results().Equal(t, s.results())
	}
}

func TestADamagedStoreGivesAClearErrorOrTheRightAnswer(t *testing.T) {
	t.Parallel()
	damage(t, rand.New(rand.NewPCG(1, 1)), 12)
}

// damage flips bits of a finished store, or cuts it short, and then runs or reports.
func damage(t *testing.T, random *rand.Rand, trials int) {
	explained := regexp.MustCompile(`sweep\.db: .*(is damaged|newer format|not in the store|may write to it)`)
	whole := rig.ReadAll(t, calm(t).dir)["sweep.db"]
	refused := 0
	for trial := range trials {
		broken := []byte(whole)
		for range 1 << random.IntN(5) {
			// The first page has the header and the schema.
			broken[random.IntN([]int{4096, len(broken), len(broken)}[trial%3])] ^= 1 << random.IntN(8)
		}
		if trial%10 == 9 {
			broken = broken[:1+random.IntN(len(broken))]
		}
		s := newSweep(t)
		must(t, os.Mkdir(s.dir, 0o777))
		must(t, os.WriteFile(s.storePath(), broken, 0o666))
		run := coordinator(t, [][]string{s.args(), {"report", s.dir}}[trial%2]...)
		switch code := run.Wait(); {
		case code == 0:
			s.matches(calm(t))
		case (code == 1 || code == 2) && explained.MatchString(run.Output()):
			refused++
		default:
			t.Errorf("trial %d exited with %d: %s", trial, code, run.Output())
		}
	}
	if t.Logf("%d of %d damaged stores were refused, and the others gave the right answer", refused, trials); refused == 0 {
		t.Error("no damage was noticed")
	}
}
