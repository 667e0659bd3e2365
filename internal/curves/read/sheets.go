package read

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves/read/notation"
	"github.com/curvesweep/curvesweep/internal/curves/read/xlsx"
)

func (in *input) readWorkbook(book *xlsx.Workbook) (*part, error) {
	in.lineWord = "row"
	entry, err := in.pickSheet(book)
	if err != nil {
		return nil, err
	}
	sheet, err := book.OpenSheet(entry, in.options)
	if err != nil {
		return nil, err
	}
	defer sheet.Close()
	in.note("sheet %s", notation.Quote(entry.Name))
	p, err := in.readBlocks(sheet, form{})
	if err != nil && in.options.Sheet == "" && len(book.Sheets) > 1 {
		others := slices.DeleteFunc(slices.Clone(book.Sheets[:min(len(book.Sheets), 20)]), func(other xlsx.SheetEntry) bool {
			return other == entry || !in.holdsTable(book, other)
		})
		if len(others) > 0 {
			return nil, fmt.Errorf("%w. That is in the sheet %s: for another, set --sheet, as in --sheet %q", in.located(err), notation.Quote(entry.Name), others[0].Name)
		}
	}
	return p, err
}

// pickSheet gives the sheet that the user named, or else the first visible one with a table of numbers.
func (in *input) pickSheet(b *xlsx.Workbook) (xlsx.SheetEntry, error) {
	var names []string
	for i, entry := range b.Sheets {
		if wanted := cmp.Or(in.options.Sheet, in.trained.Sheet); wanted != "" && strings.EqualFold(entry.Name, wanted) {
			return entry, nil
		} else if i < 20 {
			names = append(names, notation.Quote(entry.Name))
		}
	}
	if number := notation.DigitsValue(in.options.Sheet, 1, 4); number >= 1 && number <= len(b.Sheets) {
		return b.Sheets[number-1], nil
	}
	if in.options.Sheet != "" || len(b.Sheets) == 0 {
		return xlsx.SheetEntry{}, in.errorf("there is no sheet %s: set --sheet to one of [%s]", notation.Quote(in.options.Sheet), strings.Join(names, ", "))
	}
	tables := slices.DeleteFunc(slices.Clone(b.Sheets[:min(len(b.Sheets), 100)]), func(entry xlsx.SheetEntry) bool {
		return len(b.Sheets) > 1 && (strings.HasSuffix(strings.ToLower(entry.State), "hidden") || !in.holdsTable(b, entry))
	})
	if len(tables) > 1 {
		in.warn("read the sheet %s only, and %s has numbers too: set --sheet to choose", notation.Quote(tables[0].Name), notation.Quote(tables[1].Name))
	}
	return append(tables, b.Sheets[0])[0], nil
}

// holdsTable looks for several numbers in a sheet's first rows. A damaged sheet counts, so that
// reading it reports the damage.
func (in *input) holdsTable(b *xlsx.Workbook, entry xlsx.SheetEntry) bool {
	sheet, err := b.OpenSheet(entry, in.options)
	if err != nil {
		return true
	}
	defer sheet.Close()
	for rows, numbers := 0, 0; rows < 200; rows++ {
		r, err := sheet.Next()
		if numbers += r.Count(notation.Number); err != nil || numbers >= 8 {
			return !errors.Is(err, io.EOF)
		}
	}
	return false
}
