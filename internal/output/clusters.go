package output

import (
	"encoding/csv"
	"io"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/curvesweep/curvesweep/internal/curves/smooth"
	"github.com/curvesweep/curvesweep/internal/curves/view"
	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/internal/sys/csvcell"
	"github.com/curvesweep/curvesweep/pkg/fit"
)

// writeAnswerClusters writes the top-level clusters.csv.
func (s *Summary) writeAnswerClusters(w io.Writer) error {
	means, err := s.data.Means(len(s.answer.Clusters), func(i int) int {
		if s.answer.Verdicts[i].Outlier {
			return -1
		}
		return s.answer.Memberships[i]
	})
	if err != nil {
		return err
	}
	return writeMeans(w, &s.data.About.Preparation, []string{"size", "stability", "silhouette", "typical"}, means, func(g int) []string {
		c := s.answer.Clusters[g]
		return []string{strconv.Itoa(c.Size), number(c.Stability), number(c.Silhouette), csvcell.Defuse(s.typicalID(g))}
	})
}

func (s *Summary) typicalID(cluster int) string {
	if row := s.answer.Clusters[cluster].Typical; row >= 0 {
		return s.data.IDs[s.rows[row]]
	}
	return ""
}

// writeClusters writes a setting's clusters.csv, with its clusters' smoothed means.
func (s *Summary) writeClusters(w io.Writer, space *smooth.Space, index int) error {
	winner, stats := &s.sweep.Winners[index], &s.stats[index]
	clusters, means := winner.Model.Clusters, make([][]float64, winner.K)
	for channel := range s.data.About.Preparation.Channels {
		renderer := space.Renderer(channel, nil)
		for g, centre := range stats.Means {
			means[g] = renderer.Append(means[g], centre)
		}
	}
	return writeMeans(w, &s.data.About.Preparation, []string{"size", "weight", "q"}, means, func(g int) []string {
		return []string{strconv.Itoa(stats.Sizes[g]), number(clusters[g].Weight), strconv.Itoa(len(clusters[g].A))}
	})
}

// plainMeans gives the clusters' means in the plain coordinates. Another view has no way back to
// curves, so there they are the means of the kept curves.
func (s *Summary) plainMeans(winner *findings.Winner, e fit.Evaluation) [][]float64 {
	_, p := s.data.Coordinates.Dims()
	means := make([][]float64, winner.K)
	for g, cluster := range winner.Model.Clusters {
		if means[g] = cluster.Mean; winner.View != view.Plain {
			means[g] = make([]float64, p)
		}
	}
	var y []float64
	for i, g := range e.Group {
		if winner.View != view.Plain && !e.Trimmed[i] {
			y = s.data.Coordinates.Row(i, y)
			floats.AddScaled(means[g], 1/float64(e.Sizes[g]), y)
		}
	}
	return means
}

// writeMeans writes a row for each cluster: its number, some facts, and its mean at each argument.
func writeMeans(w io.Writer, preparation *smooth.Preparation, titles []string, means [][]float64, facts func(cluster int) []string) error {
	out := csv.NewWriter(w)
	row := append([]string{"cluster"}, titles...)
	for _, name := range preparation.ArgumentNames() {
		row = append(row, csvcell.Defuse(name))
	}
	_ = out.Write(row) // Error reports it.
	for g, mean := range means {
		row = append(append(row[:0], strconv.Itoa(g+1)), facts(g)...)
		for _, value := range mean {
			row = append(row, number(value))
		}
		_ = out.Write(row)
	}
	out.Flush()
	return out.Error()
}
