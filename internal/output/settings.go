package output

import (
	"io"
	"path/filepath"

	"github.com/curvesweep/curvesweep/internal/answer/agreement"
	"github.com/curvesweep/curvesweep/internal/answer/outlier"
	"github.com/curvesweep/curvesweep/internal/output/modelfile"
)

const (
	assignmentsFile = "assignments.csv"
	clustersFile    = "clusters.csv"
	modelFile       = "model.json"
)

// writeSetting scores a winner and writes its folder, and for the chosen one, the answer's files too.
// Calls for different winners may run at once.
func (s *Summary) writeSetting(index int) error {
	winner := &s.sweep.Winners[index]
	evaluation := winner.Model.Evaluate(s.data.In(winner.View), winner.Alpha)
	found := modelfile.Parameters{
		View: s.sweep.Map(winner.View), Mixture: winner.Model, Family: winner.Family, Alpha: winner.Alpha, D1: winner.D1, D2: winner.D2,
		Threshold: modelfile.Threshold(evaluation),
	}
	s.stats[index].Sizes, s.stats[index].TrimBelow = evaluation.Sizes, found.Threshold
	s.stats[index].Means = s.plainMeans(winner, evaluation)
	if s.classes != nil {
		table := agreement.Cross(evaluation.Group, s.classes)
		s.stats[index].CCR, s.stats[index].ARI = table.CCR(), table.ARI()
	}

	dir := filepath.Join(s.dir, "settings", winner.Name())
	if err := prepare(dir); err != nil {
		return err
	}
	model, err := s.writeModel(dir, found, evaluation.Trimmed, nil)
	if err != nil {
		return err
	}
	err = writeAll(dir, file{clustersFile, func(w io.Writer) error { return s.writeClusters(w, model.Space(), index) }})
	if err != nil || index != s.chosen {
		return err
	}
	s.groups, found.Outliers = s.answer.Memberships, s.answer.Rule
	if _, err := s.writeModel(s.dir, found, evaluation.Trimmed, s.answer.Verdicts); err != nil {
		return err
	}
	return writeAll(s.dir, file{clustersFile, s.writeAnswerClusters})
}

// writeModel writes a model and the assignments that it gives.
func (s *Summary) writeModel(dir string, found modelfile.Parameters, trimmed []bool, verdicts []outlier.Verdict) (*modelfile.Model, error) {
	model, err := modelfile.New(s.data.About.Preparation, found)
	if err != nil {
		return nil, err
	}
	return model, writeAll(dir, file{modelFile, model.Write},
		file{assignmentsFile, func(w io.Writer) error { return model.WriteAssignments(w, s.data, trimmed, verdicts) }})
}
