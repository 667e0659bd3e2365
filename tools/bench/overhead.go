//go:build unix

package main

import (
	"errors"
	"fmt"

	"github.com/curvesweep/curvesweep/tools/internal/study"
)

// overhead measures all that is not fitting, and what two slots lose by sharing a coordinator.
func (b *bench) overhead() error {
	file, err := b.small()
	if err != nil {
		return err
	}
	const grid = "--k 2 --dims 2-5 --alpha 0,0.1,0.15 --d 1,10" + smallBasis
	starts, err := b.startsFor(b.Time, file, grid+" --no-refine")
	if err != nil {
		return err
	}
	study.Header("Sweep on one slot", "CPU time", "Outside the fits")
	for _, sweep := range []struct {
		name, flags string
	}{
		{"Random starts", fmt.Sprint(" --no-refine --starts ", 6*starts)},
		{"With refinement", fmt.Sprint(" --starts ", 3*starts)},
		{"With refinement, at the default --starts", ""},
	} {
		u, err := b.run(file, grid+" --local-workers 1"+sweep.flags)
		if err != nil {
			return err
		}
		study.Line(sweep.name, fmt.Sprintf("%.1f s", u.cpu.Seconds()), fmt.Sprintf("%.1f%%", 100*(1-u.FitSeconds/u.cpu.Seconds())))
	}

	flags := func(slots int) string {
		return fmt.Sprint(grid, " --no-refine --local-workers ", slots, " --starts ", slots*starts)
	}
	var pair [2]*usage
	var otherErr error
	done := make(chan struct{})
	go func() {
		defer close(done)
		pair[1], otherErr = b.run(file, flags(1))
	}()
	pair[0], err = b.run(file, flags(1))
	<-done
	if err := errors.Join(err, otherErr); err != nil {
		return err
	}
	shared, err := b.run(file, flags(2))
	if err != nil {
		return err
	}
	rate := func(u *usage) float64 { return float64(u.Iterations) / u.wall.Seconds() }
	fmt.Printf("\nTwo slots reach %.1f%% of the throughput of two one-slot runs side by side.\n", 100*rate(shared)/(rate(pair[0])+rate(pair[1])))
	return nil
}

// defaults measures a whole run with no flags, which is what most users wait for.
func (b *bench) defaults() error {
	study.Header("Curves of 24 points", "Time", "CPU time", "Peak memory")
	for _, n := range []int{100, 1000, 10_000, 100_000, 1_000_000} {
		file, err := b.profiles(n)
		if err != nil {
			return err
		}
		u, err := b.run(file, "")
		if err != nil {
			return err
		}
		study.Line(fmt.Sprint(n), fmt.Sprintf("%.1f s", u.wall.Seconds()), fmt.Sprintf("%.1f s", u.cpu.Seconds()), fmt.Sprintf("%.0f MB", u.peakMB))
	}
	return nil
}

// curves measures time and memory as the data grow.
func (b *bench) curves() error {
	study.Header("Curves of 24 points", "Search", "Time", "Peak memory", "CPU per iteration", "Of that, in fits", "BIC")
	for _, n := range []int{10_000, 100_000, 1_000_000} {
		file, err := b.profiles(n)
		if err != nil {
			return err
		}
		for _, search := range []string{"--no-refine --starts 10", "--starts 10"} {
			u, err := b.run(file, "--nbasis 15 --q 2,3,4 --alpha 0.05 --d 10 "+search)
			if err != nil {
				return err
			}
			study.Line(fmt.Sprint(n), "`"+search+"`", fmt.Sprintf("%.1f s", u.wall.Seconds()), fmt.Sprintf("%.0f MB", u.peakMB),
				fmt.Sprintf("%.2f ms", 1e3*u.cpuPerIteration()), fmt.Sprintf("%.2f ms", 1e3*u.FitSeconds/float64(u.Iterations)), fmt.Sprintf("%.1f", u.Leaders[0].BIC))
		}
	}
	return nil
}
