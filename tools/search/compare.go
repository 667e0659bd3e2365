package main

import (
	"fmt"
	"strconv"

	"github.com/curvesweep/curvesweep/tools/internal/study"
)

type autoCommand struct {
	Files []string `arg:"" type:"existingfile" help:"Files of curves."`
	K     []int    `name:"k" default:"3,4" help:"Numbers of clusters."`
}

func (c *autoCommand) Run(b bench) error {
	study.Header("Data", "K", "BIC, auto less full grid", "Iterations, auto over full grid")
	return b.compare(c.Files, c.K, [2]string{"auto", "--dims auto"}, [2]string{"full", "--dims 1-7"})
}

type startsCommand struct {
	Files []string `arg:"" type:"existingfile" help:"Files of curves."`
	K     []int    `name:"k" default:"2" help:"Numbers of clusters."`
}

func (c *startsCommand) Run(b bench) error {
	study.Header("Data", "K", "BIC, refined less 1,000 starts", "Iterations, refined over 1,000 starts")
	return b.compare(c.Files, c.K, [2]string{"few", "--dims 1-4"}, [2]string{"many", "--dims 1-4 --no-refine --starts 1000"})
}

// compare prints a line for each file and K. Each side is a name and its flags.
func (b bench) compare(files []string, ks []int, sides ...[2]string) error {
	for _, file := range files {
		for _, k := range ks {
			var both []*series
			for _, side := range sides {
				s, err := b.run(file, fmt.Sprint(side[0], k), fmt.Sprint(side[1], " --k ", k))
				if err != nil {
					return err
				}
				both = append(both, s)
			}
			study.Line(study.Name(file), strconv.Itoa(k), fmt.Sprintf("%+.2f", both[0].meanBIC()-both[1].meanBIC()), fmt.Sprintf("%.3f", both[0].iterations/both[1].iterations))
		}
	}
	return nil
}
