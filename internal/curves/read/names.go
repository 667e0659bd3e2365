package read

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/curvesweep/curvesweep/internal/curves/read/notation"
)

// What columns are commonly called. A name is a hint only: the content must bear it out.
var (
	idWords = strings.Fields("id ids curve subject sample patient participant individual person child " +
		"series station site meter device animal case item name")
	argumentWords = strings.Fields("t x time times timestamp datetime arg args argument argval argvals h hr hour hours " +
		"min minute minutes sec second seconds age wavelength wavenumber nm frequency freq position depth distance angle dose")
	// calendarWords name an argument, or the curve where there is a finer argument.
	calendarWords = strings.Fields("date day days week weeks month months year years visit step index")
	valueWords    = strings.Fields("value values val y measurement reading response")
	channelWords  = strings.Fields("channel variable var signal sensor dimension dim component measure quantity parameter")
	counterWords  = strings.Fields("no nr num number row rows obs record rec index idx cycle cycles scan seq")
	// summaryWords name a row that sums up the others.
	summaryWords = strings.Fields("total totals sum subtotal grand gesamt summe totale totaal mean average avg median min minimum max maximum sd std stdev")
	totalWords   = strings.Fields("total totals sum")

	camelHump = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
	unnamed   = regexp.MustCompile(`^(|X|Unnamed: 0|\.\.\.1|row\.?names?)$`)
)

// words splits "Subject ID", "subjectId" and "time (h)" into lower-case words.
func words(name string) []string {
	if len(name) > 100 {
		return nil
	}
	spaced := strings.ToLower(camelHump.ReplaceAllString(name, "$1 $2"))
	return strings.FieldsFunc(spaced, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

// isCalled reports whether a name starts with a word of the list, and is not one of a numbered
// row of names such as time_1.
func isCalled(name string, list []string) bool {
	parts := words(name)
	return len(parts) > 0 && slices.Contains(list, parts[0]) && !strings.ContainsAny(name, "0123456789")
}

func isIDName(name string) bool {
	parts := words(name)
	return isCalled(name, idWords) && (len(parts) == 1 || slices.Contains([]string{"no", "number", "name", "code"}, parts[1])) ||
		len(parts) > 0 && parts[len(parts)-1] == "id"
}

// argumentRank is 2 for the name of an argument, 1 for a name that may be one, and else 0.
func argumentRank(name string) int {
	switch {
	case isIDName(name):
		return 0
	case isCalled(name, argumentWords):
		return 2
	case isCalled(name, calendarWords):
		return 1
	}
	return 0
}

// key is the form in which two texts that look the same are equal.
func key(text string) string { return norm.NFC.String(text) }

// plainSpaces writes each run of spaces of any kind as one plain space, and drops invisible characters.
func plainSpaces(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' }) && !strings.Contains(text, "  ") {
		return text
	}
	visible := strings.Map(func(r rune) rune {
		if r == '\u200b' || r == '\u2060' || r == '\ufeff' || r == '\u00ad' {
			return -1
		}
		return r
	}, text)
	return strings.Join(strings.FieldsFunc(visible, func(r rune) bool { return r != '\n' && unicode.IsSpace(r) }), " ")
}

// spaceless is the form in which "A 1" and "A1" are one id. A space between digits still counts, as
// it does in "1 11" and "11 1".
func spaceless(id string) string {
	if !strings.Contains(id, " ") {
		return id
	}
	kept := make([]byte, 0, len(id))
	for i := range len(id) {
		if id[i] != ' ' || i > 0 && i+1 < len(id) && notation.IsDigit(id[i-1]) && notation.IsDigit(id[i+1]) {
			kept = append(kept, id[i])
		}
	}
	return string(kept)
}

// plainID is an id with plain spaces.
func (in *input) plainID(id string) string {
	if plain := plainSpaces(id); plain != id && in.revised() {
		return plain
	}
	return id
}

// labelSet keeps one copy of each label.
type labelSet map[string]string

// of gives the label in a cell, which is empty for R's and pandas' missing values.
func (s labelSet) of(cell string) string {
	label, known := s[cell]
	if !known {
		cell = strings.Clone(cell)
		if label = key(cell); slices.Contains([]string{"NA", "NaN", "nan", "<NA>", "#N/A", "N/A", "NULL"}, label) {
			label = ""
		}
		s[cell] = label
	}
	return label
}
