//go:build unix

package main

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"

	"github.com/curvesweep/curvesweep/internal/run/workdir"
	"github.com/curvesweep/curvesweep/internal/testkit/plainfit"
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
	"github.com/curvesweep/curvesweep/tools/internal/study"
)

const (
	smallBasis     = " --nbasis 15 --order 3"
	simulatedBasis = " --basis fourier --nbasis 21"
	oneSetting     = " --alpha 0.1 --d 10 --no-refine"
)

// core times an EM iteration of the whole process on each kernel, against the plain twin.
func (b *bench) core() error {
	kernels := fit.Kernels()
	slices.Reverse(kernels)
	titles := []string{"Curves × coordinates", "q", "Plain twin"}
	for _, kernel := range kernels {
		titles = append(titles, kernel.String())
	}
	study.Header(titles...)
	for _, size := range []struct {
		file  func() (string, error)
		basis string
		q     task.Dims
	}{
		{b.small, smallBasis, task.Dims{2, 5}},
		{func() (string, error) { return b.simulated(200) }, simulatedBasis, task.Dims{2, 3}},
		{func() (string, error) { return b.simulated(18_000) }, simulatedBasis, task.Dims{2, 3, 4}},
	} {
		file, err := size.file()
		if err != nil {
			return err
		}
		if err := b.coreLine(file, "--q "+size.q.String()+size.basis+oneSetting, size.q, kernels); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) coreLine(file, flags string, q task.Dims, kernels []fit.Kernel) error {
	var runs []*usage
	for _, kernel := range kernels {
		environment := "CURVESWEEP_KERNEL=" + kernel.String()
		starts, err := b.startsFor(b.Time, file, flags, environment)
		if err != nil {
			return err
		}
		u, err := b.run(file, fmt.Sprint(flags, " --local-workers 1 --starts ", starts), environment)
		if err != nil {
			return err
		}
		runs = append(runs, u)
	}
	data, err := coordinates(runs[0].dir)
	if err != nil {
		return err
	}
	n, p := data.Dims()
	twin := b.twinPerIteration(data, q)
	cells := []string{fmt.Sprint(n, " × ", p), q.String(), fmt.Sprintf("%.1f µs", 1e6*twin)}
	for _, u := range runs {
		cells = append(cells, fmt.Sprintf("%.1f µs, %.1f×", 1e6*u.cpuPerIteration(), twin/u.cpuPerIteration()))
	}
	study.Line(cells...)
	return nil
}

func coordinates(path string) (*fit.Data, error) {
	dir, err := workdir.Peek(path)
	if err != nil {
		return nil, err
	}
	defer dir.Close()
	return dir.Store.Coordinates(nil)
}

func (b *bench) twinPerIteration(data *fit.Data, q task.Dims) float64 {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	n, _ := data.Dims()
	twin, rng := plainfit.New(data), rand.New(rand.NewPCG(1, 1))
	spec := fit.Spec{Q: q, Alpha: 0.1, D1: 10, D2: 10, MaxIter: 20, Tol: 1e-6}
	iterations, began := 0, ownCPU()
	for ownCPU()-began < b.Time/3 {
		iterations += twin.Run(fit.Job{Spec: spec, Start: fit.RandomStart(n, q, rng)}).Iterations
	}
	return (ownCPU() - began).Seconds() / float64(iterations)
}
