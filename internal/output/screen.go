package output

import (
	"fmt"
	"io"
	"path/filepath"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/curvesweep/curvesweep/internal/progress"
)

const (
	textWidth = 80
	widestID  = 30
)

// Print shows the verdict, the winners of a grid that the user chose, the answer, and where the files are.
func (s *Summary) Print(w io.Writer) {
	var out strings.Builder
	if s.answer == nil {
		fmt.Fprintln(&out, "No setting has a winner.")
	} else {
		s.printVerdict(&out)
		if a := s.sweep.Assessment; a == nil || !a.Screened {
			s.printWinners(&out)
			fmt.Fprintln(&out)
		}
		s.printAnswer(&out)
		s.printAlternatives(&out)
	}
	fmt.Fprintln(&out)
	switch s.run.State {
	case progress.Partial, progress.Running:
		paragraph(&out, "", "These results are partial, and may change. Run the same command again to finish the sweep.")
	case progress.Incomplete:
		paragraph(&out, "", "These results are incomplete: summary.json lists the fits that had to be given up.")
	case progress.Done:
	}
	s.printFiles(&out)
	_, _ = io.WriteString(w, out.String()) // The files are safe, and a closed pipe is the reader's choice.
}

func (s *Summary) printFiles(out *strings.Builder) {
	fmt.Fprintf(out, "Files in %s\n", filepath.Clean(s.dir))
	fmt.Fprintln(out, "  report.html      open this in a browser")
	if s.answer != nil {
		fmt.Fprintln(out, "  assignments.csv  each curve's cluster, and whether it is an outlier")
		fmt.Fprintln(out, "  clusters.csv     each cluster's size, stability and mean curve")
		fmt.Fprintln(out, "  model.json       for `coordinator predict`")
	}
	fmt.Fprintln(out, "  winners.csv, cells.csv, summary.json"+pick(s.answer != nil, ", settings/, figures/", ""))
}

func (s *Summary) doubtful() int {
	total := 0
	for _, verdict := range s.answer.Verdicts {
		if verdict.Doubtful {
			total++
		}
	}
	return total
}

// printable shortens a user's id, and keeps it from steering the terminal.
func printable(id string) string {
	if runes := []rune(id); len(runes) > widestID {
		id = string(runes[:widestID-3]) + "..."
	}
	if strings.ContainsFunc(id, func(r rune) bool { return !unicode.IsPrint(r) }) {
		return strconv.Quote(id)
	}
	return id
}

func count(n int, noun string) string {
	return fmt.Sprintf("%d %s%s", n, noun, pick(n == 1, "", "s"))
}

// paragraph wraps text between words.
func paragraph(out *strings.Builder, indent, text string) {
	line := indent
	for word := range strings.FieldsSeq(text) {
		switch {
		case line == indent:
			line += word
		case utf8.RuneCountInString(line+" "+word) > textWidth:
			fmt.Fprintln(out, line)
			line = indent + word
		default:
			line += " " + word
		}
	}
	fmt.Fprintln(out, line)
}
