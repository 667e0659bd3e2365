package curves

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
)

const (
	secondsPerHour = 3600
	secondsPerDay  = 24 * secondsPerHour
)

// Span is a length of time such as 24h, or a bare number in the units of the argument.
// The zero value is no span.
type Span struct {
	count float64
	unit  timeUnit
}

type timeUnit string

const (
	month timeUnit = "mo"
	year  timeUnit = "y"
)

var unitSeconds = map[timeUnit]float64{
	"s": 1, "min": 60, "h": secondsPerHour, "d": secondsPerDay, "w": 7 * secondsPerDay,
	month: 31 * secondsPerDay, year: 365.25 * secondsPerDay,
}

var unitWords = map[string]timeUnit{
	"s": "s", "sec": "s", "second": "s", "m": "min", "min": "min", "minute": "min",
	"h": "h", "hr": "h", "hour": "h", "d": "d", "day": "d", "w": "w", "wk": "w", "week": "w",
	"mo": month, "month": month, "y": year, "yr": year, "year": year,
}

// UnmarshalText accepts a number, a number with a unit such as 90min or 7d, or a unit alone.
func (s *Span) UnmarshalText(text []byte) error {
	spelled := strings.ToLower(strings.TrimSpace(string(text)))
	if spelled == "" {
		*s = Span{}
		return nil
	}
	number := strings.TrimRightFunc(spelled, unicode.IsLetter)
	word := spelled[len(number):]
	unit, known := unitWords[word]
	if !known {
		unit, known = unitWords[strings.TrimSuffix(word, "s")]
		known = known && word != "ms"
	}
	if number == "" {
		number = "1"
	}
	count, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if err != nil || word != "" && !known || !(count >= 0) || math.IsInf(count, 0) {
		return fmt.Errorf("%q is not a length: write a number, or one with a unit, as in 90min, 24h, 7d, 1w, 1mo or 1y", text)
	}
	if (unit == month || unit == year) && count != 1 {
		return fmt.Errorf("%q: months and years come one at a time, as 1mo or 1y", text)
	}
	*s = Span{count, unit}
	return nil
}

// MarshalText is the inverse of UnmarshalText.
func (s Span) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

func (s Span) String() string {
	if s == (Span{}) {
		return ""
	}
	return strconv.FormatFloat(s.count, 'f', -1, 64) + string(s.unit)
}

func (s Span) seconds() float64 { return s.count * unitSeconds[s.unit] }
