package modelfile

import (
	"bufio"
	"io"
	"strconv"
	"strings"

	"github.com/curvesweep/curvesweep/internal/answer/outlier"
	"github.com/curvesweep/curvesweep/internal/curves/smooth"
	"github.com/curvesweep/curvesweep/internal/sys/csvcell"
)

// WriteAssignments writes assignments.csv: a row for every curve read, with trimmed and verdicts
// as for [Model.Assign]. An outlier rule adds its columns. If any curve was left out, there is a
// column for the reason, and such a curve has at most its cluster, its probabilities and its doubt.
func (m *Model) WriteAssignments(w io.Writer, data *smooth.Dataset, trimmed []bool, verdicts []outlier.Verdict) error {
	columns := []string{"id", "cluster", "trimmed", "log_density"}
	for g := range m.parameters.Mixture.Clusters {
		columns = append(columns, "p"+strconv.Itoa(g+1))
	}
	if m.parameters.Outliers != nil {
		columns = append(columns, "outlier", "outlier_score", "outlier_direction", "doubtful")
	}
	blanks := strings.Repeat(",", len(columns)-1)
	if len(data.LeftOut) > 0 {
		columns = append(columns, "reason")
	}
	if m.parameters.Outliers != nil {
		columns = append(columns, "outlier_kind", "outlier_channel", "outlier_from", "outlier_to")
	}
	out := bufio.NewWriterSize(w, 1<<16)
	_, err := out.WriteString(strings.Join(columns, ",") + "\n")
	var line []byte
	m.Assign(data, trimmed, verdicts, func(a Assignment) bool {
		line = appendText(line[:0], data.IDs[a.Row])
		switch {
		case a.Reason == "":
			line = appendResult(line, a)
		case a.Cluster > 0:
			line = m.appendSparse(line, a)
		default:
			line = append(line, blanks...)
		}
		if len(data.LeftOut) > 0 {
			line = appendText(append(line, ','), a.Reason)
		}
		if m.parameters.Outliers != nil {
			line = m.appendFault(line, a.Verdict)
		}
		line = append(line, '\n')
		_, err = out.Write(line)
		return err == nil
	})
	if err != nil {
		return err
	}
	return out.Flush()
}

func appendResult(line []byte, a Assignment) []byte {
	line = strconv.AppendInt(append(line, ','), int64(a.Cluster), 10)
	line = strconv.AppendBool(append(line, ','), a.Trimmed)
	line = appendNumber(line, a.LogDensity)
	for _, p := range a.Posterior {
		line = appendNumber(line, p)
	}
	if a.Verdict != nil {
		line = strconv.AppendBool(append(line, ','), a.Verdict.Outlier)
		line = appendNumber(line, a.Verdict.Score)
		line = append(append(line, ','), a.Verdict.Direction.String()...)
		line = strconv.AppendBool(append(line, ','), a.Verdict.Doubtful)
	}
	return line
}

func (m *Model) appendFault(line []byte, verdict *outlier.Verdict) []byte {
	if verdict == nil || verdict.Fault == nil {
		return append(line, ",,,,"...)
	}
	fault, axis := verdict.Fault, m.preparation.Axis
	line = append(append(line, ','), fault.Kind...)
	line = appendText(append(line, ','), m.preparation.Channels[fault.Channel].Name)
	return append(line, ","+axis.Format(fault.From)+","+axis.Format(fault.To)...)
}

func appendNumber(line []byte, x float64) []byte {
	return strconv.AppendFloat(append(line, ','), x, 'g', -1, 64)
}

// appendText also quotes semicolons and tabs, at which a spreadsheet could start a new cell.
func appendText(line []byte, text string) []byte {
	if text = csvcell.Defuse(text); strings.ContainsAny(text, ",;\t\"\r\n") {
		text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return append(line, text...)
}
