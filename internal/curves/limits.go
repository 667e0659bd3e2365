package curves

// The limits that docs/input.md states.
const (
	maxPoints = 250_000 // on one curve
)
