//go:build unix

package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/curvesweep/curvesweep/internal/progress"
)

// A sweep is one coordinator process.
type sweep struct {
	cmd   *exec.Cmd
	dir   string
	logs  bytes.Buffer
	began time.Time
}

// usage is what a sweep did, and what its process took.
type usage struct {
	progress.Snapshot
	dir       string
	cpu, wall time.Duration
	peakMB    float64
}

func (u *usage) cpuPerIteration() float64 { return u.cpu.Seconds() / float64(u.Iterations) }

func (b *bench) start(file, flags string, environment ...string) (*sweep, error) {
	dir, err := os.MkdirTemp(b.lab.Work, "sweep")
	if err != nil {
		return nil, err
	}
	s := &sweep{dir: dir, began: time.Now()}
	s.cmd = exec.Command(b.lab.Coordinator, slices.Concat([]string{"run", file, "--out", dir}, strings.Fields(flags), strings.Fields(b.lab.Flags))...)
	s.cmd.Env, s.cmd.Stderr = append(os.Environ(), environment...), &s.logs
	return s, s.cmd.Start()
}

func (s *sweep) status() (progress.Snapshot, error) {
	var snapshot progress.Snapshot
	text, err := exec.Command(s.cmd.Path, "status", s.dir, "--json").Output()
	if err == nil {
		err = json.Unmarshal(text, &snapshot)
	}
	return snapshot, err
}

func (s *sweep) wait() (*usage, error) {
	u, ended := &usage{dir: s.dir}, make(chan error)
	go func() { ended <- s.cmd.Wait() }()
	var err error
	for running := true; running; {
		select {
		case err = <-ended:
			running = false
		case <-time.After(20 * time.Millisecond):
			u.peakMB = max(u.peakMB, peakMB(s.cmd.Process.Pid))
		}
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w\n%s", s.cmd, err, &s.logs)
	}
	u.wall, u.cpu = time.Since(s.began), s.cmd.ProcessState.UserTime()+s.cmd.ProcessState.SystemTime()
	u.Snapshot, err = s.status()
	return u, err
}

// peakMB is a running process's peak of resident memory, or 0 outside Linux. The figure that wait
// gives will not do: a child inherits its parent's.
func peakMB(pid int) float64 {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	_, rest, _ := strings.Cut(string(status), "VmHWM:")
	var kibibytes float64
	_, _ = fmt.Sscan(rest, &kibibytes)
	return kibibytes * 1024 / 1e6
}

func (b *bench) run(file, flags string, environment ...string) (*usage, error) {
	s, err := b.start(file, flags, environment...)
	if err != nil {
		return nil, err
	}
	return s.wait()
}

// startsFor finds how many random starts of a sweep take about so long on one slot.
func (b *bench) startsFor(length time.Duration, file, flags string, environment ...string) (int, error) {
	for starts := 4; ; starts *= 8 {
		u, err := b.run(file, fmt.Sprint(flags, " --local-workers 1 --starts ", starts), environment...)
		if err != nil {
			return 0, err
		}
		if u.FitSeconds > 0.15 {
			return 1 + int(float64(starts)*length.Seconds()/u.FitSeconds), nil
		}
	}
}

// ownCPU is the time that this process has used.
func ownCPU() time.Duration {
	var resources syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &resources) // cannot fail for this argument
	return time.Duration(resources.Utime.Nano() + resources.Stime.Nano())
}
