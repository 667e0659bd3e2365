package output

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/pkg/task"
)

const (
	tableWidth = 100
	mostRows   = 80
	// widestDims is the longest dimension vector that is shown whole.
	widestDims = 13
)

type column struct {
	title string
	left  bool
	cell  func(winner int) string
}

// printWinners shows a row for each setting. What does not fit the width gives way: first the
// flags shrink to their initials, then the log-likelihood goes.
func (s *Summary) printWinners(out *strings.Builder) {
	rows := s.rowsToShow()
	initials := false
	lines := layOut(s.columns(initials, true), rows)
	for _, logLik := range []bool{true, false} {
		if slices.ContainsFunc(lines, func(line string) bool { return len(line) > tableWidth }) {
			initials = true
			lines = layOut(s.columns(initials, logLik), rows)
		}
	}
	fmt.Fprintln(out, strings.Join(lines, "\n"))
	if hidden := len(s.sweep.Winners) - len(rows); hidden > 0 {
		fmt.Fprintf(out, "  and %d more in winners.csv\n", hidden)
	}
	paragraph(out, "", s.legend(rows, initials))
}

// rowsToShow is every winner, or of very many the answer and the first that are the best K.
func (s *Summary) rowsToShow() []int {
	var rows []int
	for i, winner := range s.sweep.Winners {
		if len(s.sweep.Winners) <= mostRows || i == s.chosen || winner.BestK && len(rows) < mostRows/2 {
			rows = append(rows, i)
		}
	}
	return rows
}

func (s *Summary) severalK() bool {
	return s.sweep.Winners[0].K != s.sweep.Winners[len(s.sweep.Winners)-1].K
}

func (s *Summary) columns(initials, logLik bool) []column {
	w := s.sweep.Winners
	ofRunnerUp := func(text func(winner, second *findings.Cell) string) func(int) string {
		return func(i int) string {
			if w[i].RunnerUp == nil || !w[i].RunnerUp.Fitted {
				return "-"
			}
			return text(&w[i].Cell, w[i].RunnerUp)
		}
	}
	columns := []column{
		{"  setting", true, func(i int) string { return pick(i == s.chosen, "> ", "  ") + w[i].Name() }},
		{"q", true, func(i int) string { return briefDims(w[i].Q) }},
	}
	if logLik {
		columns = append(columns, column{"loglik", false, func(i int) string { return rounded(w[i].LogLik) }})
	}
	star := pick(s.severalK(), "*", " ")
	columns = append(columns,
		column{"BIC ", false, func(i int) string { return rounded(w[i].BIC) + pick(w[i].BestK, star, " ") }},
		column{"runner-up", true, ofRunnerUp(func(a, b *findings.Cell) string { return briefChange(a.Q, b.Q) })},
		column{"margin", false, ofRunnerUp(func(a, b *findings.Cell) string { return rounded(b.BIC - a.BIC) })},
		column{"hits", false, func(i int) string { return strconv.Itoa(w[i].Hits) }},
		column{"conv", true, func(i int) string { return pick(w[i].Converged, "yes", "no") }})
	if s.classes != nil {
		columns = append(columns,
			column{"ccr", false, func(i int) string { return fmt.Sprintf("%.3f", s.stats[i].CCR) }},
			column{"ari", false, func(i int) string { return twoPlaces(s.stats[i].ARI) }})
	}
	return append(columns, column{"flags", true, func(i int) string {
		var words []string
		for _, flag := range w[i].Flags {
			words = append(words, pick(initials, initial(flag), string(flag)))
		}
		return strings.Join(words, pick(initials, "", ","))
	}})
}

func layOut(columns []column, rows []int) []string {
	lines := make([]string, 1+len(rows))
	for _, c := range columns {
		cells, width := []string{c.title}, len(c.title)
		for _, row := range rows {
			text := c.cell(row)
			cells, width = append(cells, text), max(width, len(text))
		}
		for i, text := range cells {
			lines[i] += fmt.Sprintf(pick(c.left, "%-*s  ", "%*s  "), width, text)
		}
	}
	for i, line := range lines {
		lines[i] = strings.TrimRight(line, " ")
	}
	return lines
}

func (s *Summary) legend(rows []int, initials bool) string {
	text := "> the answer. "
	if s.severalK() {
		text += "* the best K at its alpha and d. "
	}
	text += "margin: lead in BIC over the runner-up. hits: starts that reached this fit. conv: converged."
	var flags []string
	shortened := false
	for _, row := range rows {
		winner := s.sweep.Winners[row]
		shortened = shortened || len(winner.Q.String()) > widestDims
		for _, flag := range winner.Flags {
			flags = append(flags, initial(flag)+": "+string(flag)+".")
		}
	}
	if shortened {
		text += " A long q shows its range, and its runner-up the dimensions that change."
	}
	if initials && flags != nil {
		slices.Sort(flags)
		text += " " + strings.Join(slices.Compact(flags), " ")
	}
	return text
}

func initial(flag findings.Flag) string { return strings.ToUpper(string(flag[:1])) }

func pick(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}

func rounded(v float64) string {
	if math.Abs(v) >= 1e9 {
		return fmt.Sprintf("%.4g", v)
	}
	return fmt.Sprintf("%.1f", v)
}

func briefDims(q task.Dims) string {
	if text := q.String(); len(text) <= widestDims {
		return text
	}
	return fmt.Sprintf("%d..%d", q[0], q[len(q)-1])
}

// briefChange shows the runner-up's dimensions, or where they are long, how they differ from the winner's.
func briefChange(winner, second task.Dims) string {
	if text := second.String(); len(text) <= widestDims {
		return text
	}
	var from task.Dims
	to := slices.Clone(second)
	for _, dim := range winner {
		if at := slices.Index(to, dim); at >= 0 {
			to = slices.Delete(to, at, at+1)
		} else {
			from = append(from, dim)
		}
	}
	if text := from.String() + "->" + to.String(); len(text) <= widestDims {
		return text
	}
	return fmt.Sprintf("%d differ", len(from))
}
