// Package simulate draws the manual's examples, and the curves of the simulation study in Rivera-García,
// García-Escudero, Mayo-Iscar and Ortega, "Robust clustering for functional data based on trimming and constraints".
package simulate

import (
	"fmt"
	"io"
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
)

// Contamination is one of the paper's four schemes.
type Contamination string

const (
	// Clean adds no curve.
	Clean Contamination = "i"
	// Far adds noisy level curves far above the others.
	Far Contamination = "ii"
	// Within adds noisy level curves inside the range of the others.
	Within Contamination = "iii"
	// Cauchy adds curves of both groups whose scores are Cauchy instead of normal.
	Cauchy Contamination = "iv"
)

// Design names one sample.
type Design struct {
	// Scenario is 1 (equal means, unequal variances) or 2 (unequal means).
	Scenario      int
	Contamination Contamination
	// Good counts the curves of the two groups together. The paper has 200.
	Good int
	Seed uint64
}

const (
	points    = 101
	functions = 21
	// noiseVariance is that of the points through which a level curve passes.
	noiseVariance = 10
	// stream is the half of the generator's seed that is fixed.
	stream = 0x9e3779b97f4a7c15
)

// group has the mean cos(t) + shift, the variances a on the first Fourier functions and b on the rest.
type group struct {
	shift float64
	a     []float64
	b     float64
}

// The paper omits the last a of scenario 2.
var scenarios = map[int][2]group{
	1: {{0, []float64{60, 30}, 0.5}, {0, []float64{170, 140, 120}, 1}},
	2: {{3, []float64{60, 30}, 0.5}, {1, []float64{60, 30, 30}, 1}},
}

// Bad counts the contaminating curves: a tenth of the whole sample, as the paper's 22 of 222.
func (d Design) Bad() int {
	if d.Contamination == Clean {
		return 0
	}
	return int(math.Round(float64(d.Good) / 9))
}

// WriteCSV writes the sample as a wide table, one curve at a time. The contaminating curves come
// last and have no label. The good curves of a seed are the same under every scheme.
func (d Design) WriteCSV(w io.Writer) error {
	line := []byte("id,label")
	for i := range points {
		line = strconv.AppendFloat(append(line, ','), argument(i), 'g', -1, 64)
	}
	if _, err := w.Write(append(line, '\n')); err != nil {
		return err
	}
	row, digits := 0, len(strconv.Itoa(d.Good+d.Bad()))
	for label, values := range d.curves() {
		row++
		line = fmt.Appendf(line[:0], "c%0*d,%s", digits, row, label)
		for _, v := range values {
			// Rounding hides the last bits, in which processors differ.
			line = strconv.AppendFloat(append(line, ','), math.Round(v*1e6)/1e6, 'g', -1, 64)
		}
		if _, err := w.Write(append(line, '\n')); err != nil {
			return err
		}
	}
	return nil
}

// curves yields each label with its curve, in a slice that the next curve overwrites.
func (d Design) curves() iter.Seq2[string, []float64] {
	return func(yield func(string, []float64) bool) {
		s, groups := newSampler(d.Seed), scenarios[d.Scenario]
		low, high := math.Inf(1), math.Inf(-1)
		for i := range d.Good {
			g := 2 * i / d.Good
			s.drawFromGroup(groups[g], s.random.NormFloat64)
			low, high = min(low, slices.Min(s.curve)), max(high, slices.Max(s.curve))
			if !yield(strconv.Itoa(g+1), s.curve) {
				return
			}
		}
		for i := range d.Bad() {
			switch d.Contamination {
			case Far:
				s.drawLevel(150, 180)
			case Within:
				s.drawLevel(low, high)
			default:
				s.drawFromGroup(groups[2*i/d.Bad()], s.cauchy)
			}
			if !yield("", s.curve) {
				return
			}
		}
	}
}

type sampler struct {
	random *rand.Rand
	basis  [functions][points]float64
	curve  []float64
}

func newSampler(seed uint64) *sampler {
	s := &sampler{random: rand.New(rand.NewPCG(seed, stream)), curve: make([]float64, points)}
	for j := range functions {
		for i := range points {
			s.basis[j][i] = fourier(j, argument(i))
		}
	}
	return s
}

func (s *sampler) cauchy() float64 {
	return math.Tan(math.Pi * (s.random.Float64() - 0.5))
}

func (s *sampler) drawFromGroup(g group, score func() float64) {
	for i := range s.curve {
		s.curve[i] = math.Cos(argument(i)) + g.shift
	}
	for j := range functions {
		variance := g.b
		if j < len(g.a) {
			variance = g.a[j]
		}
		floats.AddScaled(s.curve, math.Sqrt(variance)*score(), s.basis[j][:])
	}
}

// drawLevel interpolates a uniform level plus noise at t = l/21. The Fourier functions are
// orthogonal on those points, so each coefficient is a plain mean.
func (s *sampler) drawLevel(low, high float64) {
	level := low + (high-low)*s.random.Float64()
	var coefficients [functions]float64
	for l := range functions {
		value := level + math.Sqrt(noiseVariance)*s.random.NormFloat64()
		for j := range coefficients {
			coefficients[j] += value * fourier(j, float64(l)/functions) / functions
		}
	}
	clear(s.curve)
	for j, c := range coefficients {
		floats.AddScaled(s.curve, c, s.basis[j][:])
	}
}

func argument(i int) float64 { return float64(i) / (points - 1) }

// fourier is the orthonormal basis on [0, 1]: the constant, then pairs of sine and cosine.
func fourier(j int, t float64) float64 {
	if j == 0 {
		return 1
	}
	angle := 2 * math.Pi * float64((j+1)/2) * t
	if j%2 == 1 {
		return math.Sqrt2 * math.Sin(angle)
	}
	return math.Sqrt2 * math.Cos(angle)
}
