package task

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/curvesweep/curvesweep/pkg/fit"
)

// Caps on what one message may ask for or hold.
const (
	MaxFits    = 1 << 15
	MaxBatches = 1 << 10
	maxText    = 4 << 10
	maxSteps   = 1 << 10
)

// Move names a way to start a fit, such as "random".
type Move string

// A Recipe defines an endless numbered series of fits of one cell.
type Recipe struct {
	Cell Cell `msgpack:"cell"`
	Move Move `msgpack:"move"`
	// Salt tells apart the series that share all else.
	Salt    uint64  `msgpack:"salt"`
	MaxIter int     `msgpack:"max_iter"`
	Tol     float64 `msgpack:"tol"`
	// Steps is the length of a move that runs EM many times in a row, and keeps the best.
	Steps int `msgpack:"steps"`
}

// Spec is what the recipe's fits are fits of.
func (r *Recipe) Spec() fit.Spec {
	c := &r.Cell
	return fit.Spec{Q: c.Q, Alpha: c.Alpha, D1: c.D1, D2: c.D2, Family: c.Family, Cattell: c.Cattell, MaxIter: r.MaxIter, Tol: r.Tol}
}

// A Batch asks for the fits of a recipe numbered First to First+Count-1.
type Batch struct {
	Recipe Recipe `msgpack:"recipe"`
	First  int    `msgpack:"first"`
	Count  int    `msgpack:"count"`
	// Links are the fits that the move starts from.
	Links []Link `msgpack:"links"`
	// Bar, if set, spares the reply its model unless the best fit beats it.
	Bar *Score `msgpack:"bar"`
}

// A Link points a batch to a parent.
type Link struct {
	// Parent is a place in Task.Parents.
	Parent int `msgpack:"parent"`
	// Order gives, for each group of the cell, the parent's group that it starts from. It is empty
	// when the groups match as they stand, or when the move matches them itself.
	Order []int `msgpack:"order"`
}

// A Parent is an earlier fit that refinement starts from.
type Parent struct {
	Q     Dims   `msgpack:"q"`
	Model []byte `msgpack:"model"`
}

// Rules hold for every fit of a sweep.
type Rules struct {
	Seed     uint64       `msgpack:"seed"`
	MinGroup fit.MinGroup `msgpack:"min_group"`
	// Subsample, unless 0, is the number of curves on which a random start does its iterations
	// before it moves to all of them.
	Subsample int `msgpack:"subsample"`
	// LeastVariance is that of every fit's [fit.Spec].
	LeastVariance float64 `msgpack:"least_variance"`
}

// A Task is one message of the work queue.
type Task struct {
	// Sweep names one run of a coordinator, and ID one task of that run.
	Sweep string `msgpack:"sweep"`
	ID    uint64 `msgpack:"id"`
	// Data is the hash of the coordinates.
	Data string `msgpack:"data"`
	// Curves and Coordinates are their size, by which a worker knows whether it can hold them.
	Curves      int `msgpack:"curves"`
	Coordinates int `msgpack:"coordinates"`
	// Worker, unless empty, names the one worker that may do the task. Any other hands it back.
	Worker string `msgpack:"worker,omitempty"`
	Rules  Rules  `msgpack:"rules"`
	// Portable forbids the assembly kernels.
	Portable bool     `msgpack:"portable"`
	Batches  []Batch  `msgpack:"batches"`
	Parents  []Parent `msgpack:"parents"`
}

func (*Task) kind() string { return "task" }

func (t *Task) validate() error {
	if err := checkText(t.Sweep, t.Data, t.Worker); err != nil {
		return err
	}
	if t.Curves < 0 || t.Curves > math.MaxInt32 || t.Coordinates < 0 || t.Coordinates > math.MaxInt32/8 {
		return fmt.Errorf("%d curves of %d coordinates", t.Curves, t.Coordinates)
	}
	if len(t.Batches) == 0 || len(t.Batches) > MaxBatches || t.Rules.Subsample < 0 {
		return fmt.Errorf("%d batches on a subsample of %d", len(t.Batches), t.Rules.Subsample)
	}
	fits := 0
	for i := range t.Batches {
		b := &t.Batches[i]
		if b.First < 0 || b.First > math.MaxInt32 || b.Count < 1 || b.Count > MaxFits-fits {
			return fmt.Errorf("batch %d: %d fits from number %d", i, b.Count, b.First)
		}
		fits += b.Count
		if err := b.validate(t.Parents); err != nil {
			return fmt.Errorf("batch %d: %w", i, err)
		}
	}
	return nil
}

// validate leaves to fit.Spec.Validate whatever depends on the data.
func (b *Batch) validate(parents []Parent) error {
	cell := b.Recipe.Cell
	if cell.K < 1 || len(cell.Q) != cell.K || !slices.IsSorted(cell.Q) {
		return errors.New("the dimensions are not K ascending numbers")
	}
	if b.Recipe.Steps < 0 || b.Recipe.Steps > maxSteps {
		return fmt.Errorf("a move of %d steps", b.Recipe.Steps)
	}
	for _, link := range b.Links {
		if link.Parent < 0 || link.Parent >= len(parents) {
			return errors.New("a parent is missing")
		}
		for g, from := range slices.Sorted(slices.Values(link.Order)) {
			if from != g || len(link.Order) != len(parents[link.Parent].Q) {
				return errors.New("an order is not a permutation of its parent's groups")
			}
		}
	}
	return checkText(string(b.Recipe.Move), string(cell.View))
}

func checkText(texts ...string) error {
	for _, text := range texts {
		if len(text) > maxText {
			return fmt.Errorf("a text of %d bytes", len(text))
		}
	}
	return nil
}
