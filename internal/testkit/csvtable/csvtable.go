// Package csvtable reads the programs' own CSV output by column name, for tests and tools.
package csvtable

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"
)

// Row is a line, by column name.
type Row map[string]string

// Number is the column's value, or NaN if it is not a number.
func (r Row) Number(column string) float64 {
	v, err := strconv.ParseFloat(r[column], 64)
	if err != nil {
		return math.NaN()
	}
	return v
}

// Table is the lines below a header.
type Table []Row

// Column lists each row's value.
func (t Table) Column(name string) []string {
	values := make([]string, len(t))
	for i, row := range t {
		values[i] = row[name]
	}
	return values
}

// Parse reads text whose first line is a header.
func Parse(text string) (Table, error) {
	records, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil {
		return nil, err
	}
	var table Table
	for i := 1; i < len(records); i++ {
		row := Row{}
		for j, name := range records[0] {
			row[name] = records[i][j]
		}
		table = append(table, row)
	}
	return table, nil
}

// Read parses a file.
func Read(path string) (Table, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	table, err := Parse(string(text))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return table, nil
}
