package store

import (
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
		written, err := s.writeParts("coordinates", func(w io.Writer) error { return packed.WriteData(w, data) })
		if err != nil {
			return err
		}
		return coordinatesNote.Write(s, written)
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
	data, err := packed.ReadData(&partReader{store: s, table: "coordinates"}, want.Count, want.Hash)
	if err != nil {
		return nil, s.damaged(err.Error())
	}
	return data, nil
}
