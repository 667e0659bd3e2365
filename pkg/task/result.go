package task

import (
	"encoding/binary"
	"fmt"
	"math"

	"github.com/curvesweep/curvesweep/pkg/fit"
)

// A Score ranks the fits of one cell.
type Score struct {
	Sound  bool    `msgpack:"sound"`
	LogLik float64 `msgpack:"loglik"`
}

// Beats reports whether s ranks strictly above other: sound fits first, then by log-likelihood.
func (s Score) Beats(other Score) bool {
	if s.Sound != other.Sound {
		return s.Sound
	}
	return s.LogLik > other.LogLik
}

// An Outcome is how one fit ended. A failed fit has the zero Score.
type Outcome struct {
	Score
	Status fit.Status
	// Iterations counts the T/E-steps on all the curves, and Warmup those on the subsample.
	Iterations, Warmup int
}

// Outcomes are those of consecutive fits.
type Outcomes []Outcome

// Best is the place of the best fit, the earliest in a tie, or -1 if all failed.
func (o Outcomes) Best() int {
	best := -1
	for i, outcome := range o {
		if !outcome.Status.Failed() && (best < 0 || outcome.Beats(o[best].Score)) {
			best = i
		}
	}
	return best
}

const outcomeSize = 18

// MarshalBinary gives each outcome 18 little-endian bytes: the log-likelihood, the two counts of
// iterations, the status and whether it is sound.
func (o Outcomes) MarshalBinary() ([]byte, error) {
	b := make([]byte, 0, len(o)*outcomeSize)
	for _, outcome := range o {
		b = binary.LittleEndian.AppendUint64(b, math.Float64bits(outcome.LogLik))
		b = binary.LittleEndian.AppendUint32(b, uint32(outcome.Iterations))
		b = binary.LittleEndian.AppendUint32(b, uint32(outcome.Warmup))
		b = append(b, byte(outcome.Status), 0)
		if outcome.Sound {
			b[len(b)-1] = 1
		}
	}
	return b, nil
}

// UnmarshalBinary undoes MarshalBinary, and refuses what no fit can give.
func (o *Outcomes) UnmarshalBinary(b []byte) error {
	if len(b)%outcomeSize != 0 || len(b) > MaxFits*outcomeSize {
		return fmt.Errorf("outcomes of %d bytes", len(b))
	}
	*o = make(Outcomes, len(b)/outcomeSize)
	for i := range *o {
		raw := b[i*outcomeSize:]
		outcome := Outcome{
			Score:      Score{LogLik: math.Float64frombits(binary.LittleEndian.Uint64(raw)), Sound: raw[17] == 1},
			Iterations: int(binary.LittleEndian.Uint32(raw[8:])),
			Warmup:     int(binary.LittleEndian.Uint32(raw[12:])),
			Status:     fit.Status(raw[16]),
		}
		if math.IsNaN(outcome.LogLik) || math.IsInf(outcome.LogLik, 0) || outcome.Status > fit.Overflow || raw[17] > 1 {
			return fmt.Errorf("outcome %d is impossible", i)
		}
		(*o)[i] = outcome
	}
	return nil
}

// A Report answers a Batch.
type Report struct {
	Outcomes Outcomes `msgpack:"outcomes"`
	// Model is that of the best outcome. It is empty if all failed, or none beat the batch's bar.
	Model []byte `msgpack:"model"`
}

// Fate is what became of a task.
type Fate string

const (
	// Done tasks have a report for each batch.
	Done Fate = "done"
	// Returned tasks were handed back through no fault of their own.
	Returned Fate = "returned"
	// Failed tasks made the worker panic, or were refused by it.
	Failed Fate = "failed"
	// Lost tasks were taken by an earlier worker, which fell silent.
	Lost Fate = "lost"
)

// A Result answers a Task.
type Result struct {
	Sweep  string `msgpack:"sweep"`
	Task   uint64 `msgpack:"task"`
	Worker Hello  `msgpack:"worker"`
	Fate   Fate   `msgpack:"fate"`
	// Reason explains any fate but Done.
	Reason string `msgpack:"reason"`
	// Seconds is the time spent on fits.
	Seconds float64  `msgpack:"seconds"`
	Reports []Report `msgpack:"reports"`
}

func (*Result) kind() string { return "result" }

func (r *Result) validate() error {
	switch r.Fate {
	case Done, Returned, Failed, Lost:
	default:
		return fmt.Errorf("the unknown fate %.20q", r.Fate)
	}
	if !(r.Seconds >= 0 && r.Seconds < math.MaxInt32) || len(r.Reports) > MaxBatches {
		return fmt.Errorf("%d reports in %g seconds", len(r.Reports), r.Seconds)
	}
	if err := r.Worker.validate(); err != nil {
		return err
	}
	return checkText(r.Sweep, r.Reason)
}
