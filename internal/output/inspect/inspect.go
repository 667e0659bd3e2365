// Package inspect shows how files were read, before any fit.
package inspect

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/read"
	"github.com/curvesweep/curvesweep/internal/curves/read/notation"
)

// Write shows the tables, and the curves if set is not nil.
func Write(w io.Writer, set *curves.Set, tables []*read.TableAccount) error {
	const shown = 4
	out := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, table := range tables[:min(shown, len(tables))] {
		writeTable(out, table)
	}
	if more := len(tables) - shown; more > 0 {
		fmt.Fprintf(out, "And %d more.\n\n", more)
	}
	if len(tables) > 0 {
		writePassed(out, tables[len(tables)-1])
	}
	if set != nil {
		fmt.Fprintf(out, "Read\n  %s\n", strings.ReplaceAll(set.Description, "; ", "\n  "))
		section(out, "Warnings", set.Warnings)
		for c := range set.Channels[:min(shown, len(set.Channels))] {
			writeCurves(out, set, &set.Channels[c])
		}
		if len(tables) > 0 {
			section(out, "To read it otherwise", alternatives(set, tables[0]))
		}
	}
	return out.Flush()
}

func section(out io.Writer, title string, lines []string) {
	if len(lines) > 0 {
		fmt.Fprintf(out, "\n%s\n  %s\n", title, strings.Join(lines, "\n  "))
	}
}

// plain keeps a user's text from breaking the columns, or from steering the terminal.
func plain(text string) string {
	return fmt.Sprintf("%.48s", strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return ' '
		}
		return r
	}, text))
}

var kindNames = map[notation.Kind]string{notation.Empty: "nothing", notation.Number: "numbers", notation.Time: "times", notation.Text: "text"}

// writeTable gives a line to each column, or to each long stretch of columns with one role.
func writeTable(out io.Writer, table *read.TableAccount) {
	header := "no header"
	if table.HeaderLine > 0 {
		header = fmt.Sprintf("header on line %d", table.HeaderLine)
	}
	fmt.Fprintf(out, "%s: %s, data from line %d\n  Column\tName\tHolds\tFirst cell\tRole\n", table.File, header, table.FirstLine)
	for i := 0; i < len(table.Columns); {
		c, end := table.Columns[i], i+1
		for end < len(table.Columns) && table.Columns[end].Role == c.Role && table.Columns[end].Kind == c.Kind {
			end++
		}
		number, name := strconv.Itoa(i+1), plain(c.Name)
		if points := c.Role == read.ValueRole || c.Role == read.CurveRole; end-i > 20 || points && end-i > 4 {
			if number += "-" + strconv.Itoa(end); name != "" {
				name += " … " + plain(table.Columns[end-1].Name)
			}
		} else {
			end = i + 1
		}
		fmt.Fprintf(out, "  %s\t%s\t%s\t%s\t%s\n", number, name, kindNames[c.Kind], plain(c.Example), cmp.Or(c.Role, "undecided"))
		i = end
	}
	fmt.Fprintln(out)
}

func writePassed(out io.Writer, table *read.TableAccount) {
	const shown = 8
	if len(table.Passed) == 0 {
		return
	}
	fmt.Fprintf(out, "Skipped in %s\n", table.File)
	for _, passage := range table.Passed[:min(shown, len(table.Passed))] {
		fmt.Fprintf(out, "  lines %d to %d\t%s\t%s\n", passage.First, passage.Last, passage.Place, plain(passage.Start))
	}
	if more := len(table.Passed) - shown; more > 0 {
		fmt.Fprintf(out, "  and %d more passages\n", more)
	}
	fmt.Fprintln(out)
}

