package curves

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"golang.org/x/text/width"
)

// part is the curves of one file.
type part struct {
	*input
	Set
	layout string
	// numbered says that the file has no ids, so that IDs count its curves.
	numbered bool
}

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
		p.Period = p.options.Period.inUnitsOf(p.Axis)
	}
	unit := 1.0
	if p.Axis.Kind == Calendar {
		if unit = secondsPerDay; p.options.Align && axis.reader.timed {
			unit, p.Axis.Unit = secondsPerHour, "hours"
		}
	}
	if p.options.Align {
		p.Axis.Kind = ""
		p.note("each curve counted from its first point")
	} else if p.Axis.Kind != Calendar {
		return nil
	} else if !p.overlap() {
		return p.errorf("the curves cover different dates: cut them by the calendar with --period, such as --period 24h, or count each from its own start with --align")
	}
	return p.rescale(unit)
}

// overlap reports whether the typical curve spans a fair part of what all of them span.
func (p *part) overlap() bool {
	lo, hi := p.Channels[0].extent()
	var spans []float64
	for _, curve := range p.Channels[0].Curves {
		if len(curve.Args) > 1 {
			spans = append(spans, curve.Args[len(curve.Args)-1]-curve.Args[0])
		}
	}
	slices.Sort(spans)
	return len(spans) == 0 || spans[len(spans)/2] >= (hi-lo)/4
}

func (c *Channel) extent() (lo, hi float64) {
	lo, hi = math.Inf(1), math.Inf(-1)
	for _, curve := range c.Curves {
		if len(curve.Args) > 0 {
			lo, hi = min(lo, curve.Args[0]), max(hi, curve.Args[len(curve.Args)-1])
		}
	}
	return lo, hi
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
					return p.errorf("two arguments of the curve %s are too close to tell apart: round them", quote(id))
				}
			}
			curve.Args = store.share(args)
		}
	}
	return nil
}

// review drops a row of totals, and warns of what is legal but likely a mistake.
func (p *part) review() {
	last := len(p.IDs) - 1
	if id := strings.TrimPrefix(strings.ToLower(p.IDs[last]), "grand "); last > 0 && slices.Contains(totalWords, strings.TrimSuffix(id, ":")) {
		p.warn("left out the last curve, %s, as a total of the others: rename it if it is a curve", quote(p.IDs[last]))
		if p.IDs = p.IDs[:last]; p.Labels != nil {
			p.Labels = p.Labels[:last]
		}
		for c := range p.Channels {
			p.Channels[c].Curves = p.Channels[c].Curves[:last]
		}
	} else if slices.Contains([]string{"mean", "average", "median"}, id) {
		p.warn("the last curve is called %s: remove it if it sums up the others", quote(p.IDs[last]))
	}
	if id, count := repeatedIDs(p.IDs); count > 0 {
		p.warn("%d %s, first %s, repeated: each still counts as a curve of its own", count, plural(count, "id"), quote(id))
	}
	spellings := map[string]string{}
	for _, label := range slices.Compact(slices.Clone(p.Labels)) {
		folded := strings.TrimSuffix(strings.ToLower(width.Fold.String(label)), ".")
		if earlier, seen := spellings[folded]; seen && earlier != label {
			p.warn("the labels %s and %s count as different classes: spell them alike if they are one", quote(earlier), quote(label))
			break
		}
		spellings[folded] = label
	}
	for _, channel := range p.Channels {
		if code, count := channel.sentinel(); count > 0 {
			p.warn("%d %s %v, far below all the others: if that stands for a missing value, set --missing=%[3]v", count, map[bool]string{true: "value is", false: "values are"}[count == 1], code)
		}
	}
}

func repeatedIDs(ids []string) (first string, count int) {
	seen := make(map[string]struct{}, len(ids))
	for i, id := range ids {
		if seen[key(id)] = struct{}{}; len(seen)+count == i {
			if count++; count == 1 {
				first = id
			}
		}
	}
	return first, count
}

// sentinel finds -999 and its like, standing alone at the bottom of the values.
func (c *Channel) sentinel() (code float64, count int) {
	code, above := math.Inf(1), math.Inf(1)
	for _, curve := range c.Curves {
		for _, value := range curve.Values {
			switch {
			case value < code:
				code, above, count = value, code, 1
			case value == code:
				count++
			case value < above:
				above = value
			}
		}
	}
	if digits := fmt.Sprintf("%.0f", math.Trunc(code)); code > -99 || above < code/2 || strings.Trim(digits, "-9") != "" {
		return 0, 0
	}
	return code, count
}

// describe is one line on what the file held.
func (p *part) describe() string {
	text := fmt.Sprintf("%s: %s, %d %s, ", p.name, p.layout, len(p.IDs), plural(len(p.IDs), "curve"))
	var shapes []string
	for c := range p.Channels {
		shapes = append(shapes, p.Channels[c].describe(p.Axis))
	}
	if len(slices.Compact(slices.Clone(shapes))) > 1 {
		for c := range shapes {
			shapes[c] = quote(p.Channels[c].Name) + " with " + shapes[c]
		}
		text += strings.Join(shapes, " and ")
	} else if len(shapes) > 1 {
		text += fmt.Sprintf("%d channels of %s", len(shapes), shapes[0])
	} else {
		text += shapes[0]
	}
	return strings.Join(append([]string{text}, p.notes...), "; ")
}

func (c *Channel) describe(axis Axis) string {
	fewest, most, values := math.MaxInt, 0, 0
	for _, curve := range c.Curves {
		fewest, most, values = min(fewest, len(curve.Args)), max(most, len(curve.Args)), values+len(curve.Args)
	}
	if values == 0 {
		return "no values"
	}
	lo, hi := c.extent()
	extent := fmt.Sprintf("from %.7g to %.7g", lo, hi)
	switch {
	case axis.Kind == Calendar:
		extent = fmt.Sprintf("from %s to %s", axis.Format(lo), axis.Format(hi))
	case axis.Kind == Positions:
		extent = "numbered " + extent
	case axis.Unit != "":
		extent += " " + axis.Unit
	}
	grid := c.Grid()
	if grid == nil {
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
