package smooth

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/sys/usage"
	"github.com/curvesweep/curvesweep/pkg/basis"
)

// Apply takes new curves into the space. Points outside its range are an error, unless
// dropOutside is set or the preparation has a Range of its own. Of About, the result has the preparation,
// the description and the warnings.
func (s *Space) Apply(read *curves.Set, dropOutside bool) (*Dataset, error) {
	data := &Dataset{IDs: read.IDs, Labels: read.Labels, About: About{
		Preparation: s.preparation, Description: read.Description, Warnings: slices.Clone(read.Warnings),
	}}
	set := *read
	var err error
	if set.Channels, err = s.matchChannels(read.Channels, &data.About.Warnings); err != nil {
		return nil, err
	}
	within := make([]Range, len(s.channels))
	for c := range s.channels {
		if set.Axis.Kind == curves.Positions && s.preparation.Axis.Kind != curves.Positions {
			if set.Channels[c], err = s.channels[c].placeOnGrid(set.Channels[c]); err != nil {
				return nil, err
			}
		}
		if set.Reading.Align && !s.preparation.Reading.Align {
			set.Channels[c] = s.startWithModel(set.Channels[c], set.Axis)
		}
		if within[c], err = s.checkRange(&set, c, dropOutside); err != nil {
			return nil, err
		}
	}
	var rows []int
	data.Points = set.Channels
	rows, data.LeftOut = s.preparation.sift(&set, within)
	data.About.Warnings = slices.Concat(data.About.Warnings, leftOutWarnings(set.IDs, data.LeftOut), s.preparation.partialWarnings(&set, rows))
	if len(rows) > 0 {
		data.Coordinates, err = s.project(&set, rows, within)
	}
	return data, err
}

// matchChannels puts channels in the preparation's order: by name if they have its names, and
// otherwise as they come.
func (s *Space) matchChannels(given []curves.Channel, warnings *[]string) ([]curves.Channel, error) {
	var want, have []string
	for _, channel := range s.channels {
		want = append(want, channel.Name)
	}
	for _, channel := range given {
		have = append(have, channel.Name)
	}
	wanted, had := strings.Join(want, ", "), strings.Join(have, ", ")
	switch {
	case len(want) == 1 && len(have) > 1:
		return nil, usage.Errorf("the model has one channel, but the input has %d (%s): give one, or pick it with --value-column", len(have), had)
	case len(want) != len(have):
		return nil, usage.Errorf("the model has %d channels (%s), but the input has %d: give them as for the sweep", len(want), wanted, len(have))
	}
	matched := slices.Clone(given)
	if slices.Equal(slices.Sorted(slices.Values(want)), slices.Sorted(slices.Values(have))) {
		for c, name := range want {
			matched[c] = given[slices.Index(have, name)]
		}
		return matched, nil
	}
	for c, name := range have {
		if at := slices.Index(want, name); at >= 0 && at != c {
			return nil, usage.Errorf("the model's channels are %s, but the input has %s: give them in the model's order", wanted, had)
		}
	}
	if len(want) > 1 && had != strings.Repeat(", ", len(have)-1) {
		*warnings = append(*warnings, fmt.Sprintf("took the channels %s as the model's %s, in that order", had, wanted))
	}
	return matched, nil
}

// placeOnGrid gives the training arguments to curves from a file that has none.
func (c *channelSpace) placeOnGrid(channel curves.Channel) (curves.Channel, error) {
	points := 0
	for _, curve := range channel.Curves {
		if len(curve.Args) > 0 {
			points = max(points, int(curve.Args[len(curve.Args)-1]))
		}
	}
	if c.Irregular || points != len(c.Args) {
		return channel, usage.Errorf("%s gives no argument values, and its %d points are not the model's grid: add a header with the arguments", channel.Source, points)
	}
	channel.Curves = slices.Clone(channel.Curves)
	for i, curve := range channel.Curves {
		args := c.Args
		if len(curve.Args) < points {
			args = make([]float64, len(curve.Args))
			for j, position := range curve.Args {
				args[j] = c.Args[int(position)-1]
			}
		}
		channel.Curves[i].Args = args
	}
	return channel, nil
}

// startWithModel moves curves that are counted from their first points to the start of a model that was not.
func (s *Space) startWithModel(channel curves.Channel, axis curves.Axis) curves.Channel {
	start, unit := math.Inf(1), 1.0
	for _, c := range s.channels {
		start = min(start, c.Args[0])
	}
	if s.preparation.Axis.Kind == curves.Calendar && axis.Unit == "hours" {
		unit = 24
	}
	channel.Curves = slices.Clone(channel.Curves)
	var was, moved []float64
	for i, curve := range channel.Curves {
		if !curves.SameArgs(curve.Args, was) {
			was, moved = curve.Args, make([]float64, len(curve.Args))
			for j, arg := range was {
				moved[j] = start + arg/unit
			}
		}
		channel.Curves[i].Args = moved
	}
	return channel
}

// adviseRange says what to do about a curve that does not lie within a model's range.
func adviseRange(curve, model Range) string {
	switch {
	case min(curve.Hi, model.Hi)-max(curve.Lo, model.Lo) > (model.Hi-model.Lo)/4:
		return "check the units, or drop such points with --crop"
	case curve.Hi-curve.Lo > model.Hi-model.Lo:
		return "check the units, or if the curves only start elsewhere, as in another month, give --align --crop"
	default:
		return "check the units, or if the curves only start elsewhere, as in another month, give --align"
	}
}

// Advice says why Apply could fit none of the curves, and what to do.
func (s *Space) Advice(data *Dataset) string {
	for c, channel := range data.Points {
		lo, hi := channel.Extent()
		spec, format := s.channels[c].Basis, s.preparation.Axis.Format
		if lo <= hi && (lo < spec.Lo || hi > spec.Hi) {
			return fmt.Sprintf("too few of their points are in the model's range of %s to %s. Check the units, or if the curves only start elsewhere, as in another month, give --align",
				format(spec.Lo), format(spec.Hi))
		}
	}
	return nameLeftOut(data.IDs, data.LeftOut[:min(3, len(data.LeftOut))]) + ". Check that the file was read as you meant"
}

// checkRange gives the range to crop a channel to.
func (s *Space) checkRange(set *curves.Set, c int, dropOutside bool) (Range, error) {
	spec, args, channel := s.channels[c].Basis, s.channels[c].Args, set.Channels[c]
	slack := overshoot * (spec.Hi - spec.Lo)
	if dropOutside {
		slack = 1e-6 * (spec.Hi - spec.Lo) // arguments may have been rounded
	}
	within := Range{spec.Lo - slack, spec.Hi + slack}
	if spec.Kind == basis.Fourier && s.preparation.Period > 0 {
		within = Range{spec.Lo - s.preparation.Period, max(spec.Hi, args[len(args)-1]) + slack}
	}
	if s.preparation.Range != (Range{}) {
		within, dropOutside = s.preparation.Range, true
	}
	format, axis := s.preparation.Axis.Format, set.Axis
	if set.Reading.Align {
		axis = s.preparation.Axis
	}
	for row, curve := range channel.Curves {
		if len(curve.Args) == 0 {
			continue
		}
		first, last := curve.Args[0], curve.Args[len(curve.Args)-1]
		if !dropOutside && (first < within.Lo || last > within.Hi) {
			return within, usage.Errorf("%s: curve %.60s runs from %s to %s, outside the model's range of %s to %s: %s",
				channel.Source, set.IDs[row], axis.Format(first), axis.Format(last), format(spec.Lo), format(spec.Hi), adviseRange(Range{first, last}, within))
		}
	}
	return within, nil
}
