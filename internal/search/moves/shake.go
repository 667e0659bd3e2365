package moves

import (
	"math/rand/v2"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/curvesweep/curvesweep/pkg/fit"
)

// A shaker changes a copy of a partition into starting sets for clusters of dimensions q.
type shaker struct {
	*partition
	q        []int
	minGroup fit.MinGroup
	rng      *rand.Rand
	sets     [][]int
}

// A change is a way to shake, with its odds of being picked as a small step and as a leap.
type change struct {
	step, leap int
	apply      func(*shaker)
}

// The odds follow how often each change led to a better fit, for the iterations that it took.
var changes = []change{
	{6, 0, func(s *shaker) { s.core(); s.thin(0.8, 1) }},
	{4, 0, func(s *shaker) { s.thin(0.75, 0.95) }},
	{2, 0, func(s *shaker) { s.thin(0.35, 0.75) }},
	{1, 1, func(s *shaker) { s.thin(0.1, 0.35) }},
	{2, 1, func(s *shaker) { s.keep(s.anyGroup(), s.between(0, 0.5)) }},
	{4, 0, func(s *shaker) { s.stray(); s.thin(0.8, 1) }},
	{4, 0, func(s *shaker) { s.adopt(); s.thin(0.7, 1) }},
	{4, 0, func(s *shaker) { s.give(s.anyGroup(), s.patch(1, 0.5)); s.thin(0.8, 1) }},
	{1, 1, func(s *shaker) { s.swap(); s.thin(0.4, 1) }},
	{1, 1, func(s *shaker) { s.splitAndMerge(); s.thin(0.7, 1) }},
	{1, 1, func(s *shaker) { s.resplit(); s.thin(0.7, 1) }},
	{2, 1, func(s *shaker) { s.reseed(); s.thin(0.7, 1) }},
	{4, 1, func(s *shaker) { s.nucleus(false) }},
	{4, 0, func(s *shaker) { s.nucleus(true) }},
}

// settledGroup is the mean size of cluster at which half the steps are leaps. A few curves do not
// sway a large cluster, so small changes to it are undone.
const settledGroup = 150

func (s *shaker) shake(leap bool) [][]int {
	s.sets = make([][]int, len(s.groups))
	for g, rows := range s.groups {
		s.sets[g] = slices.Clone(rows)
	}
	size := float64(s.curves()/len(s.q)) / settledGroup
	leap = leap || s.rng.Float64() < size*size/(1+size*size)
	odds := func(c change) int {
		if leap {
			return c.leap
		}
		return c.step
	}
	total := 0
	for _, c := range changes {
		total += odds(c)
	}
	pick := s.rng.IntN(total)
	for _, c := range changes {
		if pick -= odds(c); pick < 0 {
			c.apply(s)
			break
		}
	}
	return fillUp(s.sets, s.q, s.curves(), s.rng)
}

func (s *shaker) between(low, high float64) float64 { return low + (high-low)*s.rng.Float64() }

func (s *shaker) anyGroup() int { return s.rng.IntN(len(s.sets)) }

// smallGroup returns the smallest of 1+draws random clusters.
func (s *shaker) smallGroup(draws int) int {
	g := s.anyGroup()
	for range draws {
		if h := s.anyGroup(); len(s.sets[h]) < len(s.sets[g]) {
			g = h
		}
	}
	return g
}

// pair returns two clusters, the smaller first. They differ unless there is only one.
func (s *shaker) pair() (small, large int) {
	k, g := len(s.sets), s.anyGroup()
	h := (g + 1 + s.rng.IntN(max(1, k-1))) % k
	if len(s.sets[h]) < len(s.sets[g]) {
		return h, g
	}
	return g, h
}

// thin keeps a random share of each cluster. A curve pulls its cluster's axes towards itself, and so
// stays there. Left out, it is judged afresh.
func (s *shaker) thin(low, high float64) {
	share := s.between(low, high)
	for g := range s.sets {
		s.keep(g, share)
	}
}

func (s *shaker) keep(g int, share float64) {
	s.sets[g] = draw(s.sets[g], s.portion(g, share), s.rng)
}

func (s *shaker) portion(g int, share float64) int {
	return max(s.q[g]+2, int(share*float64(len(s.sets[g]))+s.rng.Float64()))
}

// core keeps the densest curves of each cluster.
func (s *shaker) core() {
	for g, rows := range s.sets {
		s.sets[g], _ = divide(rows, s.portion(g, s.between(0.4, 0.95)), func(row int) float64 { return -s.logDensity[row] })
	}
}

