// Paper reruns the paper's simulation study, and its NOx example, through the coordinator.
// It prints the tables of docs/paper.md.
package main

import (
	"errors"
	"fmt"

	"github.com/alecthomas/kong"

	"github.com/curvesweep/curvesweep/tools/internal/study"
)

type command struct {
	Samples int    `default:"10" help:"Samples of each scenario and scheme. 0 skips the simulation."`
	NOx     string `name:"nox" placeholder:"FILE" type:"existingfile" help:"Also rerun the NOx example on this file."`
	Refine  bool   `help:"Use the product's own search and group sizes instead of the paper's."`
	study.Options
}

func main() {
	var c command
	parsed := kong.Parse(&c, kong.Name("paper"), kong.Description("Rerun the paper's studies."))
	parsed.FatalIfErrorf(c.With(c.run))
}

func (c *command) Validate() error {
	if c.Samples < 0 {
		return errors.New("--samples must be at least 0")
	}
	return nil
}

func (c *command) run(lab study.Lab) error {
	for scenario := 1; scenario <= 2 && c.Samples > 0; scenario++ {
		if err := c.simulation(lab, scenario); err != nil {
			return err
		}
	}
	if c.NOx == "" {
		return nil
	}
	return c.nox(lab)
}

// sweep runs K=2 at the paper's three constraints.
func (c *command) sweep(lab study.Lab, file, flags string) (*study.Sweep, error) {
	flags += " --k 2 --d 1,10,1e10"
	if c.Refine {
		return lab.Run(file, "refined", flags)
	}
	return lab.Run(file, "paper", flags+" --no-refine --min-group 0")
}

func (c *command) simulation(lab study.Lab, scenario int) error {
	type setting struct{ alpha, d float64 }
	type outcome struct {
		ccr   []float64
		trueQ int
	}
	schemes := []string{"i", "ii", "iii", "iv"}
	outcomes := map[string]map[setting]outcome{}
	for _, scheme := range schemes {
		outcomes[scheme] = map[setting]outcome{}
		for seed := 1; seed <= c.Samples; seed++ {
			file, err := lab.Simulate(scenario, scheme, seed)
			if err != nil {
				return err
			}
			sweep, err := c.sweep(lab, file, "--basis fourier --nbasis 21 --dims 1-4 --alpha 0,0.1")
			if err != nil {
				return err
			}
			for _, winner := range sweep.Winners {
				key := setting{winner.Number("alpha"), winner.Number("d1")}
				o := outcomes[scheme][key]
				o.ccr = append(o.ccr, winner.Number("ccr"))
				if winner["q"] == "2|3" {
					o.trueQ++
				}
				outcomes[scheme][key] = o
			}
		}
	}

	fmt.Printf("\nScenario %d, %d samples: median CCR (quartiles), and the samples in which BIC found q = 2|3.\n", scenario, c.Samples)
	study.Header("α", "d", "(i)", "(ii)", "(iii)", "(iv)")
	for _, alpha := range []float64{0, 0.1} {
		for _, d := range []float64{1, 10, 1e10} {
			line := []string{fmt.Sprint(alpha), fmt.Sprint(d)}
			for _, scheme := range schemes {
				o := outcomes[scheme][setting{alpha, d}]
				if len(o.ccr) < c.Samples {
					return fmt.Errorf("scheme %s has no winner at alpha %g and d %g in some sample", scheme, alpha, d)
				}
				line = append(line, fmt.Sprintf("%.2f (%.2f-%.2f), %d", study.Quantile(o.ccr, 0.5),
					study.Quantile(o.ccr, 0.25), study.Quantile(o.ccr, 0.75), o.trueQ))
			}
			study.Line(line...)
		}
	}
	return nil
}
