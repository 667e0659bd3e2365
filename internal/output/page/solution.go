package page

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/curvesweep/curvesweep/internal/answer"
	"github.com/curvesweep/curvesweep/internal/curves/smooth"
	"github.com/curvesweep/curvesweep/internal/curves/view"
	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// solution is the answer or one of its alternatives.
type solution struct {
	// Setting is an index into the page's settings.
	Setting int `json:"setting"`
	// Name is as in "3 clusters by fine detail", of which Compared is all but the first two words.
	Name     string `json:"name"`
	Compared string `json:"compared"`
	// Structure and its Verdict are empty if the sweep has no assessment.
	Structure findings.Structure `json:"structure"`
	Verdict   string             `json:"verdict"`
	// Count settings found it, whose range Over puts in words.
	Count    int        `json:"count"`
	Over     string     `json:"over"`
	ARI      float64    `json:"ari"`
	Clusters []portrait `json:"clusters"`
	// Groups is as for a setting, but in the answer an outlier takes the place of a trimmed curve.
	Groups packed[uint16] `json:"groups"`
	// Contrast is nil for a single cluster.
	Contrast *contrast `json:"contrast"`
}

// portrait is one cluster of a solution.
type portrait struct {
	Size int `json:"size"`
	// Stability and Silhouette are nil where they were not measured.
	Stability  *float64 `json:"stability"`
	Silhouette *float64 `json:"silhouette"`
	// Typical is a curve of the sample, or -1.
	Typical int `json:"typical"`
	// When is as in answer.Cluster, and empty for an alternative.
	When string `json:"when"`
	// Mean is in the plain coordinates, and ReadMeans has the mean in each channel as read.
	Mean      packed[float64]   `json:"mean"`
	ReadMeans []packed[float64] `json:"readMeans"`
}

// newSolutions needs the content's settings.
func newSolutions(in *Input, c *content, s strata, space *smooth.Space) []solution {
	var solutions []solution
	for i, found := range in.Answer.Solutions {
		place := slices.IndexFunc(c.Settings, func(s setting) bool { return s.key == found.Setting })
		w := in.winnerOf(found.Setting)
		one := solution{
			Setting: place, Name: "One cluster", Structure: found.Structure, Verdict: found.Structure.Sentence(),
			Count: len(found.StableOver), Over: rangeText(found.StableOver), ARI: found.ARI, Groups: c.Settings[place].Groups,
		}
		if found.Setting.K > 1 {
			one.Compared = view.Words(found.Setting.View)
			one.Name = counted(found.Setting.K, "cluster") + " " + one.Compared
		}
		for g, mean := range in.Stats[w].Means {
			one.Clusters = append(one.Clusters, portrait{Size: in.Stats[w].Sizes[g], Typical: c.Settings[place].Typical[g], Mean: mean})
			if found.Stability != nil {
				one.Clusters[g].Stability = measuredValue(found.Stability[g])
			}
		}
		members := s.clusters
		if i == 0 {
			one.takeAnswer(in, c.Sample, s)
		} else {
			members = keptMembers(&in.Sweep.Winners[w], in.Dataset.In(found.Setting.View), in.Stats[w].TrimBelow)
		}
		for g, rows := range members {
			for _, ch := range c.Channels[c.SmoothedCount:] {
				one.Clusters[g].ReadMeans = append(one.Clusters[g].ReadMeans, ch.mean(firstOf(rows, measuredEach(len(members)))))
			}
		}
		one.Contrast = newContrast(in, c, space, found.Setting.View, one.Clusters, members)
		solutions = append(solutions, one)
	}
	return solutions
}

// takeAnswer describes the clusters by their curves that are no outliers. The model's mean can lie well
// off their middle, since it leaves out every trimmed curve, outlier or not.
func (one *solution) takeAnswer(in *Input, picked *sample, s strata) {
	one.Groups = nil
	for i, row := range picked.rows {
		one.Groups = append(one.Groups, groupCode(in.Groups[row], picked.outlier[i]))
	}
	for g, found := range in.Answer.Clusters {
		p := &one.Clusters[g]
		p.Size, p.Silhouette, p.Typical = found.Size, measuredValue(found.Silhouette), slices.Index(picked.rows, found.Typical)
		if p.When = found.When; found.Size > 0 {
			p.Mean = meanOf(in.Dataset.Coordinates, s.clusters[g])
		}
	}
}

func measuredValue(value float64) *float64 {
	if math.IsNaN(value) {
		return nil
	}
	return &value
}

// keptMembers gives each cluster's rows that a winner does not trim, in random order, and of many
// curves only some.
func keptMembers(winner *findings.Winner, data *fit.Data, trimBelow float64) [][]int {
	n, _ := data.Dims()
	rows := indices(min(n, measuredInAll))
	if shuffle(rows); n > len(rows) {
		random := rand.New(rand.NewPCG(1, 1))
		for i := range rows {
			rows[i] = random.IntN(n)
		}
	}
	members, evaluation := make([][]int, winner.K), winner.Model.Evaluate(rowsOf(data, rows), 0)
	for i, g := range evaluation.Group {
		if evaluation.LogDensity[i] >= trimBelow {
			members[g] = append(members[g], rows[i])
		}
	}
	return members
}

func rowsOf(data *fit.Data, rows []int) *fit.Data {
	_, p := data.Dims()
	picked, _ := fit.NewData(len(rows), p, func(i int, row []float64) { data.Row(rows[i], row) }) // They were finite before.
	return picked
}

func isSolution(a *answer.Answer, s task.Setting) bool {
	return slices.ContainsFunc(a.Solutions, func(found answer.Solution) bool { return found.Setting == s })
}

// centre is the thick line of a cluster in a channel: its mean, or in a view where that is a blur,
// its most typical curve. It is nil if there is none.
func (c *content) centre(one *solution, group, channel int) []float64 {
	p := &one.Clusters[group]
	switch timed := c.Settings[one.Setting].Timed; {
	case timed && p.Typical < 0:
		return nil
	case timed:
		return c.Channels[channel].sampled[p.Typical]
	case channel < c.SmoothedCount:
		return c.Channels[channel].curve(p.Mean)
	}
	return p.ReadMeans[channel-c.SmoothedCount]
}
