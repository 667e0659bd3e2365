package testenv

import (
	"math"
	"path/filepath"
	"testing"

	"github.com/curvesweep/curvesweep/internal/testkit/csvtable"
)

// ParseCSV requires text to be a table with a header and some rows.
func ParseCSV(tb testing.TB, text string) csvtable.Table {
	tb.Helper()
	table, err := csvtable.Parse(text)
	if err != nil || len(table) == 0 {
		tb.Fatalf("no rows (%v) in %.200q", err, text)
	}
	return table
}

// ReadCSV requires the same of a file.
func ReadCSV(tb testing.TB, path ...string) csvtable.Table {
	tb.Helper()
	table, err := csvtable.Read(filepath.Join(path...))
	if err != nil || len(table) == 0 {
		tb.Fatalf("no rows (%v) in %s", err, filepath.Join(path...))
	}
	return table
}

// Number requires a column to hold one, since a NaN would pass any test of the form "not below".
func Number(tb testing.TB, row csvtable.Row, column string) float64 {
	tb.Helper()
	value := row.Number(column)
	if math.IsNaN(value) {
		tb.Fatalf("%s is not a number in %v", column, row)
	}
	return value
}
