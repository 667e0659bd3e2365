package kernel

import "math"

// portable is the primitives in plain Go. Its loops keep several sums in registers, so that each
// load serves more than one multiplication and no sum waits for the last.
type portable struct {
	curves           *Curves
	centred          []column // one for each coordinate, and zeros up to a whole block
	terms            []float64
	residual, scores []float64
}

// column is one coordinate of several curves.
type column [columnSize]float64

const (
	columnSize = 64
	blockSize  = 3 // of the squares in which products are summed: 9 sums and 4 factors fit in 15 registers
)

func newPortable(c *Curves) *portable {
	return &portable{curves: c, centred: make([]column, roundUp(c.P, blockSize)), residual: make([]float64, c.P), scores: make([]float64, c.P)}
}

func (k *portable) expect(groups []Gaussian, roots []float64, stride int, density []float64) {
	n := k.curves.N
	if len(k.terms) < len(groups) {
		k.terms = make([]float64, len(groups))
	}
	terms, peak := k.terms[:len(groups)], highestPeak(groups)
	for first := 0; first < n; first += columnSize {
		count := min(columnSize, n-first)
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
	return top + math.Log(total)
}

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
		if root > 0 && density[i] > cut {
			out.rows[count], out.roots[count] = first+i, root
			weight += root * root
			count++
		}
	}
	return count, weight
}

func (k *portable) accumulate(m *Moments, rows []int, roots []float64) {
	p := k.curves.P
	centre, sums, centred := m.Mean[:p], m.Shift[:p], k.centred[:p]
	for len(rows) > 0 {
		count := min(len(rows), columnSize)
		for r := range count {
			root := roots[r]
			for j, y := range k.curves.Row(rows[r]) {
				c := (y - centre[j]) * root
				centred[j][r] = c
				sums[j] += c * root
			}
		}
		for i := 0; i < p; i += blockSize {
			for j := 0; j <= i; j += blockSize {
				var block [blockSize][blockSize]float64
				if left := (*[blockSize]column)(k.centred[i:]); j < i {
					squareBlock(&block, left, (*[blockSize]column)(k.centred[j:]), count)
				} else {
					diagonalBlock(&block, left, count)
				}
				for r := range min(blockSize, p-i) {
					for c := range min(blockSize, p-j) {
						m.Products[(i+r)*m.Stride+j+c] += block[r][c]
					}
				}
			}
		}
		rows, roots = rows[count:], roots[count:]
	}
}

func squareBlock(out *[blockSize][blockSize]float64, left, right *[blockSize]column, count int) {
	var s00, s01, s02, s10, s11, s12, s20, s21, s22 float64
	for r := range left[0][:count] {
		x, y, z := right[0][r], right[1][r], right[2][r]
		a := left[0][r]
		s00, s01, s02 = s00+a*x, s01+a*y, s02+a*z
		a = left[1][r]
		s10, s11, s12 = s10+a*x, s11+a*y, s12+a*z
		a = left[2][r]
		s20, s21, s22 = s20+a*x, s21+a*y, s22+a*z
	}
	*out = [blockSize][blockSize]float64{{s00, s01, s02}, {s10, s11, s12}, {s20, s21, s22}}
}

func diagonalBlock(out *[blockSize][blockSize]float64, columns *[blockSize]column, count int) {
	var xx, yx, yy, zx, zy, zz float64
	for r, x := range columns[0][:count] {
		y, z := columns[1][r], columns[2][r]
		xx, yx, yy, zx, zy, zz = xx+x*x, yx+y*x, yy+y*y, zx+z*x, zy+z*y, zz+z*z
	}
	*out = [blockSize][blockSize]float64{{xx}, {yx, yy}, {zx, zy, zz}}
}
