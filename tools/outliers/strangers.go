package main

import (
	"fmt"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/read"
	"github.com/curvesweep/curvesweep/tools/internal/study"
)

const (
	fewestMembers, mostMembers = 60, 150
	draws                      = 3
)

// strangers takes each file's largest class, adds 5% from its others, and sees whether those rank as the oddest.
// The files are reported in two halves, taken in turn.
func (c *command) strangers() error {
	var aucs, flagged [2][]float64
	files := 0
	for _, file := range c.Files {
		all, err := read.Files([]string{file}, nil, curves.Options{})
		if err != nil {
			return err
		}
		members, others := largestClass(all.Labels)
		if len(members) < fewestMembers || len(others) == 0 {
			continue
		}
		members = members[:min(len(members), mostMembers)]
		for range draws {
			c.random.Shuffle(len(others), func(i, j int) { others[i], others[j] = others[j], others[i] })
			set := subset(all, slices.Concat(members, others[:min(len(others), max(4, len(members)/20))]))
			verdicts, err := c.judge(set, set)
			if err != nil {
				return err
			}
			var alarms, ordered share
			alarms.addOutliers(verdicts[:len(members)])
			for _, member := range verdicts[:len(members)] {
				for _, stranger := range verdicts[len(members):] {
					ordered.add(stranger.Score > member.Score)
				}
			}
			aucs[files%2] = append(aucs[files%2], float64(ordered.hits)/float64(ordered.cases))
			flagged[files%2] = append(flagged[files%2], float64(alarms.hits)/float64(alarms.cases))
		}
		files++
	}
	study.Header("Half", "Sets", "AUC", "Class flagged")
	for half, name := range []string{"First", "Second"} {
		study.Line(name, strconv.Itoa(len(aucs[half])/draws), fmt.Sprintf("%.3f", stat.Mean(aucs[half], nil)), fmt.Sprintf("%.1f%%", 100*stat.Mean(flagged[half], nil)))
	}
	return nil
}

func largestClass(labels []string) (members, others []int) {
	sizes, largest := map[string]int{}, ""
	for _, label := range labels {
		if sizes[label]++; sizes[label] > sizes[largest] {
			largest = label
		}
	}
	for row, label := range labels {
		if label == largest {
			members = append(members, row)
		} else {
			others = append(others, row)
		}
	}
	return members, others
}

func subset(all *curves.Set, rows []int) *curves.Set {
	set := &curves.Set{Axis: all.Axis, Channels: make([]curves.Channel, len(all.Channels))}
	for _, row := range rows {
		set.IDs = append(set.IDs, all.IDs[row])
		for c, channel := range all.Channels {
			set.Channels[c].Name, set.Channels[c].Curves = channel.Name, append(set.Channels[c].Curves, channel.Curves[row])
		}
	}
	return set
}
