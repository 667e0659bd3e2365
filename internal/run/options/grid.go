package options

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves/smooth"
	"github.com/curvesweep/curvesweep/internal/search"
	"github.com/curvesweep/curvesweep/internal/sys/flags"
	"github.com/curvesweep/curvesweep/internal/sys/usage"
	"github.com/curvesweep/curvesweep/pkg/fit"
)

// Grid says which fits to run.
type Grid struct {
	K     counts     `group:"Grid" name:"k" rivals:"q" placeholder:"1-5" help:"Numbers of clusters, as 2, 2,4 or 1-5. Default: from the data."`
	View  views      `group:"Grid" placeholder:"auto" help:"How to compare curves: auto, or a list from plain, detail, main, log, shape, slope, bend, timing and rhythm. Default: auto, unless a Grid or Basis flag other than --k is given."`
	Dims  dimensions `group:"Grid" rivals:"q" placeholder:"auto" help:"How many principal components a cluster may have; BIC chooses. A list such as 1-5 tries every combination, auto only the promising ones, and stable first checks whether fewer give steadier clusters. Default: auto, or stable with your own --view or Basis flags and the default --alpha and --d."`
	Q     vectors    `group:"Grid" name:"q" rivals:"k,dims,cattell" joiner:";" placeholder:"2,5" help:"The number of principal components of each cluster, in place of --k and --dims: 2,5 is two clusters. Repeatable."`
	Alpha levels     `group:"Grid" placeholder:"0,0.1" help:"Trimming levels: the share of the curves that a fit leaves out, so that outliers cannot sway it. Default: several."`
	D     ratios     `group:"Grid" name:"d" rivals:"d1,d2" placeholder:"1,10" help:"Constraints: how many times one variance may exceed another, within and across clusters. 1 makes them equal, and none lifts the constraint. Sets both --d1 and --d2. Default: several."`
	D1    ratios     `group:"Grid" name:"d1" rivals:"d" placeholder:"1,10" help:"The constraint on the variances of the principal components alone. Each is tried with each --d2."`
	D2    ratios     `group:"Grid" name:"d2" rivals:"d" placeholder:"1,10" help:"The constraint on the clusters' residual variances alone."`

	Family  families   `group:"Grid" placeholder:"rfc" help:"Kinds of mixture to fit, as a list: rfc (robust functional clustering, the default), funclust, or funhddc, which stands for its sub-models akjbk, akjb, akbk, akb, abk and ab."`
	Cattell thresholds `group:"Grid" rivals:"q" placeholder:"0.05,0.1" help:"Choose the number of principal components by Cattell's scree test at these thresholds, in place of BIC, up to the largest of --dims. Default: none."`

	Starts    int           `group:"Search" default:"100" help:"Random starts of EM for each model. Unless you give this, --view auto spends so many only on the answer and its alternatives."`
	MaxIter   int           `group:"Search" default:"20" help:"The most EM iterations of a random start."`
	Tol       float64       `group:"Search" default:"1e-6" help:"Stop a fit when its log-likelihood moves by less."`
	Seed      uint64        `group:"Search" default:"1" help:"Seed of the random numbers."`
	MinGroup  fit.MinGroup  `group:"Search" default:"auto" help:"The smallest cluster allowed, trimmed curves apart: a number, a share such as 5%, or auto for 2 more than its principal components."`
	NoRefine  bool          `group:"Search" rivals:"refine" help:"Keep the best random start as it is, as the published method does, and seek no better fit near it."`
	Refine    bool          `group:"Search" rivals:"no-refine" help:"Undo the --no-refine that a folder remembers."`
	Subsample subsampleSize `group:"Search" default:"auto" help:"To save time, begin each fit on this many curves and finish it on all. 0 turns that off. auto is 10000 when there are over 30000, unless --no-refine is given."`
}

// subsampleSize is a number of curves, or autoSubsample.
type subsampleSize int

const (
	autoSubsample subsampleSize = -1

	subsampleAbove, subsampleCurves, leastSubsample = 30_000, 10_000, 100
	mostStarts, mostIterations                      = 1_000_000_000, 1_000_000
)

func (s *subsampleSize) UnmarshalText(text []byte) error {
	size, err := strconv.Atoi(string(text))
	if strings.EqualFold(string(text), "auto") {
		size = int(autoSubsample)
	} else if err != nil || size != 0 && size < leastSubsample {
		return fmt.Errorf("%q is not auto, 0, or a number of at least %d curves", text, leastSubsample)
	}
	*s = subsampleSize(size)
	return nil
}

func (s subsampleSize) MarshalText() ([]byte, error) {
	if s == autoSubsample {
		return []byte("auto"), nil
	}
	return strconv.AppendInt(nil, int64(s), 10), nil
}

