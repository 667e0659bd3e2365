//go:build unix && slow

package faults

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/curvesweep/curvesweep/test/rig"
)

func TestAFitThatKillsItsWorkersIsGivenUp(t *testing.T) {
	t.Parallel()
	b := startBroker(t)
	s := newSweep(t, "--nats", b.url)
	run := s.start()
	deaths := 0
	for {
		w := startScripted(t, b.url, when(poisoned, die))
		rig.Until(t, "the worker or the sweep to end", func() bool { return w.Ended() || run.Ended() })
		if !w.Ended() {
			w.follow(always(perform))
			break
		}
		deaths++
	}
	t.Logf("it cost %d workers", deaths)
	gaveUpOnlyThePoison(t, s, run, "died")
	s.start().Exits(0)
	s.matches(calm(t))
}

func TestDataAndResultsFarAboveOneMebibyte(t *testing.T) {
	t.Parallel()
	const curves, points = 4000, 320
	random := rand.New(rand.NewPCG(7, 8))
	var text strings.Builder
	text.WriteString("id")
	for j := range points {
		fmt.Fprintf(&text, ",%d", j)
	}
	for i := range curves {
		fmt.Fprintf(&text, "\nc%d", i)
		for range points {
			fmt.Fprintf(&text, ",%.3f", float64(i%6)+random.NormFloat64())
		}
	}
	flags := strings.Fields("--nbasis 300 --k 6 --dims 280 --alpha 0.1 --starts 2 --max-iter 1 --no-refine")
	local, remote := newSweep(t, flags...), newSweep(t, flags...)
	local.input = writeFile(t, "large.csv", text.String())
	remote.input = local.input

	b := startBroker(t)
	startWorker(t, b.url)
	remote.start("--nats", b.url).Exits(0).Never(struck)
	local.start().Exits(0)
	remote.matches(local)
	b.isEmpty()
	data, model := remote.count("SELECT sum(length(bytes)) FROM coordinates"), remote.count("SELECT max(length(model)) FROM models")
	if t.Logf("%d bytes of coordinates, and %d in a model", data, model); data < 8<<20 || model < 3<<20 {
		t.Error("the messages were not large")
	}
}

func TestManyDamagedStores(t *testing.T) {
	t.Parallel()
	damage(t, rand.New(rand.NewPCG(2, 2)), 150)
}
