// Package limit has the sizes past which a file is refused.
package limit

import (
	"fmt"
	"io"

	"github.com/curvesweep/curvesweep/internal/curves"
)

// The limits that docs/input.md states.
const (
	LineBytes = 32 << 20
	Columns   = 2_000_000
	Curves    = 20_000_000 // each channel of a curve counts
	Values    = 500_000_000
	Channels  = 1000
	Files     = 100_000 // in a folder
	Blocks    = 10_000  // in a file
	// HeldBytes is for a format that cannot be streamed, when it is not a file of its own.
	HeldBytes = 256 << 20

	// Packed data may unpack to FreeUnpack bytes whatever its ratio, and beyond that to
	// UnpackRatio times its packed size. Tables of numbers pack about 3 to 20 times.
	FreeUnpack    = 16 << 20
	UnpackRatio   = 200
	StreamBytes   = 16 << 30
	WorkbookBytes = 1 << 30
)

// CheckSize refuses more curves or values than the limits allow.
func CheckSize(curves, values int) error {
	switch {
	case curves > Curves:
		return fmt.Errorf("more than the limit of %d curves: cluster a sample, and assign the rest in parts with predict", Curves)
	case values > Values:
		return fmt.Errorf("more than the limit of %d values: use fewer curves or points", Values)
	}
	return nil
}

// CheckPoints refuses too long a curve.
func CheckPoints(points int) error {
	if points > curves.MaxPoints {
		return fmt.Errorf("a curve has more than the limit of %d points: thin them, or cut a series with --period", curves.MaxPoints)
	}
	return nil
}

// CheckUnpacked refuses packed data that grows too much.
func CheckUnpacked(unpacked, packed, limit uint64) error {
	switch {
	case unpacked > limit:
		return fmt.Errorf("it unpacks to more than the limit of %d GiB: save it as plain text", limit>>30)
	case unpacked > FreeUnpack && unpacked/UnpackRatio > packed:
		return fmt.Errorf("it unpacks to more than the limit of %d times its size: if that is right, save it as plain text", UnpackRatio)
	}
	return nil
}

// CountingReader counts the bytes that were read.
type CountingReader struct {
	io.Reader
	Count uint64
}

func (c *CountingReader) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.Count += uint64(n)
	return n, err
}

// Unpacked reads what unpack makes of a stream, and fails as soon as that is past the limits.
func Unpacked(stream io.Reader, format string, unpack func(io.Reader) (io.Reader, error)) (io.Reader, error) {
	g := &unpackGuard{packed: &CountingReader{Reader: stream}, format: format}
	var err error
	if g.unpacked.Reader, err = unpack(g.packed); err != nil {
		return nil, g.damaged(err)
	}
	return g, nil
}

func (g *unpackGuard) damaged(err error) error {
	return fmt.Errorf("the %s data is damaged or cut short (%w): fetch or pack it again", g.format, err)
}

type unpackGuard struct {
	unpacked CountingReader
	packed   *CountingReader
	format   string
}

func (g *unpackGuard) Read(p []byte) (int, error) {
	if err := CheckUnpacked(g.unpacked.Count, g.packed.Count, StreamBytes); err != nil {
		return 0, err
	}
	n, err := g.unpacked.Read(p)
	if err != nil && err != io.EOF { //nolint:errorlint // io.Reader promises the bare io.EOF
		err = g.damaged(err)
	}
	return n, err
}
