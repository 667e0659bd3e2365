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
	// A cluster's means as read, bands and spectrum rest on its share of measuredInAll curves.
	measuredInAll = 6000
	// bandsBytes is the most that bands may take of the page.
	bandsBytes = 1_500_000
)

func measuredEach(clusters int) int { return min(2000, max(200, measuredInAll/clusters)) }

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
	Q int `json:"q"`
	// Modes are along the model's leading axes. Those of a view other than the plain one are not
	// curves, so there they are along the principal components of the cluster's smoothed curves.
	Modes []mode `json:"modes"`
	// ModeAxes has one entry for each smoothed channel.
	ModeAxes []axis `json:"modeAxes"`
	// Scree has the model's variances, which are one for each axis and then that of all other
	// directions, repeated, and those of the principal components of the cluster's curves in its view.
	Scree screeChart `json:"scree"`
	// Bands has one entry for each channel, if the figure has only a sample of the curves, the page has
	// room, and the view does not ignore timing.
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
	points := 0
	for _, ch := range c.Channels {
		points += len(ch.Args)
	}
	banded := len(c.Sample.inFigures) < c.CurveCount && !view.Timed(in.Answer.Setting.View) &&
		len(s.clusters)*len(band{})*points*packedFloatSize <= bandsBytes
	for group, model := range in.Sweep.Winner(in.Answer.Setting).Model.Clusters {
		rows := firstOf(s.clusters[group], measuredEach(len(s.clusters)))
		one := newCluster(in, c, &model, c.Solutions[0].Clusters[group].Mean, rows)
		for i := 0; banded && len(rows) > 1 && i < len(c.Channels); i++ {
			one.Bands = append(one.Bands, c.Channels[i].band(rows))
		}
		a.Clusters = append(a.Clusters, one)
	}
	if c.Sample.Labels != nil {
		a.Confusion = newConfusion(in)
	}
	return a
}

// newCluster describes a cluster by its model, and by its mean and some of its rows in the plain coordinates.
func newCluster(in *Input, c *content, model *fit.Cluster, mean []float64, rows []int) cluster {
	q := len(model.A)
	variances := append(slices.Clone(model.A), slices.Repeat([]float64{model.B}, len(model.Mean)-q)...)
	described := cluster{Q: q}
	modelled, observed := firstOf(variances, max(screeLength, q+2)), []float64(nil)
	covariance := covarianceOf(in.Dataset.In(in.Answer.Setting.View), rows)
	if covariance != nil {
		observed = observedVariances(covariance, modelled)
	}
	described.Scree = newScreeChart(modelled, observed)

	axes := firstOf(model.Axes, mostModes)
	if in.Answer.Setting.View != view.Plain {
		if axes, covariance = nil, covarianceOf(in.Dataset.Coordinates, rows); covariance != nil {
			axes, _ = spectrum.Axes(covariance, min(mostModes, len(mean), len(rows)-1))
		}
	}
	for j, direction := range axes {
		// The modes show the curves' own spread where there is one, since a tight constraint makes
		// the model's the same along every axis.
		var variance, total float64
		if along := mat.NewVecDense(len(mean), direction); covariance != nil {
			variance, total = max(0, mat.Inner(along, covariance, along)), covariance.Trace()
		} else {
			variance, total = model.A[j], floats.Sum(variances)
		}
		side := func(steps float64) []float64 {
			return floats.AddScaledTo(make([]float64, len(mean)), mean, steps*math.Sqrt(variance), direction)
		}
		described.Modes = append(described.Modes, mode{side(-2), side(2), variance / total})
	}
	for _, ch := range c.smoothed() {
		described.ModeAxes = append(described.ModeAxes, modesAxis(described.Modes, &ch))
	}
	return described
}

// covarianceOf is nil if the rows do not vary, or overflow.
func covarianceOf(data *fit.Data, rows []int) *mat.SymDense {
	if len(rows) < 2 {
		return nil
	}
	var covariance mat.SymDense
	stat.CovarianceMatrix(&covariance, gather(data, rows), nil)
	if trace := covariance.Trace(); trace >= 1/largest && trace <= largest {
		return &covariance
	}
	return nil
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

func (c *channel) band(rows []int) band {
	members := make([][]float64, len(rows))
	for i, row := range rows {
		members[i] = c.valuesOf(row)
	}
	var b band
	var values []float64
	for t := range c.Args {
		values = values[:0]
		for _, member := range members {
			if !math.IsNaN(member[t]) {
				values = append(values, member[t])
			}
		}
		slices.Sort(values)
		for i, share := range []float64{0.05, 0.25, 0.75, 0.95} {
			b[i] = append(b[i], quantile(values, share))
		}
	}
	return b
}

// quantile is NaN without values.
func quantile(ascending []float64, share float64) float64 {
	if len(ascending) == 0 {
		return math.NaN()
	}
	return ascending[int(math.Round(share*float64(len(ascending)-1)))]
}
