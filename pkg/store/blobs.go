package store

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"database/sql"
	"encoding/hex"
	"io"
)

const (
	partSize = 1 << 20

	pointsNote Note[extent] = "points"
)

// SetPoints replaces the curves' raw points with the bytes that write gives.
func (s *Store) SetPoints(write func(io.Writer) error) error {
	// Each part is committed by itself, since one transaction would put them all in the log first.
	// The note comes last, so a store that has it has them all.
	for _, statement := range []string{"DELETE FROM notes WHERE name = 'points'", "DELETE FROM points"} {
		if err := s.exec(statement); err != nil {
			return err
		}
	}
	written, err := s.writeParts("points", write)
	if err != nil {
		return err
	}
	return pointsNote.Write(s, written)
}

// Points gives read the bytes from [Store.SetPoints], or returns [ErrNotFound]. With a nil read it
// only tells whether they are there.
func (s *Store) Points(read func(r io.Reader, size int64) error) error {
	want, err := pointsNote.Read(s)
	if err != nil || read == nil {
		return err
	}
	sum := sha256.New()
	if err := read(io.TeeReader(&partReader{store: s, table: "points"}, sum), want.Count); err != nil {
		return s.damaged(err.Error())
	}
	if hex.EncodeToString(sum.Sum(nil)) != want.Hash {
		return s.damaged("the curves' points have changed")
	}
	return nil
}

// writeParts adds a stream of bytes to a table of numbered parts.
func (s *Store) writeParts(table string, write func(io.Writer) error) (extent, error) {
	parts, sum := &partWriter{store: s, table: table}, sha256.New()
	buffered := bufio.NewWriterSize(io.MultiWriter(parts, sum), partSize)
	err := write(buffered)
	if err == nil {
		err = buffered.Flush()
	}
	return extent{Count: parts.size, Hash: hex.EncodeToString(sum.Sum(nil))}, err
}

type partWriter struct {
	store *Store
	table string
	parts int
	size  int64
}

func (w *partWriter) Write(b []byte) (int, error) {
	w.parts++
	w.size += int64(len(b))
	return len(b), w.store.exec("INSERT INTO "+w.table+" VALUES (?, ?)", w.parts, b)
}

type partReader struct {
	store *Store
	table string
	parts int
	rest  bytes.Reader
}

func (r *partReader) Read(b []byte) (int, error) {
	if r.rest.Len() == 0 {
		r.parts++
		var part []byte
		err := r.store.each(func(rows *sql.Rows) error { return rows.Scan(&part) }, "SELECT bytes FROM "+r.table+" WHERE part = ?", r.parts)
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
