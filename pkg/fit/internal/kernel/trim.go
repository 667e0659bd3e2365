package kernel

import "math"

// Hint remembers where a job's last trimming cut. The zero value knows nothing.
type Hint struct {
	cut float64
}

// halves describes values on the two sides of a cut.
type halves struct {
	count int     // of the values up to the cut
	below float64 // the largest of those
	above float64 // the least of the others
	sum   float64 // of the others
}

// trim sets w.cut so that exactly count curves lie at or under it, and returns the sum of the others.
func (w *Workspace) trim(count int, hint *Hint) float64 {
	if count == 0 {
		w.cut = -math.MaxFloat64
		return w.split(w.density, w.cut).sum
	}
	count += len(w.density) - w.curves.N
	h := w.search(count, hint)
	if h.count > count {
		h = w.breakTie(h.below, count)
	}
	w.cut = h.below
	return h.sum
}

// search splits the densities at the count'th lowest. Each try is one counting pass, with no branch
// on the data. It strides out from the hint until the answer is bracketed, then interpolates. The
// bracket's ends snap to densities, so ties end the search too.
func (w *Workspace) search(count int, hint *Hint) halves {
	low, high := halves{count: -1}, halves{count: -1} // the last tries with too few and too many
	// Log densities have no units, and near the cut they lie about this far apart.
	cut, step := hint.cut, 4/float64(count)
	for try := 0; ; try++ {
		h := w.split(w.density, cut)
		if h.count < count {
			low = h
		} else {
			high = h
		}
		bracketed := low.count >= 0 && high.count >= 0
		if h.count == count || bracketed && low.above == high.below {
			hint.cut = high.below + min(1, (high.above-high.below)/2)
			return high
		}
		switch {
		case !bracketed && h.count < count:
			cut = h.above + step*float64(count-h.count-1)
		case !bracketed:
			cut = max(h.below-step*float64(h.count-count), -math.MaxFloat64)
		default:
			cut = inside(low, high, count, try)
		}
		step = min(step*float64(uint64(2)<<min(try*try, 60)), -floor)
	}
}

// inside is the next cut to try, from low.above up to but not including high.below.
func inside(low, high halves, count, try int) float64 {
	from, to := low.above, high.below
	var cut float64
	switch {
	case count == high.count-1:
		cut = to
	case count == low.count+1:
		cut = from
	case try%3 == 2 && try > 6:
		// Outliers can defeat interpolation. Halving the floats between the ends cannot fail.
		cut = unordered(ordered(from)/2 + ordered(to)/2)
	default:
		cut = from + (to-from)*(float64(count-low.count)-0.5)/float64(high.count-low.count-1)
	}
	if cut >= to {
		cut = math.Nextafter(to, from)
	}
	return max(cut, from)
}

// ordered maps floats to integers in the same order, and unordered maps them back.
func ordered(v float64) int64 { return flip(int64(math.Float64bits(v))) }

func unordered(i int64) float64 { return math.Float64frombits(uint64(flip(i))) }

func flip(i int64) int64 { return i ^ (i>>63)&math.MaxInt64 }

// breakTie trims the first of the curves whose density is tied, so that count are trimmed in all.
func (w *Workspace) breakTie(tied float64, count int) halves {
	cut := math.Nextafter(tied, math.Inf(-1))
	missing := count - w.split(w.density, cut).count
	for i := 0; missing > 0; i++ {
		if w.density[i] == tied {
			w.density[i] = math.Inf(-1)
			missing--
		}
	}
	return w.split(w.density, cut)
}
