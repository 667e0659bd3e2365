//go:build unix

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/curvesweep/curvesweep/pkg/task"
	"github.com/curvesweep/curvesweep/tools/internal/study"
)

// grid records ten million fits as fast as the coordinator can.
func (b *bench) grid() error {
	file, err := b.small()
	if err != nil {
		return err
	}
	// The vectors have one sum, so that the models are as large at the end as at the start.
	var vectors []string
	for i := 0; len(vectors) < 56; i++ {
		q := task.Dims{1 + i%10, 1 + i/10%10, 1 + i/100%10, 1 + i/1000}
		if last := 20 - q[0] - q[1] - q[2] - q[3]; last < 15 && slices.IsSorted(append(q, last)) {
			vectors = append(vectors, "--q "+append(q, last).String())
		}
	}
	ds := make([]string, 600)
	for i := range ds {
		ds[i] = fmt.Sprint(i + 1)
	}
	study.Header("Sweep", "Fits", "First tenth", "Last tenth", "Peak memory", "Slowest `status`", "sweep.db")
	for _, shape := range [][2]string{
		{"100,800 cells of 100 starts", strings.Join(vectors, " ") + " --alpha 0,0.1,0.15 --d " + strings.Join(ds, ",")},
		{"One cell", "--q 2,5 --alpha 0.1 --d 10 --starts 10080000"},
	} {
		if err := b.gridLine(shape[0], file, shape[1]+smallBasis); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) gridLine(name, file, flags string) error {
	const fits, tenth = 10_080_000, 1_008_000
	p := &simulatedFleet{perFit: time.Microsecond}
	s, stop, err := b.startSimulated(p, 8, 1, file, flags)
	if err != nil {
		return err
	}
	defer stop()
	var u *usage
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		u, err = s.wait()
	}()
	// reached is when the fleet had delivered each tenth. The window of tasks ties that to the commits.
	var reached []time.Time
	var slowest time.Duration
	for asked, running := time.Now(), true; running; {
		select {
		case <-ended:
			running = false
		case <-time.After(time.Millisecond):
		}
		for p.fits.Load() >= max(1, int64(len(reached))*tenth) {
			reached = append(reached, time.Now())
		}
		if len(reached) > 1 && len(reached) != 10 && time.Since(asked) > time.Second {
			asked = time.Now()
			if _, err := s.status(); err != nil {
				return err
			}
			slowest = max(slowest, time.Since(asked))
		}
	}
	if err != nil {
		return err
	}
	if u.Fits != fits {
		return fmt.Errorf("the sweep did %d fits, not %d", u.Fits, fits)
	}
	store, err := os.Stat(filepath.Join(u.dir, "sweep.db"))
	if err != nil {
		return err
	}
	rate := func(part int) string {
		return fmt.Sprintf("%.0f fits/s", tenth/reached[part+1].Sub(reached[part]).Seconds())
	}
	study.Line(name, fmt.Sprint(u.Fits), rate(0), rate(9), fmt.Sprintf("%.0f MB", u.peakMB), fmt.Sprintf("%.2f s", slowest.Seconds()), fmt.Sprintf("%d MB", store.Size()/1e6))
	return os.RemoveAll(u.dir)
}

// largeFit is about what a random start takes on 20,000 curves.
const largeFit = 15 * time.Millisecond

// fleet measures how busy one coordinator keeps many slots.
func (b *bench) fleet() error {
	file, err := b.simulated(18_000)
	if err != nil {
		return err
	}
	const grid = "--k 3 --dims 2-4 --alpha 0.1 --d 1,3,10" + simulatedBasis
	study.Header("Slots", "Busy", "Fits stored a second", "Tasks a second", "Mean task")
	for _, slots := range b.Slots {
		if err := b.fleetLine(slots, file, grid+" --starts 10000000"); err != nil {
			return err
		}
	}

	const mixedSlots, slowest = 250, 5
	s, stop, err := b.startSimulated(&simulatedFleet{perFit: largeFit}, mixedSlots, slowest, file, fmt.Sprint(grid, " --starts ", int(250*b.Time.Seconds())))
	if err != nil {
		return err
	}
	defer stop()
	u, err := s.wait()
	if err == nil {
		fmt.Printf("\n%d slots, the slowest %d times slower than the fastest, were %.1f%% busy over a whole sweep of %.1f s.\n",
			mixedSlots, slowest, 100*u.FitSeconds/mixedSlots/u.ElapsedSeconds, u.ElapsedSeconds)
	}
	return err
}

func (b *bench) fleetLine(slots int, file, flags string) error {
	p := &simulatedFleet{perFit: largeFit}
	s, stop, err := b.startSimulated(p, slots, 1, file, flags)
	if err != nil {
		return err
	}
	defer stop()
	defer func() { _ = s.cmd.Process.Kill(); _ = s.cmd.Wait() }() // it would run for hours
	// The window opens once the slots have had a few tasks each, and holds several of the longest.
	length := b.Time * time.Duration(1+slots/4000)
	for deadline := time.Now().Add(2 * time.Minute); p.fits.Load() < int64(slots)*int64(length/2/largeFit) && time.Now().Before(deadline); {
		time.Sleep(10 * time.Millisecond)
	}
	before, err := s.status()
	if err != nil {
		return err
	}
	time.Sleep(length)
	after, err := s.status()
	if err != nil {
		return err
	}
	window := after.Updated.Sub(before.Updated).Seconds()
	worked, tasks := p.worked(before.Updated, after.Updated)
	study.Line(fmt.Sprint(slots), fmt.Sprintf("%.1f%%", 100*worked.Seconds()/window/float64(slots)), fmt.Sprintf("%.0f", float64(after.Fits-before.Fits)/window),
		fmt.Sprintf("%.0f", float64(tasks)/window), fmt.Sprintf("%.0f ms", 1e3*worked.Seconds()/float64(tasks)))
	return nil
}
