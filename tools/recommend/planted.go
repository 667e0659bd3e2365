package main

import (
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/internal/sys/atomicfile"
	"github.com/curvesweep/curvesweep/internal/testkit/planted"
	"github.com/curvesweep/curvesweep/tools/internal/study"
)

// planted prints how many samples of each family get the right answer with no flags.
func (c *command) planted(lab study.Lab) error {
	var lines [][]string
	total := 0
	for _, family := range planted.Families {
		var wrongs []string
		for seed := c.FirstSeed; seed < c.FirstSeed+c.Planted; seed++ {
			sample, sweep, err := sweepOf(lab, family, seed)
			if err != nil {
				return err
			}
			rows, err := sweep.Answer()
			if err != nil {
				return err
			}
			if wrong := sample.Judge(sweep.Structure, rows); wrong != "" {
				wrongs = append(wrongs, wrong)
			}
		}
		total += c.Planted - len(wrongs)
		lines = append(lines, []string{family.Name, strconv.Itoa(c.Planted - len(wrongs)), strings.Join(wrongs, "; ")})
	}
	study.Header("Family", fmt.Sprintf("Right, of %d", c.Planted), "What went wrong")
	for _, line := range lines {
		study.Line(line...)
	}
	study.Line("all", fmt.Sprintf("%d of %d", total, c.Planted*len(planted.Families)), "")
	return nil
}

// gaussian prints the verdicts on samples of one Gaussian group.
func (c *command) gaussian(lab study.Lab) error {
	verdicts := map[findings.Structure]int{}
	for seed := c.FirstSeed; seed < c.FirstSeed+c.Gaussian; seed++ {
		_, sweep, err := sweepOf(lab, planted.Gaussian, seed)
		if err != nil {
			return err
		}
		verdicts[sweep.Structure]++
	}
	fmt.Printf("\nOf %d samples of one Gaussian group, %d were called overlapping and %d separated.\n",
		c.Gaussian, verdicts[findings.Overlapping], verdicts[findings.Separated])
	return nil
}

func sweepOf(lab study.Lab, family planted.Family, seed int) (*planted.Sample, *study.Sweep, error) {
	sample, file := family.Draw(seed), filepath.Join(lab.Work, fmt.Sprintf("%s %d.csv", family.Name, seed))
	if err := atomicfile.Write(file, sample.WriteCSV); err != nil {
		return nil, nil, err
	}
	sweep, err := lab.Run(file, "default", "")
	return sample, sweep, err
}
