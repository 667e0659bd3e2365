package kernel

import "math"

// portable is the primitives in plain Go. Its loops keep several sums in registers, so that each
// load serves more than one multiplication and no sum waits for the last.
type portable struct {
	curves *Curves
	terms  []float64 // of one curve

	packed    []coordinate
	residuals []float64 // of a chunk of curves, by rows

	centred []column // one for each coordinate, and zeros up to a whole band
}

// chunk is how many curves are taken at a time.
const chunk = 128

func newPortable(c *Curves) *portable {
	return &portable{
		curves: c, packed: make([]coordinate, c.P), residuals: make([]float64, chunk*c.P),
		centred: make([]column, roundUp(c.P, band)),
	}
}

func (k *portable) expect(groups []Gaussian, roots []float64, stride int, density []float64) {
	n := k.curves.N
	if len(k.terms) < len(groups) {
		k.terms = make([]float64, len(groups))
	}
	terms, peak := k.terms[:len(groups)], highestPeak(groups)
	for first := 0; first < n; first += chunk {
		count := min(chunk, n-first)
		for g := range groups {
			k.logTerms(roots[g*stride+first:][:count], &groups[g], first)
		}
		for i := first; i < first+count; i++ {
			for g := range terms {
				terms[g] = roots[g*stride+i]
			}
			density[i] = softmax(terms, peak)
			for g, root := range terms {
				roots[g*stride+i] = root
			}
		}
	}
}

// softmax replaces log terms by their roots, and returns the log of the terms' sum.
func softmax(terms []float64, peak float64) float64 {
	top := floor
	for _, t := range terms {
		if t > top {
			top = t
		}
	}
	if top == floor || top > math.MaxFloat64 {
		clear(terms)
		return floor
	}
	far, total := 1+peak-top, 0.0
	least := -46.0 // exp(−46) is negligible at distances up to 1e6
	if far > 1e6 {
		least = -600
	}
	for g, t := range terms {
		root := 0.0
		if t == top {
			root = 1
			total++
		} else if t-top > least {
			root = math.Exp((t - top) / 2)
			total += root * root
			if root*root*far <= negligible {
				root = 0
			}
		}
		terms[g] = root
	}
	if total == 1 {
		return top
	}
	scale := 1 / math.Sqrt(total)
	for g := range terms {
		terms[g] *= scale
	}
	// Most curves belong to one group by far, and then three terms of the series are exact.
	if x := total - 1; x < 1e-4 {
		return top + x*(1-x*(0.5-x*(1.0/3)))
	}
	return top + math.Log(total)
}

// await does nothing: Go has no prefetch.
func (*portable) await(int, int) {}

func (*portable) split(values []float64, cut float64) halves {
	count, below, above, sum := 0, math.Inf(-1), math.Inf(1), 0.0
	for _, v := range values {
		if v > cut {
			sum += v
			if v < above {
				above = v
			}
		} else {
			count++
			if v > below {
				below = v
			}
		}
	}
	return halves{count, below, above, sum}
}

func (*portable) pick(out *selection, roots, density []float64, first int, cut float64) (count int, weight float64) {
	for i, root := range roots[:len(density)] {
		// Which curves count cannot be predicted, so this is written to compile without branches.
		bits, next := math.Float64bits(root), count+1
		if density[i] <= cut {
			bits = 0
		}
		if bits == 0 {
			next = count
		}
		root = math.Float64frombits(bits)
		out.rows[count], out.roots[count] = first+i, root
		weight += root * root
		count = next
	}
	return count, weight
}
