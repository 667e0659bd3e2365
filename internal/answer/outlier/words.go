package outlier

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/smooth"
)

// Words says what is wrong, as in "flat from 09:00 to 17:00". safe is applied to the text from the user's file.
func (f *Fault) Words(preparation *smooth.Preparation, safe func(string) string) string {
	axis, channel := preparation.Axis, preparation.Channels[f.Channel]
	span := channel.Args[len(channel.Args)-1] - channel.Args[0]
	unit := ""
	if axis.Unit != "" {
		unit = " " + safe(axis.Unit)
	}
	words := string(f.Kind)
	if f.Kind == Shifted {
		way, delay := "late", math.Abs(f.Delay)
		if f.Delay < 0 {
			way = "early"
		}
		words = fmt.Sprintf("%s by about %s%s", way, rounded(delay, delay/10), unit)
	}
	if channel.Name != "" {
		words += " in " + safe(channel.Name)
	}
	from, to := spell(axis, f.From, span), spell(axis, f.To, span)
	if axis.Kind == curves.Clock || axis.Kind == curves.Calendar {
		unit = ""
	}
	switch {
	case f.To-f.From >= span:
		return words + " throughout"
	case from == to:
		return words + " at " + from + unit
	default:
		return words + " from " + from + " to " + to + unit
	}
}

// spell writes an argument for people to read, in a channel whose arguments have this span.
func spell(axis curves.Axis, arg, span float64) string {
	const hoursPerDay = 24
	switch {
	case axis.Kind == curves.Calendar:
		return strings.Replace(axis.Format(arg), "T", " ", 1)
	case axis.Kind != curves.Clock || arg < 0:
		return rounded(arg, span/1000)
	}
	seconds := int(math.Round(arg * 3600))
	clock := fmt.Sprintf("%02d:%02d", seconds/3600, seconds/60%60)
	if span > hoursPerDay {
		clock = fmt.Sprintf("day %d %02d:%02d", seconds/3600/hoursPerDay+1, seconds/3600%hoursPerDay, seconds/60%60)
	}
	if seconds%60 != 0 {
		clock += fmt.Sprintf(":%02d", seconds%60)
	}
	return clock
}

// rounded writes a number with no decimal that is far finer than the step.
func rounded(value, step float64) string {
	if value != math.Trunc(value) && step > 0 {
		digits := int(math.Floor(math.Log10(math.Abs(value))) - math.Floor(math.Log10(step)) + 1)
		value = significant(value, min(max(digits, 1), 15))
	}
	if size := math.Abs(value); size < 1e-4 || size >= 1e15 {
		return strconv.FormatFloat(value, 'g', -1, 64)
	}
	return strconv.FormatFloat(value, 'f', -1, 64)
}

// significant rounds to a number of decimal digits.
func significant(value float64, digits int) float64 {
	value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'e', digits-1, 64), 64) // It parses what it wrote.
	return value
}
