//go:build unix && slow

package faults

import (
	"fmt"
	"io"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/curvesweep/curvesweep/test/rig"
)

// largeSweep has curves whose coordinates take 800 bytes each, and a few short fits.
func largeSweep(t *testing.T, curves int) *sweep {
	const points = 100
	random := rand.New(rand.NewPCG(7, 8))
	text := []byte("id")
	for j := range points {
		text = fmt.Appendf(text, ",%d", j)
	}
	for i := range curves {
		text = fmt.Appendf(text, "\nc%d", i)
		for range points {
			text = append(text, ',', byte('1'+i%2), byte('0'+random.IntN(10)))
		}
	}
	s := newSweep(t, strings.Fields("--nbasis 100 --order 2 --dims 2 --alpha 0.1 --starts 2 --max-iter 1 --no-refine")...)
	s.input = writeFile(t, "large.csv", string(text))
	return s
}

// locally runs the same sweep in another folder, with no broker of its own.
func (s *sweep) locally() *sweep {
	local := newSweep(s.t, s.flags...)
	local.input = s.input
	local.start("--local-workers", "1").Exits(0)
	return local
}

func TestAWorkerDeclinesCoordinatesThatItCannotHold(t *testing.T) {
	t.Parallel()
	if runtime.GOOS != "linux" {
		t.Skip("a worker knows its limits on Linux only")
	}
	b, s := startBroker(t), largeSweep(t, 6000)
	// 4,000 slots would each need 144 kB beside the 4.8 MB of coordinates.
	limited := rig.Command("sh", "-c", `ulimit -d 500000 && exec "$@"`, "sh", programs.Worker, "--nats", b.url, "--slots", "4000")
	small := rig.Start(t, limited)
	run := s.start("--nats", b.url)
	const declined = `it needs about 7\d\d MB of memory for 6000 curves of 100 coordinates, and has \d+ MB`
	small.Await(declined)
	s.isHeldUp(run, declined)
	startWorker(t, b.url)
	run.Exits(0).Never(struck)
	if s.matches(s.locally()); small.Ended() {
		t.Error("the worker ended")
	}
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

func TestASlowLinkThatBreaksGetsLargeData(t *testing.T) {
	t.Parallel()
	const size = 32_000_000
	b, s := startBroker(t), largeSweep(t, size/800)
	l := startLink(t, b.address, trickle(1_000_000, size*2/5))
	w := startWorker(t, l.url)
	run := s.start("--nats", b.url)
	s.isHeldUp(run, `fetching the coordinates, and has [\d.]+ of 32.0 MB`)
	want := s.locally()
	run.Exits(0).Never(struck)
	s.matches(want)
	w.Await("(?s)lost the broker.*lost the broker")
	if b.Never("Slow Consumer"); l.received.Load() > size*11/10 {
		t.Errorf("%d bytes crossed the link, for %d of coordinates", l.received.Load(), size)
	}
}

// trickle passes so many bytes a second, up to a number of bytes.
func trickle(rate, most int64) func(io.Writer, io.Reader) {
	return func(client io.Writer, broker io.Reader) {
		buffer := make([]byte, rate/50)
		for rest := io.LimitReader(broker, most); ; {
			n, err := rest.Read(buffer)
			if _, failed := client.Write(buffer[:n]); err != nil || failed != nil {
				return
			}
			time.Sleep(time.Duration(int64(n) * int64(time.Second) / rate))
		}
	}
}
