// Package queue is all that touches NATS: the embedded broker, the coordinator's Outlet and the
// worker's Inlet. docs/architecture.md has its rules.
//
// Each run of a coordinator has two work-queue streams, for tasks and for results, and an object
// store for the coordinates and for messages above the payload limit. Coordinators and workers find
// each other by heartbeats on two plain subjects. Nothing on the broker is precious.
package queue

import (
	"strings"
	"time"
)

const (
	beaconSubject = "curvesweep.sweeps"
	helloSubject  = "curvesweep.workers"

	workersConsumer     = "workers"
	coordinatorConsumer = "coordinator"

	streamPrefix  = "curvesweep_"
	tasksSuffix   = "_tasks"
	resultsSuffix = "_results"
	objectsPrefix = "OBJ_"
)

const (
	// Heartbeat is the time between beacons, hellos and signs of work in progress.
	Heartbeat = 2 * time.Second
	// Silence is how long a peer may say nothing before it counts as gone.
	Silence = 4 * Heartbeat
	// MaxAge is how long the broker keeps any message. A live coordinator publishes it again.
	MaxAge = time.Hour
	// abandonAfter is how long after its coordinator's death a sweep's streams may be deleted.
	abandonAfter = 10 * time.Minute

	requestTimeout  = 5 * time.Second
	transferTimeout = 30 * time.Minute
	retryPause      = 250 * time.Millisecond
	// maxPulls lifts the consumer limits that would otherwise cap the fleet at 512 slots.
	maxPulls = 1 << 18
)

// sweepName gives the names of what one run keeps on the broker.
type sweepName string

func (s sweepName) taskStream() string    { return streamPrefix + string(s) + tasksSuffix }
func (s sweepName) resultStream() string  { return streamPrefix + string(s) + resultsSuffix }
func (s sweepName) bucket() string        { return streamPrefix + string(s) }
func (s sweepName) taskSubject() string   { return "curvesweep." + string(s) + ".tasks" }
func (s sweepName) resultSubject() string { return "curvesweep." + string(s) + ".results" }

// helloSubject is for the workers inside a coordinator's process, which serve no other sweep.
func (s sweepName) helloSubject() string { return "curvesweep." + string(s) + ".workers" }

// sweepOf names the run that a stream belongs to, if it is one of ours.
func sweepOf(stream string) (sweepName, bool) {
	if name, ok := strings.CutPrefix(stream, objectsPrefix+streamPrefix); ok {
		return sweepName(name), true
	}
	rest, ours := strings.CutPrefix(stream, streamPrefix)
	name, _, _ := strings.Cut(rest, "_")
	sweep := sweepName(name)
	return sweep, ours && (stream == sweep.taskStream() || stream == sweep.resultStream())
}
