package read

import (
	"cmp"
	"fmt"
	"io"
	"strconv"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/read/arff"
	"github.com/curvesweep/curvesweep/internal/curves/read/limit"
	"github.com/curvesweep/curvesweep/internal/curves/read/notation"
	"github.com/curvesweep/curvesweep/internal/curves/read/npy"
	"github.com/curvesweep/curvesweep/internal/curves/read/parquet"
	"github.com/curvesweep/curvesweep/internal/curves/read/text"
)

// readParquet keeps the types: a column of text is no column of values, even if it holds "007".
func (in *input) readParquet(source, stream io.Reader) (*part, error) {
	file, size, err := randomAccess(source, stream)
	if err != nil {
		return nil, err
	}
	rows, err := parquet.Open(file, size)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	in.lineWord = "row"
	in.note("Parquet")
	if len(rows.Nested) > 0 {
		in.warn("left out the nested column %s", notation.Quote(rows.Nested[0]))
	}
	p, err := in.readTable(rows, form{headed: curves.WithHeader, typed: true, textual: rows.Textual})
	if err != nil && len(rows.Nested) > 0 {
		return nil, fmt.Errorf("%w. The column %s holds lists or records, which are not read: explode it to one value a row", in.located(err), notation.Quote(rows.Nested[0]))
	}
	return p, err
}

func (in *input) readNumPy(stream io.Reader) (*part, error) {
	array, err := npy.Read(stream)
	if err != nil {
		return nil, err
	}
	in.lineWord = "row"
	in.note("NumPy")
	if len(array.Shape) == 3 {
		return in.readCube(array)
	}
	f := form{headed: cmp.Or(in.options.Header, curves.NoHeader), typed: true}
	if len(array.Shape) == 2 && array.Shape[1] > 3 {
		f.layout = curves.Rows
	}
	return in.readTable(array, f)
}

// readCube takes an array of curves × channels × points. Libraries differ on the order of the last
// two, so the shorter counts as the channels.
func (in *input) readCube(array *npy.Array) (*part, error) {
	count, channels, points := array.Shape[0], min(array.Shape[1], array.Shape[2]), max(array.Shape[1], array.Shape[2])
	if channels > limit.Channels {
		return nil, in.errorf("more than the limit of %d channels: keep fewer", limit.Channels)
	}
	if err := cmp.Or(limit.CheckPoints(points), limit.CheckSize(count*channels, 0)); err != nil {
		return nil, err
	}
	order, at := "curves × channels × points", func(i, c, j int) float64 { return array.At(i, c, j) }
	if array.Shape[1] > array.Shape[2] {
		order, at = "curves × points × channels", func(i, c, j int) float64 { return array.At(i, j, c) }
	}
	p := &part{input: in, layout: "an array of " + order, numbered: true, Set: curves.Set{Channels: make([]curves.Channel, channels)}}
	var store curveStore
	numbers, args, values := notation.NewNumbers(in.options.Missing), positions(points), make([]float64, points)
	for i := range count {
		p.IDs = append(p.IDs, strconv.Itoa(i+1))
		for c := range p.Channels {
			for j := range values {
				var err error
				if values[j], err = numbers.Value(strconv.FormatFloat(at(i, c, j), 'g', -1, 64)); err != nil {
					return nil, in.errorAt(i+1, 0, "%w", err)
				}
			}
			p.Channels[c].Curves = append(p.Channels[c].Curves, store.keep(args, values))
		}
	}
	for c := range p.Channels {
		p.Channels[c].Name, p.Channels[c].Source = "dim"+strconv.Itoa(c+1), in.name
	}
	return p.finishWide(timeAxis{Axis: curves.Axis{Kind: curves.Positions}}, args)
}

func (in *input) readARFF(lines *text.Lines) (*part, error) {
	rows, err := arff.Open(lines)
	if err != nil {
		return nil, err
	}
	in.note("ARFF")
	return in.readTable(rows, form{headed: curves.WithHeader, typed: true, textual: rows.Textual, class: rows.Class})
}
