package main

import (
	"math"
	"os"
	"sync/atomic"
	"time"

	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"

	"github.com/curvesweep/curvesweep/internal/cli"
	"github.com/curvesweep/curvesweep/internal/progress"
)

const (
	// Log lines start out frequent, and thin out for a night's run.
	firstLogAfter, longestLogGap = 2 * time.Second, time.Minute
	barSteps                     = 1000
)

// A meter shows a sweep's progress: as a bar on a terminal, and otherwise in the log.
type meter struct {
	console *cli.Console
	latest  atomic.Pointer[progress.Snapshot]

	logged time.Time
	logGap time.Duration

	bar  *mpb.Bar
	hide func()
}

func newMeter(console *cli.Console) *meter {
	return &meter{console: console, logged: time.Now(), logGap: firstLogAfter, hide: func() {}}
}

func (m *meter) show(s progress.Snapshot) {
	if s.State != progress.Running {
		return
	}
	m.latest.Store(&s)
	if m.console.Interactive {
		m.showBar().SetCurrent(int64(s.Share * (barSteps - 1)))
	} else if time.Since(m.logged) >= m.logGap {
		m.logged, m.logGap = time.Now(), min(m.logGap*3/2, longestLogGap)
		line := m.console.Log.Info().Float64("share_done", math.Floor(1000*s.Share)/1000).Int64("fits", s.Fits).Float64("fits_per_second", math.Round(10*s.FitsPerSecond)/10)
		if s.SecondsLeft != nil {
			line.Float64("seconds_left", math.Round(*s.SecondsLeft))
		}
		line.Msgf("%.1f%% done: %s", s.Percent(), s.Pace())
	}
}

func (m *meter) showBar() *mpb.Bar {
	if m.bar == nil {
		screen := mpb.New(mpb.WithOutput(os.Stderr), mpb.WithWidth(30))
		m.bar = screen.AddBar(barSteps, mpb.PrependDecorators(decor.Percentage(decor.WCSyncSpace)),
			mpb.AppendDecorators(decor.Any(func(decor.Statistics) string { return m.latest.Load().Pace() })))
		restore := m.console.Divert(screen)
		m.hide = func() {
			restore()
			m.bar.Abort(true)
			screen.Wait()
		}
	}
	return m.bar
}
