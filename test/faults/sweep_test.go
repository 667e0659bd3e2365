//go:build unix

package faults

import (
	"database/sql"
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	_ "modernc.org/sqlite"

	"github.com/curvesweep/curvesweep/internal/progress"
	"github.com/curvesweep/curvesweep/internal/testkit/testenv"
	"github.com/curvesweep/curvesweep/test/rig"
)

// usual is the sweep of most tests. A flag that is given again replaces the one here.
var usual = strings.Fields("--nbasis 12 --k 2 --dims 1-3 --alpha 0,0.1 --d 10 --starts 30")

// endless makes a sweep that no machine finishes.
var endless = []string{"--starts", "100000000"}

// A sweep is a folder, with the flags that it is run with.
type sweep struct {
	t     *testing.T
	dir   string
	input string
	flags []string
}

func newSweep(t *testing.T, flags ...string) *sweep {
	return &sweep{t: t, dir: filepath.Join(t.TempDir(), "out"), input: example, flags: flags}
}

func (s *sweep) args(more ...string) []string {
	given := slices.Concat(s.flags, more)
	args := []string{"run", s.input, "--out", s.dir, "--log-level", "debug"}
	for pair := range slices.Chunk(usual, 2) {
		if !slices.Contains(given, pair[0]) {
			args = append(args, pair...)
		}
	}
	return append(args, given...)
}

func (s *sweep) start(more ...string) *rig.Process {
	s.t.Helper()
	return coordinator(s.t, s.args(more...)...)
}

// startWith adds variables to the coordinator's environment.
func (s *sweep) startWith(environment []string, more ...string) *rig.Process {
	s.t.Helper()
	cmd := rig.Command(programs.Coordinator, s.args(more...)...)
	cmd.Env = append(cmd.Env, environment...)
	return rig.Start(s.t, cmd)
}

func coordinator(t *testing.T, args ...string) *rig.Process {
	t.Helper()
	return rig.Start(t, rig.Command(programs.Coordinator, args...))
}

func startWorker(t *testing.T, url string, more ...string) *rig.Process {
	t.Helper()
	return rig.Start(t, rig.Command(programs.Worker, append([]string{"--nats", url, "--slots", "1", "--log-level", "debug"}, more...)...))
}

var calmRuns sync.Map

// calm is the finished folder of a sweep with one slot and no fault. It must not be changed.
func calm(t *testing.T, flags ...string) *sweep {
	t.Helper()
	run, _ := calmRuns.LoadOrStore(strings.Join(flags, " "), sync.OnceValue(func() string {
		s := newSweep(t, flags...)
		s.dir = filepath.Join(scratch, "calm"+strings.Join(flags, ""))
		s.start("--local-workers", "1").Wait()
		return s.dir
	}))
	s := &sweep{t: t, dir: run.(func() string)(), input: example, flags: flags}
	if state := s.summary().State; state != progress.Done {
		t.Fatalf("the calm run is %s", state)
	}
	return s
}

func (s *sweep) clone() *sweep {
	s.t.Helper()
	c := newSweep(s.t, s.flags...)
	if err := os.CopyFS(c.dir, os.DirFS(s.dir)); err != nil {
		s.t.Fatal(err)
	}
	return c
}

func (s *sweep) results() rig.Files {
	s.t.Helper()
	return rig.Results(s.t, s.dir)
}

// matches requires the bytes and the counts of another sweep.
func (s *sweep) matches(other *sweep) {
	s.t.Helper()
	other.results().Equal(s.t, s.results())
	if got, want := s.summary(), other.summary(); got.State != want.State || got.Fits != want.Fits || got.Iterations != want.Iterations {
		s.t.Errorf("the summary has %+v, want %+v", got, want)
	}
}

// randomStarts counts those that come before refinement.
func (s *sweep) randomStarts() (starts int) {
	for _, text := range testenv.ReadCSV(s.t, s.dir, "cells.csv").Column("starts") {
		count, err := strconv.Atoi(text)
		must(s.t, err)
		starts += count
	}
	return starts
}

type summary struct {
	State            progress.State
	Fits, Iterations int
	NewFits          int `json:"new_fits"`
	Kernels          []string
	GivenUp          []progress.GivenUp `json:"given_up"`
}

func (s *sweep) summary() (file summary) {
	s.t.Helper()
	text, err := os.ReadFile(filepath.Join(s.dir, "summary.json"))
	must(s.t, err)
	must(s.t, json.Unmarshal(text, &file))
	return file
}

func (s *sweep) status() (snapshot progress.Snapshot) {
	s.t.Helper()
	must(s.t, json.Unmarshal([]byte(coordinator(s.t, "status", s.dir, "--json").Exits(0).Stdout.String()), &snapshot))
	return snapshot
}

// obstacle is what `status` prints of a sweep that is held up. It is empty before the folder is made.
func (s *sweep) obstacle() string {
	status := coordinator(s.t, "status", s.dir)
	status.Wait()
	_, rest, _ := strings.Cut(status.Stdout.String(), "Held up: ")
	return rest
}

// isHeldUp waits for both the log and `status` to match a pattern.
func (s *sweep) isHeldUp(run *rig.Process, pattern string) {
	s.t.Helper()
	run.Await(pattern)
	rig.Until(s.t, "status to say "+pattern, func() bool { return regexp.MustCompile(pattern).MatchString(s.obstacle()) })
}

func (s *sweep) storePath() string { return filepath.Join(s.dir, "sweep.db") }

// count reads a number from the store as a user would. It is 0 while the store cannot be read.
func (s *sweep) count(query string) int {
	db, err := sql.Open("sqlite", "file:"+s.storePath()+"?mode=ro&_pragma=busy_timeout(10000)")
	must(s.t, err)
	defer db.Close()
	var n sql.NullInt64
	_ = db.QueryRow(query).Scan(&n)
	return int(n.Int64)
}

func (s *sweep) stored() int { return s.count("SELECT sum(count) FROM batches") }

func (s *sweep) awaitStored(fits int) {
	s.t.Helper()
	rig.Until(s.t, "fits in the store", func() bool { return s.stored() >= fits })
}

func (s *sweep) alter(statement string) {
	s.t.Helper()
	db, err := sql.Open("sqlite", s.storePath())
	must(s.t, err)
	defer db.Close()
	_, err = db.Exec(statement)
	must(s.t, err)
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
