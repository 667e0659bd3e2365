package store

import (
	"database/sql"
	"fmt"
	"strings"

	"github.com/curvesweep/curvesweep/pkg/task"
)

// A Series names the numbered fits of one recipe, by a hash of all that they depend on.
type Series [16]byte

// A Record is the outcome of consecutive fits of a series.
type Record struct {
	Series Series
	First  int
	// Cell and Move describe the series for people who query the file. They are not read back.
	Cell task.Cell
	Move task.Move
	// Sample is empty for fits of the user's curves, and otherwise names a kind of simulated or resampled ones.
	Sample string
	// Kernel names the code path that gave the outcomes.
	Kernel   string
	Outcomes task.Outcomes
	// GivenUp, unless empty, is why the one fit numbered First has no outcome.
	GivenUp string
	// Modelled is true if the store holds the model of the best outcome.
	Modelled bool
	// Model is that model, packed, in a record to be committed. [Store.Model] reads it back.
	Model []byte
}

// Count is the number of fits that the record covers.
func (r *Record) Count() int {
	if r.GivenUp != "" {
		return 1
	}
	return len(r.Outcomes)
}

func (r *Record) checksum(outcomes []byte) int64 {
	numbers := []int{r.First, 0}
	if r.Modelled {
		numbers[1] = 1
	}
	return checksum(numbers, r.Series[:], []byte(r.Kernel), []byte(r.GivenUp), outcomes)
}

// Commit stores all the records or none. They must not overlap those that are stored.
func (s *Store) Commit(records []Record) error {
	return s.transact(func() error {
		for i := range records {
			if err := s.insert(&records[i]); err != nil {
				return err
			}
		}
		return nil
	})
}

func (s *Store) insert(r *Record) error {
	outcomes := formatOutcomes(r.Outcomes)
	c := r.Cell
	table, row := "batches", []any{r.Series[:], r.First, r.Count(), c.K, c.Alpha, c.D1, c.D2, c.Q.String(), string(r.Move),
		r.Kernel, r.GivenUp, r.Modelled, r.checksum(outcomes), string(outcomes)}
	// The columns of batches cannot tell any other setting from a plain one.
	if r.Sample != "" || c.Setting != (task.Setting{K: c.K, Alpha: c.Alpha, D1: c.D1, D2: c.D2}) {
		table, row = "other_batches", append(row, c.Name(), c.View.String(), c.Family.String(), r.Sample)
	}
	err := s.exec("INSERT INTO "+table+" VALUES (?"+strings.Repeat(", ?", len(row)-1)+")", row...)
	if err != nil || r.Model == nil {
		return err
	}
	number := r.First + r.Outcomes.Best()
	return s.exec("INSERT OR REPLACE INTO models VALUES (?, ?, ?, ?)", r.Series[:], number, checksum([]int{number}, r.Series[:], r.Model), r.Model)
}

// Records calls visit on each record of a series that starts below the number end, in order.
// visit must not use the store.
func (s *Store) Records(series Series, end int, visit func(*Record)) error {
	return s.read(series, visit, "series = ?1 AND first < ?2", "first", end)
}

func (s *Store) read(series Series, visit func(*Record), where, order string, number int) error {
	const columns = "SELECT first, kernel, given_up, modelled, checksum, outcomes, "
	query := columns + "'' FROM batches WHERE " + where
	if s.version > 1 {
		query += " UNION ALL " + columns + "sample FROM other_batches WHERE " + where
	}
	return s.each(func(rows *sql.Rows) error {
		r := Record{Series: series}
		var outcomes []byte
		var sum int64
		if err := s.scan(rows, &r.First, &r.Kernel, &r.GivenUp, &r.Modelled, &sum, &outcomes, &r.Sample); err != nil {
			return err
		}
		var err error
		if r.Outcomes, err = parseOutcomes(outcomes); err != nil || sum != r.checksum(outcomes) {
			return s.damaged(fmt.Sprintf("a batch of series %X has changed", series))
		}
		visit(&r)
		return nil
	}, query+" ORDER BY "+order, series[:], number)
}

// Model returns the packed model of a fit that a record says is modelled.
func (s *Store) Model(series Series, number int) ([]byte, error) {
	var model []byte
	var sum int64
	err := s.each(func(rows *sql.Rows) error { return s.scan(rows, &model, &sum) },
		"SELECT model, checksum FROM models WHERE series = ? AND number = ?", series[:], number)
	if err == nil && (model == nil || sum != checksum([]int{number}, series[:], model)) {
		return nil, s.damaged(fmt.Sprintf("a model of series %X is missing or has changed", series))
	}
	return model, err
}

// Forget removes one fit of a series of this cell and move, so that it can be run again.
func (s *Store) Forget(series Series, cell task.Cell, move task.Move, number int) error {
	return s.transact(func() error {
		var old Record
		err := s.read(series, func(r *Record) { old = *r }, "series = ?1 AND first <= ?2", "first DESC LIMIT 1", number)
		at := number - old.First
		if err != nil || at >= len(old.Outcomes) {
			return err
		}
		if err := s.deleteBatches("series = ? AND first = ?", series[:], old.First); err != nil {
			return err
		}
		best := old.Outcomes.Best()
		for _, rest := range [][2]int{{0, at}, {at + 1, len(old.Outcomes)}} {
			if from, to := rest[0], rest[1]; from < to {
				err := s.insert(&Record{
					Series: series, First: old.First + from, Cell: cell, Move: move, Sample: old.Sample, Kernel: old.Kernel,
					Outcomes: old.Outcomes[from:to], Modelled: old.Modelled && from <= best && best < to,
				})
				if err != nil {
					return err
				}
			}
		}
		return nil
	})
}

// Blank reports whether the store holds no fit.
func (s *Store) Blank() (bool, error) {
	blank := true
	err := s.each(func(*sql.Rows) error { blank = false; return nil }, "SELECT 1 FROM batches UNION ALL SELECT 1 FROM other_batches LIMIT 1")
	return blank, err
}

// ForgetGivenUp removes the fits that were given up, so that they are tried again.
func (s *Store) ForgetGivenUp() error {
	return s.deleteBatches("given_up <> ''")
}

func (s *Store) deleteBatches(where string, args ...any) error {
	if err := s.exec("DELETE FROM batches WHERE "+where, args...); err != nil {
		return err
	}
	return s.exec("DELETE FROM other_batches WHERE "+where, args...)
}
