// Package rig runs real processes for the tests, and compares what they leave behind.
package rig

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/curvesweep/curvesweep/internal/testkit/testenv"
)

// Patience bounds every wait. It is there to end a test that hangs, and times nothing.
const Patience = 3 * time.Minute

// Until polls for a condition.
func Until(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for began := time.Now(); !holds(); time.Sleep(min(5*time.Millisecond+time.Since(began)/20, 200*time.Millisecond)) {
		if time.Since(began) > Patience {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

// A Transcript is what a process has written so far.
type Transcript struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (s *Transcript) Write(b []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.text.Write(b)
}

func (s *Transcript) String() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.text.String()
}

// A Process is a child that ends with its test. Its logs are shown if the test fails.
type Process struct {
	Stdout, Stderr Transcript

	t     *testing.T
	cmd   *exec.Cmd
	ended chan struct{}
}

// Command is exec.Command with none of the CURVESWEEP_ variables of whoever runs the tests.
func Command(program string, args ...string) *exec.Cmd {
	cmd := exec.Command(program, args...)
	cmd.Env = []string{"GORACE=atexit_sleep_ms=0"}
	for _, variable := range os.Environ() {
		if !strings.HasPrefix(variable, "CURVESWEEP_") {
			cmd.Env = append(cmd.Env, variable)
		}
	}
	return cmd
}

// Start starts a command, and records those of its outputs that are not yet taken.
func Start(t *testing.T, cmd *exec.Cmd) *Process {
	t.Helper()
	testenv.WatchSources(t)
	p := &Process{t: t, cmd: cmd, ended: make(chan struct{})}
	if cmd.Stdout == nil {
		cmd.Stdout = &p.Stdout
	}
	if cmd.Stderr == nil {
		cmd.Stderr = &p.Stderr
	}
	dieWithParent(cmd)
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	go func() {
		_ = cmd.Wait() // ProcessState has the outcome
		close(p.ended)
	}()
	t.Cleanup(func() {
		p.Kill()
		log := p.Output()
		if strings.Contains(log, "WARNING: DATA RACE") || strings.Contains(log, "\ngoroutine ") {
			t.Errorf("%s raced or crashed:\n%s", p, log)
		} else if t.Failed() {
			t.Logf("%s %s:\n%s", p, strings.Join(cmd.Args[1:], " "), log[max(0, len(log)-3000):])
		}
	})
	return p
}

func (p *Process) String() string { return filepath.Base(p.cmd.Path) }

// ID is the process's id.
func (p *Process) ID() int { return p.cmd.Process.Pid }

// Output is all that the process has written.
func (p *Process) Output() string { return p.Stdout.String() + p.Stderr.String() }

// Ended reports whether the process has ended.
func (p *Process) Ended() bool {
	select {
	case <-p.ended:
		return true
	default:
		return false
	}
}

// Await waits for the output to match a pattern, and returns the match and its groups.
func (p *Process) Await(pattern string) []string {
	p.t.Helper()
	var match []string
	compiled := regexp.MustCompile(pattern)
	Until(p.t, p.String()+" to write "+pattern, func() bool {
		ended := p.Ended()
		match = compiled.FindStringSubmatch(p.Output())
		return match != nil || ended
	})
	if match == nil {
		p.t.Fatalf("%s ended without writing %s", p, pattern)
	}
	return match
}

// Never fails the test if the output so far holds some text.
func (p *Process) Never(text string) {
	p.t.Helper()
	if strings.Contains(p.Output(), text) {
		p.t.Errorf("%s wrote %q", p, text)
	}
}

// Wait waits for the end, and returns the exit code, which is -1 after a signal.
func (p *Process) Wait() int {
	p.t.Helper()
	select {
	case <-p.ended:
	case <-time.After(Patience):
		p.t.Fatalf("%s did not end", p)
	}
	return p.cmd.ProcessState.ExitCode()
}

// Exits waits for the end, and requires an exit code and a match for each pattern.
func (p *Process) Exits(code int, patterns ...string) *Process {
	p.t.Helper()
	if got := p.Wait(); got != code {
		p.t.Fatalf("%s exited with %d, want %d", p, got, code)
	}
	for _, pattern := range patterns {
		p.Await(pattern)
	}
	return p
}

// Signal sends a signal to a process that must still be running.
func (p *Process) Signal(signal os.Signal) {
	p.t.Helper()
	if err := p.cmd.Process.Signal(signal); err != nil {
		p.t.Fatalf("%s: %v", p, err)
	}
}

// Kill ends the process with SIGKILL, unless it has ended.
func (p *Process) Kill() {
	_ = p.cmd.Process.Kill() // fails only if it has ended
	<-p.ended
}
