package read

import (
	"math"

	"github.com/curvesweep/curvesweep/internal/curves"
)

// orientation tells from the values which way the curves of a matrix run: Rows, Columns, or
// neither clearly. Along a curve, neighbours are much more alike than distant points. Across
// curves they hardly are. The smaller margin is, the clearer the difference must be.
func orientation(matrix [][]float64, margin float64) curves.Layout {
	if len(matrix) < 4 || len(matrix[0]) < 4 {
		return ""
	}
	switch along, down := roughness(matrix), roughness(transpose(matrix)); {
	case along < margin*down:
		return curves.Rows
	case down < margin*along:
		return curves.Columns
	}
	return ""
}

const (
	// enoughToChoose is the margin for a choice where nothing else speaks, and enoughToDoubt the
	// one for questioning what the names say.
	enoughToChoose = 0.75
	enoughToDoubt  = 0.6
)

// roughness is the mean step between neighbours in a row, over that between distant points.
func roughness(matrix [][]float64) float64 {
	var near, far float64
	for _, row := range matrix {
		for j := 1; j < len(row); j++ {
			step := math.Abs(row[j] - row[j-1])
			leap := (math.Abs(row[j]-row[(j+len(row)/2)%len(row)]) + math.Abs(row[j]-row[(j+len(row)/3+1)%len(row)])) / 2
			if !math.IsNaN(step + leap) {
				near, far = near+step, far+leap
			}
		}
	}
	return near / far
}

func transpose(matrix [][]float64) [][]float64 {
	if len(matrix) == 0 {
		return nil
	}
	turned := make([][]float64, len(matrix[0]))
	for _, row := range matrix {
		for j, x := range row {
			turned[j] = append(turned[j], x)
		}
	}
	return turned
}
