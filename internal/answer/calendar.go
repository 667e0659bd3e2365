package answer

import (
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/stat/distuv"
)

// A cycle divides the calendar into parts that come round again.
type cycle struct {
	names  []string
	partOf func(time.Time) int
}

var cycles = []cycle{
	{strings.Fields("Mon Tue Wed Thu Fri Sat Sun"), func(date time.Time) int { return (int(date.Weekday()) + 6) % 7 }},
	{strings.Fields("Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec"), func(date time.Time) int { return int(date.Month()) - 1 }},
}

// whenOf names the days of the week and the months to which each of k clusters keeps, as in
// "Sat-Sun, Nov-Mar". id gives a curve's id, and a name is empty unless all ids start with dates.
func whenOf(memberships []int, k int, id func(curve int) string) []string {
	var dates []time.Time
	when := make([]string, k)
	for i := range memberships {
		date, err := time.Parse(time.DateOnly, id(i)[:min(len(id(i)), len(time.DateOnly))])
		if err != nil {
			return when
		}
		dates = append(dates, date)
	}
	for _, c := range cycles {
		all, counts := make([]float64, len(c.names)), make([][]float64, k)
		for g := range counts {
			counts[g] = make([]float64, len(c.names))
		}
		for i, g := range memberships {
			all[c.partOf(dates[i])]++
			counts[g][c.partOf(dates[i])]++
		}
		for g, own := range counts {
			if parts := usualParts(own, all); parts != nil {
				when[g] = strings.TrimPrefix(when[g]+", "+c.name(parts), ", ")
			}
		}
	}
	return when
}

// usualParts marks the parts of a cycle in which a cluster is at least a third as common as where it is
// commonest. It is nil unless they hold nearly all of the cluster, and far more than chance would put there.
func usualParts(own, all []float64) []bool {
	// The level is low because the parts are picked after seeing the counts.
	const nearlyAll, level = 0.85, 1e-5
	shares := make([]float64, len(own))
	for part := range own {
		shares[part] = own[part] / max(all[part], 1)
	}
	usual := make([]bool, len(own))
	var size, inside, curves, allInside float64
	for part, share := range shares {
		size, curves = size+own[part], curves+all[part]
		if usual[part] = 3*share >= slices.Max(shares); usual[part] {
			inside, allInside = inside+own[part], allInside+all[part]
		}
	}
	if inside < nearlyAll*size || allInside == curves || (distuv.Binomial{N: size, P: allInside / curves}).Survival(inside-1) > level {
		return nil
	}
	return usual
}

// name joins the marked parts into runs, which may wrap round. Some part must be unmarked.
func (c cycle) name(marked []bool) string {
	var runs []string
	n := len(marked)
	for first := range n {
		if !marked[first] || marked[(first+n-1)%n] {
			continue
		}
		last := first
		for marked[(last+1)%n] {
			last = (last + 1) % n
		}
		runs = append(runs, strings.Join(slices.Compact([]string{c.names[first], c.names[last]}), "-"))
	}
	return strings.Join(runs, " and ")
}
