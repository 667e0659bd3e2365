package workdir

import (
	"errors"
	"fmt"
	"slices"

	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/internal/progress"
	"github.com/curvesweep/curvesweep/pkg/store"
)

// outcome is what the last run found. Keeping it lets a release with another search still report it.
type outcome struct {
	Run findings.Run `json:"run"`
	// Sweep lacks its cells, which are in Parts notes of their own to bound memory.
	Sweep findings.Sweep `json:"sweep"`
	Parts int            `json:"parts"`
}

// outcomeNote is nil from the start of a run until its end.
const outcomeNote store.Note[*outcome] = "outcome"

const cellsPerNote = 2000

func cellsNote(part int) store.Note[[]findings.Cell] {
	return store.Note[[]findings.Cell](fmt.Sprintf("cells/%d", part))
}

// SaveOutcome records what a run found.
func (d *Dir) SaveOutcome(sweep *findings.Sweep, run findings.Run) error {
	o := &outcome{Run: run, Sweep: *sweep}
	o.Sweep.Cells = nil
	for cells := range slices.Chunk(sweep.Cells, cellsPerNote) {
		if err := cellsNote(o.Parts).Write(d.Store, cells); err != nil {
			return err
		}
		o.Parts++
	}
	return outcomeNote.Write(d.Store, o)
}

// Outcome returns what the last run found, or a nil sweep if it was killed before its end.
func (d *Dir) Outcome() (*findings.Sweep, findings.Run, error) {
	o, err := outcomeNote.Read(d.Store)
	if err != nil || o == nil {
		return nil, findings.Run{}, err
	}
	for part := range o.Parts {
		cells, err := cellsNote(part).Read(d.Store)
		if err != nil {
			return nil, findings.Run{}, err
		}
		o.Sweep.Cells = append(o.Sweep.Cells, cells...)
	}
	return &o.Sweep, o.Run, nil
}

// SaveProgress records a snapshot for Progress.
func (d *Dir) SaveProgress(s progress.Snapshot) error {
	defer d.clearLockedOut()
	return progressNote.Write(d.Store, s)
}

// Progress returns the last snapshot, corrected by whether a coordinator is in fact at work.
func (d *Dir) Progress() (progress.Snapshot, error) {
	// Asked first, so that a run which ends meanwhile is not taken for one that was killed.
	busy := d.Busy()
	s, err := progress.Snapshot{}, store.ErrNotFound
	if d.Store != nil {
		s, err = progressNote.Read(d.Store)
	}
	if errors.Is(err, store.ErrNotFound) {
		s, err = progress.Starting(), nil
	}
	if busy && d.lockedOut() {
		s.State, s.Obstacle = progress.Running, LockedOut
	}
	if s.State == progress.Running && !busy {
		s.State, s.SecondsLeft, s.TasksInFlight = progress.Partial, nil, 0
	}
	if s.State != progress.Running {
		for i := range s.Workers {
			s.Workers[i].Active = false
		}
	}
	return s, err
}
