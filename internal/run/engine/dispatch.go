package engine

import (
	"maps"
	"slices"

	"github.com/curvesweep/curvesweep/pkg/task"
)

const (
	// splitParts is the most parts into which a task that failed is split.
	splitParts = 16
	// suspectAfter is the faults after which a lone fit runs with nothing else in flight. A worker
	// that dies takes all its tasks with it, so only then is a death known to be that fit's doing.
	suspectAfter = 2
	// A suspect is given up after so many failures, or so many deaths, of workers that had finished other fits.
	maxFailures = 3
	maxKills    = 2
)

// faults counts what has gone wrong with an assignment.
type faults struct {
	// strikes includes those of the tasks that it was split from.
	strikes         int
	failures, kills int
	suspect         bool
	// worker is the one that a suspect was last sent to. proven is true if it had finished a fit by then.
	worker   *member
	proven   bool
	failedOn []string
}

// A dispatcher decides which fits go into which task, and what follows when a task comes to nothing.
// A fit is in one place at a time: the backlog, a queue here, or one task in flight. A task that
// is taken back never has its id again, so a late or repeated result finds no assignment.
type dispatcher struct {
	backlog
	retries, suspects []*assignment
	inFlight          map[uint64]*assignment
	lastID            uint64
	// isolating is true while a suspect is in flight.
	isolating bool
	// choose gives the worker that is to run a suspect, or nil if there is none yet.
	choose func(*assignment) *member
}

func (d *dispatcher) need(p piece, portable bool) {
	if portable {
		d.retries = append(d.retries, &assignment{pieces: []piece{p}, portable: true})
	} else {
		d.push(p)
	}
}

// window is the most tasks in flight: one for each slot, and enough waiting that none stands idle.
func window(slots int) int { return slots + max(1, slots/2) }

// next puts an assignment in flight, and returns it with its id. It returns nil if none is due.
func (d *dispatcher) next(slots int) (uint64, *assignment) {
	if d.isolating || len(d.inFlight) >= window(slots) {
		return 0, nil
	}
	var a *assignment
	if len(d.retries) > 0 {
		a, d.retries = d.retries[0], d.retries[1:]
	} else if a = d.cut(slots, len(d.inFlight)); a == nil {
		if len(d.suspects) == 0 || len(d.inFlight) > 0 {
			return 0, nil
		}
		worker := d.choose(d.suspects[0])
		if worker == nil {
			return 0, nil
		}
		a, d.suspects, d.isolating = d.suspects[0], d.suspects[1:], true
		a.worker, a.proven = worker, worker.finished > 0
	}
	d.lastID++
	d.inFlight[d.lastID] = a
	return d.lastID, a
}

// land takes a task out of flight. It returns nil for an id that is not in flight.
func (d *dispatcher) land(id uint64) *assignment {
	a := d.inFlight[id]
	if a != nil {
		delete(d.inFlight, id)
		d.isolating, a.resultBefore = false, 0
	}
	return a
}

// retry queues an assignment again, at no cost to it.
func (d *dispatcher) retry(a *assignment) {
	if a.suspect {
		d.suspects = append(d.suspects, a)
	} else {
		d.retries = append(d.retries, a)
	}
}

// recall takes back every task in flight, when the broker may have lost them.
func (d *dispatcher) recall() {
	for _, id := range slices.Sorted(maps.Keys(d.inFlight)) {
		d.retry(d.land(id))
	}
}

// strike counts a fault against an assignment, and queues it again, in parts if it has several
// fits. It returns false, and queues nothing, when its one fit is to be given up.
func (d *dispatcher) strike(a *assignment, fate task.Fate) bool {
	a.strikes++
	if a.fits() > 1 {
		d.retries = append(d.retries, a.split()...)
		return true
	}
	switch {
	case !a.suspect:
		a.suspect = a.strikes >= suspectAfter
	case !a.proven: // the worker may be at fault
	case fate == task.Failed:
		a.failures, a.failedOn = a.failures+1, append(a.failedOn, a.worker.Name)
	default:
		a.kills, a.failedOn = a.kills+1, append(a.failedOn, a.worker.Name)
	}
	if a.failures >= maxFailures || a.kills >= maxKills {
		return false
	}
	d.retry(a)
	return true
}

func (a *assignment) split() []*assignment {
	size := (a.fits() + splitParts - 1) / splitParts
	var parts []*assignment
	room := 0
	for _, p := range a.pieces {
		for p.count() > 0 {
			if room == 0 {
				parts, room = append(parts, &assignment{portable: a.portable, faults: faults{strikes: a.strikes}}), size
			}
			count, part := min(room, p.count()), parts[len(parts)-1]
			part.pieces = append(part.pieces, piece{p.entry, span{p.first, p.first + count}})
			p.first, room = p.first+count, room-count
		}
	}
	return parts
}
