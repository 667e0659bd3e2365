package outlier

import (
	"runtime"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/smooth"
	"github.com/curvesweep/curvesweep/pkg/fit"
)

// Classifier takes a data set, and gives the function that finds the clusters' probabilities for
// a row of its coordinates. That function serves one goroutine, and may reuse its result.
type Classifier func(data *smooth.Dataset) func(row int) []float64

// Mixture classifies by a fit, in the coordinates that a function gives of the data.
func Mixture(model *fit.Model, coordinatesOf func(*smooth.Dataset) *fit.Data) Classifier {
	return func(data *smooth.Dataset) func(int) []float64 {
		var y []float64
		coordinates, posterior := coordinatesOf(data), make([]float64, len(model.Clusters))
		return func(row int) []float64 {
			y = coordinates.Row(row, y)
			model.Score(y, posterior)
			return posterior
		}
	}
}

// Judge gives a verdict for each row of the data's coordinates, against the curve's most probable
// cluster. An outlier with bad points is classified again without them, and judged in that cluster.
func (r *Rule) Judge(data *smooth.Dataset, classify Classifier) ([]Verdict, error) {
	rows := data.Rows()
	if len(rows) == 0 {
		return nil, nil
	}
	verdicts, posteriorOf := make([]Verdict, len(rows)), classify(data)
	clusters := make([]int32, len(rows))
	for i := range rows {
		posterior := posteriorOf(i)
		clusters[i], verdicts[i].Doubtful = int32(floats.MaxIdx(posterior)), Doubtful(posterior)
	}
	if len(r.Portraits) == 0 {
		r.judgeCoordinates(data, verdicts)
		return verdicts, nil
	}
	judges := make([]judge, min(runtime.GOMAXPROCS(0), 1+len(rows)/256))
	var group sync.WaitGroup
	for part := range judges {
		j := &judges[part]
		j.rule, j.data, j.curve = r, data, make([]trace, len(r.Grids))
		group.Go(func() {
			for i := part * len(rows) / len(judges); i < (part+1)*len(rows)/len(judges); i++ {
				if j.decide(&verdicts[i], rows[i], int(clusters[i])) {
					j.mendable = append(j.mendable, i)
				}
			}
		})
	}
	group.Wait()
	for _, j := range judges {
		for batch := range slices.Chunk(j.mendable, 1024) {
			if err := j.reclassify(batch, rows, clusters, verdicts, classify); err != nil {
				return nil, err
			}
		}
	}
	return verdicts, nil
}

func (r *Rule) judgeCoordinates(data *smooth.Dataset, verdicts []Verdict) {
	var y []float64
	for i := range verdicts {
		y = data.Coordinates.Row(i, y)
		along, off := r.Regions.Nearest(y)
		if verdicts[i].Score = max(along, off); verdicts[i].Score > 1 {
			verdicts[i].Outlier, verdicts[i].Direction = true, direction(along, off)
		}
	}
}

// judge is a rule at work in one goroutine. It holds the curve that it last looked at.
type judge struct {
	rule  *Rule
	data  *smooth.Dataset
	curve []trace
	// portrait is the one that the curve was measured against.
	portrait *Portrait
	gauge
	// mendable lists the rows of the coordinates whose curves are outliers with bad points.
	mendable []int
}

// look measures a row of the input against its cluster, or if that has no portrait, the one it fits best.
func (j *judge) look(row, cluster int) measures {
	j.rule.place(j.curve, j.data, row)
	against := func(p *Portrait) measures { return excesses(&p.Limits, j.measure(p, j.curve)) }
	if j.portrait = j.rule.portrait(cluster); j.portrait == nil {
		scores := make([]float64, len(j.rule.Portraits))
		for i, p := range j.rule.Portraits {
			scores[i] = worst(against(p))
		}
		j.portrait = j.rule.Portraits[floats.MinIdx(scores)]
	}
	return against(j.portrait)
}

// decide fills in a verdict, but for Doubtful, and reports whether the curve is an outlier with bad points.
func (j *judge) decide(verdict *Verdict, row, cluster int) (mendable bool) {
	excess := j.look(row, cluster)
	*verdict = Verdict{Score: j.portrait.score(excess), Doubtful: verdict.Doubtful}
	if verdict.Score <= 1 {
		return false
	}
	verdict.Outlier, verdict.Direction = true, direction(excess[along], max(excess[off], excess[spike], excess[noise], excess[flat]))
	spikes := j.spikes()
	verdict.Fault = j.explain(excess, spikes)
	return len(j.badPoints(verdict.Fault, spikes)) > 0
}

// badPoints adds to the spikes of the curve that was last measured any stretch in which it is
// stuck, unless that leaves too little to classify it by.
func (j *judge) badPoints(fault *Fault, spikes []spot) []spot {
	args, stuck := j.curve[fault.Channel].Args, j.flatStretch(fault.Channel)
	if fault.Kind == Flat && 2*(stuck.to-stuck.from+1) <= len(args) {
		for point := stuck.from; point <= stuck.to; point++ {
			spikes = append(spikes, spot{channel: fault.Channel, point: point, arg: args[point]})
		}
	}
	return spikes
}

// reclassify finds the clusters of some rows of the coordinates with their bad points left out, as gaps.
func (j *judge) reclassify(batch, rows []int, clusters []int32, verdicts []Verdict, classify Classifier) error {
	preparation := j.data.About.Preparation
	set := &curves.Set{IDs: make([]string, len(batch)), Axis: preparation.Axis, Channels: make([]curves.Channel, len(j.curve))}
	for _, i := range batch {
		j.look(rows[i], int(clusters[i]))
		bad := j.badPoints(verdicts[i].Fault, j.spikes())
		for c := range set.Channels {
			channel := &set.Channels[c]
			channel.Name, channel.Curves = preparation.Channels[c].Name, append(channel.Curves, without(j.data.Points[c].Curves[rows[i]], c, bad))
		}
	}
	space, err := smooth.NewSpace(preparation)
	if err != nil {
		return err
	}
	mended, err := space.Apply(set, true)
	if err != nil || mended.Coordinates == nil {
		return err
	}
	posteriorOf := classify(mended)
	for row, place := range mended.Rows() {
		i, posterior := batch[place], posteriorOf(row)
		cluster := floats.MaxIdx(posterior)
		if cluster == int(clusters[i]) {
			continue
		}
		moved := Verdict{Doubtful: Doubtful(posterior)}
		if j.decide(&moved, rows[i], cluster) {
			moved.Fault.posterior = slices.Clone(posterior)
			verdicts[i] = moved
		}
	}
	return nil
}

// without copies a channel of a curve, but for some points.
func without(curve curves.Curve, channel int, points []spot) curves.Curve {
	var rest curves.Curve
	for i, arg := range curve.Args {
		if !slices.ContainsFunc(points, func(s spot) bool { return s.channel == channel && s.arg == arg }) {
			rest.Args, rest.Values = append(rest.Args, arg), append(rest.Values, curve.Values[i])
		}
	}
	return rest
}
