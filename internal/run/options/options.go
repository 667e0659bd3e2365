// Package options holds the flags of a sweep with their defaults, for the command and for Go
// programs alike, and turns them into a plan.
package options

import "github.com/curvesweep/curvesweep/internal/sys/flags"

// Sweep is the flags that shape the findings. A folder remembers them.
type Sweep struct {
	Grid    Grid    `embed:""`
	Basis   Basis   `embed:""`
	Reading Reading `embed:""`
}

// Groups are the headings under which those flags stand.
var Groups = []string{"Grid", "Search", "Basis", "Reading"}

// Resolved is a sweep's flags once every source has had its say.
type Resolved struct {
	Sweep
	// InForce holds them as text, defaults included.
	InForce flags.Values
}

// Resolve takes the flags that the user gave, then those that a folder remembers, then the defaults.
func Resolve(given, remembered flags.Values) (*Resolved, error) {
	r := &Resolved{}
	ctx, err := flags.Resolve(&r.Sweep, given, remembered)
	if err != nil {
		return nil, err
	}
	if r.InForce, err = flags.InForce(ctx); err != nil {
		return nil, err
	}
	delete(r.InForce, "refine")
	return r, r.Grid.check()
}
