package engine

import (
	"slices"
	"time"

	"github.com/curvesweep/curvesweep/internal/fleet/queue"
	"github.com/curvesweep/curvesweep/internal/packed"
	"github.com/curvesweep/curvesweep/internal/search"
	"github.com/curvesweep/curvesweep/internal/search/moves"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// A piece is some fits of one request.
type piece struct {
	*entry
	span
}

// An assignment is the pieces of one task, with what has befallen them.
type assignment struct {
	pieces   []piece
	portable bool
	faults

	receipt queue.Receipt
	sent    time.Time
	// resultBefore is set once the task has left the broker: its result, if it has one, has a lower receipt.
	resultBefore queue.Receipt
}

// data is what all the pieces are fitted to.
func (a *assignment) data() *search.Data { return a.pieces[0].Data }

// admits reports whether a piece can share the task.
func (a *assignment) admits(p *piece) bool {
	return len(a.pieces) == 0 || p.Data == a.data() && p.Rules == a.pieces[0].Rules
}

func (a *assignment) fits() int {
	fits := 0
	for _, p := range a.pieces {
		fits += p.count()
	}
	return fits
}

// Sizes of tasks, in seconds of one slot's work.
const (
	fullTask = 0.25
	// guessedTask is for when the fleet's speed is still a guess.
	guessedTask = 0.02
	// leastTask keeps a round trip small beside the work, and urgentTask is for when slots stand idle.
	leastTask  = 0.015
	urgentTask = 0.003
	// taskBytes bounds the models of a task and of its result, as far as whole batches allow.
	taskBytes = 512 << 10
)

// Tasks a second. Busy slots divided by the length of a task is the rate of results, so a large fleet
// gets longer tasks. steadyRate leaves a coordinator most of its time for the store, and peakRate is for
// the end of a stage.
const (
	steadyRate = 1500
	peakRate   = 4 * steadyRate
)

// fullLength is the seconds of a task while there is plenty to do.
func fullLength(slots int) float64 { return max(fullTask, float64(slots)/steadyRate) }

// A backlog holds the fits that are needed but not yet in a task, and cuts tasks from them.
type backlog struct {
	pieces []piece
	// work is that of the pieces, in rough multiply-adds.
	work float64
	// seenWork and seenSeconds are fading sums over the results, whose ratio is the fleet's speed.
	seenWork, seenSeconds float64
}

// workOf estimates one fit of an entry.
func (b *backlog) workOf(e *entry) float64 {
	const typicalIterations, eigenWork = 21, 8
	n, p := e.Data.Dims()
	iteration := func(curves int) float64 {
		work := 0
		for _, dim := range e.Cell.Q {
			work += curves*p*(dim+2) + eigenWork*p*p*p
		}
		return float64(work + curves*p*p)
	}
	iterations := float64(min(e.MaxIter+1, typicalIterations))
	if moves.OnSubsample(e.Move, e.Rules, e.Data.Data) {
		return iterations*iteration(e.Rules.Subsample) + 2*iteration(n)
	}
	return iterations * iteration(n)
}

func (b *backlog) speed() float64 {
	const guess = 5e9
	if b.seenSeconds == 0 {
		return guess
	}
	return b.seenWork / b.seenSeconds
}

// observe learns from an assignment that took so long.
func (b *backlog) observe(a *assignment, seconds float64) {
	const fade = 0.9
	b.seenWork, b.seenSeconds = fade*b.seenWork, fade*b.seenSeconds+seconds
	for _, p := range a.pieces {
		b.seenWork += b.workOf(p.entry) * float64(p.count())
	}
}

func (b *backlog) seconds() float64 { return b.work / b.speed() }

func (b *backlog) push(p piece) {
	b.pieces = append(b.pieces, p)
	b.work += b.workOf(p.entry) * float64(p.count())
}

// stocked reports whether there is enough to cut full tasks for so many slots.
func (b *backlog) stocked(slots int) bool {
	return b.seconds() >= 2*fullLength(slots)*float64(slots)
}

// cut returns the next assignment, or nil if it is better to wait. Tasks shrink with the backlog, so
// that slots of any speed end a stage together.
func (b *backlog) cut(slots, inFlight int) *assignment {
	least := urgentTask
	if inFlight >= slots {
		least = leastTask
	}
	if len(b.pieces) == 0 || inFlight > slots && b.seconds() < leastTask {
		return nil
	}
	most := fullLength(slots)
	if b.seenSeconds == 0 {
		most = guessedTask
	}
	room := max(min(max(b.seconds()/float64(2*slots), least), most), float64(min(inFlight, slots))/peakRate) * b.speed()
	a := &assignment{}
	_, p := b.pieces[0].Data.Dims()
	for fits, bytes := 0, 0; len(b.pieces) > 0 && room > 0 && fits < task.MaxFits && bytes < taskBytes && len(a.pieces) < task.MaxBatches; {
		next := &b.pieces[0]
		if !a.admits(next) {
			break
		}
		each := b.workOf(next.entry)
		count := min(next.count(), task.MaxFits-fits, int(room/each)+1)
		if rest := next.count() - count; float64(rest)*each < urgentTask*b.speed() && fits+count+rest <= task.MaxFits {
			count += rest
		}
		a.pieces = append(a.pieces, piece{next.entry, span{next.first, next.first + count}})
		fits, bytes = fits+count, bytes+packed.ModelSize(next.Cell.Q, p)*max(1, len(next.Links))
		room, b.work = room-each*float64(count), b.work-each*float64(count)
		if next.first += count; next.count() == 0 {
			b.pieces[0] = piece{}
			b.pieces = b.pieces[1:]
		}
	}
	if len(b.pieces) == 0 {
		b.work = 0
	}
	return a
}

// message builds the task of an assignment. load returns the packed model of a parent.
func (a *assignment) message(id uint64, load search.Models) (*task.Task, error) {
	t := &task.Task{ID: id, Data: a.data().Hash(), Rules: a.pieces[0].Rules, Portable: a.portable}
	if t.Curves, t.Coordinates = a.data().Dims(); a.worker != nil {
		t.Worker = a.worker.Name
	}
	var parents []*search.Fit
	for _, p := range a.pieces {
		batch := task.Batch{Recipe: p.Recipe, First: p.first, Count: p.count(), Bar: p.Bar}
		for _, link := range p.Links {
			at := slices.Index(parents, link.Parent)
			if at < 0 {
				model, err := load(link.Parent)
				if err != nil {
					return nil, err
				}
				at, parents = len(parents), append(parents, link.Parent)
				t.Parents = append(t.Parents, task.Parent{Q: link.Parent.Cell.Q, Model: model})
			}
			batch.Links = append(batch.Links, task.Link{Parent: at, Order: link.Order})
		}
		t.Batches = append(t.Batches, batch)
	}
	return t, nil
}

// answeredBy reports whether a result has an outcome for each fit of the assignment.
func (a *assignment) answeredBy(result *task.Result) bool {
	return slices.EqualFunc(a.pieces, result.Reports, func(p piece, r task.Report) bool { return len(r.Outcomes) == p.count() })
}
