package page

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/curvesweep/curvesweep/internal/answer/outlier"
	"github.com/curvesweep/curvesweep/internal/curves/view"
	"github.com/curvesweep/curvesweep/internal/numeric/spectrum"
	"github.com/curvesweep/curvesweep/pkg/fit"
)

const (
	mostModes = 3
	// screeLength is how many variances a scree plot shows, unless a cluster has nearly as many axes.
	screeLength = 20
	// measuredCurves is the most curves of a cluster on which its bands and spectrum rest.
	measuredCurves = 2000
)

type answerPart struct {
	// Setting is an index into the page's settings.
	Setting  int       `json:"setting"`
	Reason   string    `json:"reason"`
	Picked   bool      `json:"picked"`
	Notes    []string  `json:"notes"`
	Outliers int       `json:"outliers"`
	Doubtful int       `json:"doubtful"`
	Clusters []cluster `json:"clusters"`
	// Verdicts has one entry for each curve of the sample.
	Verdicts  []verdict  `json:"verdicts"`
	Faults    *faults    `json:"faults"`
	Confusion *confusion `json:"confusion"`
}

type verdict struct {
	Score     float64 `json:"score"`
	Direction string  `json:"direction"`
	Doubtful  bool    `json:"doubtful"`
	// Cluster is that of the setting, unless spikes had moved the curve.
	Cluster int `json:"cluster"`
	// Kind is empty for no outlier, and for a store without raw points.
	Kind outlier.Kind `json:"kind,omitempty"`
}

type cluster struct {
	// Size leaves out the outliers.
	Size int `json:"size"`
	Q    int `json:"q"`
	// Mean is that of its curves. The model's can lie well off their middle, since it leaves out
	// every trimmed curve, outlier or not.
	Mean packed[float64] `json:"mean"`
	// Modes are the leading axes.
	Modes []mode `json:"modes"`
	// ModeAxes has one entry for each channel.
	ModeAxes []axis `json:"modeAxes"`
	// Scree has the model's variances, which are one for each axis and then that of all other
	// directions, repeated, and those of the principal components of the cluster's curves.
	Scree screeChart `json:"scree"`
	// Bands has one entry for each channel, if the figure has only a sample of the curves.
	Bands []band `json:"bands"`
}

// mode is the coordinates two standard deviations to either side of the mean, along one axis.
type mode struct {
	Minus packed[float64] `json:"minus"`
	Plus  packed[float64] `json:"plus"`
	// Share is the axis's part of the cluster's variance.
	Share float64 `json:"share"`
}

// band is the pointwise quantiles at 5%, 25%, 75% and 95%.
type band [4]packed[float64]

func newAnswer(in *Input, c *content, s strata) *answerPart {
	a := &answerPart{
		Setting: c.Solutions[0].Setting, Reason: in.Answer.Reason, Picked: in.Answer.Picked,
		Notes: sentences(in.Answer.Notes), Outliers: len(s.outliers), Faults: newFaults(in, s),
	}
	for _, v := range in.Answer.Verdicts {
		if v.Doubtful {
			a.Doubtful++
		}
	}
	for _, row := range c.Sample.rows {
		v := in.Answer.Verdicts[row]
		a.Verdicts = append(a.Verdicts, verdict{v.Score, v.Direction.String(), v.Doubtful, in.Groups[row], v.Kind()})
	}
	for group, model := range in.Sweep.Winners[in.winner()].Model.Clusters {
		if in.Answer.Setting.View != view.Plain {
			model = plainCluster(in.Dataset.Coordinates, in.Stats[in.winner()].Means[group], s.clusters[group], len(model.A))
		}
		a.Clusters = append(a.Clusters, newCluster(c, &model, in.Dataset.Coordinates, s.clusters[group]))
	}
	if c.Sample.Labels != nil {
		a.Confusion = newConfusion(in)
	}
	return a
}

