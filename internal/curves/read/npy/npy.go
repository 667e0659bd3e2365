// Package npy reads an array of numbers in NumPy's .npy format, versions 1 to 3, as rows of text.
package npy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves/read/limit"
	"github.com/curvesweep/curvesweep/internal/curves/read/tabular"
)

// Magic starts every such file.
const Magic = "\x93NUMPY"

// maxHeader is far above the header of any array of plain numbers.
const maxHeader = 1 << 16

// An Array has one to three dimensions. A vector is read as a column.
type Array struct {
	Shape []int

	kind    byte
	size    int
	order   binary.ByteOrder
	fortran bool
	data    []byte
	row     tabular.Row
}

var (
	typeEntry  = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([<>|=])(f[248]|[iu][1248]|b1)['"]`)
	orderEntry = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapeEntry = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([\d\s,L]*)\)`)

	errDamaged = errors.New("the NumPy file is damaged or cut short: save it again")
)

// Read takes the whole array into memory, since one in Fortran order has no row before its end.
func Read(r io.Reader) (*Array, error) {
	header, err := readHeader(r)
	if err != nil {
		return nil, err
	}
	kind, order, shape := typeEntry.FindStringSubmatch(header), orderEntry.FindStringSubmatch(header), shapeEntry.FindStringSubmatch(header)
	if order == nil || shape == nil {
		return nil, errDamaged
	}
	if kind == nil {
		return nil, errors.New("the NumPy array does not hold plain real numbers: save x.astype(float), or save a table with named columns as CSV")
	}
	a := &Array{kind: kind[2][0], size: int(kind[2][1] - '0'), order: binary.LittleEndian, fortran: order[1] == "True"}
	if kind[1] == ">" {
		a.order = binary.BigEndian
	}
	count, err := a.setShape(shape[1])
	if err != nil {
		return nil, err
	}
	// Memory grows with what arrives, and not with what the header promises.
	if a.data, err = io.ReadAll(io.LimitReader(r, int64(count)*int64(a.size))); err != nil {
		return nil, err
	}
	if len(a.data)/a.size < count {
		return nil, errDamaged
	}
	return a, nil
}

func readHeader(r io.Reader) (string, error) {
	start := make([]byte, len(Magic)+2)
	if _, err := io.ReadFull(r, start); err != nil {
		return "", errDamaged
	}
	length := make([]byte, 4)
	field := length
	if start[len(Magic)] == 1 {
		field = length[:2]
	}
	if _, err := io.ReadFull(r, field); err != nil {
		return "", errDamaged
	}
	size := binary.LittleEndian.Uint32(length)
	if size > maxHeader {
		return "", fmt.Errorf("the NumPy header is longer than the limit of %d KiB: save a plain array of numbers", maxHeader>>10)
	}
	header := make([]byte, size)
	if _, err := io.ReadFull(r, header); err != nil {
		return "", errDamaged
	}
	return string(header), nil
}

func (a *Array) setShape(list string) (count int, err error) {
	count = 1
	for field := range strings.FieldsFuncSeq(list, func(r rune) bool { return r < '0' || r > '9' }) {
		length, err := strconv.Atoi(field)
		if err != nil || count > 0 && length > limit.Values/count {
			return 0, limit.CheckSize(0, limit.Values+1)
		}
		a.Shape, count = append(a.Shape, length), count*length
	}
	switch {
	case len(a.Shape) == 0 || len(a.Shape) > 3 || count == 0:
		return 0, fmt.Errorf("the NumPy array has the shape (%.40s): save one of curves × points, or of curves × channels × points", list)
	case len(a.Shape) > 1 && a.Shape[len(a.Shape)-1] > limit.Columns:
		return 0, fmt.Errorf("more than the limit of %d columns: save the array with one curve a row", limit.Columns)
	}
	return count, nil
}

// At gives an element by its indices, one for each dimension.
func (a *Array) At(indices ...int) float64 {
	at := 0
	for d := range indices {
		if a.fortran {
			d = len(indices) - 1 - d
		}
		at = at*a.Shape[d] + indices[d]
	}
	var bits uint64
	switch raw := a.data[at*a.size:]; a.size {
	case 1:
		bits = uint64(raw[0])
	case 2:
		bits = uint64(a.order.Uint16(raw))
	case 4:
		bits = uint64(a.order.Uint32(raw))
	default:
		bits = a.order.Uint64(raw)
	}
	switch spare := 64 - 8*a.size; {
	case a.kind == 'i':
		return float64(int64(bits<<spare) >> spare)
	case a.kind != 'f':
		return float64(bits)
	case a.size == 2:
		return halfFloat(bits)
	case a.size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}

// halfFloat decodes IEEE 754's binary16.
func halfFloat(bits uint64) float64 {
	sign, exponent, fraction := 1-2*float64(bits>>15), int(bits>>10&31), float64(bits&1023)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 31:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return math.Inf(int(sign))
	}
	return math.NaN()
}

// Next gives the next row of a vector or a matrix, or io.EOF.
func (a *Array) Next() (tabular.Row, error) {
	i := a.row.Line
	if i == a.Shape[0] {
		return tabular.Row{}, io.EOF
	}
	a.row = tabular.Row{Line: i + 1, Cells: a.row.Cells[:0]}
	if len(a.Shape) == 1 {
		a.row.Cells = append(a.row.Cells, strconv.FormatFloat(a.At(i), 'g', -1, 64))
		return a.row, nil
	}
	for j := range a.Shape[1] {
		a.row.Cells = append(a.row.Cells, strconv.FormatFloat(a.At(i, j), 'g', -1, 64))
	}
	return a.row, nil
}
