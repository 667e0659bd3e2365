package read

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/read/notation"
	"github.com/curvesweep/curvesweep/internal/curves/read/tabular"
)

// A bystander is a row or column of a wide table that stands among the curves and is none: an
// instrument's temperature, a count of cycles, a second axis, a total.

var (
	temperatureName = regexp.MustCompile(`(?i)^temp(erat[a-z]*)?\b|^T ?Â?[°º˚∞\x{fffd}]|(?:[°º]|\bdeg ?)C\b|celsius|^T[ _.]+\d{3}\b`)
	numberedName    = regexp.MustCompile(`^\pL+[ _]?\d+$`)
	wellName        = regexp.MustCompile(`^[A-P]\d\d?$`)
)

// promoteAxisRow makes a header of a row of times that stands under one of cycle numbers or titles.
func (t *table) promoteAxisRow() {
	const deepest = 5
	if t.header.Line == 0 || t.typed || len(t.columns) < 5 || t.options.Layout != "" && t.options.Layout != curves.Rows {
		return
	}
	for at, r := range t.head[:min(deepest, len(t.head)-1)] {
		named := slices.IndexFunc(r.Cells[:min(3, len(r.Cells))], func(cell string) bool { return len(cell) > 3 && argumentRank(cell) == 2 })
		if named < 0 || slices.Contains(t.options.IgnoreColumns, r.Cells[named]) || r.Cells[named] == t.head[at+1].Cell(named) {
			continue
		}
		cells := r.Cells[named+1 : max(named+1, r.Width())]
		args, above := t.viewAsAxis(cells).inOrder(), t.viewAsAxis(t.header.Cells[min(named+1, len(t.header.Cells)):]).inOrder()
		counts := len(above) < 2 || above[0] <= 1 && above[1] == above[0]+1 && isEvenlySpaced(above) && argumentRank(t.header.Cell(named)) < 2
		if len(args) < max(3, len(cells)) || !isMonotone(args) || !counts || !t.revised() {
			continue
		}
		t.note("took the arguments from the row %s", notation.Quote(r.Cells[named]))
		t.header, t.head, t.axisName, t.layout = r, t.head[at+1:], r.Cells[named], curves.Rows
		for _, c := range t.columns {
			c.name = r.Cell(c.index)
			c.profile()
		}
		t.columns[named].ignored = t.columns[named].kind == notation.Empty
		return
	}
}

// dropBystanders looks at the first and the last few curves of a wide table.
func (p *part) dropBystanders() {
	const first, last = 4, 2
	if !p.wide || p.numbered {
		return
	}
	for row := len(p.IDs) - 1; row >= 0 && len(p.IDs) > 1; row-- {
		id := p.IDs[row]
		if p.shape == curves.Rows && slices.Contains(p.rowsToIgnore, id) && p.revised() {
			p.note("left out the row %s", notation.Quote(id))
			p.remove(row)
			continue
		}
		if row >= first && row < len(p.IDs)-last || len(p.IDs) < 4 && p.earlier == nil || len(p.Channels) > 1 {
			continue
		}
		switch what, sure := p.bystander(row); {
		case sure && p.revised():
			p.note("left out %s as %s", notation.Quote(id), what)
			p.leftOut(id, what)
			p.remove(row)
		case what != "":
			p.warn("%s looks like %s, and counts as a curve: leave it out with --ignore-column %s", notation.Quote(id), what, notation.FlagValue(id))
		}
	}
}

// bystander says what a curve seems to be instead, if anything. It is sure if the name and the
// values agree, since values alone could be those of an outlier.
func (p *part) bystander(row int) (what string, sure bool) {
	id, curve := p.IDs[row], p.Channels[0].Curves[row]
	alone := func(test func(string) bool) bool {
		others := slices.DeleteFunc(slices.Clone(p.IDs[:min(len(p.IDs), 400)]), func(other string) bool { return other == id || !test(other) })
		return test(id) && 4*len(others) < min(len(p.IDs), 400)
	}
	steady := len(curve.Values) == 0 || slices.Max(curve.Values)-slices.Min(curve.Values) < slices.Max(curve.Values)/2
	switch {
	case steady && alone(temperatureName.MatchString):
		return "a temperature", true
	case len(curve.Values) < 3:
	case isMonotone(curve.Values) && alone(func(name string) bool {
		return len(name) > 1 && (argumentRank(name) > 0 || isCalled(name, counterWords))
	}):
		return "a second axis", true
	case isMonotone(curve.Values) && restatesAxis(curve) && p.standsFar(row):
		return "a second axis", row == 0 && alone(func(name string) bool {
			return name == "" || strings.ContainsAny(name, "/[(") || p.sharesWordWithCorner(name)
		})
	case steady && row < 2 && len(p.IDs) > 3 && alone(func(name string) bool { return !numberedName.MatchString(name) }) && p.standsFar(row):
		if id == "T" {
			return "a temperature", true
		}
		return "an instrument's setting", false
	}
	return "", false
}

