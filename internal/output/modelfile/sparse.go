package modelfile

import (
	"math"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/curvesweep/curvesweep/internal/answer/outlier"
	"github.com/curvesweep/curvesweep/internal/curves/smooth"
	"github.com/curvesweep/curvesweep/pkg/fit"
)

// assignSparse gives a cluster to a curve that has too few points to be smoothed, where it can. Under
// each cluster the curve's few values are jointly Gaussian, so the probabilities allow for all that
// was not seen. Only the plain view has that form.
func (m *Model) assignSparse(a *Assignment, data *smooth.Dataset, posterior []float64) {
	design, values := m.space.Observations(data, a.Row)
	if m.parameters.View != nil || design == nil {
		return
	}
	for g, cluster := range m.parameters.Mixture.Clusters {
		posterior[g] = math.Log(cluster.Weight) + logDensity(&cluster, design, values)
	}
	total := floats.LogSumExp(posterior)
	if math.IsInf(total, 0) || math.IsNaN(total) {
		return
	}
	for g := range posterior {
		posterior[g] = math.Exp(posterior[g] - total)
	}
	a.Cluster, a.Posterior = floats.MaxIdx(posterior)+1, posterior
}

// logDensity is that of values at the rows of a design under a cluster, less a constant, or NaN.
func logDensity(c *fit.Cluster, design [][]float64, values []float64) float64 {
	residuals, covariance := mat.NewVecDense(len(design), nil), mat.NewSymDense(len(design), nil)
	for i, x := range design {
		residuals.SetVec(i, values[i]-floats.Dot(x, c.Mean))
		for j, y := range design[:i+1] {
			product := c.B * floats.Dot(x, y)
			if i == j {
				product *= 2 // Once more for the noise that smoothing would have removed.
			}
			for h, axis := range c.Axes {
				product += (c.A[h] - c.B) * floats.Dot(x, axis) * floats.Dot(y, axis)
			}
			covariance.SetSym(i, j, product)
		}
	}
	var factor mat.Cholesky
	var solved mat.VecDense
	if !factor.Factorize(covariance) || factor.SolveVecTo(&solved, residuals) != nil {
		return math.NaN()
	}
	return -(factor.LogDet() + mat.Dot(residuals, &solved)) / 2
}

// appendSparse writes the cells of a curve that assignSparse has placed. It is too short to be judged odd.
func (m *Model) appendSparse(line []byte, a Assignment) []byte {
	line = append(strconv.AppendInt(append(line, ','), int64(a.Cluster), 10), ",false,"...)
	for _, p := range a.Posterior {
		line = appendNumber(line, p)
	}
	if m.parameters.Outliers != nil {
		line = strconv.AppendBool(append(line, ",false,,,"...), outlier.Doubtful(a.Posterior))
	}
	return line
}
