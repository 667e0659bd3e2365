package read

import (
	"fmt"
	"io"

	"github.com/curvesweep/curvesweep/internal/curves"
)

// The limits that docs/input.md states.
const (
	maxLineBytes = 32 << 20
	maxColumns   = 2_000_000
	maxCurves    = 20_000_000 // each channel of a curve counts
	maxValues    = 500_000_000
	maxChannels  = 1000

	// Packed data may unpack to freeUnpack bytes whatever its ratio, and beyond that to
	// maxUnpackRatio times its packed size. Tables of numbers pack about 3 to 20 times.
	freeUnpack       = 16 << 20
	maxUnpackRatio   = 200
	maxGzipBytes     = 16 << 30
	maxWorkbookBytes = 1 << 30
)

// checkSize refuses more curves or values than the limits allow.
func checkSize(curves, values int) error {
	switch {
	case curves > maxCurves:
		return fmt.Errorf("more than the limit of %d curves: cluster a sample, and assign the rest in parts with predict", maxCurves)
	case values > maxValues:
		return fmt.Errorf("more than the limit of %d values: use fewer curves or points", maxValues)
	}
	return nil
}

func checkPoints(points int) error {
	if points > curves.MaxPoints {
		return fmt.Errorf("a curve has more than the limit of %d points: thin them, or cut a series with --period", curves.MaxPoints)
	}
	return nil
}

func checkUnpacked(unpacked, packed, limit uint64) error {
	switch {
	case unpacked > limit:
		return fmt.Errorf("it unpacks to more than the limit of %d GiB: save it as plain text", limit>>30)
	case unpacked > freeUnpack && unpacked/maxUnpackRatio > packed:
		return fmt.Errorf("it unpacks to more than the limit of %d times its size: if that is right, save it as plain text", maxUnpackRatio)
	}
	return nil
}

type countingReader struct {
	io.Reader
	count uint64
}

func (c *countingReader) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.count += uint64(n)
	return n, err
}

// unpackGuard stops a gzip stream as soon as it is past the limits.
type unpackGuard struct {
	unpacked countingReader
	packed   *countingReader
}

func (g *unpackGuard) Read(p []byte) (int, error) {
	if err := checkUnpacked(g.unpacked.count, g.packed.count, maxGzipBytes); err != nil {
		return 0, err
	}
	n, err := g.unpacked.Read(p)
	if err != nil && err != io.EOF { //nolint:errorlint // io.Reader promises the bare io.EOF
		err = fmt.Errorf("the gzip data is damaged or cut short (%w): fetch or pack it again", err)
	}
	return n, err
}
