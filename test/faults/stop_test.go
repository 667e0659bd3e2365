//go:build unix

package faults

import (
	"os/signal"
	"strings"
	"syscall"
	"testing"

	"github.com/curvesweep/curvesweep/internal/progress"
	"github.com/curvesweep/curvesweep/internal/search"
	"github.com/curvesweep/curvesweep/internal/search/pilot"
	"github.com/curvesweep/curvesweep/pkg/task"
	"github.com/curvesweep/curvesweep/test/rig"
)

func TestASignalWritesPartialOutputs(t *testing.T) {
	t.Parallel()
	for _, stop := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		t.Run(stop.String(), func(t *testing.T) {
			t.Parallel()
			if signal.Ignored(stop) && stop == syscall.SIGHUP {
				t.Skip("the tests run under nohup")
			}
			s := newSweep(t)
			run := s.start(endless...)
			s.awaitStored(1)
			run.Signal(stop)
			run.Exits(130, "run the same command again")
			s.isPartialAndResumes()
		})
	}
}

// isPartialAndResumes is given the flags by which the sweep differs from the usual one.
func (s *sweep) isPartialAndResumes(shaping ...string) {
	s.t.Helper()
	if summary, status := s.summary(), s.status(); summary.State != progress.Partial || status.State != progress.Partial || summary.Fits != s.stored() {
		s.t.Errorf("the summary has %+v and the status is %s, with %d fits stored", summary, status.State, s.stored())
	}
	if winners := s.results()["winners.csv"]; !strings.Contains(winners, "partial") {
		s.t.Errorf("no winner is marked as partial:\n%s", winners)
	}
	s.start().Exits(0)
	s.matches(calm(s.t, shaping...))
}

func TestASweepIsStoppedDuringRefinement(t *testing.T) {
	t.Parallel()
	b := startBroker(t)
	s := newSweep(t)
	w := startScripted(t, b.url, when(refining, hold))
	run := s.start("--nats", b.url)
	w.awaitHold()
	run.Signal(syscall.SIGINT)
	run.Exits(130)
	b.isEmpty()
	s.isPartialAndResumes()
}

func TestASweepIsStoppedDuringItsPilot(t *testing.T) {
	t.Parallel()
	b, flags := startBroker(t), []string{"--dims", "stable", "--starts", "4"}
	s := newSweep(t, flags...)
	lastTrial := pilot.Trials(&search.Plan{K: []int{2}, Alpha: []float64{0}, D: [][2]float64{{1, 1}}, Dims: []int{1, 2, 3, 4}, Stable: true})[3]
	w := startScripted(t, b.url, when(func(t *task.Task) bool { return t.Batches[0].Recipe.Salt >= lastTrial.Salt }, hold))
	run := s.start("--nats", b.url)
	w.awaitHold()
	run.Signal(syscall.SIGINT)
	run.Exits(130, "stopped during its pilot")
	s.isPartialAndResumes(flags...)
	if fits := s.summary().Fits; fits != s.stored() {
		t.Errorf("the summary has %d fits, and the store %d", fits, s.stored())
	}
}

func TestNohupKeepsASweepGoing(t *testing.T) {
	t.Parallel()
	s := newSweep(t)
	run := rig.Start(t, rig.Command("nohup", append([]string{programs.Coordinator}, s.args(endless...)...)...))
	s.awaitStored(1)
	run.Signal(syscall.SIGHUP)
	s.awaitStored(s.stored() + 1)
	run.Signal(syscall.SIGTERM)
	run.Exits(130, `"signal":"terminated"`)
}

func TestMaxTime(t *testing.T) {
	t.Parallel()
	s := newSweep(t)
	for _, limit := range []string{"1ns", "500ms"} {
		s.start(append([]string{"--max-time", limit}, endless...)...).Exits(130)
		if state := s.summary().State; state != progress.Partial {
			t.Errorf("after %s the sweep is %s", limit, state)
		}
	}
	s.start().Exits(0)
	s.matches(calm(t))
}

func TestStatusReportAndTheLock(t *testing.T) {
	t.Parallel()
	b := startBroker(t)
	s := newSweep(t, "--nats", b.url)
	w := startScripted(t, b.url, when(beyond(250), hold))
	run := s.start()
	w.awaitHold()
	var running progress.Snapshot
	rig.Until(t, "a status with fits", func() bool { running = s.status(); return running.Fits > 0 })
	if running.State != progress.Running || running.Share <= 0 || running.Share >= 1 || running.SecondsLeft == nil ||
		len(running.Workers) != 1 || running.Workers[0].FitsPerSecond <= 0 || len(running.Leaders) == 0 {
		t.Errorf("the status of a running sweep is %+v", running)
	}
	coordinator(t, "status", s.dir).Exits(0, `^running: [\d.]+% done.* left`, running.Workers[0].Name, running.Leaders[0].Setting)
	s.start().Exits(2, "another coordinator is using")
	coordinator(t, "report", s.dir).Exits(2, "another coordinator is using")

	run.Kill()
	if killed := s.status(); killed.State != progress.Partial || killed.Fits < running.Fits || killed.Workers[0].Active {
		t.Errorf("the status of a killed sweep is %+v", killed)
	}
	coordinator(t, "report", s.dir).Exits(0)
	w.follow(always(perform))
	s.isPartialAndResumes()
	if done := s.status(); done.State != progress.Done || done.Share != 1 || int(done.Fits) != s.summary().Fits || len(done.Leaders) != 2 {
		t.Errorf("the status of a finished sweep is %+v", done)
	}
}
