//go:build unix

package faults

import (
	"database/sql"
	"os"
	"syscall"
	"testing"

	"github.com/curvesweep/curvesweep/pkg/task"
	"github.com/curvesweep/curvesweep/test/rig"
)

// reader opens the store as an R or Python session would, and leaves it open.
func (s *sweep) reader() *sql.DB {
	db, err := sql.Open("sqlite", "file:"+s.storePath()+"?mode=ro&_pragma=busy_timeout(60000)")
	must(s.t, err)
	s.t.Cleanup(func() { db.Close() })
	var batches int
	must(s.t, db.QueryRow("SELECT count(*) FROM batches").Scan(&batches))
	return db
}

// cursor reads one row of a query, and leaves the rest until release.
func (s *sweep) cursor() (release func()) {
	rows, err := s.reader().Query("SELECT * FROM statuses")
	must(s.t, err)
	if !rows.Next() {
		s.t.Fatal(rows.Err())
	}
	return func() { must(s.t, rows.Close()) }
}

// copied counts the fits in a copy of sweep.db alone. Another process makes it, since to close the
// file in this one would drop its readers' locks.
func (s *sweep) copied() int {
	lone := newSweep(s.t)
	must(s.t, os.Mkdir(lone.dir, 0o777))
	rig.Start(s.t, rig.Command("cp", s.storePath(), lone.storePath())).Exits(0)
	return lone.stored()
}

// held starts a sweep, and holds its second task until the worker's policy changes.
func held(t *testing.T, environment ...string) (*sweep, *rig.Process, *scriptedWorker) {
	b := startBroker(t)
	s := newSweep(t, "--nats", b.url)
	tasks := 0
	w := startScripted(t, b.url, when(func(*task.Task) bool { tasks++; return tasks > 1 }, hold))
	run := s.startWith(environment)
	w.awaitHold()
	return s, run, w
}

func TestAnIdleReaderLeavesTheStoreWhole(t *testing.T) {
	t.Parallel()
	s, run, w := held(t)
	s.reader()
	w.follow(always(perform))
	run.Exits(0).Never("sweep.db-wal")
	if got, want := s.copied(), calm(t).stored(); got != want {
		t.Errorf("a copy of sweep.db has %d of %d fits", got, want)
	}
}

func TestAnOpenCursorAtTheEndIsWarnedOf(t *testing.T) {
	t.Parallel()
	s, run, w := held(t)
	release := s.cursor()
	w.follow(always(perform))
	run.Exits(0, "still in sweep.db-wal.*run the same command again")
	s.matches(calm(t))
	release()
	s.start().Exits(0).Never("sweep.db-wal")
	if got, want := s.copied(), calm(t).stored(); got != want {
		t.Errorf("a copy of sweep.db has %d of %d fits", got, want)
	}
}

const lockedOut = "another program has locked sweep.db.*close"

func TestAnOpenCursorHoldsUpAnExtension(t *testing.T) {
	t.Parallel()
	s := calm(t, "--starts", "11").clone()
	s.flags = nil
	release := s.cursor()
	stopped := s.start()
	stopped.Await(lockedOut)
	stopped.Signal(syscall.SIGINT)
	stopped.Exits(130)

	run := s.start()
	s.isHeldUp(run, lockedOut)
	release()
	run.Exits(0)
	s.matches(calm(t))
	if obstacle := s.status().Obstacle; obstacle != "" {
		t.Errorf("the finished sweep is held up: %s", obstacle)
	}
}

func TestAnOpenCursorHoldsUpARollbackJournal(t *testing.T) {
	t.Parallel()
	s, run, w := held(t, "CURVESWEEP_JOURNAL=rollback")
	release := s.cursor()
	w.follow(always(perform))
	s.isHeldUp(run, lockedOut)
	release()
	run.Exits(0).Never("fell silent")
	s.matches(calm(t))
	if got, want := s.copied(), calm(t).stored(); got != want {
		t.Errorf("a copy of sweep.db has %d of %d fits", got, want)
	}
}
