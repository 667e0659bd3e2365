package main

import (
	_ "embed"
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/internal/testkit/plainfit"
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/tools/internal/study"
)

// bestKnown lists the best winners that long searches by an independent program found.
//
//go:embed best-known.json
var bestKnown []byte

type record struct {
	Data, Dims    string
	K             int
	Alpha, D, BIC float64
}

// rounding is that of the records.
const rounding = 0.002

type knownCommand struct {
	Dir string `arg:"" type:"existingdir" help:"A folder with nox.csv, growth.csv, ecg200.csv and flours.csv."`
}

func (c *knownCommand) Run(b bench) error {
	var records []record
	if err := json.Unmarshal(bestKnown, &records); err != nil {
		return err
	}
	var better []string
	study.Header("Data", "Gap, --no-refine", "Gap, refined", "Iterations, refined over --no-refine")
	for _, grid := range slices.CompactFunc(slices.Clone(records), func(a, b record) bool { return a.Data == b.Data }) {
		file, flags := filepath.Join(c.Dir, grid.Data+".csv"), fmt.Sprint("--k ", grid.K, " --dims ", grid.Dims)
		plain, err := b.run(file, "plain", flags+" --no-refine")
		if err != nil {
			return err
		}
		refined, err := b.run(file, "refined", flags)
		if err != nil {
			return err
		}
		known := func(w findings.Winner) float64 {
			return records[slices.IndexFunc(records, func(r record) bool { return r.Data == grid.Data && r.Alpha == w.Alpha && r.D == w.D1 })].BIC
		}
		gap := func(w findings.Winner) float64 { return max(0, w.BIC-known(w)) }
		study.Line(grid.Data, fmt.Sprintf("%.2f", plain.mean(gap)), fmt.Sprintf("%.2f", refined.mean(gap)), fmt.Sprintf("%.2f", refined.iterations/plain.iterations))
		for _, w := range bestOfEachSetting(refined.winners) {
			if w.BIC < known(w)-rounding {
				better = append(better, fmt.Sprintf("%s, %s: BIC %.3f against %.3f. The plain twin, run on from it, gives %.3f.",
					grid.Data, w.Cell.Cell, w.BIC, known(w), twinBIC(w, refined.data)))
			}
		}
	}
	for _, line := range better {
		fmt.Println("\nBetter than known:", line)
	}
	return nil
}

func bestOfEachSetting(winners []findings.Winner) []findings.Winner {
	var best []findings.Winner
	for _, w := range winners {
		if at := slices.IndexFunc(best, func(b findings.Winner) bool { return b.Setting == w.Setting }); at < 0 {
			best = append(best, w)
		} else if w.BIC < best[at].BIC {
			best[at] = w
		}
	}
	return best
}

func twinBIC(w findings.Winner, data *fit.Data) float64 {
	spec := fit.Spec{Alpha: w.Alpha, D1: w.D1, D2: w.D2, MaxIter: 100, Tol: 1e-6}
	for _, c := range w.Model.Clusters {
		spec.Q = append(spec.Q, len(c.A))
	}
	n, _ := data.Dims()
	return fit.BIC(plainfit.New(data).Run(fit.Job{Spec: spec, Start: fit.Start{Model: w.Model}}).LogLik, w.Params, n)
}
