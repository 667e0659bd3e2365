package search

import (
	"errors"
	"iter"
	"slices"

	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/internal/progress"
)

// A Script is a sweep written as plain code: it calls [Sequence.Solve] for each of its stages, and
// returns what they found. Like a search, it may depend only on the data and on earlier findings.
type Script func(*Sequence) (*findings.Sweep, error)

// Only is the script of a single stage.
func Only(problem Problem) Script {
	return func(s *Sequence) (*findings.Sweep, error) {
		found, err := s.Solve(problem)
		if err != nil {
			return nil, err
		}
		return found[0], nil
	}
}

// A Sequence runs a script as a coroutine, and hands out the requests of its present stage.
// It is for one goroutine.
type Sequence struct {
	models Models
	next   func() (*Request, bool)
	stop   func()
	yield  func(*Request) bool

	stage []*Planner
	// behind is the work of the stages that have ended, and ahead an estimate for those to come.
	behind, ahead float64
	// reserve is for the stages that cannot be listed yet.
	reserve float64
	totals  Totals
	leaders []progress.Leader
	partial bool

	ended bool
	found *findings.Sweep
	err   error
}

// Totals counts the fits that a sweep's findings rest on.
type Totals struct {
	Fits, Iterations int64
	// SampleFits are those on simulated or resampled curves, which the other counts leave out.
	SampleFits int64
}

var errClosed = errors.New("the sweep was closed")

// NewSequence prepares a script, which starts with the first call of Next. Call Close when done.
func NewSequence(script Script, models Models) *Sequence {
	s := &Sequence{models: models}
	s.next, s.stop = iter.Pull(func(yield func(*Request) bool) {
		s.yield = yield
		s.found, s.err = script(s)
	})
	return s
}

// Expect tells the progress bar of the problems that will follow the next stage.
func (s *Sequence) Expect(later ...Problem) {
	s.ahead = 0
	for _, problem := range later {
		s.ahead += problem.work()
	}
}

// Reserve tells the progress bar of yet more work, in iterations of one cluster on one curve.
func (s *Sequence) Reserve(work float64) { s.reserve = work }

// Solve is one stage. It searches the problems side by side, and returns the findings of each.
// If the sweep is stopped they are partial, and the script should end with what it has.
// Problems that share their data and a cell need different salts.
func (s *Sequence) Solve(problems ...Problem) ([]*findings.Sweep, error) {
	for _, problem := range problems {
		s.stage = append(s.stage, NewPlanner(problem, s.models))
	}
	err := s.handOut()
	for _, p := range s.stage {
		p.Close()
		s.partial = s.partial || p.Partial()
		s.totals = p.addTo(s.totals)
	}
	s.behind, _ = s.Work()
	stage, leaders := s.stage, s.Leaders()
	s.stage, s.leaders = nil, leaders
	found := make([]*findings.Sweep, len(stage))
	for i := 0; i < len(stage) && err == nil; i++ {
		found[i], err = stage[i].Findings()
	}
	return found, err
}

// handOut yields requests, or nil to wait for tallies, until the stage is done.
func (s *Sequence) handOut() error {
	for slices.ContainsFunc(s.stage, func(p *Planner) bool { return !p.Done() }) {
		var request *Request
		done := true
		for i := 0; i < len(s.stage) && request == nil; i++ {
			var err error
			if request, err = s.stage[i].Next(); err != nil {
				return err
			}
			done = done && s.stage[i].Done()
		}
		if (request != nil || !done) && !s.yield(request) {
			return errClosed
		}
	}
	return nil
}

// Next returns a request, or nil if there is none until more tallies come.
func (s *Sequence) Next() (*Request, error) {
	request, running := s.next()
	s.ended = !running
	return request, s.err
}

// Done reports whether the script has ended.
func (s *Sequence) Done() bool { return s.ended }

// Partial reports whether a stage was cut short.
func (s *Sequence) Partial() bool { return s.partial }

// Close ends the script, if it has not ended.
func (s *Sequence) Close() { s.stop() }

// Findings are what the script returned. Call it once Done.
func (s *Sequence) Findings() *findings.Sweep { return s.found }

// Totals counts the fits of the stages that have ended.
func (s *Sequence) Totals() Totals { return s.totals }

// Work estimates what is done and what is left, over all the stages.
func (s *Sequence) Work() (done, left float64) {
	done, left = s.behind, s.ahead+s.reserve
	for _, p := range s.stage {
		stageDone, stageLeft := p.Work()
		done, left = done+stageDone, left+stageLeft
	}
	return done, left
}

// Leaders lists the best cell so far of each setting, from the latest stage that searched it.
func (s *Sequence) Leaders() []progress.Leader {
	leaders, places := append([]progress.Leader{}, s.leaders...), map[string]int{}
	for i, leader := range leaders {
		places[leader.Setting] = i
	}
	for _, p := range s.stage {
		for _, leader := range p.Leaders() {
			if at, known := places[leader.Setting]; known {
				leaders[at] = leader
			} else {
				leaders = append(leaders, leader)
			}
		}
	}
	return leaders
}

// ForgetLeaders is for after a stage whose winners are not the sweep's.
func (s *Sequence) ForgetLeaders() { s.leaders = nil }
