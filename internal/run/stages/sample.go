package stages

import (
	"math/rand/v2"
	"slices"

	"github.com/curvesweep/curvesweep/internal/answer/agreement"
	"github.com/curvesweep/curvesweep/internal/answer/gaps"
	"github.com/curvesweep/curvesweep/internal/curves/smooth"
	"github.com/curvesweep/curvesweep/internal/curves/view"
	"github.com/curvesweep/curvesweep/internal/numeric/neighbours"
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
)

const (
	// sampleCurves bounds the work that grows faster than the curves. A cluster of 2% still has 40 of them.
	sampleCurves = 2000
	// Many fits are run on fewer: fitCurves, or curvesEach for each cluster.
	fitCurves, curvesEach = 600, 40
)

// A sample is the curves on which views are learnt and candidates are compared, in random order.
// It learns each view when that is first needed.
type sample struct {
	data  *smooth.Dataset
	space *smooth.Space
	rows  []int

	// members lists the curves that are no strays, and is nil until needed.
	members []int
	learner *view.Learner
	maps    map[task.View]*view.Map
	points  map[task.View][][]float64
	graphs  map[graphKey]*neighbours.Graph
}

type graphKey struct {
	view   task.View
	points int
}

func newSample(data *smooth.Dataset, space *smooth.Space, seed uint64) *sample {
	n, _ := data.Coordinates.Dims()
	rows := slices.Clone(rand.New(rand.NewPCG(seed, uint64(n))).Perm(n)[:min(n, sampleCurves)])
	return &sample{
		data: data, space: space, rows: rows,
		maps: map[task.View]*view.Map{}, points: map[task.View][][]float64{}, graphs: map[graphKey]*neighbours.Graph{},
	}
}

// in gives the sample's coordinates in a view, or nil if the curves do not suit it.
func (s *sample) in(v task.View) [][]float64 {
	points, known := s.points[v]
	switch {
	case known:
	case v == view.Plain:
		for _, row := range s.rows {
			points = append(points, s.data.Coordinates.Row(row, nil))
		}
	default:
		if s.learner == nil {
			s.learner = view.NewLearner(s.data, s.space, s.rows)
		}
		if s.maps[v] = s.learner.Learn(v); s.maps[v] != nil {
			points = s.learner.Sample(s.maps[v])
		}
	}
	s.points[v] = points
	return points
}

// forFits is the first part of the sample, for fits of k clusters.
func (s *sample) forFits(v task.View, k int) [][]float64 {
	return s.in(v)[:min(len(s.rows), max(fitCurves, curvesEach*k))]
}

// coherence is that of k clusters among the points of forFits. Suspects have no say, or a fit would gain by keeping faults together.
func (s *sample) coherence(v task.View, k int, clusters []int) float64 {
	const links = 10
	var voters []int
	for i, suspect := range s.suspects()[:len(s.forFits(v, k))] {
		if !suspect {
			voters = append(voters, i)
		}
	}
	key := graphKey{v, len(voters)}
	if s.graphs[key] == nil {
		s.graphs[key] = neighbours.NewGraph(neighbours.Pick(s.in(v), voters), min(links, max(2, len(voters)/(2*k))))
	}
	return agreement.Coherence(neighbours.Pick(clusters, voters), s.graphs[key])
}

// strays counts the curves that are in no cluster in the plain view.
func (s *sample) strays() int {
	if s.members == nil {
		s.members = append([]int{}, gaps.Members(s.in(view.Plain))...)
	}
	return len(s.rows) - len(s.members)
}

// suspects marks the strays, unless they are over a fifth of the curves: so many are small groups rather than faults.
func (s *sample) suspects() []bool {
	marks := slices.Repeat([]bool{5*s.strays() <= len(s.rows)}, len(s.rows))
	for _, i := range s.members {
		marks[i] = false
	}
	return marks
}

// trim is a level that is enough for the outliers, plus some percent. Mild outliers are not strays,
// so it allows for half as many again. Trimming much more would let a fit drop a whole small cluster.
// It is never a multiple of 5%, so its settings are not those of the default grid.
func (s *sample) trim(extra int) float64 {
	percent := min(150*s.strays()/len(s.rows)+1+extra, 21)
	if percent%5 == 0 {
		percent++
	}
	return float64(percent) / 100
}

func dataOf(points [][]float64) *fit.Data {
	// The points are finite, since they come from coordinates.
	data, _ := fit.NewData(len(points), len(points[0]), func(i int, row []float64) { copy(row, points[i]) })
	return data
}
