package eigen

// leastScreeValue is the share of the trace below which the scree test takes an eigenvalue for zero.
const leastScreeValue = 1e-10

// Scree asks for Cattell's test on a problem's eigenvalues. It picks the last j whose drop
// λ_j − λ_(j+1) is above Threshold times the largest drop, with λ_(j+1) above zero, and 1 if there is none.
// The problem's Values are then all that the test may look at, and only the first Dimension pairs are returned.
type Scree struct {
	Threshold float64
	Dimension int

	// needed is how many eigenvalues the last test took. The next starts with as many.
	needed int
}

// first is how many eigenvalues to find at once, of so many.
func (s *Scree) first(room int) int { return min(max(s.needed, 3), room) }

// test sets Dimension from the leading eigenvalues, as shares of the trace. It returns how many it
// needs, which is len(values) if no later one could change the outcome.
func (s *Scree) test(values []float64, room int) int {
	largest := 0.0
	for j := 1; j < len(values); j++ {
		largest = max(largest, values[j-1]-values[j])
	}
	cut := s.Threshold * largest
	s.Dimension = 1
	for j := 1; j < len(values); j++ {
		if values[j] > leastScreeValue && values[j-1]-values[j] > cut {
			s.Dimension = j
		}
		// No drop is larger than the eigenvalue that it falls from.
		if values[j] <= cut {
			s.needed = j + 1
			return len(values)
		}
	}
	s.needed = min(len(values)+2+len(values)/2, room)
	return s.needed
}
