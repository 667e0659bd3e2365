package options

import (
	"fmt"
	"slices"
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves/view"
	"github.com/curvesweep/curvesweep/internal/run/stages"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// views is a set of them, or auto. The zero value is neither.
type views struct {
	list []task.View
	auto bool
}

func (v *views) UnmarshalText(text []byte) error {
	if *v = (views{auto: strings.EqualFold(string(text), "auto")}); v.auto {
		return nil
	}
	for item := range strings.SplitSeq(strings.ToLower(string(text)), ",") {
		at := slices.IndexFunc(view.All, func(known task.View) bool { return known.String() == strings.TrimSpace(item) })
		if at < 0 {
			return fmt.Errorf("%q is not a view: give auto, or a list from %s", item, viewNames(view.All))
		}
		v.list = append(v.list, view.All[at])
	}
	v.list = slices.DeleteFunc(slices.Clone(view.All), func(known task.View) bool { return !slices.Contains(v.list, known) })
	return nil
}

func (v views) MarshalText() ([]byte, error) {
	if v.auto {
		return []byte("auto"), nil
	}
	return []byte(viewNames(v.list)), nil
}

func viewNames(list []task.View) string {
	var names []string
	for _, v := range list {
		names = append(names, v.String())
	}
	return strings.Join(names, ",")
}

// ownGrid reports whether the user has shaped the grid, beyond its K. The answer then stays within it.
func (r *Resolved) ownGrid() bool {
	return r.chose("alpha", "d", "d1", "d2", "q", "family", "cattell") || r.Grid.Dims.list != nil || r.Grid.NoRefine
}

func (r *Resolved) chose(names ...string) bool {
	return slices.ContainsFunc(names, func(name string) bool { return r.chosen[name] != nil })
}

// Design says what the sweep does besides its grid.
func (r *Resolved) Design() stages.Design {
	f := &r.Grid
	d := stages.Design{Views: f.View.list, Assess: f.Q == nil && !f.NoRefine, Outside: !r.ownGrid()}
	d.AnyK = d.Outside && !r.chose("k")
	shaped := r.ownGrid() || f.Dims.way == stableDimensions && r.chose("dims")
	switch {
	case f.View.auto && shaped:
		d.Views = view.All
	case f.View.auto || !shaped && !r.chose("view", "dims", "basis", "nbasis", "order", "range", "derivative", "transform"):
		d.Auto, d.Light = true, !r.chose("starts")
	}
	return d
}

// Defaulted lists the flags in force that the user did not choose, where choosing them would change
// the design. Call it after Plan.
func (r *Resolved) Defaulted() (names []string) {
	for _, name := range []string{"alpha", "basis", "d", "derivative", "dims", "k", "order", "starts", "view"} {
		if !r.ownGrid() && !r.chose(name) {
			names = append(names, name)
		}
	}
	return names
}
