package search

import "math"

// effort is how hard refinement works on a setting.
type effort struct {
	// budget is in iterations on all the curves.
	budget float64
	// chains climb side by side, for steps steps at a time.
	chains, steps int
	// maxIter and tol end the short runs of EM that explore.
	maxIter int
	tol     float64
}

const (
	// gridShare keeps a refined grid under twice the iterations of its random starts.
	gridShare = 0.9
	// leastIterations is what any setting has for each of --starts.
	leastIterations = 40
	// Past roughCurves a single curve sways a cluster less and less, so there are fewer optima.
	roughCurves = 500
	// baseBudget is what baseChains chains of baseSteps steps use well. More goes to both.
	baseBudget, baseChains, baseSteps = 48_000, 6, 6
	mostChains, mostSteps             = 256, 32
)

// walkIterations is what a walk has for each of --starts, with 1, 2, 3, 4 and more clusters.
var walkIterations = []int{leastIterations, 240, 480, 1100, 1400}

// effort sizes refinement, given the iterations of the random starts.
func (s *search) effort(opening float64) effort {
	curves, _ := s.planner.data.Dims()
	n := float64(curves)
	perStart := leastIterations
	if s.plan.Walk {
		perStart = walkIterations[min(s.setting.K, len(walkIterations))-1]
	}
	e := effort{budget: max(gridShare*opening, float64(perStart)*float64(s.plan.Starts)*min(1, math.Sqrt(roughCurves/n)))}
	scale := max(1, e.budget/baseBudget)
	e.steps = min(int(baseSteps*math.Sqrt(scale)), mostSteps)
	e.chains = min(int(baseChains*scale*baseSteps/float64(e.steps)), mostChains)
	// EM on more curves takes longer to show where it is going, and its steps are larger.
	e.maxIter = min(max(6, int(8*math.Pow(n/100, 0.25))), 15)
	e.tol = max(s.plan.Tol, 0.2, n/2000)
	return e
}
