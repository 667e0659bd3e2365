package smooth

import (
	"encoding/binary"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/curvesweep/curvesweep/internal/sys/usage"
)

// Prior is what the other curves say about a curve with gaps. It works on whitened coefficients
// z, in which a typical curve's design has orthonormal columns. Matrices are stored by rows.
type Prior struct {
	// Whitening takes z to basis coefficients.
	Whitening []float64 `json:"whitening"`
	Mean      []float64 `json:"mean"`
	// Penalty is the inverse of the covariance of z, times the variance of the noise.
	Penalty []float64 `json:"penalty"`
}

// determined is the share of a typical curve's information that a curve must have on a direction
// of z for least squares alone to decide it.
const determined = 0.5

var errGapFit = usage.Errorf("the smoothing lost all precision: use a smaller --nbasis, or rescale the values")

// gapPlan fits the curves that have one set of arguments.
//
// With design Z, the eigenvalues λ of G = ZᵀZ are the curve's information on each direction. Let
// ẑ be the posterior mean under the prior. Each direction moves from ẑ towards its least-squares
// value by the share min(1, λ/determined): all the way where the points determine it, and not at
// all where they say nothing.
type gapPlan struct {
	design *mat.Dense
	gram   mat.SymDense
	system cholesky // of G + Penalty, or of G alone if every direction is determined
	// step is V·diag(1/max(λ, determined))·Vᵀ, and nil if every direction is determined.
	step *mat.SymDense
}

func whitenedDesign(c *channelSpace, args []float64) *mat.Dense {
	var design mat.Dense
	design.Mul(c.basis.Design(args), mat.NewDense(c.Basis.Size, c.Basis.Size, c.Prior.Whitening))
	return &design
}

func newGapPlan(c *channelSpace, args []float64) (*gapPlan, error) {
	p := c.Basis.Size
	plan := &gapPlan{design: whitenedDesign(c, args)}
	plan.gram.SymOuterK(1, plan.design.T())
	if plan.system.factorize(shifted(&plan.gram, -determined)) && plan.system.factorize(&plan.gram) {
		return plan, nil
	}
	var penalised mat.SymDense
	penalised.AddSym(&plan.gram, mat.NewSymDense(p, c.Prior.Penalty))
	var eigen mat.EigenSym
	if !plan.system.factorize(&penalised) || !eigen.Factorize(&plan.gram, true) {
		return nil, errGapFit
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	roots := eigen.Values(nil)
	for j, information := range roots {
		roots[j] = math.Sqrt(max(information, determined))
	}
	for i := range p {
		floats.Div(vectors.RawRowView(i), roots)
	}
	plan.step = &mat.SymDense{}
	plan.step.SymOuterK(1, &vectors)
	return plan, nil
}

// gapFitter fits one channel's curves on their own points. It serves one goroutine.
type gapFitter struct {
	channel *channelSpace
	plans   map[string]*gapPlan
	held    int // the numbers that plans holds
	key     []byte
	score   []float64
	move    []float64
}

// planBudget bounds the numbers that a gapFitter keeps for reuse, to 32 MB.
const planBudget = 4 << 20

func newGapFitter(c *channelSpace) *gapFitter {
	p := c.Basis.Size
	return &gapFitter{channel: c, plans: map[string]*gapPlan{}, score: make([]float64, p), move: make([]float64, p)}
}

func appendKey(key []byte, args []float64) []byte {
	for _, arg := range args {
		key = binary.LittleEndian.AppendUint64(key, math.Float64bits(arg))
	}
	return key
}

func (f *gapFitter) plan(args []float64) (*gapPlan, error) {
	f.key = appendKey(f.key[:0], args)
	if plan, ok := f.plans[string(f.key)]; ok {
		return plan, nil
	}
	plan, err := newGapPlan(f.channel, args)
	if err != nil {
		return nil, err
	}
	if f.held > planBudget {
		clear(f.plans)
		f.held = 0
	}
	p := f.channel.Basis.Size
	f.plans[string(f.key)] = plan
	f.held += (len(args) + 3*p) * (p + 1)
	return plan, nil
}

// fit writes the coefficients of a curve to dst.
func (f *gapFitter) fit(dst, args, values []float64) error {
	plan, err := f.plan(args)
	if err != nil {
		return err
	}
	p, prior := len(dst), &f.channel.Prior
	clear(f.score)
	for i, value := range values {
		row := plan.design.RawRowView(i)
		floats.AddScaled(f.score, value-floats.Dot(row, prior.Mean), row)
	}
	plan.system.solve(f.move, f.score)
	if plan.step != nil {
		addProduct(f.score, -1, &plan.gram, f.move)
		addProduct(f.move, 1, plan.step, f.score)
	}
	floats.Add(f.move, prior.Mean)
	for j := range dst {
		dst[j] = floats.Dot(prior.Whitening[j*p:(j+1)*p], f.move)
	}
	return nil
}