func writeCurves(out io.Writer, set *curves.Set, channel *curves.Channel) {
	const shownCurves, shownPoints = 5, 5
	of := ""
	if len(set.Channels) > 1 {
		of = " of " + plain(channel.Name)
	}
	fmt.Fprintf(out, "\nFirst curves%s (argument: value)\n", of)
	for row, curve := range channel.Curves[:min(shownCurves, len(channel.Curves))] {
		fmt.Fprintf(out, "  %s", plain(set.IDs[row]))
		if set.Labels != nil {
			fmt.Fprintf(out, "\tlabel %s", plain(set.Labels[row]))
		}
		fmt.Fprintf(out, "\t%d points", len(curve.Args))
		for i, arg := range curve.Args[:min(shownPoints, len(curve.Args))] {
			fmt.Fprintf(out, "\t%s: %.6g", formatArgument(set.Axis, arg), curve.Values[i])
		}
		fmt.Fprintln(out)
	}
	section(out, "Gaps"+of, gaps(set, channel))
}

func formatArgument(axis curves.Axis, arg float64) string {
	if axis.Kind == curves.Calendar {
		return axis.Format(arg)
	}
	return fmt.Sprintf("%.6g", arg)
}

// gaps lists the curves that lack the most points of the common grid.
func gaps(set *curves.Set, channel *curves.Channel) (lines []string) {
	const shown = 5
	grid := channel.Grid()
	if grid == nil {
		return []string{"not counted, as the curves have no common grid"}
	}
	var rows []int
	for row, curve := range channel.Curves {
		if len(curve.Args) < len(grid) {
			rows = append(rows, row)
		}
	}
	if rows == nil {
		return []string{"none"}
	}
	slices.SortStableFunc(rows, func(a, b int) int { return len(channel.Curves[a].Args) - len(channel.Curves[b].Args) })
	for _, row := range rows[:min(shown, len(rows))] {
		args, first := channel.Curves[row].Args, 0
		for first < len(args) && args[first] == grid[first] {
			first++
		}
		lines = append(lines, fmt.Sprintf("%s\tlacks %d of %d points, first at %s", plain(set.IDs[row]), len(grid)-len(args), len(grid), formatArgument(set.Axis, grid[first])))
	}
	if more := len(rows) - shown; more > 0 {
		lines = append(lines, fmt.Sprintf("and %d more curves have gaps", more))
	}
	return lines
}

// alternatives are the flags that bear on this table, with its own columns as examples.
func alternatives(set *curves.Set, table *read.TableAccount) (lines []string) {
	spare := func(kinds ...notation.Kind) string {
		for _, c := range table.Columns {
			if c.Role == read.LeftOutRole && c.Name != "" && slices.Contains(kinds, c.Kind) {
				return plain(c.Flag)
			}
		}
		return "NAME"
	}
	switch table.Layout {
	case curves.Rows:
		lines = []string{"--layout columns\tif each column is a curve", "--id-column " + spare(notation.Text, notation.Time) + "\tto name the curves by another column"}
	case curves.Columns:
		lines = []string{"--layout rows\tif each row is a curve", "--value-column NAME\tif only one column holds the values", "--argument-column NAME\tto take the arguments from another column"}
	default:
		lines = []string{
			"--value-column " + spare(notation.Number) + "\tto take other values; repeat it for several channels",
			"--id-column " + spare(notation.Text) + "\tto name the curves by another column, or by two as in site,day",
			"--argument-column NAME\tto take the arguments from another column",
		}
	}
	if table.Layout != curves.Columns {
		lines = append(lines, "--label-column "+spare(notation.Text, notation.Number)+"\tto score the clusters against known classes")
	}
	if set.Reading.Period == (curves.Span{}) {
		lines = append(lines, "--period 24h\tto cut each series into curves of that length")
	} else {
		lines = append(lines, "--period-start 12h\tto move the cuts")
	}
	header := "--header no\tif the first row is data"
	if table.HeaderLine == 0 {
		header = "--header yes\tif the first row names the columns"
	}
	return append(lines, "--ignore-column NAME\tto leave out a column, or a row by its first cell", "--missing=-999\tto take a code as a gap", header, "--skip N\tto look for the table below line N")
}
