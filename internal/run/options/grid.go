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
	Dims  dimensions `group:"Grid" rivals:"q" placeholder:"auto" help:"Dimensions to try for each group: a list such as 1-5; auto, to try only promising ones; or stable, to let a pilot limit those. Default: auto, or stable with the default --alpha and --d in views that you chose."`
	Q     vectors    `group:"Grid" name:"q" rivals:"k,dims,cattell" joiner:";" placeholder:"2,5" help:"One exact dimension vector instead, which sets K. Repeatable."`
	Alpha levels     `group:"Grid" placeholder:"0,0.1" help:"Shares of the curves to trim. Default: several."`
	D     ratios     `group:"Grid" name:"d" rivals:"d1,d2" placeholder:"1,10" help:"Largest ratios between variances, with d1 = d2, or none. Default: several."`
	D1    ratios     `group:"Grid" name:"d1" rivals:"d" placeholder:"1,10" help:"Largest ratios between the variances along the groups' axes, crossed with --d2."`
	D2    ratios     `group:"Grid" name:"d2" rivals:"d" placeholder:"1,10" help:"Largest ratios between the groups' remaining variances."`

	Family  families   `group:"Grid" placeholder:"rfc" help:"Kinds of mixture: a list from rfc, funclust, and akjbk, akjb, akbk, akb, abk and ab, or funhddc for those six. Default: rfc."`
	Cattell thresholds `group:"Grid" rivals:"q" placeholder:"0.05,0.1" help:"Thresholds of a scree test that takes the place of BIC in choosing the dimensions, up to the largest of --dims. Default: none."`

	Starts    int           `group:"Search" default:"100" help:"Random starts for each cell. With --view auto, only the answer and its alternatives get them all, unless this is given."`
	MaxIter   int           `group:"Search" default:"20" help:"The most EM iterations of a random start."`
	Tol       float64       `group:"Search" default:"1e-6" help:"Stop a fit when its log-likelihood moves by less."`
	Seed      uint64        `group:"Search" default:"1" help:"Seed of the random numbers."`
	MinGroup  fit.MinGroup  `group:"Search" default:"auto" help:"The fewest kept curves in a group: a number, a share such as 5%, or auto for its dimension plus 2."`
	NoRefine  bool          `group:"Search" rivals:"refine" help:"Random starts only, as in the paper."`
	Refine    bool          `group:"Search" rivals:"no-refine" help:"Refine after all, in a folder that was run with --no-refine."`
	Subsample subsampleSize `group:"Search" default:"auto" help:"Curves on which starts run before they move to all: a number, 0 for none, or auto for 10000 of more than 30000 unless --no-refine."`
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