// swap gives two clusters each other's dimension.
func (s *shaker) swap() {
	g, h := s.pair()
	s.sets[g], s.sets[h] = s.sets[h], s.sets[g]
}

// splitAndMerge dissolves one cluster, and splits another in its place.
func (s *shaker) splitAndMerge() {
	small, large := s.pair()
	s.split(s.sets[large], small, large)
}

// resplit pools two clusters, and splits them another way.
func (s *shaker) resplit() {
	g, h := s.pair()
	s.split(slices.Concat(s.sets[g], s.sets[h]), g, h)
}

// split shares rows between two clusters, by a plane across the line between two of them.
func (s *shaker) split(rows []int, g, h int) {
	if len(rows) < 2 || g == h {
		return
	}
	across, y := s.data.Row(rows[s.rng.IntN(len(rows))], nil), s.data.Row(rows[s.rng.IntN(len(rows))], nil)
	floats.Sub(across, y)
	s.sets[g], s.sets[h] = divide(rows, int(s.between(0.15, 0.85)*float64(len(rows))), func(row int) float64 {
		return floats.Dot(s.data.Row(row, y), across)
	})
}

// patch lists the curves nearest to a sparse one: at least some, and up to a share of a mean cluster more.
func (s *shaker) patch(least int, share float64) []int {
	centre, y := s.data.Row(s.sparse(s.rng.IntN(6), s.rng), nil), []float64(nil)
	rows := make([]int, s.curves())
	for i := range rows {
		rows[i] = i
	}
	reach := s.rng.Float64()
	near, _ := divide(rows, least+int(reach*reach*share*float64(len(rows)/len(s.sets))), func(row int) float64 {
		y = s.data.Row(row, y)
		return squaredDistance(y, centre)
	})
	return near
}

// reseed dissolves one cluster, and starts it again somewhere else.
func (s *shaker) reseed() {
	g := s.smallGroup(1)
	s.sets[g] = nil
	s.give(g, s.patch(s.q[g]+2, 1))
}

// adopt gives a few of the trimmed curves to one cluster.
func (s *shaker) adopt() {
	if len(s.trimmed) == 0 {
		s.stray()
		return
	}
	s.give(s.anyGroup(), draw(slices.Clone(s.trimmed), 1+s.rng.IntN(3), s.rng))
}

// stray moves a few sparse curves to one cluster.
func (s *shaker) stray() {
	s.give(s.anyGroup(), s.addSparse(nil, 1+s.rng.IntN(3), s.rng.IntN(8)))
}

// nucleus makes a small cluster as small as a sound one may be, from sparse curves or mostly from its
// own. The best fit often has such a cluster, and EM cannot change its members.
func (s *shaker) nucleus(ownCurves bool) {
	const mostDraws = 40
	g, n := s.smallGroup(len(s.sets)), s.curves()
	size := max(s.q[g]+1, sort.Search(n/2, func(size int) bool { return s.minGroup.Sound([]int{size}, s.q[g:g+1], n) })) + s.rng.IntN(3)/2
	if size > 4*(s.q[g]+2) {
		// A cluster that must be this large is not found a curve at a time.
		s.reseed()
		return
	}
	var rows []int
	if own := s.sets[g]; ownCurves {
		if len(own) <= 2*size && s.rng.IntN(2) == 0 {
			size = max(size, len(own))
		}
		rows = draw(own, size-1-s.rng.IntN(3)/2, s.rng)
	}
	s.sets[g] = nil
	s.give(g, s.addSparse(rows, size, s.rng.IntN(1+min(n/8, mostDraws))))
}

// addSparse adds sparse curves to rows until there are size. The draws dwindle, so that it ends.
func (s *shaker) addSparse(rows []int, size, draws int) []int {
	for ; len(rows) < min(size, s.curves()); draws = draws * 9 / 10 {
		if row := s.sparse(draws, s.rng); !slices.Contains(rows, row) {
			rows = append(rows, row)
		}
	}
	return rows
}

// give moves rows to cluster g.
func (s *shaker) give(g int, rows []int) {
	moved := make([]bool, s.curves())
	for _, row := range rows {
		moved[row] = true
	}
	for h := range s.sets {
		s.sets[h] = slices.DeleteFunc(s.sets[h], func(row int) bool { return moved[row] })
	}
	s.sets[g] = append(s.sets[g], rows...)
}
