package read

import (
	"cmp"
	"math"
	"regexp"
	"strings"
)

// spelling is how an argument is written. The arguments of one axis are all written alike.
type spelling struct {
	family family
	// prefix and suffix stand around a number, as in X850 and 850nm.
	prefix, suffix string
}

type family uint8

const (
	noFamily family = iota
	numberFamily
	clockFamily
	dateFamily
	monthFamily
	weekdayFamily
)

var (
	decorated = regexp.MustCompile(`^([^\d]*?)([-−]?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?)([^\d.,].*|\.[^\d]+.*|)$`)
	// R's make.names puts an X in front, and a dot for every sign, colon and dash.
	mangledDate     = regexp.MustCompile(`^X(\d{4})\.(\d\d)\.(\d\d)(?:[.T](\d\d)\.(\d\d)(?:\.\d\d)?)?$`)
	mangledClock    = regexp.MustCompile(`^X(\d\d?)\.([0-5]\d)(?:\.([0-5]\d))?$`)
	mangledExponent = regexp.MustCompile(`^(X\.?\d(?:\.\d+)?e)\.(\d\d)$`)
)

// spell tells how a cell is written, and gives the part of it that holds the argument.
func spell(cell string) (spelling, string) {
	switch kindOf(cell) {
	case emptyCell:
		return spelling{}, ""
	case numberCell:
		return spelling{family: numberFamily}, cell
	case timeCell:
		if _, ok := parseClock(cell); ok {
			return spelling{family: clockFamily}, cell
		}
		return spelling{family: dateFamily}, cell
	default:
	}
	if nameNumber(monthNames, cell) > 0 {
		return spelling{family: monthFamily}, cell
	}
	if nameNumber(weekdayNames, cell) > 0 {
		return spelling{family: weekdayFamily}, cell
	}
	if len(cell) > 100 {
		return spelling{}, ""
	}
	if cell[0] == 'X' {
		if f := mangledDate.FindStringSubmatch(cell); f != nil {
			return spelling{family: dateFamily}, strings.TrimSuffix(f[1]+"-"+f[2]+"-"+f[3]+" "+f[4]+":"+f[5], " :")
		}
		cell = mangledExponent.ReplaceAllString(cell, "$1-$2")
		if rest, negative := strings.CutPrefix(cell, "X."); negative {
			cell = "X-" + rest
		}
	}
	if prefix, rest := leading(cell, func(b byte) bool { return !isDigit(b) }); prefix != "" {
		if _, ok := parseClock(rest); ok {
			return spelling{family: clockFamily, prefix: prefix}, rest
		}
	}
	if f := decorated.FindStringSubmatch(cell); f != nil {
		return spelling{family: numberFamily, prefix: f[1], suffix: singular(strings.TrimSpace(f[3]))}, f[2]
	}
	return spelling{}, ""
}

// singular lets "1 year" stand beside "2 years".
func singular(unit string) string {
	if len(unit) > 2 && !strings.HasSuffix(unit, "ms") {
		return strings.TrimSuffix(unit, "s")
	}
	return unit
}

// areMangledClocks tells R's X08.30 for 08:30 from its X8.3 for 8.3, by the zeros that no number keeps.
func areMangledClocks(cells []string) bool {
	padded := false
	for _, cell := range cells {
		if len(cell) < 2 || cell[0] != 'X' || !isDigit(cell[1]) {
			continue
		}
		f := mangledClock.FindStringSubmatch(cell)
		if f == nil || digitsValue(f[1], 1, 2) > 24 {
			return false
		}
		padded = padded || len(f[1]) == 2 && f[1][0] == '0' || f[3] != ""
	}
	return padded
}

var compactDate = regexp.MustCompile(`^((?:19|20)\d\d)(\d\d)(\d\d)(?:(\d\d)(\d\d)?(\d\d)?)?$`)

// expandDate writes YYYYMMDD, with or without hours, minutes and seconds, in ISO form.
func expandDate(cell string) (string, bool) {
	f := compactDate.FindStringSubmatch(cell)
	if f == nil {
		return "", false
	}
	date := f[1] + "-" + f[2] + "-" + f[3]
	if f[4] != "" {
		date += " " + f[4] + ":" + cmp.Or(f[5], "00") + ":" + cmp.Or(f[6], "00")
	}
	return date, isDate(date)
}

// areCompactDates reports whether all the numbers among the cells are dates without separators.
func areCompactDates(cells []string) bool {
	dates := 0
	for _, cell := range cells {
		if _, ok := expandDate(cell); ok {
			dates++
		} else if kindOf(cell) == numberCell {
			return false
		}
	}
	return dates > 1
}

// isWhole reports whether x is an integer.
func isWhole(x float64) bool { return x == math.Trunc(x) }
