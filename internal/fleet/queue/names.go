// Package queue is all that touches NATS: the embedded broker, the coordinator's Outlet and the
// worker's Inlet. docs/architecture.md has its rules.
//
// Each run of a coordinator has one work-queue stream, which carries its tasks and its results.
// Workers hear of it by beacons, and ask the coordinator itself for coordinates. Nothing on the broker
// is precious.
package queue

import (
	"strconv"
	"time"
)

const (
	beaconSubject = "curvesweep.sweeps"
	// helloSubject is where a worker asks which sweeps there are.
	helloSubject = "curvesweep.workers"
	streamPrefix = "curvesweep_"
)

const (
	// Heartbeat is the time between beacons and, in all but large fleets, between a worker's signs of life.
	Heartbeat = 2 * time.Second
	// SilentBeats is how many heartbeats a worker may miss before it counts as gone.
	SilentBeats = 4
	// Silence is that time in all but large fleets.
	Silence = SilentBeats * Heartbeat
	// MaxAge is how long the broker keeps any message. A live coordinator publishes it again.
	MaxAge = time.Hour
	// abandonAfter is how long after its coordinator's death a sweep's stream may be deleted.
	abandonAfter = 10 * time.Minute

	requestTimeout = Silence
	retryPause     = 250 * time.Millisecond
	// maxPulls lifts the consumer limits that would otherwise cap the fleet at 512 slots.
	maxPulls = 1 << 18
)

// sweepName gives the names of what one run has on the broker.
type sweepName string

func (s sweepName) stream() string             { return streamPrefix + string(s) }
func (s sweepName) subject(last string) string { return "curvesweep." + string(s) + "." + last }
func (s sweepName) taskSubject() string        { return s.subject("tasks") }
func (s sweepName) resultSubject() string      { return s.subject("results") }
func (s sweepName) helloSubject() string       { return s.subject("workers") }
func (s sweepName) dataSubject() string        { return s.subject("data") }

// relaySubject takes the pulls of workers that cannot reach the JetStream API, as behind a leaf node.
func (s sweepName) relaySubject(consumer string) string { return s.subject("pull." + consumer) }

// Consumers have the queue's number in their names, so that a late acknowledgement of an earlier
// queue's message cannot remove this one's of the same place.
func taskConsumer(queue int) string   { return "workers_" + strconv.Itoa(queue) }
func resultConsumer(queue int) string { return "coordinator_" + strconv.Itoa(queue) }
