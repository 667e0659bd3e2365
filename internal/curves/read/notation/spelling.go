package notation

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// Spelling is how an argument is written. The arguments of one axis are all written alike.
type Spelling struct {
	Family Family
	// Prefix and Suffix stand around a number, as in X850 and 850nm.
	Prefix, Suffix string
}

// Family is the sort of thing that an argument is written as.
type Family uint8

// The families.
const (
	NoFamily Family = iota
	NumberFamily
	ClockFamily
	DateFamily
	MonthFamily
	WeekdayFamily
)

var (
	decorated = regexp.MustCompile(`^([^\d]*?)([-−]?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?)([^\d.,].*|\.[^\d]+.*|)$`)
	// R's make.names puts an X in front, and a dot for every sign, colon and dash.
	mangledDate     = regexp.MustCompile(`^X(\d{4})\.(\d\d)\.(\d\d)(?:[.T](\d\d)\.(\d\d)(?:\.\d\d)?)?$`)
	mangledClock    = regexp.MustCompile(`^X(\d\d?)\.([0-5]\d)(?:\.([0-5]\d))?$`)
	mangledExponent = regexp.MustCompile(`^(X\.?\d(?:\.\d+)?e)\.(\d\d)$`)
)

// Spell tells how a cell is written, and gives the part of it that holds the argument.
func Spell(cell string) (Spelling, string) {
	switch KindOf(cell) {
	case Empty:
		return Spelling{}, ""
	case Number:
		return Spelling{Family: NumberFamily}, cell
	case Time:
		if _, ok := ParseClock(cell); ok {
			return Spelling{Family: ClockFamily}, cell
		}
		return Spelling{Family: DateFamily}, cell
	default:
	}
	if NameNumber(MonthNames, cell) > 0 {
		return Spelling{Family: MonthFamily}, cell
	}
	if NameNumber(WeekdayNames, cell) > 0 {
		return Spelling{Family: WeekdayFamily}, cell
	}
	if len(cell) > 100 {
		return Spelling{}, ""
	}
	if cell[0] == 'X' {
		if f := mangledDate.FindStringSubmatch(cell); f != nil {
			return Spelling{Family: DateFamily}, strings.TrimSuffix(f[1]+"-"+f[2]+"-"+f[3]+" "+f[4]+":"+f[5], " :")
		}
		cell = mangledExponent.ReplaceAllString(cell, "$1-$2")
		if rest, negative := strings.CutPrefix(cell, "X."); negative {
			cell = "X-" + rest
		}
	}
	if prefix, rest := Leading(cell, func(b byte) bool { return !IsDigit(b) }); prefix != "" {
		if _, ok := ParseClock(rest); ok {
			return Spelling{Family: ClockFamily, Prefix: prefix}, rest
		}
	}
	if f := decorated.FindStringSubmatch(cell); f != nil {
		return Spelling{Family: NumberFamily, Prefix: f[1], Suffix: Singular(strings.TrimSpace(f[3]))}, f[2]
	}
	return Spelling{}, ""
}

// Singular lets "1 year" stand beside "2 years".
func Singular(unit string) string {
	if len(unit) > 2 && !strings.HasSuffix(unit, "ms") {
		return strings.TrimSuffix(unit, "s")
	}
	return unit
}

// AreMangledClocks tells R's X08.30 for 08:30 from its X8.3 for 8.3, by the zeros that no number keeps.
func AreMangledClocks(cells []string) bool {
	padded := false
	for _, cell := range cells {
		if len(cell) < 2 || cell[0] != 'X' || !IsDigit(cell[1]) {
			continue
		}
		f := mangledClock.FindStringSubmatch(cell)
		if f == nil || DigitsValue(f[1], 1, 2) > 24 {
			return false
		}
		padded = padded || len(f[1]) == 2 && f[1][0] == '0' || f[3] != ""
	}
	return padded
}

var compactDate = regexp.MustCompile(`^((?:19|20)\d\d)(\d\d)(\d\d)(?:(\d\d)(\d\d)?(\d\d)?)?$`)

// ExpandDate writes YYYYMMDD, with or without hours, minutes and seconds, in ISO form.
func ExpandDate(cell string) (string, bool) {
	if len(cell) < 8 || !IsDigit(cell[4]) { // spares nearly all other cells the pattern
		return "", false
	}
	f := compactDate.FindStringSubmatch(cell)
	if f == nil {
		return "", false
	}
	date := f[1] + "-" + f[2] + "-" + f[3]
	if f[4] != "" {
		date += " " + f[4] + ":" + cmp.Or(f[5], "00") + ":" + cmp.Or(f[6], "00")
	}
	return date, IsDate(date)
}

// AreCompactDates reports whether all the numbers among the cells are dates without separators.
func AreCompactDates(cells []string) bool {
	dates := 0
	for _, cell := range cells {
		if _, ok := ExpandDate(cell); ok {
			dates++
		}
	}
	return dates > 1 && !slices.ContainsFunc(cells, func(cell string) bool {
		_, date := ExpandDate(cell)
		return !date && KindOf(cell) == Number
	})
}

// IsWhole reports whether x is an integer.
func IsWhole(x float64) bool { return x == math.Trunc(x) }

// Quote shows a user's text in a message.
func Quote(text string) string { return fmt.Sprintf("%.40q", text) }

// FlagValue shows a user's text as the value of a flag, in quotes where a shell needs them.
func FlagValue(text string) string {
	if text != "" && len(text) <= 100 && !strings.ContainsFunc(text, func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("_-.,", r)
	}) {
		return text
	}
	return fmt.Sprintf("%.100q", text)
}

// UnmangleClock gives 08:30 for X08.30.
func UnmangleClock(cell string) (string, bool) {
	if !mangledClock.MatchString(cell) {
		return cell, false
	}
	return strings.ReplaceAll(cell[1:], ".", ":"), true
}
