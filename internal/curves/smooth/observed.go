package smooth

import (
	"math"

	"github.com/curvesweep/curvesweep/internal/curves"
)

// overshoot is the share of a model's range by which a new point may lie outside it. Curves on
// irregular grids do so by chance, and other units would miss by far more.
const overshoot = 0.01

// Observed is what the preparation uses of a curve's points in one channel: those in its range,
// transformed. The values may be held in buffer.
func (r *Preparation) Observed(channel int, curve curves.Curve, buffer *[]float64) curves.Curve {
	within := r.Range
	if within == (Range{}) {
		spec, args := r.Channels[channel].Basis, r.Channels[channel].Args
		slack := overshoot * (spec.Hi - spec.Lo)
		within = Range{spec.Lo - slack, math.Max(spec.Hi, args[len(args)-1]) + slack}
	}
	curve = crop(curve, within)
	return curves.Curve{Args: curve.Args, Values: r.Transform.apply(curve.Values, buffer)}
}
