// Package workdir is a sweep's folder: its lock, its store, and the notes in the store that let a
// later run resume the sweep or report on it.
package workdir

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"

	"github.com/curvesweep/curvesweep/internal/sys/usage"
	"github.com/curvesweep/curvesweep/pkg/store"
)

const (
	storeName  = "sweep.db"
	lockName   = "sweep.lock"
	brokerName = ".broker"
	// lockPatience outlasts a `status` that is testing the lock.
	lockPatience = 500 * time.Millisecond
)

// A Dir is an open folder.
type Dir struct {
	Path string
	// Store is nil until the folder has one. It is read-only until Begin.
	Store *store.Store
	// Setup is that of the last run, or nil if there was none.
	Setup *Setup
	// Waiting, if set before Begin, is called while another program's lock holds up the store. An error ends the wait.
	Waiting func(time.Duration) error

	lock *flock.Flock
}

// Peek opens a folder, which need not exist, without locking or changing it.
func Peek(path string) (*Dir, error) {
	d := &Dir{Path: path}
	if err := d.read(); err != nil {
		return nil, errors.Join(err, d.Close())
	}
	return d, nil
}

// Claim is Peek for the one process that may change the folder, and it checks the store for damage.
// A folder without a store is not touched before Begin.
func Claim(path string) (*Dir, error) {
	d := &Dir{Path: path}
	if _, err := os.Stat(d.file(storeName)); err == nil {
		if err := d.acquire(); err != nil {
			return nil, err
		}
	}
	err := d.read()
	if err == nil && d.Store != nil {
		err = d.check()
	}
	if err != nil {
		return nil, errors.Join(err, d.Close())
	}
	return d, nil
}

func (d *Dir) file(name string) string { return filepath.Join(d.Path, name) }

// BrokerPath is the embedded broker's scratch folder, which the lock keeps to one process.
func (d *Dir) BrokerPath() string { return d.file(brokerName) }

func (d *Dir) read() error {
	if info, err := os.Stat(d.Path); err == nil && !info.IsDir() {
		return usage.Errorf("%s is a file: name a folder for the sweep", d.Path)
	} else if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return usage.Errorf("%w: name another folder for the sweep", err)
	}
	var err error
	var setup Setup
	if d.Store, err = store.Open(d.file(storeName)); err == nil {
		setup, err = setupNote.Read(d.Store)
	}
	switch {
	case err == nil:
		d.Setup = &setup
	case errors.Is(err, store.ErrNewerFormat):
		return usage.Errorf("%w", err)
	case !errors.Is(err, store.ErrNotFound):
		return err
	}
	return nil
}

// check refuses a damaged store. Fits without a setup would pass for those of any data.
func (d *Dir) check() error {
	if err := d.Store.Check(); err != nil || d.Setup != nil {
		return err
	}
	blank, err := d.Store.Blank()
	if err == nil && !blank {
		err = fmt.Errorf("%s: %w (its options are missing): restore it from a copy, or run the sweep again with another --out", d.file(storeName), store.ErrDamaged)
	}
	return err
}

// acquire takes a lock of the operating system's, which dies with its process.
func (d *Dir) acquire() error {
	lock := flock.New(d.file(lockName), flock.SetPermissions(0o666))
	ctx, cancel := context.WithTimeout(context.Background(), lockPatience)
	defer cancel()
	locked, err := lock.TryLockContext(ctx, lockPatience/20)
	switch {
	case locked:
		d.lock = lock
		return nil
	case errors.Is(err, context.DeadlineExceeded):
		return d.inUse()
	default:
		return usage.Errorf("cannot lock the folder (%w): use one that you may write to, on a file system that has locks", err)
	}
}

func (d *Dir) inUse() error {
	return usage.Errorf("another coordinator is using %s: wait for it, stop it, or choose another folder. `coordinator status %[1]s` shows its progress", d.Path)
}

// Busy reports whether a coordinator holds the folder.
func (d *Dir) Busy() bool {
	lock := flock.New(d.file(lockName), flock.SetFlag(os.O_RDONLY))
	defer lock.Close()
	locked, err := lock.TryRLock()
	return err == nil && !locked
}

// RequireSweep fails if the folder holds no sweep.
func (d *Dir) RequireSweep() error {
	if d.Setup == nil {
		return usage.Errorf("%s holds no sweep: name the folder that was given to `coordinator run --out`", d.Path)
	}
	return nil
}

// openToWrite creates and locks the folder if need be.
func (d *Dir) openToWrite() error {
	if d.lock == nil {
		if err := os.MkdirAll(d.Path, 0o777); err != nil {
			return usage.Errorf("--out: %w: name a folder that you may write to", err)
		}
		if err := d.acquire(); err != nil {
			return err
		}
		if _, err := os.Stat(d.file(storeName)); err == nil {
			return d.inUse()
		}
	}
	if d.Store != nil {
		if err := d.Store.Close(); err != nil {
			return err
		}
	}
	var err error
	d.Store, err = store.OpenToWriteWaiting(d.file(storeName), d.waiting())
	return err
}

// Close closes the store, then lets go of the lock.
func (d *Dir) Close() error {
	var err error
	if d.Store != nil {
		err = d.Store.Close()
	}
	if d.lock != nil {
		d.clearLockedOut()
		err = errors.Join(err, d.lock.Close())
	}
	return err
}
