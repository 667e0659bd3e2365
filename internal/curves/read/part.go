package read

import (
	"math"
	"slices"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/read/notation"
)

// part is the curves of one file.
type part struct {
	*input
	curves.Set
	layout string
	// numbered says that the file has no ids, so that IDs count its curves.
	numbered bool
	// lone says that the table is a single curve, named after its file or block.
	lone bool
	// wide says that each curve is a whole row or column of the table.
	wide bool
	// shape is the table's layout, and corner the first name in its header.
	shape  curves.Layout
	corner string
	// long is nil unless the table is long, with a named column for each role.
	long *curves.LongColumns
	// rowsToIgnore are the names of --ignore-column that are no column's.
	rowsToIgnore []string
}

// remove takes a curve out.
func (p *part) remove(row int) {
	if p.IDs = slices.Delete(p.IDs, row, row+1); p.Labels != nil {
		p.Labels = slices.Delete(p.Labels, row, row+1)
	}
	for c := range p.Channels {
		p.Channels[c].Curves = slices.Delete(p.Channels[c].Curves, row, row+1)
	}
}

func (p *part) hasLabels() bool { return p.Labels != nil }

func (p *part) label(row int) string {
	if p.Labels == nil {
		return ""
	}
	return p.Labels[row]
}

// finishWide completes curves that were read whole, on the given grid.
func (p *part) finishWide(axis timeAxis, grid []float64) (*part, error) {
	if len(p.IDs) == 0 {
		return nil, p.errorf("there is no data under the header: add a row for each curve")
	}
	if !p.cuts(axis, grid) {
		return p, p.finishAxis(axis)
	}
	c := p.newCollector(axis, p.Labels != nil)
	for row, id := range p.IDs {
		for _, channel := range p.Channels {
			curve, track := channel.Curves[row], c.addTrack(track{id: id, channel: channel.Name, label: p.label(row), copy: row})
			for i, arg := range curve.Args {
				c.add(track, 0, arg, curve.Values[i])
			}
		}
	}
	return c.finish()
}

// finishAxis brings the arguments into their final units.
func (p *part) finishAxis(axis timeAxis) error {
	p.Axis = axis.Axis
	if p.Period == 0 {
		p.Period = inUnitsOf(p.options.Period, p.Axis)
	}
	unit := 1.0
	if p.Axis.Kind == curves.Calendar {
		if unit = curves.SecondsPerDay; p.options.Align && axis.reader.timed {
			unit, p.Axis.Unit = curves.SecondsPerHour, "hours"
		}
	}
	switch {
	case p.options.Align:
		p.Axis.Kind = ""
		p.note("each curve counted from its first point")
	case p.Axis.Kind != curves.Calendar:
		return nil
	case !overlap(&p.Channels[0]):
		return p.errorf(differentDates)
	}
	return p.rescale(unit)
}

const differentDates = "the curves cover different dates: cut them by the calendar with --period, such as --period 24h, or count each from its own start with --align"

// overlap reports whether the typical curve spans a fair part of what all of them span.
func overlap(c *curves.Channel) bool {
	lo, hi := c.Extent()
	var spans []float64
	for _, curve := range c.Curves {
		if len(curve.Args) > 1 {
			spans = append(spans, curve.Args[len(curve.Args)-1]-curve.Args[0])
		}
	}
	slices.Sort(spans)
	return len(spans) == 0 || spans[len(spans)/2] >= (hi-lo)/4
}

// rescale divides the arguments by unit, after counting them from each curve's start if so asked.
func (p *part) rescale(unit float64) error {
	var store curveStore
	var args []float64
	for row, id := range p.IDs {
		origin := math.Inf(1)
		for _, channel := range p.Channels {
			if own := channel.Curves[row].Args; len(own) > 0 {
				origin = min(origin, own[0])
			}
		}
		for _, channel := range p.Channels {
			curve := &channel.Curves[row]
			args = args[:0]
			for i, arg := range curve.Args {
				if p.options.Align {
					arg = tidy(arg-origin, max(math.Abs(curve.Args[len(curve.Args)-1]-origin), 1e-5*math.Abs(origin), 1e-300))
				}
				if args = append(args, arg/unit); i > 0 && args[i] <= args[i-1] {
					return p.errorf("two arguments of the curve %s are too close to tell apart: round them", notation.Quote(id))
				}
			}
			curve.Args = store.share(args)
		}
	}
	return nil
}
