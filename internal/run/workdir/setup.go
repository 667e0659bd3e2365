package workdir

import (
	"errors"
	"fmt"
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves/smooth"
	"github.com/curvesweep/curvesweep/internal/progress"
	"github.com/curvesweep/curvesweep/internal/run/stages"
	"github.com/curvesweep/curvesweep/internal/search"
	"github.com/curvesweep/curvesweep/internal/sys/usage"
	"github.com/curvesweep/curvesweep/pkg/store"
)

// Setup is what a run was asked to do.
type Setup struct {
	// Files and Flags are as on the command line, less all that leaves the findings alone.
	Files []string            `json:"files"`
	Flags map[string][]string `json:"flags"`
	// Defaulted names the flags that were not chosen, where that matters.
	Defaulted []string      `json:"defaulted,omitempty"`
	Design    stages.Design `json:"design,omitzero"`
	Plan      search.Plan   `json:"plan"`
	About     smooth.About  `json:"about"`
	// Labelled is true if the curves had a column of labels.
	Labelled bool `json:"labelled"`
}

const (
	// setupNote is written after the curves, so a store that has it is whole.
	setupNote    store.Note[Setup]             = "setup"
	progressNote store.Note[progress.Snapshot] = "progress"
	queueNote    store.Note[string]            = "queue"
)

// Queue is the name under which a run may have left something on a broker, or empty.
func (d *Dir) Queue() (string, error) {
	name, err := queueNote.Read(d.Store)
	if errors.Is(err, store.ErrNotFound) {
		return "", nil
	}
	return name, err
}

// SaveQueue records the name for Queue.
func (d *Dir) SaveQueue(name string) error {
	return queueNote.Write(d.Store, name)
}

// Remembered gives the flags of the folder's last run, which a new run inherits.
func (d *Dir) Remembered() (flags map[string][]string, defaulted []string) {
	if d.Setup == nil {
		return nil, nil
	}
	return d.Setup.Flags, d.Setup.Defaulted
}

// Admit refuses a setup that would change the fits already stored.
func (d *Dir) Admit(now *Setup) error {
	if d.Setup == nil {
		return nil
	}
	differences := d.Setup.About.Differences(&now.About)
	was, is := &d.Setup.Plan, &now.Plan
	for _, option := range [][3]string{
		{"seed", fmt.Sprint(was.Seed), fmt.Sprint(is.Seed)},
		{"max-iter", fmt.Sprint(was.MaxIter), fmt.Sprint(is.MaxIter)},
		{"tol", fmt.Sprint(was.Tol), fmt.Sprint(is.Tol)},
		{"min-group", was.MinGroup.String(), is.MinGroup.String()},
		{"subsample", fmt.Sprint(was.Subsample), fmt.Sprint(is.Subsample)},
	} {
		if option[1] != option[2] {
			differences = append(differences, fmt.Sprintf("--%s was %s, now %s", option[0], option[1], option[2]))
		}
	}
	if len(differences) > 0 {
		return usage.Errorf("%s holds another sweep: %s. Use another --out, or undo the change", d.Path, strings.Join(differences, "; "))
	}
	return nil
}

// Begin opens the store for writing, and records an admitted setup with its data. It returns the data
// to go on with: a resumed sweep keeps the stored coordinates, since another CPU may round new ones differently.
func (d *Dir) Begin(setup Setup, data smooth.Dataset) (*smooth.Dataset, error) {
	if err := d.openToWrite(); err != nil {
		return nil, err
	}
	if err := outcomeNote.Write(d.Store, nil); err != nil {
		return nil, err
	}
	var err error
	if d.Setup == nil {
		err = d.Store.SetCoordinates(data.Coordinates)
	} else if data.Coordinates, err = d.Store.Coordinates(data.Coordinates); err == nil {
		reading := data.About.Preparation.Reading
		data.About.Preparation = d.Setup.About.Preparation
		data.About.Preparation.Reading = reading
	}
	if err == nil {
		err = d.savePoints(data.Points)
	}
	if err == nil {
		err = d.saveCurves(&data)
	}
	if err != nil {
		return nil, err
	}
	setup.About = data.About
	return &data, setupNote.Write(d.Store, setup)
}

// saveCurves is done by every run, since the labels may have changed.
func (d *Dir) saveCurves(data *smooth.Dataset) error {
	return d.Store.SetCurves(func(yield func(store.Curve) bool) {
		leftOut := data.LeftOut
		for row, id := range data.IDs {
			c := store.Curve{ID: id}
			if data.Labels != nil {
				c.Label = data.Labels[row]
			}
			if len(leftOut) > 0 && leftOut[0].Row == row {
				c.LeftOut, leftOut = leftOut[0].Reason, leftOut[1:]
			}
			if !yield(c) {
				return
			}
		}
	})
}

// Dataset loads the data of the last run.
func (d *Dir) Dataset() (*smooth.Dataset, error) {
	data := &smooth.Dataset{About: d.Setup.About}
	err := d.Store.Curves(func(c store.Curve) {
		if c.LeftOut != "" {
			data.LeftOut = append(data.LeftOut, smooth.LeftOut{Row: len(data.IDs), Reason: c.LeftOut})
		}
		if data.IDs = append(data.IDs, c.ID); d.Setup.Labelled {
			data.Labels = append(data.Labels, c.Label)
		}
	})
	if err == nil {
		data.Coordinates, err = d.Store.Coordinates(nil)
	}
	if err == nil {
		data.Points, err = d.points(len(data.IDs))
	}
	return data, err
}
