//go:build unix

package faults

import (
	"strings"
	"syscall"
	"testing"

	"github.com/curvesweep/curvesweep/test/rig"
)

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