// plainCluster measures in the plain coordinates a cluster that was fitted in another view, where its
// axes are not curves. It has no axes if its rows do not vary.
func plainCluster(data *fit.Data, mean []float64, rows []int, q int) fit.Cluster {
	cluster := fit.Cluster{Mean: mean}
	if q = min(q, len(mean)-1); len(rows) > 1 {
		var covariance mat.SymDense
		stat.CovarianceMatrix(&covariance, gather(data, firstOf(rows, measuredCurves)), nil)
		if axes, variances := spectrum.Axes(&covariance, q); axes != nil {
			cluster.Axes, cluster.A, cluster.B = axes, variances[:q], max(0, stat.Mean(variances[q:], nil))
		}
	}
	return cluster
}

// newCluster describes a cluster by its model and by its rows, which are in random order.
func newCluster(c *content, model *fit.Cluster, data *fit.Data, rows []int) cluster {
	p, q := len(model.Mean), len(model.A)
	variances := append(slices.Clone(model.A), slices.Repeat([]float64{model.B}, p-q)...)
	described := cluster{Size: len(rows), Q: q, Mean: model.Mean}
	modelled, observed := firstOf(variances, max(screeLength, q+2)), []float64(nil)
	if len(rows) > 0 {
		described.Mean = meanOf(data, rows)
	}
	// The modes show the curves' own spread where there is one, since a tight constraint makes
	// the model's the same along every axis.
	along, total := slices.Clone(firstOf(model.A, mostModes)), floats.Sum(variances)
	if len(rows) > 1 {
		members := gather(data, firstOf(rows, measuredCurves))
		var covariance mat.SymDense
		stat.CovarianceMatrix(&covariance, members, nil)
		if trace := covariance.Trace(); trace >= 1/largest && trace <= largest {
			observed, total = observedVariances(&covariance, modelled), trace
			for j := range along {
				axis := mat.NewVecDense(p, model.Axes[j])
				along[j] = max(0, mat.Inner(axis, &covariance, axis))
			}
		}
		for i := 0; len(c.Sample.inFigures) < c.CurveCount && i < len(c.Channels); i++ {
			described.Bands = append(described.Bands, c.Channels[i].band(members))
		}
	}
	for j, variance := range along {
		side := func(steps float64) []float64 {
			return floats.AddScaledTo(make([]float64, p), described.Mean, steps*math.Sqrt(variance), model.Axes[j])
		}
		described.Modes = append(described.Modes, mode{side(-2), side(2), variance / total})
	}
	for i := range c.Channels {
		described.ModeAxes = append(described.ModeAxes, modesAxis(described.Modes, &c.Channels[i]))
	}
	described.Scree = newScreeChart(modelled, observed)
	return described
}

func meanOf(data *fit.Data, rows []int) []float64 {
	_, p := data.Dims()
	mean, curve := make([]float64, p), make([]float64, p)
	for _, row := range rows {
		floats.AddScaled(mean, 1/float64(len(rows)), data.Row(row, curve))
	}
	return mean
}

func gather(data *fit.Data, rows []int) *mat.Dense {
	_, p := data.Dims()
	members := mat.NewDense(len(rows), p, nil)
	for i, row := range rows {
		members.SetRow(i, data.Row(row, members.RawRowView(i)))
	}
	return members
}

// observedVariances gives the falling eigenvalues of a covariance, as many as the model's
// variances. It drops those so far below these that they are rounding errors.
func observedVariances(covariance *mat.SymDense, modelled []float64) []float64 {
	values := spectrum.Variances(covariance)
	floor := slices.Min(modelled) / 1000
	return slices.DeleteFunc(firstOf(values, len(modelled)), func(value float64) bool { return !(value > floor) })
}

func (c *channel) band(members *mat.Dense) band {
	count, _ := members.Dims()
	byPoint := mat.NewDense(len(c.Args), count, nil)
	for i := range count {
		byPoint.SetCol(i, c.curve(members.RawRowView(i)))
	}
	var b band
	for t := range c.Args {
		values := byPoint.RawRowView(t)
		slices.Sort(values)
		for i, share := range []float64{0.05, 0.25, 0.75, 0.95} {
			b[i] = append(b[i], values[int(math.Round(share*float64(count-1)))])
		}
	}
	return b
}
