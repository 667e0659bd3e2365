package fit

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
)

// Job is one run of EM: one M-step and T/E-step from the start's weights, then up to
// [Spec.MaxIter] more pairs.
type Job struct {
	Spec  Spec
	Start Start
}

// Start gives EM its first weights. Exactly one field is set.
type Start struct {
	// Rows lists, for each group, the curves that have weight 1 in it. All other weights are 0.
	// A curve listed twice counts twice.
	Rows [][]int
	// Model gives the weights by one T/E-step at the job's alpha, which counts as an iteration.
	// It has the job's number of groups, and any dimensions and constraints.
	Model *Model
}

// RandomStart draws disjoint sets of q[g]+2 of the n curves. Its cost does not depend on n.
// It panics if there are too few curves, which [Spec.Validate] rules out.
func RandomStart(n int, q []int, rng *rand.Rand) Start {
	total := 0
	for _, h := range q {
		total += startSize(h)
	}
	if total > n {
		panic(fmt.Sprintf("fit: a start needs %d curves, and there are %d", total, n))
	}
	drawn := make([]int, 0, total)
	for len(drawn) < total {
		if i := rng.IntN(n); !slices.Contains(drawn, i) {
			drawn = append(drawn, i)
		}
	}
	rows := make([][]int, len(q))
	for g, h := range q {
		size := startSize(h)
		rows[g], drawn = drawn[:size:size], drawn[size:]
	}
	return Start{Rows: rows}
}

func (j Job) validate(n, p int) error {
	if err := j.Spec.Validate(n, p); err != nil {
		return err
	}
	k := len(j.Spec.Q)
	switch {
	case (j.Start.Model == nil) == (j.Start.Rows == nil):
		return errors.New("a start needs either rows or a model")
	case j.Start.Model != nil:
		return j.Start.Model.checkShape(k, p)
	case len(j.Start.Rows) != k:
		return fmt.Errorf("the start has rows for %d groups, not %d", len(j.Start.Rows), k)
	}
	for _, rows := range j.Start.Rows {
		for _, i := range rows {
			if i < 0 || i >= n {
				return fmt.Errorf("the start names row %d, outside 0 to %d", i, n-1)
			}
		}
	}
	return nil
}
