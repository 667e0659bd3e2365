package output

import (
	"encoding/csv"
	"io"
	"path/filepath"
	"strconv"

	"github.com/curvesweep/curvesweep/internal/answer/agreement"
	"github.com/curvesweep/curvesweep/internal/output/modelfile"
	"github.com/curvesweep/curvesweep/internal/sys/csvcell"
	"github.com/curvesweep/curvesweep/pkg/fit"
)

const (
	assignmentsFile = "assignments.csv"
	modelFile       = "model.json"
)

// writeSetting scores a winner and writes its folder, and for the chosen one, the answer's files too.
// Calls for different winners may run at once.
func (s *Summary) writeSetting(index int) error {
	winner := &s.sweep.Winners[index]
	evaluation := winner.Model.Evaluate(s.data.Coordinates, winner.Alpha)
	found := modelfile.Parameters{
		Mixture: winner.Model, Alpha: winner.Alpha, D1: winner.D1, D2: winner.D2,
		Threshold: modelfile.Threshold(evaluation),
	}
	s.stats[index].Sizes, s.stats[index].TrimBelow = evaluation.Sizes, found.Threshold
	if s.classes != nil {
		table := agreement.Cross(evaluation.Group, s.classes)
		s.stats[index].CCR, s.stats[index].ARI = table.CCR(), table.ARI()
	}

	dir := filepath.Join(s.dir, "settings", winner.Name())
	if err := prepare(dir); err != nil {
		return err
	}
	model, err := s.writeModel(dir, found, evaluation.Trimmed)
	if err != nil {
		return err
	}
	err = writeAll(dir, file{"clusters.csv", func(w io.Writer) error { return writeClusters(w, model, winner.Model, evaluation.Sizes) }})
	if err != nil || index != s.chosen {
		return err
	}
	s.groups, found.Outliers = evaluation.Group, s.answer.Rule
	_, err = s.writeModel(s.dir, found, evaluation.Trimmed)
	return err
}

// writeModel writes a model and the assignments that it gives.
func (s *Summary) writeModel(dir string, found modelfile.Parameters, trimmed []bool) (*modelfile.Model, error) {
	model, err := modelfile.New(s.data.About.Preparation, found)
	if err != nil {
		return nil, err
	}
	return model, writeAll(dir, file{modelFile, model.Write},
		file{assignmentsFile, func(w io.Writer) error { return model.WriteAssignments(w, s.data, trimmed) }})
}

func writeClusters(w io.Writer, model *modelfile.Model, mixture *fit.Model, sizes []int) error {
	preparation := model.Preparation()
	means := make([][]float64, len(mixture.Clusters))
	for channel := range preparation.Channels {
		renderer := model.Space().Renderer(channel, nil)
		for g, cluster := range mixture.Clusters {
			means[g] = renderer.Append(means[g], cluster.Mean)
		}
	}
	out := csv.NewWriter(w)
	row := []string{"cluster", "size", "weight", "q"}
	for _, name := range preparation.ArgumentNames() {
		row = append(row, csvcell.Defuse(name))
	}
	_ = out.Write(row) // Error reports it.
	for g, cluster := range mixture.Clusters {
		row = append(row[:0], strconv.Itoa(g+1), strconv.Itoa(sizes[g]), number(cluster.Weight), strconv.Itoa(len(cluster.A)))
		for _, value := range means[g] {
			row = append(row, number(value))
		}
		_ = out.Write(row)
	}
	out.Flush()
	return out.Error()
}
