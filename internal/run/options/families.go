package options

import (
	"fmt"
	"slices"
	"strings"

	"github.com/curvesweep/curvesweep/pkg/fit"
)

// families is a set of them, in the order of their numbers.
type families []fit.Family

func (f *families) UnmarshalText(text []byte) error {
	for item := range strings.SplitSeq(strings.ToLower(string(text)), ",") {
		// R's names for the sub-models all end so.
		name := strings.TrimSuffix(strings.TrimSpace(item), "qkdk")
		if name == "funhddc" {
			*f = append(*f, fit.AkjBk, fit.AkjB, fit.AkBk, fit.AkB, fit.ABk, fit.AB)
			continue
		}
		var family fit.Family
		if err := family.UnmarshalText([]byte(name)); err != nil {
			return fmt.Errorf("%w, or give funhddc for its six", err)
		}
		*f = append(*f, family)
	}
	slices.Sort(*f)
	*f = slices.Compact(*f)
	return nil
}

func (f families) MarshalText() ([]byte, error) {
	names := make([]string, len(f))
	for i, family := range f {
		names[i] = family.String()
	}
	return []byte(strings.Join(names, ",")), nil
}

// thresholds is a set of the scree test's. It holds 0 for none, which leaves the dimensions to BIC.
type thresholds []float64

func (t *thresholds) UnmarshalText(text []byte) (err error) {
	*t, err = appendNumbersOrNone(*t, text, 0, leastThreshold, 1, "a share above 0 and below 1, such as 0.05, or none to leave the dimensions to BIC")
	return err
}

func (t thresholds) MarshalText() ([]byte, error) { return joinedWithNone(t, 0), nil }

// leastThreshold is far below any in use, and above the rounding error of an eigenvalue.
const leastThreshold = 1e-12
