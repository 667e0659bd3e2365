package page

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/curvesweep/curvesweep/internal/curves"
)

// span is a lowest and a highest value.
type span [2]float64

// spanOf passes over NaN, and is zero if there is nothing else.
func spanOf(series ...[]float64) span {
	s := span{math.Inf(1), math.Inf(-1)}
	for _, values := range series {
		for _, value := range values {
			if value < s[0] {
				s[0] = value
			}
			if value > s[1] {
				s[1] = value
			}
		}
	}
	if s[0] > s[1] {
		return span{}
	}
	return s
}

func (s span) width() float64 { return s[1] - s[0] }

// cover widens s to hold those of the others that reach no further from it than so many of its widths.
func (s span) cover(others []span, widths float64) span {
	limit := span{s[0] - widths*s.width(), s[1] + widths*s.width()}
	return s.join(slices.DeleteFunc(slices.Clone(others), func(other span) bool { return !limit.holds(other) }))
}

func (s span) join(others []span) span {
	for _, other := range others {
		s = span{min(s[0], other[0]), max(s[1], other[1])}
	}
	return s
}

func (s span) holds(other span) bool { return s[0] <= other[0] && other[1] <= s[1] }

// padded widens s a little, and gives width to a span that has none.
func (s span) padded() span {
	pad := s.width() / 25
	switch {
	case s == span{}:
		pad = 1
	case s.width() <= 1e-13*math.Abs(s[0]):
		pad = math.Abs(s[0]) / 20
	}
	return span{s[0] - pad, s[1] + pad}
}

// tick is a labelled place on an axis.
type tick struct {
	Value float64 `json:"value"`
	Label string  `json:"label"`
}

// roundStep is 1, 2 or 5 times a power of ten, and cuts s into about count parts, but never fewer than two.
func (s span) roundStep(count float64) float64 {
	rough := s.width() / max(count, 3.2)
	power := math.Pow(10, math.Floor(math.Log10(rough)))
	for _, factor := range []float64{1, 2, 5} {
		if rough < 1.45*factor*power {
			return factor * power
		}
	}
	return 10 * power
}

// ticksEvery labels the multiples of step in s.
func (s span) ticksEvery(step float64, label func(float64) string) []tick {
	const slack = 1e-9
	first := math.Ceil(s[0]/step - slack)
	var ticks []tick
	for i := range int(math.Floor(s[1]/step+slack)-first) + 1 {
		value := (first + float64(i)) * step
		ticks = append(ticks, tick{value, label(value)})
	}
	return ticks
}

// roundTicks have just the digits that tell them apart.
func (s span) roundTicks(step float64) []tick {
	place := int(math.Floor(math.Log10(step) + 1e-6))
	size := max(step, math.Abs(s[0]), math.Abs(s[1]))
	return s.ticksEvery(step, func(value float64) string {
		if place >= 6 || size >= 1e15 || size < 1e-3 {
			return numberText(value, int(math.Floor(math.Log10(size)+1e-6))-place+1)
		}
		return withMinus(strconv.FormatFloat(value, 'f', max(0, -place), 64))
	})
}

// numberText writes a value to at most so many significant digits, as in 0.15, 2500 or 1e−9.
func numberText(value float64, digits int) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'g', digits, 64), 64)
	if size := math.Abs(rounded); size == 0 || size >= 1e-4 && size < 1e6 {
		return withMinus(strconv.FormatFloat(rounded, 'f', -1, 64))
	}
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(rounded, 'e', -1, 64), "e")
	power, _ := strconv.Atoi(exponent)
	return withMinus(mantissa + "e" + strconv.Itoa(power))
}

func withMinus(number string) string { return strings.ReplaceAll(number, "-", "−") }

// timeTicks labels an axis of clock times or dates. It is nil for any other.
func timeTicks(axis curves.Axis, s span) []tick {
	const minute, hour, day, week = 60, 3600, 86400, 7 * 86400
	const mostParts = 6
	unit, layout := float64(day), "2 Jan 15:04"
	switch axis.Kind {
	case curves.Clock:
		unit, layout = hour, "15:04"
	case curves.Calendar:
	default:
		return nil
	}
	at := func(value float64) time.Time { return time.Unix(int64(math.Round(value*unit)), 0).UTC() }
	for _, step := range []float64{1, 5, 15, minute, 5 * minute, 15 * minute, 30 * minute, hour, 2 * hour, 4 * hour,
		6 * hour, 12 * hour, day, 2 * day, week, 2 * week} {
		if s.width()*unit > mostParts*step {
			continue
		}
		if step < minute {
			layout += ":05"
		} else if step >= day && axis.Kind == curves.Calendar {
			layout = time.DateOnly
		}
		return s.ticksEvery(step/unit, func(value float64) string { return at(value).Format(layout) })
	}
	return monthTicks(at(s[0]), at(s[1]), mostParts)
}

func monthTicks(from, to time.Time, mostParts int) []tick {
	count := func(t time.Time) int { return 12*t.Year() + int(t.Month()) - 1 }
	step, layout := 1, "Jan 2006"
	for i := 0; count(to)-count(from) > mostParts*step; i++ {
		step = []int{2, 3, 6, 12, 24, 60, 2 * step}[min(i, 6)]
	}
	if step >= 12 {
		layout = "2006"
	}
	var ticks []tick
	for month := count(from) / step * step; month <= count(to); month += step {
		if start := time.Date(0, time.Month(month+1), 1, 0, 0, 0, 0, time.UTC); !start.Before(from) {
			ticks = append(ticks, tick{float64(start.Unix()) / (24 * 3600), start.Format(layout)})
		}
	}
	return ticks
}
