package main

import (
	"math"
	"os"
	"sync/atomic"
	"time"

	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"

	"github.com/curvesweep/curvesweep/internal/cli"
	"github.com/curvesweep/curvesweep/internal/output/live"
	"github.com/curvesweep/curvesweep/internal/progress"
	"github.com/curvesweep/curvesweep/internal/run/workdir"
)

const (
	saveEvery = time.Second
	// Log lines start out frequent, and thin out for a night's run.
	firstLogAfter, longestLogGap = 2 * time.Second, time.Minute
	barSteps                     = 1000
)

// A watcher shows a sweep's progress: on the terminal or in the log, in the store for `status`, and
// on the live page.
type watcher struct {
	console *cli.Console
	dir     *workdir.Dir
	server  *live.Server
	latest  atomic.Pointer[progress.Snapshot]

	saved, logged time.Time
	logGap        time.Duration

	bar     *mpb.Bar
	hideBar func()
}

func newWatcher(console *cli.Console, dir *workdir.Dir, address string) (w *watcher, err error) {
	w = &watcher{console: console, dir: dir, logged: time.Now(), logGap: firstLogAfter, hideBar: func() {}}
	w.latest.Store(new(progress.Starting()))
	if address != "" {
		if w.server, err = live.ServeSweep(address, func() progress.Snapshot { return *w.latest.Load() }); err != nil {
			return nil, err
		}
		console.Log.Info().Str("url", w.server.URL()).Msg("serving the live page and /metrics")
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
	return w.dir.SaveProgress(s)
}

func (w *watcher) watch(s progress.Snapshot) error {
	w.latest.Store(&s)
	if w.console.Interactive {
		w.showBar().SetCurrent(int64(s.Share * (barSteps - 1)))
	} else if time.Since(w.logged) >= w.logGap {
		w.logged, w.logGap = time.Now(), min(w.logGap*3/2, longestLogGap)
		line := w.console.Log.Info().Float64("share_done", math.Floor(1000*s.Share)/1000).Int64("fits", s.Fits).Float64("fits_per_second", math.Round(10*s.FitsPerSecond)/10)
		if s.SecondsLeft != nil {
			line.Float64("seconds_left", math.Round(*s.SecondsLeft))
		}
		line.Msgf("%.1f%% done: %s", s.Percent(), s.Pace())
	}
	if time.Since(w.saved) < saveEvery {
		return nil
	}
	w.saved = time.Now()
	return w.dir.SaveProgress(s)
}

func (w *watcher) showBar() *mpb.Bar {
	if w.bar == nil {
		screen := mpb.New(mpb.WithOutput(os.Stderr), mpb.WithWidth(30))
		w.bar = screen.AddBar(barSteps, mpb.PrependDecorators(decor.Percentage(decor.WCSyncSpace)),
			mpb.AppendDecorators(decor.Any(func(decor.Statistics) string { return w.latest.Load().Pace() })))
		restore := w.console.Divert(screen)
		w.hideBar = func() {
			restore()
			w.bar.Abort(true)
			screen.Wait()
		}
	}
	return w.bar
}

func (w *watcher) finish(s progress.Snapshot) error {
	w.latest.Store(&s)
	return w.dir.SaveProgress(s)
}

func (w *watcher) close() {
	if w.server != nil {
		w.server.Close()
	}
}
