//go:build unix

package faults

import (
	"bytes"
	"hash/crc32"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/nats-io/nats.go"
	"github.com/vmihailenco/msgpack/v5"

	"github.com/curvesweep/curvesweep/pkg/task"
)

// ofVersion puts a message in the envelope of another protocol version.
func ofVersion(version int, kind string, m task.Message) []byte {
	body, _ := msgpack.Marshal(m)
	encoded, _ := msgpack.Marshal(map[string]any{"version": version, "kind": kind, "crc": crc32.ChecksumIEEE(body), "body": body})
	return encoded
}

// Every task and result is followed by a copy, garbled copies, and messages that belong elsewhere.
func TestDuplicatedGarbledAndForeignMessages(t *testing.T) {
	t.Parallel()
	b := startBroker(t)
	nc, _ := b.client()
	random := rand.New(rand.NewPCG(1, 2))
	const ours = "Test-Echo"
	_, err := nc.Subscribe("curvesweep.*.*", func(m *nats.Msg) {
		if m.Header.Get(ours) != "" {
			return
		}
		flipped := slices.Clone(m.Data)
		flipped[random.IntN(len(flipped))] ^= 1 << random.IntN(8)
		noise := [][]byte{
			m.Data, flipped, m.Data[:random.IntN(len(m.Data))], nil, []byte(`{"task": 1}`),
			{0xdd, 0xff, 0xff, 0xff, 0xff}, bytes.Repeat([]byte{0x91}, 10_000),
			ofVersion(task.Version, "beacon", &task.Beacon{Sweep: "other"}),
		}
		for _, data := range append(noise, forgeries(m.Data)...) {
			_ = nc.PublishMsg(&nats.Msg{Subject: m.Subject, Data: data, Header: nats.Header{ours: {"yes"}}})
		}
		_ = nc.PublishMsg(&nats.Msg{Subject: m.Subject, Header: nats.Header{ours: {"yes"}, "Curvesweep-Reference": {"missing 100"}, "Curvesweep-Part": {"missing 0 100"}}})
	})
	must(t, err)
	must(t, nc.Flush())

	s := newSweep(t, "--nats", b.url)
	w := startWorker(t, b.url)
	s.start().Exits(0, "dropped a message that is not a result", "dropped a late or repeated result")
	w.Await("dropped a message that is not a task")
	if w.Ended() {
		t.Error("the worker ended")
	}
	s.matches(calm(t))
	b.isEmpty()
}

// forgeries are well-formed messages for the next task, from another sweep or version. They would
// change the results if they were taken.
func forgeries(genuine []byte) [][]byte {
	var t task.Task
	if task.Decode(genuine, &t) == nil {
		t.ID++
		t.Rules.Seed++
		newer := ofVersion(task.Version+1, "task", &t)
		t.Sweep = "other"
		return [][]byte{newer, ofVersion(task.Version, "task", &t)}
	}
	var r task.Result
	if task.Decode(genuine, &r) != nil {
		return nil
	}
	r.Task++
	newer := ofVersion(task.Version+1, "result", &r)
	r.Sweep = "other"
	return [][]byte{newer, ofVersion(task.Version, "result", &r)}
}

func TestPeersOfAnotherVersionAreToldApart(t *testing.T) {
	t.Parallel()
	b := startBroker(t)
	nc, _ := b.client()
	s := newSweep(t, "--nats", b.url)
	run := s.start()
	run.Await("waiting for a worker")
	must(t, nc.Publish("curvesweep.workers", ofVersion(task.Version+1, "hello", &task.Hello{Name: "newer", Slots: 8})))
	run.Await("a worker has protocol version .* install the same release")
	run.Never("a worker joined")

	w := startWorker(t, b.url)
	run.Exits(0)
	s.matches(calm(t))
	must(t, nc.Publish("curvesweep.sweeps", ofVersion(task.Version+1, "beacon", &task.Beacon{Sweep: "newer"})))
	w.Await("a coordinator has protocol version .* install the same release")
	w.Never(`"sweep":"newer"`)
}

func TestEverythingIsAboveThePayloadLimit(t *testing.T) {
	t.Parallel()
	b := startBroker(t, "max_payload: 1024")
	s := newSweep(t, "--nats", b.url)
	startWorker(t, b.url, "--slots", "2")
	s.start().Exits(0).Never(struck)
	s.matches(calm(t))
	b.isEmpty()
}
