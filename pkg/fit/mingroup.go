package fit

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// MinGroup is the fewest kept curves that each group of a sound fit holds. Its text is "auto" for
// the group's dimension plus 2, which is the zero value; a count such as "5"; or a share of all the
// curves such as "15%". Values can be compared with ==.
type MinGroup struct {
	unit   groupUnit
	amount float64
}

type groupUnit uint8

const (
	byDimension groupUnit = iota
	byCount
	byPercent
)

// Sound reports whether groups of these sizes and dimensions, fitted to n curves, are all large enough.
func (m MinGroup) Sound(sizes, q []int, n int) bool {
	if len(sizes) != len(q) {
		return false
	}
	for g, size := range sizes {
		if float64(size) < m.least(q[g], n) {
			return false
		}
	}
	return true
}

func (m MinGroup) least(q, n int) float64 {
	switch m.unit {
	case byCount:
		return m.amount
	case byPercent:
		// A share that is a whole number of curves must not be rounded past it.
		return m.amount * float64(n) / 100 * (1 - 4*epsilon)
	default:
		return float64(startSize(q))
	}
}

func (m MinGroup) String() string {
	amount := strconv.FormatFloat(m.amount, 'f', -1, 64)
	switch m.unit {
	case byCount:
		return amount
	case byPercent:
		return amount + "%"
	default:
		return "auto"
	}
}

// MarshalText implements [encoding.TextMarshaler].
func (m MinGroup) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

// UnmarshalText implements [encoding.TextUnmarshaler].
func (m *MinGroup) UnmarshalText(text []byte) error {
	s := strings.TrimSpace(string(text))
	if s == "auto" {
		*m = MinGroup{}
		return nil
	}
	if number, ok := strings.CutSuffix(s, "%"); ok {
		if percent, err := strconv.ParseFloat(number, 64); err == nil && percent >= 0 && percent <= 100 {
			*m = MinGroup{byPercent, math.Abs(percent)}
			return nil
		}
	} else if count, err := strconv.ParseUint(s, 10, 31); err == nil {
		*m = MinGroup{byCount, float64(count)}
		return nil
	}
	return fmt.Errorf("%q is not a group size: give a count such as 5, a share from 0%% to 100%% such as 15%%, or auto", text)
}
