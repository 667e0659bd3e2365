package engine

import (
	"math"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/curvesweep/curvesweep/internal/fleet/queue"
	"github.com/curvesweep/curvesweep/pkg/task"
)

func TestSlotsFollowTheWorkersThatAreHeard(t *testing.T) {
	f, now := newFleet("", zerolog.Nop()), time.Now()
	expect := func(slots int, after string) {
		t.Helper()
		if f.review(now); f.slots != slots {
			t.Errorf("%d slots after %s, want %d", f.slots, after, slots)
		}
	}
	small, large := task.Hello{Name: "small", Slots: 1}, task.Hello{Name: "large", Slots: 8}
	f.hear(&small, now)
	f.hear(&large, now)
	f.credit(&large, 5, now)
	expect(9, "two joined")
	now = now.Add(2 * queue.Silence)
	f.hear(&small, now)
	expect(1, "one fell silent")
	f.hear(&large, now)
	expect(9, "it came back")
	f.hear(&task.Hello{Name: "small", Slots: 1, Aside: "it is full"}, now)
	f.credit(&small, 5, now)
	expect(8, "one stood aside, and finished what it held")
	f.hear(&small, now)
	f.hear(&task.Hello{Name: "large", Slots: 8, Leaving: true}, now)
	f.credit(&large, 5, now)
	expect(1, "its last result followed its farewell")
}

func TestAMeterFollowsAChangeOfPace(t *testing.T) {
	var m meter
	now := time.Now()
	for _, pace := range []float64{100, 10} {
		for range 300 {
			now = now.Add(time.Second)
			m.add(pace, now)
		}
		if got := m.rate(now); math.Abs(got/pace-1) > 0.05 {
			t.Errorf("the rate is %g, want %g", got, pace)
		}
	}
}
