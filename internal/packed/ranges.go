package packed

import (
	"encoding/binary"
	"io"

	"github.com/curvesweep/curvesweep/pkg/fit"
)

// DataSize is the bytes that WriteData writes for n curves of p coordinates.
func DataSize(n, p int) int64 { return dataHeaderSize + int64(n)*int64(p)*floatSize }

// DataReader gives any range of what WriteData writes, without a copy of the whole.
func DataReader(d *fit.Data) *io.SectionReader {
	return io.NewSectionReader(dataRanges{d}, 0, DataSize(d.Dims()))
}

// dataRanges relies on its SectionReader to keep within the data.
type dataRanges struct{ data *fit.Data }

func (r dataRanges) ReadAt(b []byte, offset int64) (filled int, err error) {
	n, p := r.data.Dims()
	raw := binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(nil, uint32(n)), uint32(p))
	if offset < dataHeaderSize {
		filled = copy(b, raw[offset:])
	}
	var row []float64
	for rowSize := int64(p) * floatSize; filled < len(b); {
		at := offset + int64(filled) - dataHeaderSize
		row = r.data.Row(int(at/rowSize), row)
		raw = appendFloats(raw[:0], row...)
		filled += copy(b[filled:], raw[at%rowSize:])
	}
	return filled, nil
}
