package inspect

import (
	"encoding/csv"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/sys/csvcell"
	"github.com/curvesweep/curvesweep/internal/sys/usage"
)

// maxCells keeps curves on arguments of their own from filling a disk with empty cells.
const maxCells = 1 << 31

// WriteCSV writes one curve a row, with a column for each argument that any curve has. Several
// channels stand side by side, as hip_0, hip_1, knee_0, knee_1.
func WriteCSV(w io.Writer, set *curves.Set) error {
	grid := allArguments(set)
	if cells := int64(len(grid)) * int64(len(set.Channels)) * int64(len(set.IDs)); cells > maxCells {
		return usage.Errorf("the curves have %d different arguments, so a wide table would have %d cells: round the arguments, or keep the long layout", len(grid), cells)
	}
	cells := []string{"id"}
	if set.Labels != nil {
		cells = append(cells, "label")
	}
	for _, channel := range set.Channels {
		prefix := ""
		if len(set.Channels) > 1 {
			prefix = csvcell.Defuse(channel.Name) + "_"
		}
		for _, arg := range grid {
			cells = append(cells, prefix+set.Axis.Format(arg))
		}
	}
	out := csv.NewWriter(w)
	_ = out.Write(cells) // Error reports it
	for row, id := range set.IDs {
		if cells = append(cells[:0], csvcell.Defuse(id)); set.Labels != nil {
			cells = append(cells, csvcell.Defuse(set.Labels[row]))
		}
		for _, channel := range set.Channels {
			cells = appendValues(cells, channel.Curves[row], grid)
		}
		if err := out.Write(cells); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

func allArguments(set *curves.Set) []float64 {
	seen := map[float64]bool{}
	var last []float64
	for _, channel := range set.Channels {
		for _, curve := range channel.Curves {
			if !curves.SameArgs(curve.Args, last) {
				for _, arg := range curve.Args {
					seen[arg] = true
				}
			}
			last = curve.Args
		}
	}
	return slices.Sorted(maps.Keys(seen))
}

func appendValues(cells []string, curve curves.Curve, grid []float64) []string {
	next := 0
	for _, arg := range grid {
		cell := ""
		if next < len(curve.Args) && curve.Args[next] == arg {
			cell = formatValue(curve.Values[next])
			next++
		}
		cells = append(cells, cell)
	}
	return cells
}

func formatValue(x float64) string {
	if size := math.Abs(x); size >= 1e-4 && size < 1e15 {
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}
