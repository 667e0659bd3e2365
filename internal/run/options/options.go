// Package options holds the flags of a sweep with their defaults, for the command and for Go
// programs alike, and turns them into a plan.
package options

import (
	"maps"
	"slices"

	"github.com/curvesweep/curvesweep/internal/sys/flags"
)

// Sweep is the flags that shape the findings. A folder remembers them.
type Sweep struct {
	Grid    Grid    `embed:""`
	Basis   Basis   `embed:""`
	Reading Reading `embed:""`

	Outliers Outliers `embed:""`
}

// Groups are the headings under which those flags stand.
var Groups = []string{"Grid", "Search", "Basis", "Reading", "Outliers"}

// Resolved is a sweep's flags once every source has had its say.
type Resolved struct {
	Sweep
	// InForce holds them as text, defaults included.
	InForce flags.Values
	// chosen holds those that the user gave, to this run or to an earlier one.
	chosen flags.Values
}

// Resolve takes the flags that the user gave, then those that a folder remembers, then the defaults.
// defaulted names the remembered flags that were themselves defaults.
func Resolve(given, remembered flags.Values, defaulted []string) (*Resolved, error) {
	r := &Resolved{}
	if remembered = maps.Clone(remembered); slices.Contains(defaulted, "view") {
		delete(remembered, "view") // It follows from the other flags.
	}
	ctx, err := flags.Resolve(&r.Sweep, given, remembered)
	if err != nil {
		return nil, err
	}
	if r.InForce, err = flags.InForce(ctx); err != nil {
		return nil, err
	}
	delete(r.InForce, "refine")
	r.chosen = maps.Clone(r.InForce)
	maps.DeleteFunc(r.chosen, func(name string, _ []string) bool {
		return given[name] == nil && (remembered[name] == nil || slices.Contains(defaulted, name))
	})
	return r, r.Grid.check()
}
