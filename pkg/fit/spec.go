package fit

import (
	"errors"
	"fmt"
	"math"
)

// Spec says which model to fit, and when to stop.
type Spec struct {
	Q       []int   // each group's number of axes, from 1 to p-1, in any order
	Alpha   float64 // the share of curves to trim, in [0, 1)
	D1, D2  float64 // the largest ratios allowed between two a's and between two b's, at least 1
	MaxIter int     // the most pairs of an M-step and a T/E-step after the first
	Tol     float64 // stop once the log-likelihood moves by less than this
	// LeastVariance, unless 0, raises every smaller a and b, so that curves which vary along too few
	// directions can be fitted.
	LeastVariance float64
	Family        Family
	// Cattell, unless 0, has each M-step take a cluster's dimension from the scree test: the last j whose
	// drop λ_j − λ_(j+1) is above this share of the largest drop. The test looks at the first Q drops.
	Cattell float64
}

// Unconstrained is the D1 or D2 that limits nothing.
const Unconstrained = math.MaxFloat64

// StartDims gives the dimensions that a start's sets of curves are sized for: Q, but small ones under
// the scree test, which finds its own from the second M-step on.
func (s Spec) StartDims() []int {
	if s.Cattell == 0 {
		return s.Q
	}
	q := make([]int, len(s.Q))
	for g := range q {
		q[g] = min(s.Q[g], 2)
	}
	return q
}

// Validate reports why s cannot be fitted to n curves of p coordinates, or nil if it can.
func (s Spec) Validate(n, p int) error {
	if len(s.Q) == 0 {
		return errors.New("no groups: give one dimension for each group")
	}
	for _, q := range s.Q {
		if q < 1 || q >= p {
			return fmt.Errorf("dimension %d must be at least 1 and below the basis size, %d", q, p)
		}
	}
	if err := s.Family.check(); err != nil {
		return err
	}
	switch {
	case !(s.Alpha >= 0 && s.Alpha < 1):
		return fmt.Errorf("alpha is %v: it must be at least 0 and below 1", s.Alpha)
	case !finite(s.D1) || s.D1 < 1:
		return fmt.Errorf("d1 is %v: it must be finite and at least 1", s.D1)
	case !finite(s.D2) || s.D2 < 1:
		return fmt.Errorf("d2 is %v: it must be finite and at least 1", s.D2)
	case !finite(s.LeastVariance) || s.LeastVariance < 0:
		return fmt.Errorf("the least variance is %v: it must be finite and at least 0", s.LeastVariance)
	case !(s.Cattell >= 0 && s.Cattell < 1):
		return fmt.Errorf("the scree test's threshold is %v: it must be at least 0 and below 1", s.Cattell)
	case s.MaxIter < 0:
		return fmt.Errorf("the iteration limit is %d: it must be at least 0", s.MaxIter)
	case !(s.Tol >= 0):
		return fmt.Errorf("the tolerance is %v: it must be at least 0", s.Tol)
	}
	need := 0
	for _, q := range s.StartDims() {
		need += startSize(q)
	}
	if kept := n - Trimmed(n, s.Alpha); kept < need {
		return fmt.Errorf("too few curves: groups of dimensions %v need %d (each its dimension plus 2), and alpha %v keeps %d of %d",
			s.StartDims(), need, s.Alpha, kept, n)
	}
	return nil
}

// startSize is the fewest curves that leave some variance outside q axes.
func startSize(q int) int { return q + 2 }

// Trimmed is the number of curves trimmed: n·alpha rounded, with halves rounding up.
func Trimmed(n int, alpha float64) int {
	// A product such as 50 × 0.29 falls a rounding error short of its half.
	return min(n, int(math.Round(float64(n)*alpha*(1+4*epsilon))))
}

// epsilon is the gap between 1 and the next float64.
const epsilon = 0x1p-52

// Params counts the free parameters of a model with dimensions q on p coordinates, as the paper
// does: Kp + K − 1 for means and weights, Σ q(p − (q+1)/2) for axes, and 2K + Σq for the rest.
func Params(q []int, p int) int {
	count := -1
	for _, h := range q {
		count += p + 1 + h*p - h*(h+1)/2 + 2 + h
	}
	return count
}

// BIC is −2·logLik + params·log n, where n counts trimmed curves too. The lowest is best.
func BIC(logLik float64, params, n int) float64 {
	// The conversion forbids a fused multiply-add, so every CPU gives the same bits.
	return float64(float64(params)*math.Log(float64(n))) - 2*logLik
}
