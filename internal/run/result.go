package run

import (
	"cmp"
	"errors"
	"time"

	"github.com/rs/zerolog"

	"github.com/curvesweep/curvesweep/internal/answer"
	"github.com/curvesweep/curvesweep/internal/curves/smooth"
	"github.com/curvesweep/curvesweep/internal/curves/view"
	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/internal/output"
	"github.com/curvesweep/curvesweep/internal/progress"
	"github.com/curvesweep/curvesweep/internal/run/engine"
	"github.com/curvesweep/curvesweep/internal/run/options"
	"github.com/curvesweep/curvesweep/internal/run/stages"
	"github.com/curvesweep/curvesweep/internal/run/workdir"
	"github.com/curvesweep/curvesweep/internal/sys/usage"
)

// Result is what a sweep found, once it is written.
type Result struct {
	Data  *smooth.Dataset
	Sweep *findings.Sweep
	Run   findings.Run
	// Answer is nil if no setting has a winner.
	Answer *answer.Answer
	// Summary prints it all.
	Summary *output.Summary
}

// conclude chooses the answer, unless choice names its setting, and writes the outputs.
func conclude(dir string, data *smooth.Dataset, found *findings.Sweep, record findings.Run, choice string, rate options.Rate) (r *Result, err error) {
	r = &Result{Data: data, Sweep: found, Run: record}
	space, err := smooth.NewSpace(data.About.Preparation)
	if err != nil {
		return nil, err
	}
	for _, m := range found.Views {
		view.Add(data, space, m)
	}
	if r.Answer, err = answer.Choose(data, found, choice, float64(rate)); err != nil {
		return nil, err
	}
	if r.Summary, err = output.Write(dir, data, found, record, r.Answer); err != nil {
		return nil, err
	}
	return r, nil
}

func (r *Result) shortfall() error {
	switch {
	case r.Run.State == progress.Partial:
		return progress.ErrInterrupted
	case r.Run.State == progress.Incomplete:
		return progress.ErrGivenUp
	case r.Answer == nil:
		return errors.New("no setting has a winner, since every start failed: the warning above says what to try")
	}
	return nil
}

// Report writes a folder's outputs again from its store. The answer is the setting named by choice,
// or if that is empty, the recommended one. A rate of 0 is that of the folder's last run.
func Report(path, choice string, rate options.Rate, log zerolog.Logger) (*Result, error) {
	dir, err := workdir.Claim(path)
	if err != nil {
		return nil, err
	}
	defer dir.Close()
	if err := dir.RequireSweep(); err != nil {
		return nil, err
	}
	data, err := dir.Dataset()
	if err != nil {
		return nil, err
	}
	if rate != 0 && data.Points == nil {
		return nil, usage.Errorf("--false-alarms needs the raw points, which %s does not hold: run it again with its file, which repeats no fit", path)
	}
	found, record, err := dir.Outcome()
	if err != nil {
		return nil, err
	}
	if found == nil {
		replayed, err := engine.Replay(stages.Script(dir.Setup.Design, &dir.Setup.Plan, data), dir.Store, log)
		if err != nil {
			return nil, err
		}
		found, record = replayed.Sweep, replayed.Run
		describe(&record, dir.Setup, dir.Path)
		record.Started = time.Now()
	}
	warn(log, found.Warnings)
	return conclude(dir.Path, data, found, record, choice, cmp.Or(rate, options.RememberedRate(dir.Setup.Flags)))
}
