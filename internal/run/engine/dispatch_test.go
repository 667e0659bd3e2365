package engine

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/curvesweep/curvesweep/internal/search"
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// A simulation runs a dispatcher against a fleet that does no fits.
type simulation struct {
	dispatcher
	t      *testing.T
	random *rand.Rand
	slots  int
	// ended counts, for each fit, the times that it was done or given up.
	ended   []int
	givenUp []int
}

func newSimulation(t *testing.T, seed uint64) *simulation {
	data, err := fit.NewData(200, 10, func(int, []float64) {})
	if err != nil {
		t.Fatal(err)
	}
	random := rand.New(rand.NewPCG(seed, 0))
	d := &simulation{t: t, random: random, slots: 1 + random.IntN(8), ended: make([]int, 1+random.IntN(2000))}
	d.dispatcher = dispatcher{inFlight: map[uint64]*assignment{}, choose: func(*assignment) *member { return &member{finished: 1} }}
	shared := search.NewData(data, "")
	// Several requests share one range of numbers, so that a number names a fit.
	for first := 0; first < len(d.ended); {
		end := min(first+1+random.IntN(300), len(d.ended))
		request := &search.Request{Recipe: task.Recipe{Cell: task.Cell{Q: task.Dims{1, 2}}, MaxIter: 20}, Data: shared}
		d.need(piece{&entry{Request: request}, span{first, end}}, false)
		first = end
	}
	return d
}

func numbersOf(a *assignment) (numbers []int) {
	for _, p := range a.pieces {
		for number := p.first; number < p.end; number++ {
			numbers = append(numbers, number)
		}
	}
	return numbers
}

// run fills the window and lets decide deal with a task, until none is left.
func (d *simulation) run(decide func(id uint64, numbers []int)) {
	for {
		for _, a := d.next(d.slots); a != nil; _, a = d.next(d.slots) {
			if a.suspect && len(d.inFlight) > 1 {
				d.t.Fatal("a suspect has company")
			}
		}
		if len(d.inFlight) == 0 {
			break
		}
		ids := slices.Sorted(maps.Keys(d.inFlight))
		id := ids[d.random.IntN(len(ids))]
		if decide(id, numbersOf(d.inFlight[id])); d.land(id) != nil {
			d.t.Fatalf("task %d landed twice", id)
		}
	}
	if wrong := slices.IndexFunc(d.ended, func(times int) bool { return times != 1 }); wrong >= 0 {
		d.t.Fatalf("fit %d ended %d times", wrong, d.ended[wrong])
	}
}

func (d *simulation) finish(id uint64) {
	for _, number := range numbersOf(d.land(id)) {
		d.ended[number]++
	}
}

func (d *simulation) fault(id uint64, fate task.Fate) {
	if a := d.land(id); !d.strike(a, fate) {
		for _, number := range numbersOf(a) {
			d.ended[number]++
			d.givenUp = append(d.givenUp, number)
		}
	}
}

func TestHandBacksAndRecallsLoseAndRepeatNoFit(t *testing.T) {
	for seed := range uint64(100) {
		d := newSimulation(t, seed)
		d.run(func(id uint64, _ []int) {
			switch d.random.IntN(4) {
			case 0:
				d.finish(id)
			case 1:
				d.recall()
			default:
				d.retry(d.land(id))
			}
		})
	}
}

// A fit that kills its worker takes the other tasks in flight with it, and they must not be blamed.
func TestOnlyThePoisonIsGivenUp(t *testing.T) {
	for seed := range uint64(200) {
		d := newSimulation(t, seed)
		poison := slices.Compact(slices.Sorted(slices.Values([]int{d.random.IntN(len(d.ended)), d.random.IntN(len(d.ended))})))
		kills := seed%2 == 0
		d.run(func(id uint64, numbers []int) {
			switch {
			case !slices.ContainsFunc(numbers, func(number int) bool { return slices.Contains(poison, number) }):
				d.finish(id)
			case kills:
				for _, victim := range slices.Sorted(maps.Keys(d.inFlight)) {
					d.fault(victim, task.Lost)
				}
			default:
				d.fault(id, task.Failed)
			}
		})
		if slices.Sort(d.givenUp); !slices.Equal(d.givenUp, poison) {
			t.Errorf("seed %d: gave up %v, want %v", seed, d.givenUp, poison)
		}
	}
}

func TestResultsComeNoFasterAsTheFleetGrows(t *testing.T) {
	for _, slots := range []int{2, 250, 4000, 10_000, 100_000} {
		b := &newSimulation(t, 1).backlog
		one := piece{b.pieces[0].entry, span{0, 1}}
		const perFit = 0.015
		*b = backlog{}
		b.observe(&assignment{pieces: []piece{one}}, perFit)
		for !b.stocked(slots) {
			b.push(piece{one.entry, span{0, 1_000_000}})
		}
		seconds := perFit * float64(b.cut(slots, slots).fits())
		if rate := float64(slots) / seconds; rate > steadyRate || slots <= 250 && seconds > fullTask+perFit {
			t.Errorf("%d slots get tasks of %.2f s, and send %.0f results a second", slots, seconds, rate)
		}
	}
}
