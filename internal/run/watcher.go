package run

import (
	"sync/atomic"
	"time"

	"github.com/curvesweep/curvesweep/internal/output/live"
	"github.com/curvesweep/curvesweep/internal/progress"
	"github.com/curvesweep/curvesweep/internal/run/workdir"
)

const saveEvery = time.Second

// A watcher passes a sweep's progress on: to the caller, to the store for `status`, and to the live page.
type watcher struct {
	dir    *workdir.Dir
	tell   func(progress.Snapshot)
	server *live.Server
	latest atomic.Pointer[progress.Snapshot]
	saved  time.Time
}

func newWatcher(dir *workdir.Dir, config *Config) (w *watcher, err error) {
	w = &watcher{dir: dir, tell: config.Progress}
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
	return w.watch(s)
}

func (w *watcher) close() {
	if w.server != nil {
		w.server.Close()
	}
}
