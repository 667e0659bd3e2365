package workdir

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"math"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/pkg/store"
)

// The points are stored channel by channel, and curve by curve. A curve is a varint, which is its
// number of points or sameArgs, then any arguments, then its values, as little-endian float64s.
const sameArgs = -1

// savePoints stores the raw points, unless an earlier run has.
func (d *Dir) savePoints(channels []curves.Channel) error {
	if err := d.Store.Points(nil); channels == nil || !errors.Is(err, store.ErrNotFound) {
		return err
	}
	return d.Store.SetPoints(func(w io.Writer) error {
		var b []byte
		for _, channel := range channels {
			for i, curve := range channel.Curves {
				if i > 0 && curves.SameArgs(curve.Args, channel.Curves[i-1].Args) {
					b = binary.AppendVarint(b[:0], sameArgs)
				} else {
					b = appendFloats(binary.AppendVarint(b[:0], int64(len(curve.Args))), curve.Args)
				}
				b = appendFloats(b, curve.Values)
				if _, err := w.Write(b); err != nil {
					return err
				}
			}
		}
		return nil
	})
}

func appendFloats(b []byte, values []float64) []byte {
	for _, v := range values {
		b = binary.LittleEndian.AppendUint64(b, math.Float64bits(v))
	}
	return b
}

// points loads the raw points of so many curves. They are nil if the store has none.
func (d *Dir) points(count int) (channels []curves.Channel, err error) {
	err = d.Store.Points(func(r io.Reader, size int64) error {
		in := pointReader{Reader: bufio.NewReader(r), most: size / 8}
		for _, channel := range d.Setup.About.Preparation.Channels {
			list := make([]curves.Curve, count)
			var args []float64
			for i := 0; i < count && in.err == nil; i++ {
				var length int64
				if length, in.err = binary.ReadVarint(in); length != sameArgs {
					args = in.floats(length)
				}
				list[i] = curves.Curve{Args: args, Values: in.floats(int64(len(args)))}
			}
			channels = append(channels, curves.Channel{Name: channel.Name, Curves: list})
		}
		return in.err
	})
	if errors.Is(err, store.ErrNotFound) {
		return nil, nil
	}
	return channels, err
}

// A pointReader keeps its first error.
type pointReader struct {
	*bufio.Reader
	// most is how many numbers the stream could hold.
	most int64
	raw  []byte
	err  error
}

func (r *pointReader) floats(count int64) []float64 {
	if r.err == nil && (count < 0 || count > r.most) {
		r.err = errors.New("a curve has an impossible number of points")
	}
	if r.err != nil {
		return nil
	}
	r.raw = append(r.raw[:0], make([]byte, 8*count)...)
	_, r.err = io.ReadFull(r, r.raw)
	values := make([]float64, count)
	for i := range values {
		values[i] = math.Float64frombits(binary.LittleEndian.Uint64(r.raw[8*i:]))
	}
	return values
}
