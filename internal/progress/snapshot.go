// Package progress describes how far a sweep has come. The progress bar, `coordinator status`
// and the live page all show the same Snapshot.
package progress

import (
	"errors"
	"time"
)

// State is where a sweep stands.
type State string

const (
	// Running means that a coordinator is at work on the sweep.
	Running State = "running"
	// Partial means that the sweep was stopped early, and can be resumed.
	Partial State = "partial"
	// Incomplete means that the sweep ended, but some fits had to be given up.
	Incomplete State = "incomplete"
	// Done means that the store covers every fit.
	Done State = "done"
)

var (
	// ErrInterrupted ends a sweep that was stopped early.
	ErrInterrupted = errors.New("stopped early: run the same command again to go on from here")
	// ErrGivenUp ends a sweep that lacks some fits.
	ErrGivenUp = errors.New("some fits had to be given up, and are listed in summary.json: run the same command again to retry them")
)

// Snapshot is a sweep's progress at one moment.
type Snapshot struct {
	State   State     `json:"state"`
	Updated time.Time `json:"updated"`
	// Share runs from 0 to 1. It is an estimate while refinement lies ahead.
	Share float64 `json:"share_done"`
	// Fits and Iterations include those of earlier runs on the same store.
	Fits       int64 `json:"fits"`
	Iterations int64 `json:"iterations"`
	// FailedFits emptied a group or went singular, which is normal for some random starts.
	FailedFits     int64   `json:"failed_fits"`
	FitsPerSecond  float64 `json:"fits_per_second"`
	ElapsedSeconds float64 `json:"elapsed_seconds"`
	// FitSeconds is the time that slots have spent on fits in this run, added up.
	FitSeconds float64 `json:"fit_seconds"`
	// SecondsLeft is nil until there is a rate to estimate it from.
	SecondsLeft   *float64  `json:"seconds_left"`
	TasksInFlight int       `json:"tasks_in_flight"`
	Workers       []Worker  `json:"workers"`
	Leaders       []Leader  `json:"leaders"`
	GivenUp       []GivenUp `json:"given_up"`
	// Obstacle, unless empty, is what keeps the sweep from making progress, and what to do about it.
	Obstacle string `json:"obstacle,omitempty"`
}

// Starting is the snapshot of a run that has only just begun.
func Starting() Snapshot {
	return Snapshot{State: Running, Updated: time.Now(), Workers: []Worker{}, Leaders: []Leader{}, GivenUp: []GivenUp{}}
}

// Worker is one process of the fleet.
type Worker struct {
	Name          string    `json:"name"`
	Kernel        string    `json:"kernel"`
	Slots         int       `json:"slots"`
	Fits          int64     `json:"fits"`
	FitsPerSecond float64   `json:"fits_per_second"`
	LastSeen      time.Time `json:"last_seen"`
	// Active is false once the worker has left or fallen silent.
	Active bool `json:"active"`
	// Aside, unless empty, is why it takes no tasks.
	Aside string `json:"aside,omitempty"`
}

// Leader is the best cell of a setting so far.
type Leader struct {
	Setting  string  `json:"setting"`
	Q        string  `json:"q"`
	LogLik   float64 `json:"loglik"`
	BIC      float64 `json:"bic"`
	Finished bool    `json:"finished"`
}

// GivenUp names a fit that kept failing or killing its workers.
type GivenUp struct {
	Fit    string `json:"fit"`
	Reason string `json:"reason"`
}

// Load is what one worker process has done since it started.
type Load struct {
	Slots, BusySlots        int
	Tasks, Fits, Iterations int64
	FailedTasks             int64
	Connected               bool
}
