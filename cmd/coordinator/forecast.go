package main

import (
	"fmt"
	"os"
	"strings"
	"text/tabwriter"

	"github.com/curvesweep/curvesweep/internal/progress"
	"github.com/curvesweep/curvesweep/internal/run"
)

// printForecast is --dry-run.
func printForecast(f *run.Forecast) error {
	w := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprint(w, "k\tsettings\tcells\trandom starts\ttime on one core\t\n")
	for _, row := range f.Rows {
		fmt.Fprintf(w, "%d\t%d\t%d\t%d\t%s\t\n", row.K, row.Settings, row.Cells, row.Starts, progress.Roughly(row.Seconds))
	}
	fmt.Fprintf(w, "\n%s\n", strings.Join(f.Notes, "\n"))
	return w.Flush()
}
