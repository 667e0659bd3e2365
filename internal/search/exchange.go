package search

import "slices"

// exchange shows the leader to the neighbouring settings, waits until they have shown theirs, and
// starts chains from those. What is shown at a turn never changes, so it does not matter who is ahead.
func (r *refiner) exchange() {
	if r.partial {
		return
	}
	turn, neighbours := len(r.shown), r.neighbours()
	r.shown = append(r.shown, r.leader())
	for _, other := range neighbours {
		r.planner.wake(other)
	}
	var requests []*Request
	for _, other := range neighbours {
		for len(other.shown) <= turn {
			// A neighbour that was cut short will show nothing more, so this search cannot go on either.
			if r.partial = other.ended; r.partial || !r.pass(nil) {
				return
			}
		}
		if f := other.shown[turn]; f != nil && r.allows(f.Cell.Q) {
			request := r.carry(f.Cell.Q, Link{Parent: f})
			request.Bar = nil
			requests = append(requests, request)
		}
	}
	chains := r.enlist(r.round(requests))
	for _, c := range chains {
		c.imported = r.plan.Walk
	}
	r.climb(chains)
}

// neighbours are the settings with the same K, and the next α or the next constraints.
func (s *search) neighbours() []*search {
	var near []*search
	alphas, ds := s.plan.Alpha, s.plan.D
	a, d := slices.Index(alphas, s.setting.Alpha), slices.Index(ds, [2]float64{s.setting.D1, s.setting.D2})
	for _, at := range [][2]int{{a - 1, d}, {a + 1, d}, {a, d - 1}, {a, d + 1}} {
		if a, d := at[0], at[1]; a >= 0 && a < len(alphas) && d >= 0 && d < len(ds) {
			setting := s.setting
			setting.Alpha, setting.D1, setting.D2 = alphas[a], ds[d][0], ds[d][1]
			if other := s.planner.named[setting]; other != nil {
				near = append(near, other)
			}
		}
	}
	return near
}
