package gaps

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/curvesweep/curvesweep/internal/numeric/neighbours"
)

// project places two sets of points on the line that best tells them apart (Fisher's), with their
// means at about 0 and 1. Each point is placed by the line of all the others, since in many
// dimensions some line parts any two sets.
func project(a, b [][]float64) []float64 {
	p, sets := len(a[0]), [2][][]float64{a, b}
	var means [2][]float64
	offsets := mat.NewDense(len(a)+len(b)+1, p, nil)
	row := 0
	for s, set := range sets {
		means[s] = make([]float64, p)
		for _, x := range set {
			floats.AddScaled(means[s], 1/float64(len(set)), x)
		}
		for _, x := range set {
			floats.SubTo(offsets.RawRowView(row), x, means[s])
			row++
		}
	}
	var scatter mat.SymDense
	scatter.SymOuterK(1, offsets.T())
	ridge := scatter.Trace()/float64(row) + 1e-12*neighbours.Squared(means[0], means[1])
	for j := range p {
		scatter.SetSym(j, j, scatter.At(j, j)+ridge)
	}
	var factor mat.Cholesky
	if !factor.Factorize(&scatter) {
		return nil
	}
	// After this the scatter is the identity, and leaving a point out is a change of rank one.
	floats.SubTo(offsets.RawRowView(row), means[1], means[0])
	blas64.Trsm(blas.Right, blas.NoTrans, 1, factor.RawU().(*mat.TriDense).RawTriangular(), offsets.RawMatrix())
	apart := offsets.RawRowView(row)
	aa := floats.Dot(apart, apart)
	places := make([]float64, 0, row)
	for s, set := range sets {
		n, toward := float64(len(set)), float64(1-2*s)
		for range set {
			u := offsets.RawRowView(len(places))
			uu, ua := floats.Dot(u, u), toward*floats.Dot(u, apart)
			// Without the point, it lies stretch·u from its mean, and the other mean lies d from that.
			stretch := n / (n - 1)
			ud, dd := ua+uu/(n-1), aa+(2*ua+uu/(n-1))/(n-1)
			gain := stretch / max(1-stretch*uu, 1e-9)
			places = append(places, float64(s)+toward*stretch*ud*(1+gain*uu)/(dd+gain*ud*ud))
		}
	}
	return places
}

// depth is the most that the density in a valley may be, as a share of that beside it. Two equal
// Gaussians have it when they are four standard deviations apart.
const depth = 0.25

// valley measures the evidence that places on a line, from two sets of these sizes, thin out between
// 0 and 1. For a stretch between them and the densest stretch on either side, it is the
// log-likelihood ratio against one density for both, and the weaker side counts. A stretch counts as
// a valley only if its density is a small share of each side's.
func valley(places []float64, sizeA, sizeB int) (evidence float64) {
	slices.Sort(places)
	first, _ := slices.BinarySearch(places, 0)
	last, _ := slices.BinarySearch(places, 1)
	first, last = max(first-1, 0), min(last, len(places)-1)
	for inside := 0; first+inside+1 <= last; inside += 1 + inside/3 {
		from, width := first, 0.0
		for i := first; i+inside+1 <= last; i++ {
			if w := places[i+inside+1] - places[i]; w > width {
				from, width = i, w
			}
		}
		evidence = max(evidence, min(
			sideEvidence(places[:from+1], sizeA, inside, width),
			sideEvidence(places[from+inside+1:], sizeB, inside, width)))
	}
	return evidence
}

func sideEvidence(side []float64, size, inside int, valleyWidth float64) (evidence float64) {
	for _, share := range []float64{0.5, 0.75, 0.9, 1} {
		// So many points span one interval fewer, and the valley's span one more.
		count := int(math.Ceil(share * float64(size)))
		width := math.Inf(1)
		for i := 0; i+count <= len(side); i++ {
			width = min(width, side[i+count-1]-side[i])
		}
		width = max(width, valleyWidth/1000)
		m, v := float64(count-1), float64(inside+1)
		if v/valleyWidth <= depth*m/width {
			both := (m + v) / (width + valleyWidth)
			evidence = max(evidence, m*math.Log(m/width/both)+v*math.Log(v/valleyWidth/both))
		}
	}
	return evidence
}
