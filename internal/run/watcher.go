package run

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"

	"github.com/curvesweep/curvesweep/internal/output/live"
	"github.com/curvesweep/curvesweep/internal/progress"
	"github.com/curvesweep/curvesweep/internal/run/workdir"
	"github.com/curvesweep/curvesweep/pkg/store"
)

const saveEvery = time.Second

// A watcher passes a sweep's progress on: to the caller, to the store for `status`, and to the live page.
type watcher struct {
	dir    *workdir.Dir
	tell   func(progress.Snapshot)
	server *live.Server
	latest atomic.Pointer[progress.Snapshot]
	log    zerolog.Logger
	// saved is when the store last got a snapshot, and warned when the log last told of a lock on it.
	saved, warned time.Time
}

func newWatcher(ctx context.Context, dir *workdir.Dir, config *Config) (w *watcher, err error) {
	w = &watcher{dir: dir, tell: config.Progress, log: config.Log}
	dir.Waiting = func(waited time.Duration) error { return w.lockedOut(ctx, waited) }
	w.latest.Store(new(progress.Starting()))
	if config.HTTP != "" {
		if w.server, err = live.ServeSweep(config.HTTP, func() progress.Snapshot { return *w.latest.Load() }); err != nil {
			return nil, err
		}
		config.Log.Info().Str("url", w.server.URL()).Msg("serving the live page and /metrics")
	}
	return w, nil
}

// begin marks the sweep as running, with the counts of the last run until there are new ones.
func (w *watcher) begin() error {
	s, err := w.dir.Progress()
	if err != nil {
		return err
	}
	s.State, s.Updated, s.SecondsLeft, s.Workers = progress.Running, time.Now(), nil, []progress.Worker{}
	s.Obstacle = ""
	return w.dir.SaveProgress(s)
}

func (w *watcher) watch(s progress.Snapshot) error {
	news := (w.latest.Swap(&s).Obstacle == "") != (s.Obstacle == "")
	if w.tell != nil {
		w.tell(s)
	}
	if time.Since(w.saved) < saveEvery && !news {
		return nil
	}
	w.saved = time.Now()
	return w.dir.SaveProgress(s)
}

func (w *watcher) finish(s progress.Snapshot) error {
	w.saved = time.Time{}
	if err := w.watch(s); err != nil {
		return err
	}
	err := w.dir.Store.Checkpoint()
	if errors.Is(err, store.ErrInUse) {
		w.log.Warn().Msgf("%v in the middle of a query, so the latest fits are still in sweep.db-wal, and a copy of sweep.db alone would lack them. "+
			"Copy the whole folder, or close that program and run the same command again", err)
		return nil
	}
	return err
}

// lockedOut tells of a wait for another program's lock on the store, which lasts until the sweep is stopped.
func (w *watcher) lockedOut(ctx context.Context, waited time.Duration) error {
	if waited < 2*time.Second {
		return nil
	}
	if ctx.Err() != nil {
		return fmt.Errorf("%s. The sweep was %w", workdir.LockedOut, progress.ErrInterrupted)
	}
	s := *w.latest.Load()
	s.Obstacle = workdir.LockedOut
	if w.latest.Store(&s); time.Since(w.warned) > time.Minute {
		w.warned = time.Now()
		w.log.Warn().Msg("waiting, since " + workdir.LockedOut)
	}
	return nil
}

func (w *watcher) close() {
	if w.server != nil {
		w.server.Close()
	}
}