// check finds the mistakes that need no data to be seen.
func (f *Grid) check() error {
	mostGroups := slices.Max(append([]int{0}, f.K...))
	for _, q := range f.Q {
		mostGroups = max(mostGroups, len(q))
	}
	switch {
	case f.Starts < 1 || f.Starts > mostStarts:
		return usage.Errorf("--starts %d: give a number from 1 to %d", f.Starts, mostStarts)
	case f.MaxIter < 0 || f.MaxIter > mostIterations:
		return usage.Errorf("--max-iter %d: give a number from 0 to %d", f.MaxIter, mostIterations)
	case f.Tol < 0 || math.IsNaN(f.Tol) || math.IsInf(f.Tol, 0):
		return usage.Errorf("--tol %g: give a number of at least 0, such as 1e-6", f.Tol)
	case f.Dims.way == stableDimensions && slices.ContainsFunc(f.Cattell, func(threshold float64) bool { return threshold > 0 }):
		return usage.Errorf("--dims stable and --cattell are two ways to choose the dimensions: give --dims auto, or --cattell none")
	case mostGroups > search.MaxK:
		return usage.Errorf("--k or --q asks for %d clusters: give at most %d", mostGroups, search.MaxK)
	}
	return nil
}

// Plan fills in the defaults that depend on the data. It adds those of the grid to InForce, so that a
// resumed sweep keeps them in any release.
func (r *Resolved) Plan(data *smooth.Dataset) (*search.Plan, error) {
	f, inForce := &r.Grid, r.InForce
	n, p := data.Coordinates.Dims()
	ks, alphas, ds := defaultGrid(n)
	plan := &search.Plan{
		Alpha: orDefault(f.Alpha, alphas, inForce, "alpha"), Exact: f.Q, Dims: f.Dims.list,
		Starts: f.Starts, MaxIter: f.MaxIter, Tol: f.Tol, Seed: f.Seed, MinGroup: f.MinGroup, Refine: !f.NoRefine,
		Families: f.Family, Cattell: f.Cattell,
	}
	if f.Cattell != nil && f.Dims.list != nil {
		plan.MostAxes = slices.Max(f.Dims.list)
	}
	if f.D1 == nil && f.D2 == nil {
		for _, d := range orDefault(f.D, ds, inForce, "d") {
			plan.D = append(plan.D, [2]float64{d, d})
		}
	} else {
		for _, d1 := range orDefault(f.D1, ds, inForce, "d1") {
			for _, d2 := range orDefault(f.D2, ds, inForce, "d2") {
				plan.D = append(plan.D, [2]float64{d1, d2})
			}
		}
	}
	if f.Subsample > 0 && int(f.Subsample) < n {
		plan.Subsample = int(f.Subsample)
	} else if f.Subsample == autoSubsample && plan.Refine && n > subsampleAbove {
		plan.Subsample = subsampleCurves
	}

	if data.About.Rank < 2 {
		plan.LeastVariance = leastVariance(data.Coordinates)
	}
	if !r.chose("view") {
		inForce["view"] = []string{"plain"}
		if r.Design().Auto {
			inForce["view"] = []string{"auto"}
		}
	}

	flag, offered := "--dims", slices.Clone(plan.Dims)
	for _, q := range f.Q {
		flag, offered, plan.K = "--q", append(offered, q...), sortedSet(append(plan.K, len(q)))
	}
	if f.Q == nil {
		plan.K = orDefault(f.K, ks, inForce, "k")
	}
	if offered == nil {
		way := r.dimensionWay()
		byBIC := f.Cattell == nil || f.Cattell[0] == 0
		plan.Walk, plan.Stable, inForce["dims"] = byBIC, way == stableDimensions, []string{string(way)}
		for dim := range data.About.MaxDimension() {
			plan.Dims = append(plan.Dims, dim+1)
		}
	} else if largest := slices.Max(offered); largest >= p {
		return nil, usage.Errorf("%s has the dimension %d, which is not below the basis size of %d: lower it, or raise --nbasis", flag, largest, p)
	}
	return plan, nil
}

// dimensionWay leaves the dimensions to BIC alone for whoever shapes the grid, or asks for the paper's search.
func (r *Resolved) dimensionWay() dimensionWay {
	switch f := &r.Grid; {
	case f.Dims.way != "":
		return f.Dims.way
	case f.Alpha == nil && f.D == nil && f.D1 == nil && f.D2 == nil && f.Family == nil && f.Cattell == nil && !f.NoRefine && !r.Design().Auto:
		return stableDimensions
	default:
		return autoDimensions
	}
}

func orDefault[S ~[]T, T int | float64](given S, defaults []T, inForce flags.Values, name string) []T {
	if given != nil {
		return given
	}
	inForce[name] = []string{joined(defaults)}
	return defaults
}
