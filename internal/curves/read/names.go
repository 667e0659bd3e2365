package read

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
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
	totalWords    = strings.Fields("total totals sum")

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
