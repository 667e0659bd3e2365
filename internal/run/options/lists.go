package options

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// largestListed bounds a range, so that a slip of the hand cannot fill the memory.
const largestListed = 10_000

// counts is a set of whole numbers from 1, written as 2,4 or 1-5.
type counts []int

func (c *counts) UnmarshalText(text []byte) error {
	for item := range strings.SplitSeq(string(text), ",") {
		from, to, isRange := strings.Cut(strings.ReplaceAll(item, ":", "-"), "-")
		if !isRange {
			to = from
		}
		low, lowErr := strconv.Atoi(strings.TrimSpace(from))
		high, highErr := strconv.Atoi(strings.TrimSpace(to))
		if lowErr != nil || highErr != nil || low < 1 || high < low || high > largestListed {
			return fmt.Errorf("%q is not a whole number or a rising range within 1 to %d: write it as 2, 2,4 or 1-5", item, largestListed)
		}
		for value := low; value <= high; value++ {
			*c = append(*c, value)
		}
	}
	*c = sortedSet(*c)
	return nil
}

func (c counts) MarshalText() ([]byte, error) {
	if len(c) > 2 && c[len(c)-1]-c[0] == len(c)-1 {
		return fmt.Appendf(nil, "%d-%d", c[0], c[len(c)-1]), nil
	}
	return []byte(joined(c)), nil
}

// dimensions is a list of them, or a way to find them. The zero value is neither.
type dimensions struct {
	list counts
	way  dimensionWay
}

type dimensionWay string

const (
	// autoDimensions walks to those with the lowest BIC.
	autoDimensions dimensionWay = "auto"
	// stableDimensions does so within a limit that a pilot chooses.
	stableDimensions dimensionWay = "stable"
)

func (d *dimensions) UnmarshalText(text []byte) error {
	if way := dimensionWay(strings.ToLower(string(text))); way == autoDimensions || way == stableDimensions {
		*d = dimensions{way: way}
		return nil
	}
	d.way = ""
	if err := d.list.UnmarshalText(text); err != nil {
		return fmt.Errorf("%w, or give auto or stable", err)
	}
	return nil
}

func (d dimensions) MarshalText() ([]byte, error) {
	if d.list == nil {
		return []byte(d.way), nil
	}
	return d.list.MarshalText()
}

// vectors is a set of dimension vectors, written as 2,5 or 2|5, with semicolons between them.
type vectors []task.Dims

func (v *vectors) UnmarshalText(text []byte) error {
	for item := range strings.SplitSeq(string(text), ";") {
		var q task.Dims
		for part := range strings.SplitSeq(strings.ReplaceAll(item, "|", ","), ",") {
			dim, err := strconv.Atoi(strings.TrimSpace(part))
			if err != nil || dim < 1 {
				return fmt.Errorf("%q is not a dimension of at least 1 for each group: write it as 2,5", item)
			}
			q = append(q, dim)
		}
		slices.Sort(q)
		*v = append(*v, q)
	}
	slices.SortFunc(*v, slices.Compare)
	*v = slices.CompactFunc(*v, slices.Equal)
	return nil
}

func (v vectors) MarshalText() ([]byte, error) {
	items := make([]string, len(v))
	for i, q := range v {
		items[i] = joined(q)
	}
	return []byte(strings.Join(items, ";")), nil
}

// levels is a set of trimming levels.
type levels []float64

func (l *levels) UnmarshalText(text []byte) (err error) {
	*l, err = appendNumbers(*l, text, 0, 1, "a share from 0 up to, but not including, 1: write 10% as 0.1")
	return err
}

func (l levels) MarshalText() ([]byte, error) { return []byte(joined(l)), nil }

// ratios is a set of constraints.
type ratios []float64

func (r *ratios) UnmarshalText(text []byte) (err error) {
	*r, err = appendNumbersOrNone(*r, text, fit.Unconstrained, 1, math.Inf(1), "a finite ratio of at least 1: use 1 for equal variances, or none for no constraint")
	return err
}

func (r ratios) MarshalText() ([]byte, error) { return joinedWithNone(r, fit.Unconstrained), nil }

// appendNumbersOrNone also takes the word none, for the given value.
func appendNumbersOrNone(set []float64, text []byte, none, least, below float64, wanted string) (_ []float64, err error) {
	for item := range strings.SplitSeq(string(text), ",") {
		if strings.EqualFold(strings.TrimSpace(item), "none") {
			set = append(set, none)
		} else if set, err = appendNumbers(set, []byte(item), least, below, wanted); err != nil {
			return nil, err
		}
	}
	return sortedSet(set), nil
}

func joinedWithNone(values []float64, none float64) []byte {
	items := make([]string, len(values))
	for i, value := range values {
		if items[i] = fmt.Sprint(value); value == none {
			items[i] = "none"
		}
	}
	return []byte(strings.Join(items, ","))
}

func appendNumbers(set []float64, text []byte, least, below float64, wanted string) ([]float64, error) {
	for item := range strings.SplitSeq(string(text), ",") {
		value, err := strconv.ParseFloat(strings.TrimSpace(item), 64)
		if inRange := value >= least && value < below; err != nil || !inRange {
			return nil, fmt.Errorf("%q is not %s", item, wanted)
		}
		// -0 would be another setting than 0.
		set = append(set, math.Abs(value))
	}
	return sortedSet(set), nil
}

func sortedSet[T int | float64](values []T) []T {
	slices.Sort(values)
	return slices.Compact(values)
}

func joined[S ~[]T, T int | float64](values S) string {
	items := make([]string, len(values))
	for i, value := range values {
		items[i] = fmt.Sprint(value)
	}
	return strings.Join(items, ",")
}
