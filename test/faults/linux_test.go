//go:build linux

package faults

import (
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/curvesweep/curvesweep/test/rig"
)

func sockets(t *testing.T, p *rig.Process) (count int) {
	descriptors, err := filepath.Glob(fmt.Sprintf("/proc/%d/fd/*", p.ID()))
	if err != nil || len(descriptors) == 0 {
		t.Fatalf("no descriptors: %v", err)
	}
	for _, descriptor := range descriptors {
		if target, _ := os.Readlink(descriptor); strings.HasPrefix(target, "socket:") {
			count++
		}
	}
	return count
}

func TestNoPortIsOpenWithoutListen(t *testing.T) {
	t.Parallel()
	for flags, want := range map[string]int{"": 0, "--listen 127.0.0.1:0": 1} {
		s := newSweep(t, endless...)
		run := s.start(strings.Fields(flags)...)
		s.awaitStored(1)
		if got := sockets(t, run); got != want {
			t.Errorf("with %q the coordinator has %d sockets, want %d", flags, got, want)
		}
		run.Kill()
	}
}

// The progress bar and the closing table then have nowhere to go.
func TestTheTerminalIsDropped(t *testing.T) {
	t.Parallel()
	if signal.Ignored(syscall.SIGHUP) {
		t.Skip("the tests run under nohup")
	}
	descriptor, err := unix.Open("/dev/ptmx", unix.O_RDWR|unix.O_NOCTTY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
	if err != nil {
		t.Skipf("no terminal to be had: %v", err)
	}
	window := os.NewFile(uintptr(descriptor), "window")
	must(t, unix.IoctlSetPointerInt(descriptor, unix.TIOCSPTLCK, 0))
	must(t, unix.IoctlSetWinsize(descriptor, unix.TIOCSWINSZ, &unix.Winsize{Row: 24, Col: 100}))
	number, err := unix.IoctlGetUint32(descriptor, unix.TIOCGPTN)
	must(t, err)
	terminal, err := os.OpenFile(fmt.Sprintf("/dev/pts/%d", number), os.O_RDWR|unix.O_NOCTTY, 0)
	must(t, err)
	defer terminal.Close()

	s := newSweep(t)
	cmd := rig.Command(programs.Coordinator, s.args(endless...)...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = terminal, terminal, terminal
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Setctty: true}
	run := rig.Start(t, cmd)
	go func() { _, _ = io.Copy(&run.Stdout, window) }()
	run.Await(`fits/s, .* left`)
	s.awaitStored(1)
	must(t, window.Close())
	run.Exits(130)
	s.isPartialAndResumes()
}

func TestNamesThatAreNotUTF8AreKept(t *testing.T) {
	t.Parallel()
	curves, err := os.ReadFile(example)
	must(t, err)
	s := newSweep(t)
	s.dir, s.input = s.dir+"r\xe9sultats", writeFile(t, "donn\xe9es.csv", string(curves))
	s.start().Exits(0)
	s.start().Exits(0)
	if s.matches(calm(t)); s.status().Fits == 0 {
		t.Error("status does not find the sweep")
	}
}
