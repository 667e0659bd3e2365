package fit

import (
	"fmt"
	"slices"
)

// Family is a kind of mixture. The numbers are stable, so they may be stored.
type Family uint8

// AkjBk to AB are the sub-models of funHDDC (Bouveyron and Jacques 2011). The variances along the axes
// are free (Akj), equal within a cluster (Ak) or all equal (A). The remaining variance is each
// cluster's own (Bk) or common (B).
const (
	RFC Family = iota // every variance is free, as in AkjBk
	AkjBk
	AkjB
	AkBk
	AkB
	ABk
	AB
	// Funclust (Jacques and Preda 2013) takes a cluster's density to be that of its scores alone.
	// That gives a pseudo-likelihood: it depends on the data's units, may fall in an iteration, and does
	// not compare with another family's.
	Funclust
)

// A tie says which variances of one kind are equal.
type tie uint8

const (
	untied tie = iota
	withinClusters
	acrossClusters
	absent
)

// families gives each one's name, and the ties of its a's and of its b's.
var families = [...]struct {
	name string
	a, b tie
}{
	RFC:      {"rfc", untied, untied},
	AkjBk:    {"akjbk", untied, untied},
	AkjB:     {"akjb", untied, acrossClusters},
	AkBk:     {"akbk", withinClusters, untied},
	AkB:      {"akb", withinClusters, acrossClusters},
	ABk:      {"abk", acrossClusters, untied},
	AB:       {"ab", acrossClusters, acrossClusters},
	Funclust: {"funclust", untied, absent},
}

// Params counts the free parameters of a model with dimensions q on p coordinates: those of [Params],
// less the variances that the family ties or lacks.
func (f Family) Params(q []int, p int) int {
	axes := 0
	for _, h := range q {
		axes += h
	}
	saved := func(t tie, variances int) int {
		return variances - [...]int{untied: variances, withinClusters: len(q), acrossClusters: 1, absent: 0}[t]
	}
	return Params(q, p) - saved(families[f].a, axes) - saved(families[f].b, len(q))
}

func (f Family) check() error {
	if int(f) >= len(families) {
		return fmt.Errorf("there is no family number %d", uint8(f))
	}
	return nil
}

// checkTies reports variances that differ though the family ties them.
func (f Family) checkTies(clusters []Cluster) error {
	ties, first := families[f], clusters[0]
	for g, c := range clusters {
		a := c.A[0]
		if ties.a == acrossClusters {
			a = first.A[0]
		}
		if ties.a != untied && slices.ContainsFunc(c.A, func(v float64) bool { return v != a }) || ties.b == acrossClusters && c.B != first.B {
			return fmt.Errorf("the variances of cluster %d are not tied as in the family %v", g+1, f)
		}
	}
	return nil
}

func (f Family) String() string {
	if f.check() != nil {
		return fmt.Sprintf("family-%d", uint8(f))
	}
	return families[f].name
}

// MarshalText implements [encoding.TextMarshaler].
func (f Family) MarshalText() ([]byte, error) { return []byte(f.String()), f.check() }

// UnmarshalText implements [encoding.TextUnmarshaler].
func (f *Family) UnmarshalText(text []byte) error {
	for i, known := range families {
		if known.name == string(text) {
			*f = Family(i)
			return nil
		}
	}
	return fmt.Errorf("%.20q is not a family: choose from rfc, akjbk, akjb, akbk, akb, abk, ab and funclust", text)
}
