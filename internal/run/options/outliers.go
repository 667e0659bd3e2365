package options

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/curvesweep/curvesweep/internal/answer/outlier"
)

// Outliers is the flags of the outlier rule. They change no fit.
type Outliers struct {
	FalseAlarms Rate `group:"Outliers" default:"0.005" help:"The share of ordinary curves that may be flagged as outliers, such as 0.001 or 2%."`
}

// Rate is a share of false alarms. The zero value is none given.
type Rate float64

// UnmarshalText accepts a share or a percentage.
func (r *Rate) UnmarshalText(text []byte) error {
	number, percent := strings.CutSuffix(string(text), "%")
	share, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if percent {
		share /= 100
	}
	if err != nil || !(share >= outlier.FewestFalseAlarms && share <= outlier.MostFalseAlarms) {
		return fmt.Errorf("%q is not a share from %g to %g, such as 0.001 or 2%%", text, outlier.FewestFalseAlarms, outlier.MostFalseAlarms)
	}
	*r = Rate(share)
	return nil
}

// MarshalText is the inverse of UnmarshalText.
func (r Rate) MarshalText() ([]byte, error) {
	return strconv.AppendFloat(nil, float64(r), 'g', -1, 64), nil
}

// RememberedRate is the rate among a folder's flags, or the default if they have none.
func RememberedRate(remembered map[string][]string) Rate {
	var rate Rate
	if rate.UnmarshalText([]byte(strings.Join(remembered["false-alarms"], ""))) != nil {
		return outlier.DefaultFalseAlarms
	}
	return rate
}
