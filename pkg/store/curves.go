package store

import (
	"bufio"
	"bytes"
	"database/sql"
	"fmt"
	"io"
	"iter"

	"github.com/curvesweep/curvesweep/internal/packed"
	"github.com/curvesweep/curvesweep/pkg/fit"
)

// A Curve is one curve of the input.
type Curve struct {
	ID, Label string
	// LeftOut is why the curve has no coordinates, or empty.
	LeftOut string
}

func (c Curve) checksum(position int) int64 {
	return checksum([]int{position, len(c.ID), len(c.Label)}, []byte(c.ID+c.Label+c.LeftOut))
}

// extent lets a reader notice missing rows.
type extent struct {
	Count int64  `json:"count"`
	Hash  string `json:"sha256,omitempty"`
}

const (
	curvesNote      Note[extent] = "curves"
	coordinatesNote Note[extent] = "coordinates"
	partSize                     = 1 << 20
)

// SetCurves replaces the list of curves.
func (s *Store) SetCurves(curves iter.Seq[Curve]) error {
	return s.transact(func() error {
		if err := s.exec("DELETE FROM curves"); err != nil {
			return err
		}
		position := 0
		for c := range curves {
			position++
			if err := s.exec("INSERT INTO curves VALUES (?, ?, ?, ?, ?)", position, c.ID, c.Label, c.LeftOut, c.checksum(position)); err != nil {
				return err
			}
		}
		return curvesNote.Write(s, extent{Count: int64(position)})
	})
}

// Curves calls visit on each curve, in input order. visit must not use the store.
func (s *Store) Curves(visit func(Curve)) error {
	want, err := curvesNote.Read(s)
	if err != nil {
		return err
	}
	position := 0
	err = s.each(func(rows *sql.Rows) error {
		var c Curve
		var sum int64
		if err := s.scan(rows, &c.ID, &c.Label, &c.LeftOut, &sum); err != nil {
			return err
		}
		if position++; sum != c.checksum(position) {
			return s.damaged(fmt.Sprintf("curve %d has changed", position))
		}
		visit(c)
		return nil
	}, "SELECT id, label, left_out, checksum FROM curves ORDER BY position")
	if err == nil && int64(position) != want.Count {
		return s.damaged("curves are missing")
	}
	return err
}

// SetCoordinates replaces the coordinates.
func (s *Store) SetCoordinates(data *fit.Data) error {
	return s.transact(func() error {
		if err := s.exec("DELETE FROM coordinates"); err != nil {
			return err
		}
		parts := &partWriter{store: s}
		buffered := bufio.NewWriterSize(parts, partSize)
		if err := packed.WriteData(buffered, data); err != nil {
			return err
		}
		if err := buffered.Flush(); err != nil {
			return err
		}
		return coordinatesNote.Write(s, extent{Count: parts.size, Hash: packed.HashData(data)})
	})
}

// Coordinates returns the coordinates of the curves that were not left out. If those at hand, which
// may be nil, are the same, it returns them and makes no second copy.
func (s *Store) Coordinates(atHand *fit.Data) (*fit.Data, error) {
	want, err := coordinatesNote.Read(s)
	if err != nil {
		return nil, err
	}
	if atHand != nil && packed.HashData(atHand) == want.Hash {
		return atHand, nil
	}
	data, err := packed.ReadData(&partReader{store: s}, want.Count, want.Hash)
	if err != nil {
		return nil, s.damaged(err.Error())
	}
	return data, nil
}

type partWriter struct {
	store *Store
	parts int
	size  int64
}

func (w *partWriter) Write(b []byte) (int, error) {
	w.parts++
	w.size += int64(len(b))
	return len(b), w.store.exec("INSERT INTO coordinates VALUES (?, ?)", w.parts, b)
}

type partReader struct {
	store *Store
	parts int
	rest  bytes.Reader
}

func (r *partReader) Read(b []byte) (int, error) {
	if r.rest.Len() == 0 {
		r.parts++
		var part []byte
		err := r.store.each(func(rows *sql.Rows) error { return rows.Scan(&part) }, "SELECT bytes FROM coordinates WHERE part = ?", r.parts)
		if err != nil {
			return 0, err
		}
		if len(part) == 0 {
			return 0, io.EOF
		}
		r.rest.Reset(part)
	}
	return r.rest.Read(b)
}
