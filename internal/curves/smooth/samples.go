package smooth

import (
	"slices"

	"github.com/curvesweep/curvesweep/internal/curves"
)

// samples picks a few curves to show raw against smoothed, the one with the fewest points among them.
func (s *Space) samples(set *curves.Set, rows []int) ([]Sample, error) {
	const count, rawPoints, smoothPoints = 6, 250, 120
	picked := spread(rows, count)
	points := func(row int) int { return len(set.Channels[0].Curves[row].Args) }
	sparsest := slices.MinFunc(rows, func(a, b int) int { return points(a) - points(b) })
	if !slices.Contains(picked, sparsest) {
		picked[len(picked)/2] = sparsest
		slices.Sort(picked)
	}
	crews, err := s.projectors(1)
	if err != nil {
		return nil, err
	}
	samples := make([]Sample, len(picked))
	for i, row := range picked {
		samples[i].Row = row
		for c, projector := range crews[0] {
			curve, channel := crop(set.Channels[c].Curves[row], s.preparation.Range), s.channels[c]
			values := s.preparation.Transform.apply(curve.Values, &projector.transformed)
			if err := projector.smooth(curve.Args, values); err != nil {
				return nil, err
			}
			grid := evenGrid(channel.Args[0], channel.Args[len(channel.Args)-1], smoothPoints)
			samples[i].Channels = append(samples[i].Channels, SampleChannel{
				Args: spread(curve.Args, rawPoints), Values: spread(values, rawPoints),
				SmoothArgs: grid, SmoothValues: channel.basis.Evaluate(projector.coefficients, grid),
			})
		}
	}
	return samples, nil
}
