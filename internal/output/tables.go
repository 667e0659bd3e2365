package output

import (
	"encoding/csv"
	"io"
	"math"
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
	return append(row[:0], c.Name(), strconv.Itoa(c.K), number(c.Alpha), number(c.D1), number(c.D2),
		c.Q.String(), logLik, strconv.Itoa(c.Params), bic)
}

func (s *Summary) writeWinners(w io.Writer) error {
	out := csv.NewWriter(w)
	row := cellHeader("best_k", "trimmed", "flags")
	if s.classes != nil {
		row = append(row, "ccr", "ari")
	}
	_ = out.Write(append(row, "runner_up_q", "bic_margin", "hits", "converged", "view")) // Error reports it.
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
		_ = out.Write(append(row, runnerUp, margin, strconv.Itoa(winner.Hits), strconv.FormatBool(winner.Converged), winner.View.String()))
	}
	out.Flush()
	return out.Error()
}

func (s *Summary) writeCells(w io.Writer) error {
	out := csv.NewWriter(w)
	row := cellHeader("starts", "failed", "flags", "refits", "converged", "view")
	_ = out.Write(row) // Error reports it.
	for i := range s.sweep.Cells {
		cell := &s.sweep.Cells[i]
		row = append(cellFields(row, cell), strconv.Itoa(cell.Starts), strconv.Itoa(cell.Failed), joinFlags(cell.Flags),
			strconv.Itoa(cell.Refits), strconv.FormatBool(cell.Fitted && cell.Converged), cell.View.String())
		_ = out.Write(row)
	}
	out.Flush()
	return out.Error()
}
