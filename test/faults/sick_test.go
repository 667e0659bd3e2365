//go:build unix

package faults

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/test/rig"
)

// largeSweep has curves whose coordinates take 800 bytes each, and a few short fits.
func largeSweep(t *testing.T, curves int) *sweep {
	const points = 100
	random := rand.New(rand.NewPCG(7, 8))
	text := []byte("id")
	for j := range points {
		text = fmt.Appendf(text, ",%d", j)
	}
	for i := range curves {
		text = fmt.Appendf(text, "\nc%d", i)
		for range points {
			text = append(text, ',', byte('1'+i%2), byte('0'+random.IntN(10)))
		}
	}
	s := newSweep(t, strings.Fields("--nbasis 100 --order 2 --dims 2 --alpha 0.1 --starts 2 --max-iter 1 --no-refine")...)
	s.input = writeFile(t, "large.csv", string(text))
	return s
}

// locally runs the same sweep in another folder, with no broker of its own.
func (s *sweep) locally() *sweep {
	local := newSweep(s.t, s.flags...)
	local.input = s.input
	local.start("--local-workers", "1").Exits(0)
	return local
}

func TestAWorkerOnWhichEveryFitFailsIsSetAside(t *testing.T) {
	t.Parallel()
	b := startBroker(t)
	s := newSweep(t, "--nats", b.url)
	name := startScripted(t, b.url, always(raisePanic)).name()
	run := s.start()
	s.isHeldUp(run, "no worker takes tasks. "+name+": even the simplest fit fails")
	startWorker(t, b.url)
	run.Exits(0, name+" is set aside").Never(struck)
	s.matches(calm(t))
}

func TestAWorkerThatCrashesDoesNotExitAsForAMistake(t *testing.T) {
	t.Parallel()
	cmd := rig.Command("sh", "-c", `ulimit -c 0 && exec "$@"`, "sh", programs.Worker, "--nats", newBroker(t).url)
	var log rig.Transcript
	cmd.Stderr = &log
	w := rig.Start(t, cmd)
	rig.Until(t, "the worker to start", func() bool { return strings.Contains(log.String(), "waiting for the broker") })
	// The runtime takes this as it does a lack of memory: it prints its goroutines, and dies.
	w.Signal(syscall.SIGSEGV)
	if code := w.Wait(); code != -1 || !strings.Contains(log.String(), "goroutine ") {
		t.Errorf("it exited with %d, and not by a signal, on which systemd restarts it:\n%.500s", code, &log)
	}
}

func TestMixedKernels(t *testing.T) {
	t.Parallel()
	if len(fit.Kernels()) < 2 {
		t.Skip("this CPU has one kernel")
	}
	const portable = "CURVESWEEP_KERNEL=portable"
	fastest := slices.Max(fit.Kernels()).String()
	t.Run("are warned of", func(t *testing.T) {
		t.Parallel()
		s, run, w := held(t)
		startScripted(t, s.flags[1], always(perform), portable)
		run.Await("several kernels .*portable.*--require-kernel")
		rig.Until(t, "the status to tell of it", func() bool {
			return strings.Contains(coordinator(t, "status", s.dir).Exits(0).Output(), "kernels differ")
		})
		w.follow(always(perform))
		run.Exits(0)
		if summary := rig.ReadAll(t, s.dir)["summary.json"]; !strings.Contains(summary, "several kernels") {
			t.Errorf("summary.json has no warning:\n%s", summary)
		}
	})
	t.Run("come down to the one required", func(t *testing.T) {
		t.Parallel()
		b := startBroker(t)
		want, s := newSweep(t), newSweep(t, "--nats", b.url, "--require-kernel", "portable")
		want.startWith([]string{portable}, "--local-workers", "1").Exits(0)
		slow := startScripted(t, b.url, when(beyond(100), hold), portable)
		run := s.start()
		slow.awaitHold()
		startWorker(t, b.url).Await("took a task")
		slow.follow(always(perform))
		run.Exits(0).Never("several kernels")
		s.matches(want)
	})
	t.Run("leave out who lacks the one required", func(t *testing.T) {
		t.Parallel()
		b := startBroker(t)
		s := newSweep(t, "--nats", b.url, "--require-kernel", fastest)
		name := startScripted(t, b.url, always(perform), portable).name()
		run := s.start()
		s.isHeldUp(run, name+": the sweep requires the kernel "+fastest+", and it has portable")
		startWorker(t, b.url)
		run.Exits(0)
		s.matches(calm(t))
		newSweep(t).start("--require-kernel", "fast").Exits(2, "such as avx512")
		newSweep(t).start("--require-kernel", "portable-arm64").Exits(2, "this machine has portable")
	})
}
