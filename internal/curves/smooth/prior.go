package smooth

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	priorIterations = 25
	// roughWeight is how many curves' worth of say a plain roughness penalty has in the prior.
	roughWeight = 2
	// The floors are shares of the variance of all the values, and keep the systems solvable.
	noiseFloor      = 1e-10
	covarianceFloor = 1e-12
)

// learnPrior fills c.Prior. It fits values = Z·z + noise with z ~ N(mean, Σ) by EM, on each
// sample curve's own points, so it needs no complete curve. The reference points must determine
// the basis.
func (s *survey) learnPrior(c *channelSpace) error {
	p := c.Basis.Size
	weight := min(1, float64(s.points)/float64(len(s.reference)))
	var svd mat.SVD
	if !svd.Factorize(c.basis.Design(s.reference), mat.SVDThinV) {
		return errGapFit
	}
	var whitening mat.Dense
	svd.VTo(&whitening)
	norms := svd.Values(nil)
	floats.Scale(math.Sqrt(weight), norms)
	for i := range p {
		floats.Div(whitening.RawRowView(i), norms)
	}
	c.Prior.Whitening = whitening.RawMatrix().Data

	level, unit := s.levelAndSpread()
	em := newPriorEM(c, s.patterns(p), level, unit)
	for range priorIterations {
		if !em.step() {
			return errGapFit
		}
	}

	c.Prior.Mean = em.mean
	floats.Scale(unit, c.Prior.Mean)
	reference := whitenedDesign(c, s.reference)
	for i := range s.reference { // adds the constant curve that was taken away
		floats.AddScaled(c.Prior.Mean, weight*level, reference.RawRowView(i))
	}
	var penalty mat.Dense
	penalty.Scale(em.noise, em.precision)
	c.Prior.Penalty = penalty.RawMatrix().Data
	return nil
}

func (s *survey) levelAndSpread() (level, unit float64) {
	var all []float64
	for _, curve := range s.sample {
		all = append(all, curve.Values...)
	}
	level = floats.Sum(all) / float64(len(all))
	floats.AddConst(-level, all)
	if unit = floats.Norm(all, 2) / math.Sqrt(float64(len(all))); unit == 0 {
		unit = 1
	}
	return level, unit
}

// priorEM works on values with mean 0 and variance 1, through their sufficient statistics.
type priorEM struct {
	groups         []patternSums
	curves, points float64
	squares        float64       // of all the values
	rough          *mat.SymDense // the covariance that the roughness penalty stands for

	mean      []float64
	precision *mat.SymDense
	noise     float64
}

type patternSums struct {
	gram     mat.SymDense // ZᵀZ
	products [][]float64  // Zᵀ·values, for each curve
}

func newPriorEM(c *channelSpace, patterns []*pattern, level, unit float64) *priorEM {
	p := c.Basis.Size
	em := &priorEM{mean: make([]float64, p), precision: roughness(c), groups: make([]patternSums, len(patterns))}
	var residual, freedom float64
	for g, pattern := range patterns {
		design, group := whitenedDesign(c, pattern.args), &em.groups[g]
		group.gram.SymOuterK(1, design.T())
		for _, values := range pattern.values {
			product := make([]float64, p)
			for i, value := range values {
				value = (value - level) / unit
				floats.AddScaled(product, value, design.RawRowView(i))
				em.squares += value * value
			}
			group.products = append(group.products, product)
			em.curves++
			em.points += float64(len(values))
		}
		squares, left := pattern.residuals(c.basis)
		residual += floats.Sum(squares) / unit / unit
		freedom += left * float64(len(squares))
	}
	// EM finds the noise slowly, so it starts from the least-squares residuals where there are any.
	if em.noise = 1e-3; freedom >= 1 {
		em.noise = max(noiseFloor, residual/freedom)
	}
	return em
}

// roughness is the penalty ∫ f² + (f′/2)² over the range taken as 1. It bridges a gap by about a
// straight line, and carries an end on about level.
func roughness(c *channelSpace) *mat.SymDense {
	p := c.Basis.Size
	points := 4*p + 1
	values := whitenedDesign(c, evenGrid(c.Basis.Lo, c.Basis.Hi, points))
	var steps mat.Dense
	steps.Sub(values.Slice(1, points, 0, p), values.Slice(0, points-1, 0, p))
	var penalty mat.SymDense
	penalty.SymOuterK(1/float64(points), values.T())
	penalty.SymRankK(&penalty, float64(points)/4, steps.T())
	return &penalty
}

// step is one iteration. It reports whether every matrix was positive definite.
func (em *priorEM) step() bool {
	p := len(em.mean)
	var system cholesky
	if em.rough == nil {
		if !system.factorize(em.precision) {
			return false
		}
		em.rough = system.inverse()
	}
	var penalty, sum mat.SymDense
	penalty.ScaleSym(em.noise, em.precision)
	scatter, shift, residual := mat.NewSymDense(p, nil), make([]float64, p), em.squares
	z, work := make([]float64, p), make([]float64, p)
	for g := range em.groups {
		group := &em.groups[g]
		if sum.AddSym(&group.gram, &penalty); !system.factorize(&sum) {
			return false
		}
		doubt := system.inverse()
		doubt.ScaleSym(em.noise*float64(len(group.products)), doubt)
		scatter.AddSym(scatter, doubt)
		residual += traceOfProduct(&group.gram, doubt)
		for _, product := range group.products {
			copy(work, product)
			addProduct(work, -1, &group.gram, em.mean)
			system.solve(z, work)
			floats.AddScaled(shift, 1/em.curves, z)
			scatter.SymRankOne(scatter, 1, mat.NewVecDense(p, z))
			floats.Add(z, em.mean)
			floats.ScaleTo(work, -2, product)
			addProduct(work, 1, &group.gram, z)
			residual += floats.Dot(z, work)
		}
	}
	floats.Add(em.mean, shift)
	em.noise = max(noiseFloor, residual/em.points)

	// The roughness term takes its most likely scale, so it never swamps very smooth curves.
	scale := max(covarianceFloor, float64(p)/traceOfProduct(em.rough, em.precision))
	sum.ScaleSym(roughWeight*scale, em.rough)
	scatter.AddSym(scatter, &sum) // about the old mean, which keeps it positive definite
	scatter.ScaleSym(1/(em.curves+roughWeight), scatter)
	if system.factorize(scatter) { // else rounding has caught up with the smallest variance: keep the last
		em.precision = system.inverse()
	}
	return true
}
