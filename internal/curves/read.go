package curves

import (
	"encoding/csv"
	"fmt"
	"io"
	"os"
	"strconv"

	"github.com/curvesweep/curvesweep/internal/usage"
)

// Read reads the files, of which "-" is stdin.
func Read(paths []string, stdin io.Reader, o Options) (*Set, error) {
	set := &Set{Reading: o, Period: o.Period.count}
	for _, path := range paths {
		in := stdin
		if path != "-" {
			file, err := os.Open(path)
			if err != nil {
				return nil, usage.Errorf("%w", err)
			}
			defer file.Close()
			in = file
		}
		rows, err := csv.NewReader(in).ReadAll()
		if err != nil || len(rows) < 2 || len(rows[0]) < 3 {
			return nil, usage.Errorf("%s is not a wide CSV", path)
		}
		first := 1
		if rows[0][1] == "label" {
			first = 2
		}
		channel := Channel{Name: path, Source: path}
		set.IDs, set.Labels = nil, nil
		for line, row := range rows[1:] {
			var curve Curve
			for j := first; j < len(row); j++ {
				arg, err1 := strconv.ParseFloat(rows[0][j], 64)
				value, err2 := strconv.ParseFloat(row[j], 64)
				if row[j] == "" {
					continue
				}
				if err1 != nil || err2 != nil {
					return nil, usage.Errorf("%s, line %d, column %d: not a number", path, line+2, j+1)
				}
				curve.Args, curve.Values = append(curve.Args, arg), append(curve.Values, value)
			}
			channel.Curves, set.IDs = append(channel.Curves, curve), append(set.IDs, row[0])
			if first == 2 {
				set.Labels = append(set.Labels, row[1])
			}
		}
		set.Channels = append(set.Channels, channel)
	}
	set.Description = fmt.Sprintf("one curve a row, %d curves", len(set.IDs))
	return set, nil
}
