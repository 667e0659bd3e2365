package store

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"github.com/curvesweep/curvesweep/internal/sys/netfs"
)

// ErrInUse means that another program is in the middle of a query on the file.
var ErrInUse = errors.New("another program has it open")

// chooseJournal picks the write-ahead log where that works. With it, a power cut may lose the last
// commits, which are then done again, but cannot damage the file. It needs shared memory, which a
// network file system lacks.
func (s *Store) chooseJournal() error {
	pragmas := "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL"
	if netfs.Holds(filepath.Dir(s.path)) || os.Getenv("CURVESWEEP_JOURNAL") == "rollback" {
		pragmas = "PRAGMA journal_mode = DELETE; PRAGMA synchronous = FULL"
	}
	return s.patiently(func() error {
		_, err := s.db.Exec(pragmas)
		return s.explain(err)
	})
}

// patiently repeats a step for as long as another program locks it out and the store's owner will wait.
func (s *Store) patiently(step func() error) error {
	for began := time.Now(); ; {
		err := step()
		failure, ok := errors.AsType[*sqlite.Error](err)
		if !ok || failure.Code()&0xff != sqlite3.SQLITE_BUSY || s.waiting == nil {
			return err
		}
		if err := s.waiting(time.Since(began)); err != nil {
			return err
		}
		// A writer that waits keeps new readers out, so it leaves them a gap.
		time.Sleep(250 * time.Millisecond)
	}
}

// Checkpoint moves every commit from the write-ahead log into the file itself, so that a copy of that
// alone is whole. It gives [ErrInUse] if a reader holds on to an earlier state of the store.
func (s *Store) Checkpoint() error {
	var blocked, logged, moved int
	if err := s.db.QueryRow("PRAGMA wal_checkpoint(FULL)").Scan(&blocked, &logged, &moved); err != nil {
		return s.explain(err)
	}
	if moved < logged || blocked != 0 && logged < 0 {
		return fmt.Errorf("%s: %w", s.path, ErrInUse)
	}
	return nil
}
