package output

import (
	"encoding/csv"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/pkg/fit"
)

// number keeps full precision. It leaves empty what is not finite, which R and pandas read as missing.
func number(v float64) string {
	size := math.Abs(v)
	switch {
	case !(size <= math.MaxFloat64):
		return ""
	case size >= 1e-4 && size < 1e15:
		return strconv.FormatFloat(v, 'f', -1, 64)
	default:
		return strconv.FormatFloat(v, 'g', -1, 64)
	}
}

// ratio writes no constraint as Inf, which R and pandas read as a number.
func ratio(d float64) string {
	if d == fit.Unconstrained {
		return "Inf"
	}
	return number(d)
}

// methodHeader and methodFields are the columns with which winners.csv and cells.csv both end.
var methodHeader = []string{"view", "family", "icl", "cattell"}

func methodFields(row []string, c *findings.Cell) []string {
	icl, cattell := "", ""
	if c.ICL != nil {
		icl = number(*c.ICL)
	}
	if c.Cattell > 0 {
		cattell = number(c.Cattell)
	}
	return append(row, c.View.String(), c.Family.String(), icl, cattell)
}

func joinFlags(flags []findings.Flag) string {
	words := make([]string, len(flags))
	for i, flag := range flags {
		words[i] = string(flag)
	}
	return strings.Join(words, "|")
}

// cellHeader and cellFields are the columns with which winners.csv and cells.csv both begin.
func cellHeader(more ...string) []string {
	return append([]string{"setting", "k", "alpha", "d1", "d2", "q", "loglik", "params", "bic"}, more...)
}

func cellFields(row []string, c *findings.Cell) []string {
	logLik, bic := "", ""
	if c.Fitted {
		logLik, bic = number(c.LogLik), number(c.BIC)
	}
	return append(row[:0], c.Name(), strconv.Itoa(c.K), number(c.Alpha), ratio(c.D1), ratio(c.D2),
		c.Q.String(), logLik, strconv.Itoa(c.Params), bic)
}

func (s *Summary) writeWinners(w io.Writer) error {
	out := csv.NewWriter(w)
	row := cellHeader("best_k", "trimmed", "flags")
	if s.classes != nil {
		row = append(row, "ccr", "ari")
	}
	_ = out.Write(slices.Concat(row, []string{"runner_up_q", "bic_margin", "hits", "converged"}, methodHeader)) // Error reports it.
	for i := range s.sweep.Winners {
		winner := &s.sweep.Winners[i]
		row = append(cellFields(row, &winner.Cell), strconv.FormatBool(winner.BestK),
			strconv.Itoa(fit.Trimmed(len(s.rows), winner.Alpha)), joinFlags(winner.Flags))
		if s.classes != nil {
			row = append(row, number(s.stats[i].CCR), number(s.stats[i].ARI))
		}
		runnerUp, margin := "", ""
		if second := winner.RunnerUp; second != nil && second.Fitted {
			runnerUp, margin = second.Q.String(), number(second.BIC-winner.BIC)
		}
		_ = out.Write(methodFields(append(row, runnerUp, margin, strconv.Itoa(winner.Hits), strconv.FormatBool(winner.Converged)), &winner.Cell))
	}
	out.Flush()
	return out.Error()
}

func (s *Summary) writeCells(w io.Writer) error {
	out := csv.NewWriter(w)
	row := append(cellHeader("starts", "failed", "flags", "refits", "converged"), methodHeader...)
	_ = out.Write(row) // Error reports it.
	for i := range s.sweep.Cells {
		cell := &s.sweep.Cells[i]
		row = append(cellFields(row, cell), strconv.Itoa(cell.Starts), strconv.Itoa(cell.Failed), joinFlags(cell.Flags),
			strconv.Itoa(cell.Refits), strconv.FormatBool(cell.Fitted && cell.Converged))
		row = methodFields(row, cell)
		_ = out.Write(row)
	}
	out.Flush()
	return out.Error()
}