func (p *part) sharesWordWithCorner(name string) bool {
	return slices.ContainsFunc(words(name), func(word string) bool {
		return slices.Contains(words(p.corner), word) || slices.Contains(argumentWords, word) && len(word) > 1 || slices.Contains([]string{"cm", "energy", "hz"}, word)
	})
}

// restatesAxis reports whether the values are the arguments in another unit, or their reciprocals,
// as wavenumbers are of wavelengths.
func restatesAxis(c curves.Curve) bool {
	last := len(c.Args) - 1
	for _, of := range []func(float64) float64{func(x float64) float64 { return x }, func(x float64) float64 { return 1 / x }} {
		span, straight := of(c.Values[last])-of(c.Values[0]), true
		for i, arg := range c.Args {
			straight = straight && math.Abs((of(c.Values[i])-of(c.Values[0]))/span-(arg-c.Args[0])/(c.Args[last]-c.Args[0])) < 0.005
		}
		if straight {
			return true
		}
	}
	return false
}

// standsFar reports whether a curve's middle value is further from those of most others than their range.
func (p *part) standsFar(row int) bool {
	all := p.Channels[0].Curves
	middle, far, count := all[row].Values[len(all[row].Values)/2], 0, 0
	for other, curve := range all[:min(len(all), 100)] {
		if other != row && len(curve.Values) > 0 {
			lo, hi := slices.Min(curve.Values), slices.Max(curve.Values)
			if count++; max(lo-middle, middle-hi) > hi-lo {
				far++
			}
		}
	}
	return far > 0 && far >= count-2 && 2*far > count
}

// isSummary knows the name of a row that sums up the others, such as "Total (kWh)" or "Mean:".
func isSummary(name string) bool {
	parts := words(name)
	return len(parts) <= 3 && isCalled(name, summaryWords)
}

// dropSummaries takes totals off the end of the curves, and off the start. Names such as Max count
// only beside a total or a mean.
func (p *part) dropSummaries() {
	isTotal := func(id string) bool {
		return slices.Contains(totalWords, strings.TrimSuffix(strings.TrimPrefix(strings.ToLower(id), "grand "), ":"))
	}
	count := len(p.IDs)
	start := count
	for start > 1 && isSummary(p.IDs[start-1]) {
		start--
	}
	sure := slices.ContainsFunc(p.IDs[start:], func(id string) bool { return !slices.Contains([]string{"max", "min", "sd", "grand"}, words(id)[0]) })
	for last := len(p.IDs) - 1; last >= start; last-- {
		plainTotal := last == count-1 && isTotal(p.IDs[last])
		if !plainTotal && (!sure || count-start > start || !p.revised()) {
			break
		}
		p.warn("left out the last curve, %s, as a summary of the others: rename it if it is a curve", notation.Quote(p.IDs[last]))
		p.leftOut(p.IDs[last], "a summary")
		p.remove(last)
	}
	if len(p.IDs) > 2 && isTotal(p.IDs[0]) && p.revised() {
		p.warn("left out the first curve, %s, as a total of the others: rename it if it is a curve", notation.Quote(p.IDs[0]))
		p.leftOut(p.IDs[0], "a summary")
		p.remove(0)
	}
}

// strays counts the rows of a table that hold no argument, such as settings, units and totals.
type strays struct{ count, firstLine int }

// passOver reports whether a row whose argument cannot be read is no point at all: it has no
// argument, or no figure, or is called a total. In any other, the argument is a mistake.
func (s *strays) passOver(r tabular.Row, axis timeAxis) bool {
	lacks := func(c *column) bool {
		return c != nil && (notation.IsMissing(r.Cells[c.index]) || notation.IsGapWord(r.Cells[c.index]))
	}
	stray := lacks(axis.column) || lacks(axis.clock) || slices.ContainsFunc(r.Cells[:min(len(r.Cells), 20)], isSummary) ||
		r.Count(notation.Number, notation.Time) == 0
	if stray {
		s.count, s.firstLine = s.count+1, cmp.Or(s.firstLine, r.Line)
	}
	return stray
}

// report refuses a table in which most rows hold no argument.
func (s *strays) report(t *table, argument *column, kept int) error {
	if s.count > kept {
		return t.errorAt(s.firstLine, argument.index+1, "the argument is missing here and in most rows: fill it in, or name another column with --argument-column")
	}
	if s.count > 0 {
		t.warn("passed over %d %s with no time or other argument, first %[3]s %[4]d", s.count, plural(s.count, "row"), t.lineWord, s.firstLine)
	}
	return nil
}
