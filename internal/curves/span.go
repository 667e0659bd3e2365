package curves

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
)

// The lengths of an hour and of a day by the clock.
const (
	SecondsPerHour = 3600
	SecondsPerDay  = 24 * SecondsPerHour
)

// Span is a length of time such as 24h, or a bare number in the units of the argument.
// The zero value is no span.
type Span struct {
	Count float64
	// Unit is empty for a bare number.
	Unit TimeUnit
}

// TimeUnit is a unit of time, as a Span writes it.
type TimeUnit string

// The units. Months and years are those of the calendar.
const (
	Second TimeUnit = "s"
	Minute TimeUnit = "min"
	Hour   TimeUnit = "h"
	Day    TimeUnit = "d"
	Week   TimeUnit = "w"
	Month  TimeUnit = "mo"
	Year   TimeUnit = "y"
)

var unitSeconds = map[TimeUnit]float64{
	"s": 1, "min": 60, "h": SecondsPerHour, "d": SecondsPerDay, "w": 7 * SecondsPerDay,
	Month: 31 * SecondsPerDay, Year: 365.25 * SecondsPerDay,
}

var unitWords = map[string]TimeUnit{
	"s": "s", "sec": "s", "second": "s", "m": "min", "min": "min", "minute": "min",
	"h": "h", "hr": "h", "hour": "h", "d": "d", "day": "d", "w": "w", "wk": "w", "week": "w",
	"mo": Month, "month": Month, "y": Year, "yr": Year, "year": Year,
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
	unit := UnitCalled(word)
	if number == "" {
		number = "1"
	}
	count, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if err != nil || word != "" && unit == "" || !(count >= 0) || math.IsInf(count, 0) {
		return fmt.Errorf("%q is not a length: write a number, or one with a unit, as in 90min, 24h, 7d, 1w, 1mo or 1y", text)
	}
	if (unit == Month || unit == Year) && count != 1 {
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
	return strconv.FormatFloat(s.Count, 'f', -1, 64) + string(s.Unit)
}

// Seconds is the span's length, with a month at its longest. It is 0 for a bare number.
func (s Span) Seconds() float64 { return s.Count * s.Unit.Seconds() }

// Seconds is the unit's length, with a month at its longest.
func (u TimeUnit) Seconds() float64 { return unitSeconds[u] }

// UnitCalled is the unit that a lower-case word such as "h" or "minutes" names, or none.
func UnitCalled(word string) TimeUnit {
	if unit, known := unitWords[word]; known || word == "ms" {
		return unit
	}
	return unitWords[strings.TrimSuffix(word, "s")]
}
