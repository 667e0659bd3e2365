package output

import (
	"encoding/json"
	"io"
	"runtime"
	"slices"
	"time"

	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/internal/progress"
	"github.com/curvesweep/curvesweep/pkg/task"
)

const summaryFormat = 1

// summaryFile is summary.json. Its lists are empty rather than null.
type summaryFile struct {
	Format        int            `json:"format"`
	State         progress.State `json:"state"`
	Curves        int            `json:"curves"`
	CurvesLeftOut int            `json:"curves_left_out"`
	Settings      int            `json:"settings"`
	Cells         int            `json:"cells"`
	Fits          int64          `json:"fits"`
	Iterations    int64          `json:"iterations"`
	NewFits       int64          `json:"new_fits"`
	SampleFits    int64          `json:"sample_fits"`
	// Recommended and Answer are null until a setting has a winner.
	Recommended *string      `json:"recommended"`
	Answer      *answerEntry `json:"answer"`
	// Pilot is null unless one ran to its end.
	Pilot          *pilotEntry        `json:"pilot"`
	Started        time.Time          `json:"started,omitzero"`
	ElapsedSeconds float64            `json:"elapsed_seconds"`
	Version        string             `json:"version"`
	GoVersion      string             `json:"go_version"`
	Kernels        []string           `json:"kernels"`
	Command        string             `json:"command"`
	Options        map[string]string  `json:"options"`
	Warnings       []string           `json:"warnings"`
	GivenUp        []progress.GivenUp `json:"given_up"`
}

type pilotEntry struct {
	Limit  *int         `json:"limit"`
	Trials []trialEntry `json:"trials"`
}

type trialEntry struct {
	Limit     *int    `json:"limit"`
	K         int     `json:"k"`
	Dimension int     `json:"dimension"`
	Settled   bool    `json:"settled"`
	Support   float64 `json:"support"`
}

type answerEntry struct {
	// Structure and Test are absent if the sweep skipped the test of groups.
	Structure findings.Structure `json:"structure,omitempty"`
	Test      *testEntry         `json:"test,omitempty"`
	Reason    string             `json:"reason"`
	Picked    bool               `json:"picked"`
	Outliers  int                `json:"outliers"`
	Doubtful  int                `json:"doubtful"`
	Notes     []string           `json:"notes"`
	Solutions []solutionEntry    `json:"solutions"`
}

type solutionEntry struct {
	Setting    string             `json:"setting"`
	ARI        float64            `json:"ari_with_recommended"`
	StableOver []string           `json:"stable_over"`
	View       string             `json:"view"`
	Words      string             `json:"description"`
	Structure  findings.Structure `json:"structure,omitempty"`
	Stability  []float64          `json:"stability,omitempty"`
}

type testEntry struct {
	View       string               `json:"view"`
	Curves     int                  `json:"curves"`
	Samples    int                  `json:"samples"`
	Exceeded   int                  `json:"as_clustered"`
	Rejected   bool                 `json:"rejected"`
	Statistics []findings.Statistic `json:"statistics"`
}

func (s *Summary) writeSummary(w io.Writer) error {
	file := summaryFile{
		Format: summaryFormat, State: s.run.State,
		Curves: len(s.rows), CurvesLeftOut: len(s.data.LeftOut), Settings: len(s.sweep.Winners), Cells: len(s.sweep.Cells),
		Fits: s.run.Fits, Iterations: s.run.Iterations, NewFits: s.run.NewFits, SampleFits: s.run.SampleFits,
		Started: s.run.Started.UTC(), ElapsedSeconds: s.run.Elapsed.Seconds(),
		Version: s.run.Version, GoVersion: runtime.Version(), Kernels: neverNil(s.run.Kernels),
		Command: s.run.Command, Options: s.run.Options,
		Warnings: neverNil(slices.Concat(s.data.About.Warnings, s.sweep.Warnings)), GivenUp: neverNil(s.run.GivenUp),
	}
	if answer := s.answer; answer != nil {
		file.Recommended = new(answer.Setting.Name())
		file.Answer = &answerEntry{Reason: answer.Reason, Picked: answer.Picked, Notes: neverNil(answer.Notes)}
		file.Answer.Outliers, file.Answer.Doubtful = len(s.outliers()), s.doubtful()
		for _, solution := range answer.Solutions {
			file.Answer.Solutions = append(file.Answer.Solutions,
				solutionEntry{
					solution.Setting.Name(), solution.ARI, settingNames(solution.StableOver),
					solution.Setting.View.String(), inWords(solution.Setting), solution.Structure, solution.Stability,
				})
		}
		file.Answer.Structure = answer.Solutions[0].Structure
		if a := s.sweep.Assessment; a != nil && a.Test != nil {
			file.Answer.Test = &testEntry{a.Test.View.String(), a.Test.Curves, a.Test.Samples(), a.Test.Exceeded, a.Test.Rejected, a.Test.Statistics}
		}
	}
	if pilot := s.sweep.Pilot; pilot != nil {
		file.Pilot = &pilotEntry{Limit: limitOrNull(pilot.Limit)}
		for limit, trial := range pilot.Trials {
			file.Pilot.Trials = append(file.Pilot.Trials, trialEntry{limitOrNull(limit), trial.K, trial.Dimension, trial.Settled, trial.Support})
		}
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(file)
}

func limitOrNull(limit int) *int {
	if limit == 0 {
		return nil
	}
	return &limit
}

func settingNames(settings []task.Setting) []string {
	names := make([]string, len(settings))
	for i, setting := range settings {
		names[i] = setting.Name()
	}
	return names
}

func neverNil[T any](list []T) []T { return append([]T{}, list...) }
