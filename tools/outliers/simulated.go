package main

import (
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/curvesweep/curvesweep/internal/testkit/oddcurves"
	"github.com/curvesweep/curvesweep/tools/internal/study"
)

// alarms gives the shares flagged of a cluster's own curves, of new ones, and of new ones that are higher by 5.
func (c *command) alarms(family oddcurves.Family, size int) (training, fresh, far share, err error) {
	const farCurves = 20
	for range max(min(c.Samples, 100*c.Samples/size), 1) {
		all := family.Many(c.random, farCurves+size+max(size, 200))
		for _, curve := range all[:farCurves] {
			floats.AddConst(5, curve)
		}
		verdicts, err := c.judge(oddcurves.Set(all[farCurves:][:size]), oddcurves.Set(all))
		if err != nil {
			return training, fresh, far, err
		}
		far.addOutliers(verdicts[:farCurves])
		training.addOutliers(verdicts[farCurves:][:size])
		fresh.addOutliers(verdicts[farCurves+size:])
	}
	return training, fresh, far, nil
}

func (c *command) gaussian() error {
	titles := []string{"Curves in the cluster"}
	for _, family := range oddcurves.Gaussian {
		titles = append(titles, family.Name)
	}
	study.Header(titles...)
	for _, size := range []int{5, 8, 11, 30, 100, 1000, 50000} {
		cells := []string{strconv.Itoa(size)}
		for _, family := range oddcurves.Gaussian {
			training, fresh, far, err := c.alarms(family, size)
			if err != nil {
				return err
			}
			cells = append(cells, training.percent(1)+", "+fresh.percent(1)+", "+far.percent(0))
		}
		study.Line(cells...)
	}
	return nil
}

func (c *command) awkward() error {
	study.Header("Cluster of 100", "Its own curves flagged", "New curves flagged")
	for _, family := range oddcurves.Awkward {
		training, fresh, _, err := c.alarms(family, 100)
		if err != nil {
			return err
		}
		study.Line(family.Name, training.percent(1), fresh.percent(1))
	}
	return nil
}

func (c *command) faults() error {
	const size, spoiled = 100, 5
	study.Header("Fault", "Found", "Kind", "Given that kind", "Stretch right", "Good curves flagged")
	for _, fault := range oddcurves.Faults {
		var found, named, placed, good share
		for sample := range c.Samples {
			all := oddcurves.Gaussian[sample%3].Many(c.random, size) // Such faults would drown in white noise.
			var from, to [spoiled]float64
			for i := range spoiled {
				from[i], to[i] = fault.Plant(c.random, all[i])
			}
			set := oddcurves.Set(all)
			verdicts, err := c.judge(set, set)
			if err != nil {
				return err
			}
			found.addOutliers(verdicts[:spoiled])
			good.addOutliers(verdicts[spoiled:])
			for i, verdict := range verdicts[:spoiled] {
				f := verdict.Fault
				if f == nil {
					continue
				}
				if named.add(f.Kind == fault.Kind); to[i]-from[i] < 12 {
					placed.add(f.From <= to[i] && f.To >= from[i] && f.To-f.From < 12)
				}
			}
		}
		study.Line(fault.Name, found.percent(0), string(fault.Kind), named.percent(0), placed.percent(0), good.percent(1))
	}
	return nil
}
