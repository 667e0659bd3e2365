// Package study runs the coordinator as a user would, and reads what it wrote.
package study

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/internal/testkit/csvtable"
)

// Options are the flags that every study has.
type Options struct {
	Work        string `placeholder:"DIR" help:"Keep the sweeps here, so that a second run reuses them. Default: a temporary folder."`
	Coordinator string `placeholder:"FILE" type:"existingfile" help:"The binary to study. Default: built from this checkout."`
	Flags       string `placeholder:"TEXT" help:"More flags for every sweep, as in --flags='--local-workers 1'."`
}

// Lab is a coordinator and a folder for its sweeps.
type Lab struct {
	Options
}

// With sets up a lab, runs the study in it, and removes what is temporary.
func (o Options) With(study func(Lab) error) error {
	temp, err := os.MkdirTemp("", "curvesweep-study")
	if err != nil {
		return err
	}
	defer os.RemoveAll(temp)
	if o.Work == "" {
		o.Work = temp
	}
	if err := os.MkdirAll(o.Work, 0o777); err != nil {
		return err
	}
	if o.Coordinator == "" {
		o.Coordinator = filepath.Join(temp, "coordinator.exe") // Windows needs the suffix, and others ignore it.
		if err := call("go", "build", "-o", o.Coordinator, "github.com/curvesweep/curvesweep/cmd/coordinator"); err != nil {
			return err
		}
	}
	return study(Lab{o})
}

func call(program string, args ...string) error {
	if output, err := exec.Command(program, args...).CombinedOutput(); err != nil {
		return fmt.Errorf("%s %s: %w\n%s", program, strings.Join(args, " "), err, output)
	}
	return nil
}

// Simulate writes one of the paper's samples, and returns its path.
func (l Lab) Simulate(scenario int, scheme string, seed int) (string, error) {
	path := filepath.Join(l.Work, fmt.Sprintf("scenario%d-%s-%d.csv", scenario, scheme, seed))
	return path, call(l.Coordinator, "simulate", "--scenario", strconv.Itoa(scenario), "--contamination", scheme,
		"--seed", strconv.Itoa(seed), "--out", path)
}

// Sweep is a finished run.
type Sweep struct {
	Dir     string
	Winners csvtable.Table
	// Recommended is one of the Winners.
	Recommended csvtable.Row
	// Solutions are the winners that the answer lists, the recommended one first.
	Solutions csvtable.Table
	Structure findings.Structure
}

// Run sweeps a file. The variant keeps apart the folders of different sweeps of one file.
func (l Lab) Run(file, variant, flags string) (*Sweep, error) {
	sweep := &Sweep{Dir: filepath.Join(l.Work, Name(file)+"-"+variant)}
	fmt.Fprintln(os.Stderr, "sweeping", Name(file), flags)
	args := slices.Concat([]string{"run", file, "--out", sweep.Dir}, strings.Fields(flags), strings.Fields(l.Flags))
	if err := call(l.Coordinator, args...); err != nil {
		return nil, err
	}
	text, err := os.ReadFile(filepath.Join(sweep.Dir, "summary.json"))
	if err != nil {
		return nil, err
	}
	var summary struct {
		Answer struct {
			Structure findings.Structure
			Solutions []struct{ Setting string }
		}
	}
	if err := json.Unmarshal(text, &summary); err != nil {
		return nil, err
	}
	if sweep.Winners, err = csvtable.Read(filepath.Join(sweep.Dir, "winners.csv")); err != nil {
		return nil, err
	}
	for _, solution := range summary.Answer.Solutions {
		at := slices.IndexFunc(sweep.Winners, func(w csvtable.Row) bool { return w["setting"] == solution.Setting })
		sweep.Solutions = append(sweep.Solutions, sweep.Winners[at])
	}
	if sweep.Solutions == nil {
		return nil, fmt.Errorf("%s has no recommendation", sweep.Dir)
	}
	sweep.Recommended, sweep.Structure = sweep.Solutions[0], summary.Answer.Structure
	return sweep, nil
}

// Answer reads the recommended solution's assignments.
func (s *Sweep) Answer() (csvtable.Table, error) {
	return csvtable.Read(filepath.Join(s.Dir, "assignments.csv"))
}

// Assignments reads those of a winner.
func (s *Sweep) Assignments(winner csvtable.Row) (csvtable.Table, error) {
	return csvtable.Read(filepath.Join(s.Dir, "settings", winner["setting"], "assignments.csv"))
}

// Name is a file's name without its folder and extension.
func Name(file string) string {
	return strings.TrimSuffix(filepath.Base(file), filepath.Ext(file))
}

// Header prints the head of a Markdown table.
func Header(titles ...string) {
	fmt.Println()
	Line(titles...)
	fmt.Println(strings.Repeat("|---", len(titles)) + "|")
}

// Line prints a row of a Markdown table.
func Line(cells ...string) {
	for _, cell := range cells {
		fmt.Print("| ", strings.ReplaceAll(cell, "|", `\|`), " ")
	}
	fmt.Println("|")
}

// Quantile interpolates between the sorted values, as R and NumPy do by default.
func Quantile(values []float64, share float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	whole, fraction := math.Modf(share * float64(len(sorted)-1))
	below := int(whole)
	return sorted[below] + fraction*(sorted[min(below+1, len(sorted)-1)]-sorted[below])
}
