package search

import (
	"errors"
	"maps"
	"reflect"
	"slices"
	"testing"

	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/internal/testkit/testenv"
)

// neighbourly has settings that exchange leaders, and one cluster too many, so that optima abound.
func neighbourly(walk, refine bool) *Plan {
	return with(gridOf(3, 1, 2, 3), func(p *Plan) {
		p.Alpha, p.D, p.Starts, p.Walk, p.Refine = []float64{0, 0.1}, [][2]float64{{1, 1}, {10, 10}}, 3, walk, refine
	})
}

func TestTheOrderOfTalliesChangesNothing(t *testing.T) {
	for name, plan := range map[string]*Plan{
		"a refined grid": neighbourly(false, true), "a refined walk": neighbourly(true, true), "a walk by random starts": neighbourly(true, false),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			first := rehearse(t, plan, nil)
			want := first.run()
			if len(want.Winners) != 4 || len(first.keys()) != len(first.asked) {
				t.Fatalf("%d winners, and %d keys for %d requests", len(want.Winners), len(first.keys()), len(first.asked))
			}
			for i, next := range []func([]*Request) int{newest, atRandom(1), atRandom(2)} {
				r := first.replay()
				r.next = next
				if got := r.run(); !reflect.DeepEqual(got, want) || r.totals != first.totals || !maps.Equal(r.keys(), first.keys()) {
					t.Errorf("order %d gives other findings, totals or requests", i)
				}
			}
		})
	}
}

// replay answers from the tallies of a rehearsal that has ended, as a store does.
func (r *rehearsal) replay() *rehearsal {
	stored := map[Key]Tally{}
	for i, request := range r.asked {
		stored[request.Key] = r.tallies[i]
	}
	again := rehearse(r.t, r.plan, func(request *Request) Tally {
		tally, known := stored[request.Key]
		if !known {
			r.t.Fatalf("a request that the first search never made: %+v", request.Recipe)
		}
		return tally
	})
	again.models = r.models
	return again
}

func TestASearchCanBeStoppedAnywhere(t *testing.T) {
	whole := rehearse(t, neighbourly(false, true), nil)
	best := map[string]float64{}
	for _, w := range whole.run().Winners {
		best[w.Name()] = w.BIC
	}
	for answered := 0; answered < len(whole.asked); answered += 1 + answered/3 {
		r := whole.replay()
		stored, fits := r.script, int64(0)
		r.script = func(request *Request) Tally {
			if len(r.asked) >= answered {
				return Tally{Number: -1, Partial: true}
			}
			fits += int64(stored(request).Fits)
			return stored(request)
		}
		found := r.run()
		if !r.partial || r.totals.Fits != fits || (answered > 0) != (len(found.Winners) > 0) {
			t.Errorf("after %d tallies of %d fits: partial is %v, with %+v and %d winners", answered, fits, r.partial, r.totals, len(found.Winners))
		}
		flagged := false
		for _, w := range found.Winners {
			partial := slices.Contains(w.Flags, findings.Partial)
			if flagged = flagged || partial; !partial && w.BIC != best[w.Name()] {
				t.Errorf("after %d tallies, %s passes for finished with a BIC of %g, not %g", answered, w.Name(), w.BIC, best[w.Name()])
			}
		}
		if answered > 0 && !flagged {
			t.Errorf("after %d tallies, no winner is partial", answered)
		}
	}
}

func TestAModelThatCannotBeReadEndsTheSearch(t *testing.T) {
	damaged := errors.New("damaged")
	problem := Problem{refined(gridOf(2, 1, 2)), NewData(testenv.Groups(t, 50, 5, 1), "")}
	planner := NewPlanner(problem, func(*Fit) ([]byte, error) { return nil, damaged })
	defer planner.Close()
	request, err := planner.Next()
	for ; request != nil; request, err = planner.Next() {
		request.Report(reaching(request, 1000))
	}
	if !errors.Is(err, damaged) {
		t.Errorf("got %v", err)
	}
}

// A key that stays when it should change gives a stored fit of something else. One that changes
// when it should stay throws users' stored fits away.
func TestAKeyChangesWithAllThatItsFitsDependOn(t *testing.T) {
	keyOf := func(change func(*rehearsal)) Key {
		r := rehearse(t, gridOf(2, 2), func(request *Request) Tally { return reaching(request, 1000) })
		change(r)
		r.run()
		return r.asked[0].Key
	}
	sample := func(n int) func(*rehearsal) {
		return func(r *rehearsal) { r.data = NewData(testenv.Groups(t, n, 10, 1), "made up") }
	}
	base := keyOf(func(*rehearsal) {})
	seen := map[Key]string{base: "no change"}
	for name, change := range map[string]func(*rehearsal){
		"K":              func(r *rehearsal) { r.plan.K = []int{3} },
		"alpha":          func(r *rehearsal) { r.plan.Alpha = []float64{0.1} },
		"d1":             func(r *rehearsal) { r.plan.D[0][0] = 5 },
		"d2":             func(r *rehearsal) { r.plan.D[0][1] = 5 },
		"q":              func(r *rehearsal) { r.plan.Dims = []int{3} },
		"the iterations": func(r *rehearsal) { r.plan.MaxIter++ },
		"the tolerance":  func(r *rehearsal) { r.plan.Tol *= 2 },
		"the seed":       func(r *rehearsal) { r.plan.Seed++ },
		"the salt":       func(r *rehearsal) { r.plan.Salt++ },
		"the view":       func(r *rehearsal) { r.plan.View = "shape" },
		"a sample":       sample(100),
		"another sample": sample(101),
	} {
		key := keyOf(change)
		if other, taken := seen[key]; taken {
			t.Errorf("%s gives the key of %s", name, other)
		}
		seen[key] = name
	}
	for name, change := range map[string]func(*rehearsal){
		"more starts":  func(r *rehearsal) { r.plan.Starts++ },
		"refinement":   func(r *rehearsal) { r.plan.Refine = true },
		"a wider grid": func(r *rehearsal) { r.plan.Dims, r.plan.Alpha = []int{2, 3}, []float64{0.05, 0.1} },
	} {
		if keyOf(change) != base {
			t.Errorf("%s gives the random starts another key", name)
		}
	}
}

func TestAKeyChangesWithItsParents(t *testing.T) {
	s := &search{plan: gridOf(2, 2), planner: &Planner{data: &Data{}}}
	seen := map[Key]int{}
	parent := &Fit{}
	moved := &Fit{}
	moved.LogLik = 1e-9
	for i, links := range [][]Link{
		nil, {{Parent: parent}}, {{Parent: parent}, {Parent: parent}}, {{Parent: parent, Order: []int{1, 0}}},
		{{Parent: &Fit{Key: Key{1}}}}, {{Parent: &Fit{Number: 1}}}, {{Parent: moved}},
	} {
		key := s.key(&Request{Links: links})
		if other, taken := seen[key]; taken {
			t.Errorf("the links %d and %d give one key", other, i)
		}
		seen[key] = i
	}
}
