package fit

import "fmt"

// Status says why a job ended. The numbers are stable, so they may be stored.
type Status uint8

const (
	// Converged means that the log-likelihood moved by less than [Spec.Tol].
	Converged Status = iota
	// IterationLimit means that [Spec.MaxIter] was reached. The fit is usable.
	IterationLimit
	// EmptyGroup means that a group lost all its weight.
	EmptyGroup
	// Singular means that a variance was zero or rounding noise, even after the constraints.
	Singular
	// Overflow means that a kept curve was too far from the others for float64.
	Overflow
)

// Failed reports whether the job ended without a model.
func (s Status) Failed() bool { return s > IterationLimit }

func (s Status) String() string {
	names := [...]string{"converged", "iteration-limit", "empty-group", "singular", "overflow"}
	if int(s) >= len(names) {
		return fmt.Sprintf("status-%d", uint8(s))
	}
	return names[s]
}
