//go:build unix

package faults

import (
	"slices"
	"strings"
	"testing"

	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/test/rig"
)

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
