package page

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/curvesweep/curvesweep/internal/curves/smooth"
)

// A trait is a measure of a whole curve that does not depend on when things happen in it.
type trait struct {
	name    string
	measure func(values []float64) float64
}

var traits = []trait{
	{"the number of peaks", peakCount},
	{"the highest value", floats.Max},
	{"the lowest value", floats.Min},
	{"the mean value", func(values []float64) float64 { return floats.Sum(values) / float64(len(values)) }},
	{"the range", func(values []float64) float64 { return spanOf(values).width() }},
	{"the share of the curve above its mid-range", shareAboveHalf},
}

// peakCount counts the points to which a curve rises, and from which it falls, by a third of its range.
func peakCount(values []float64) (count float64) {
	step, turn, rising := spanOf(values).width()/3, values[0], false
	for _, value := range values {
		switch {
		case rising == (value > turn):
			turn = value
		case math.Abs(value-turn) > step:
			if rising {
				count++
			}
			turn, rising = value, !rising
		}
	}
	return count
}

func shareAboveHalf(values []float64) float64 {
	extent := spanOf(values)
	return float64(floats.Count(func(value float64) bool { return value > extent[0]/2+extent[1]/2 }, values)) / float64(len(values))
}

// traitContrast names the trait in which the clusters differ most, relative to their spread.
func traitContrast(c *content, preparation *smooth.Preparation, groups []group) *contrast {
	found := &contrast{Apart: true, Words: "They differ in shape, wherever it comes along the curve. No simple measure tells them apart, so compare their typical curves."}
	best := weakShare
	for source, index := range c.asRead() {
		// measured is by trait, then group, then curve.
		measured := make([][][]float64, len(traits))
		for j := range traits {
			measured[j] = make([][]float64, len(groups))
		}
		for g, one := range groups {
			for _, row := range one.rows {
				values := slices.DeleteFunc(c.Channels[index].valuesOf(row), math.IsNaN)
				for j := 0; j < len(traits) && len(values) > 0; j++ {
					measured[j][g] = append(measured[j][g], traits[j].measure(values))
				}
			}
		}
		for j, values := range measured {
			medians := make([]float64, len(groups))
			for g, own := range values {
				slices.Sort(own)
				medians[g] = quantile(own, 0.5)
			}
			if d := differenceIn(groups, values); d.share > best && medians[d.highest] > medians[d.lowest] {
				best, found.Channel = d.share, source
				found.Words = fmt.Sprintf("They differ most in %s%s, whatever the timing: typically %s in cluster %d and %s in cluster %d. The clusters account for %.0f%% of its variance.",
					traits[j].name, ofChannel(preparation, source), numberText(medians[d.highest], 3), groups[d.highest].number,
					numberText(medians[d.lowest], 3), groups[d.lowest].number, 100*d.share)
			}
		}
	}
	return found
}
