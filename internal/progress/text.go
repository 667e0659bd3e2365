package progress

import (
	"fmt"
	"io"
	"math"
	"strings"
	"text/tabwriter"
	"time"
)

// Roughly writes a number of seconds as a person would say it.
func Roughly(seconds float64) string {
	whole := int64(math.Round(seconds))
	switch {
	case seconds < 9.95:
		return fmt.Sprintf("%.1fs", seconds)
	case whole < 60:
		return fmt.Sprintf("%ds", whole)
	case whole < 3600:
		return fmt.Sprintf("%dm%02ds", whole/60, whole%60)
	case whole < 48*3600:
		return fmt.Sprintf("%dh%02dm", whole/3600, whole/60%60)
	default:
		return fmt.Sprintf("%d days", whole/(24*3600))
	}
}

// Pace is the counts, the rate and the time left, on one line.
func (s *Snapshot) Pace() string {
	line := fmt.Sprintf("%d fits", s.Fits)
	if s.State == Running {
		line += fmt.Sprintf(", %.*f fits/s", decimals(s.FitsPerSecond), s.FitsPerSecond)
		if s.SecondsLeft != nil {
			line += ", " + Roughly(*s.SecondsLeft) + " left"
		}
	}
	return line
}

func decimals(rate float64) int {
	if rate > 0 && rate < 10 {
		return 1
	}
	return 0
}

// Percent is the share done, rounded down so that 100 means all.
func (s *Snapshot) Percent() float64 {
	return math.Floor(1000*s.Share) / 10
}

// printObstacles says what holds up the sweep, or any of its workers.
func (s *Snapshot) printObstacles(w io.Writer) {
	if s.Obstacle != "" && s.State == Running {
		fmt.Fprintf(w, "Held up: %s.\n", s.Obstacle)
	} else if s.Obstacle != "" {
		fmt.Fprintf(w, "It was held up when it ended: %s.\n", s.Obstacle)
	}
	kernels := map[string]bool{}
	for _, worker := range s.Workers {
		if worker.Fits > 0 {
			kernels[worker.Kernel] = true
		}
		if worker.Active && worker.Aside != "" && !strings.Contains(s.Obstacle, worker.Name) {
			fmt.Fprintf(w, "%s is set aside: %s.\n", worker.Name, worker.Aside)
		}
	}
	if len(kernels) > 1 {
		fmt.Fprintln(w, "The workers' kernels differ, so another run may give other bytes. See --require-kernel.")
	}
}

// Print writes the snapshot as `coordinator status` shows it.
func (s *Snapshot) Print(out io.Writer) error {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintf(w, "%s: %.1f%% done, %s\n", s.State, s.Percent(), s.Pace())
	fmt.Fprintf(w, "%d fits failed by themselves and %d were given up. Updated %s.\n", s.FailedFits, len(s.GivenUp), s.Updated.Local().Format(time.DateTime))
	s.printObstacles(w)
	if s.State == Partial || s.State == Incomplete {
		fmt.Fprintln(w, "Run the same command again to go on.")
	}
	if len(s.Workers) > 0 {
		fmt.Fprint(w, "\nworker\tkernel\tslots\tfits\tfits/s\n")
	} else if s.State == Running {
		fmt.Fprint(w, "\nNo worker has joined.\n")
	}
	for _, worker := range s.Workers {
		rate := "-"
		if worker.Active {
			rate = fmt.Sprintf("%.*f", decimals(worker.FitsPerSecond), worker.FitsPerSecond)
		}
		fmt.Fprintf(w, "%s\t%s\t%d\t%d\t%s\n", worker.Name, worker.Kernel, worker.Slots, worker.Fits, rate)
	}
	if len(s.Leaders) > 0 {
		fmt.Fprint(w, "\nsetting\tleader\tloglik\tbic\tsearch\n")
	}
	for _, leader := range s.Leaders {
		search := "open"
		if leader.Finished {
			search = "finished"
		}
		fmt.Fprintf(w, "%s\t%s\t%.3f\t%.3f\t%s\n", leader.Setting, leader.Q, leader.LogLik, leader.BIC, search)
	}
	if len(s.GivenUp) > 0 {
		fmt.Fprint(w, "\ngiven up\treason\n")
	}
	for _, fit := range s.GivenUp {
		fmt.Fprintf(w, "%s\t%q\n", fit.Fit, fit.Reason)
	}
	return w.Flush()
}
