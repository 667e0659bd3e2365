package kernel

import "github.com/curvesweep/curvesweep/pkg/fit/internal/simd"

// Moments is a group's total weight, weighted mean and weighted covariance.
type Moments struct {
	Weight float64
	Trace  float64 // of the covariance
	// Mean holds a guess on entry. Curves are centred on the guess, which spares a pass.
	Mean []float64
	// Shift is the mean less the guess.
	Shift []float64
	// Products is the lower triangle, in rows Stride apart, of Weight·(covariance + Shift·Shiftᵀ).
	Products []float64
	Stride   int

	settled bool
}

// NewMoments returns room for the moments of curves with p coordinates.
func NewMoments(p int) Moments {
	stride := rowStride(p)
	memory := simd.Floats((p + 2) * stride)
	return Moments{Mean: memory[:p], Shift: memory[stride:][:p], Products: memory[2*stride:], Stride: stride}
}

// rowStride is p rounded up to whole vectors of any kernel.
func rowStride(p int) int { return roundUp(p, 8) }

// selectionSize is how many curves are offered to every group before the next, while they are in cache.
const selectionSize = 512

// selection lists curves and their roots.
type selection struct {
	rows  [selectionSize]int
	roots [selectionSize]float64
}

// Scatter takes each group's moments under the weights of the last T/E-step.
func (w *Workspace) Scatter(groups []Moments) {
	recentre(groups, func() {
		for first := 0; first < len(w.density); first += selectionSize {
			density := w.density[first:min(first+selectionSize, len(w.density))]
			w.await(first+selectionSize, selectionSize)
			for g := range groups {
				if m := &groups[g]; !m.settled {
					count, weight := w.pick(&w.picked, w.roots[g*w.stride+first:][:len(density)], density, first, w.cut)
					m.Weight += weight
					w.accumulate(m, w.picked.rows[:count], w.picked.roots[:count])
				}
			}
		}
	})
}

// ScatterRows takes each group's moments with weight 1 on its rows. It needs no guess of the means.
func (w *Workspace) ScatterRows(groups []Moments, rows [][]int) {
	longest := 0
	for g, list := range rows {
		if len(list) > 0 {
			copy(groups[g].Mean, w.curves.Row(list[0]))
		}
		longest = max(longest, len(list))
	}
	ones := w.picked.roots[:min(longest, selectionSize)]
	for i := range ones {
		ones[i] = 1
	}
	recentre(groups, func() {
		for g, list := range rows {
			for m := &groups[g]; !m.settled && len(list) > 0; {
				count := min(len(list), len(ones))
				m.Weight += float64(count)
				w.accumulate(m, list[:count], ones[:count])
				list = list[count:]
			}
		}
	})
}

// recentre runs pass, which sums the groups that are not settled, and runs it again around the mean
// for any group whose guess was so far off that the covariance lost digits.
func recentre(groups []Moments, pass func()) {
	const (
		mostPasses = 4
		farOff     = 16 // squared shift over trace: up to four bits may go
	)
	for g := range groups {
		groups[g].settled = false
	}
	for range mostPasses {
		for g := range groups {
			if m := &groups[g]; !m.settled {
				m.Weight = 0
				clear(m.Shift[:m.Stride])
				clear(m.Products)
			}
		}
		pass()
		done := true
		for g := range groups {
			if m := &groups[g]; !m.settled {
				shift := m.finish()
				m.settled = !(shift > farOff*m.Trace)
				done = done && m.settled
			}
		}
		if done {
			return
		}
	}
}

// finish turns sums about the guess into the mean and the trace, and returns the squared shift.
func (m *Moments) finish() (shift float64) {
	m.Trace = 0
	if m.Weight == 0 {
		return 0
	}
	share, squares := 1/m.Weight, 0.0
	for j, sum := range m.Shift {
		d := sum * share
		m.Shift[j] = d
		m.Mean[j] += d
		shift += d * d
		squares += m.Products[j*m.Stride+j]
	}
	m.Trace = squares*share - shift
	return shift
}
