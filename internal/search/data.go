package search

import (
	"sync"

	"github.com/curvesweep/curvesweep/internal/packed"
	"github.com/curvesweep/curvesweep/pkg/fit"
)

// Data is one set of coordinates that plans are fitted to. A sweep has many: the user's curves in
// each view, and samples that it simulates or draws from them.
type Data struct {
	*fit.Data
	// Sample is empty for the user's own curves, all of them. Otherwise it says what the sample is for.
	// Fits on samples are counted and stored apart.
	Sample Sample
	// Hash names the coordinates by their content.
	Hash func() string
}

// Sample is a kind of made-up or resampled curves.
type Sample string

// NewData wraps coordinates.
func NewData(coordinates *fit.Data, sample Sample) *Data {
	return &Data{Data: coordinates, Sample: sample, Hash: sync.OnceValue(func() string { return packed.HashData(coordinates) })}
}

// A Problem is a plan with the coordinates to fit it to.
type Problem struct {
	Plan *Plan
	Data *Data
}
