package read

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/read/notation"
)

// describe is one line on what the file held.
func (p *part) describe() string {
	text := fmt.Sprintf("%s: %s, %d %s, ", p.name, p.layout, len(p.IDs), plural(len(p.IDs), "curve"))
	var shapes []string
	for c := range p.Channels {
		shapes = append(shapes, describeChannel(&p.Channels[c], p.Axis))
	}
	switch {
	case len(slices.Compact(slices.Clone(shapes))) > 1:
		for c := range shapes {
			shapes[c] = notation.Quote(p.Channels[c].Name) + " with " + shapes[c]
		}
		text += strings.Join(shapes, " and ")
	case len(shapes) > 1:
		text += fmt.Sprintf("%d channels of %s", len(shapes), shapes[0])
	default:
		text += shapes[0]
	}
	return strings.Join(append([]string{text}, p.notes...), "; ")
}

func describeChannel(c *curves.Channel, axis curves.Axis) string {
	fewest, most, values := math.MaxInt, 0, 0
	for _, curve := range c.Curves {
		fewest, most, values = min(fewest, len(curve.Args)), max(most, len(curve.Args)), values+len(curve.Args)
	}
	if values == 0 {
		return "no values"
	}
	lo, hi := c.Extent()
	extent := fmt.Sprintf("from %.7g to %.7g", lo, hi)
	switch {
	case axis.Kind == curves.Calendar:
		extent = fmt.Sprintf("from %s to %s", axis.Format(lo), axis.Format(hi))
	case axis.Kind == curves.Positions:
		extent = "numbered " + extent
	case axis.Unit != "":
		extent += " " + axis.Unit
	}
	grid := c.Grid()
	if grid == nil && fewest == most {
		return fmt.Sprintf("%d points %s, no common grid", most, extent)
	} else if grid == nil {
		return fmt.Sprintf("%d to %d points %s, no common grid", fewest, most, extent)
	}
	text := fmt.Sprintf("%d %s %s, ", len(grid), plural(len(grid), "point"), extent)
	gappy := 0
	for _, curve := range c.Curves {
		gappy += min(1, len(grid)-len(curve.Args))
	}
	if gaps := len(grid)*len(c.Curves) - values; gaps > 0 {
		return text + fmt.Sprintf("%d %s in %d %s", gaps, plural(gaps, "gap"), gappy, plural(gappy, "curve"))
	}
	return text + "no gaps"
}
