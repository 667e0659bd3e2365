package packed

import (
	"bufio"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"io"

	"github.com/curvesweep/curvesweep/pkg/fit"
)

const (
	dataHeaderSize = 8
	bufferSize     = 64 << 10
)

// WriteData writes n and p as uint32s, then the coordinates row by row.
func WriteData(w io.Writer, d *fit.Data) error {
	n, p := d.Dims()
	b := make([]byte, 0, bufferSize)
	b = binary.LittleEndian.AppendUint32(b, uint32(n))
	b = binary.LittleEndian.AppendUint32(b, uint32(p))
	var row []float64
	for i := range n {
		row = d.Row(i, row)
		b = appendFloats(b, row...)
		if len(b)+p*floatSize > bufferSize || i == n-1 {
			if _, err := w.Write(b); err != nil {
				return err
			}
			b = b[:0]
		}
	}
	return nil
}

// HashData names coordinates by their content: the SHA-256 of what WriteData writes.
func HashData(d *fit.Data) string {
	sum := sha256.New()
	_ = WriteData(sum, d) // a hash never fails to write
	return hex.EncodeToString(sum.Sum(nil))
}

// ReadData reads the size bytes that WriteData wrote, and refuses them unless they have this hash.
func ReadData(r io.Reader, size int64, hash string) (*fit.Data, error) {
	sum := sha256.New()
	buffered := bufio.NewReaderSize(io.TeeReader(io.LimitReader(r, size), sum), bufferSize)
	var header [dataHeaderSize]byte
	if _, err := io.ReadFull(buffered, header[:]); err != nil {
		return nil, fmt.Errorf("reading the coordinates: %w", err)
	}
	n, p := binary.LittleEndian.Uint32(header[:]), binary.LittleEndian.Uint32(header[4:])
	if floats := uint64(n) * uint64(p); floats == 0 || size%floatSize != 0 || floats != uint64(size-dataHeaderSize)/floatSize {
		return nil, fmt.Errorf("%d bytes cannot hold %d × %d coordinates", size, n, p)
	}
	var readErr error
	raw := make([]byte, int(p)*floatSize)
	d, err := fit.NewData(int(n), int(p), func(_ int, row []float64) {
		if readErr == nil {
			_, readErr = io.ReadFull(buffered, raw)
			readFloats(row, raw)
		}
	})
	if err := errors.Join(readErr, err); err != nil {
		return nil, fmt.Errorf("reading the coordinates: %w", err)
	}
	if hex.EncodeToString(sum.Sum(nil)) != hash {
		return nil, errors.New("the coordinates do not match their hash")
	}
	return d, nil
}
