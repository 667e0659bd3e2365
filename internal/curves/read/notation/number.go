package notation

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/width"

	"github.com/curvesweep/curvesweep/internal/curves"
)

var missingWords = map[string]bool{
	"": true, "na": true, "n/a": true, "n.a.": true, "nan": true, "-nan": true, "<na>": true, "nat": true,
	"null": true, "none": true, "nil": true, "missing": true, `\n`: true,
	".": true, "-": true, "--": true, "–": true, "—": true, "?": true,
	"#n/a": true, "#na": true, "#nv": true, "#div/0!": true, "#value!": true, "#num!": true,
	"#ref!": true, "#name?": true, "#null!": true,
}

// IsMissing knows what programs write for a missing value.
func IsMissing(cell string) bool { return len(cell) <= 7 && missingWords[strings.ToLower(cell)] }

// Kind is what a cell holds.
type Kind uint8

// The kinds. Empty includes the spellings of a missing value.
const (
	Empty Kind = iota
	Number
	Time
	Text
)

// KindOf tells what a cell could be under any convention.
func KindOf(cell string) Kind {
	if _, ok := ParseNumber(cell, curves.DecimalPoint, true); ok {
		return Number
	}
	if IsMissing(cell) {
		return Empty
	}
	if _, ok := ParseNumber(cell, curves.DecimalComma, true); ok {
		return Number
	}
	if _, ok := ParseClock(cell); ok || IsDate(cell) {
		return Time
	}
	return Text
}

// ParseNumber reads a number, which may be infinite but not NaN. Its whole part may be in groups
// of three digits, with spaces or apostrophes between them or, if grouped, with the other mark.
func ParseNumber(cell string, mark curves.Decimal, grouped bool) (float64, bool) {
	if cell == "" || len(cell) > 400 {
		return 0, false
	}
	if mark != curves.DecimalComma {
		if x, ok := parseShort(cell); ok {
			return x, true
		}
		if x, err := strconv.ParseFloat(cell, 64); err == nil {
			return x, !math.IsNaN(x) && !isGoOnly(cell)
		}
	}
	plain, ok := respell(cell, mark, grouped)
	if !ok {
		return 0, false
	}
	x, err := strconv.ParseFloat(plain, 64)
	return x, (err == nil || errors.Is(err, strconv.ErrRange)) && !math.IsNaN(x)
}

// parseShort reads the usual number, such as -12.345, faster than strconv. Up to 15 digits and the
// power of ten are both exact, so their quotient is rounded correctly.
func parseShort(cell string) (float64, bool) {
	sign, digits, count, point := 1.0, 0, 0, -1
	if cell[0] == '-' {
		sign, cell = -1, cell[1:]
	}
	for i := range len(cell) {
		switch b := cell[i]; {
		case IsDigit(b) && count < 15:
			digits, count = 10*digits+int(b-'0'), count+1
		case b == '.' && point < 0:
			point = count
		default:
			return 0, false
		}
	}
	if point < 0 {
		point = count
	}
	return sign * float64(digits) / math.Pow10(count-point), count > 0
}

// isGoOnly knows the spellings that strconv takes and no data file means: 1_000 and 0x1p4.
func isGoOnly(number string) bool {
	for i := range len(number) {
		if b := number[i]; b == '_' || b|0x20 == 'x' {
			return true
		}
	}
	return false
}

// respell writes a number as strconv wants it.
func respell(cell string, mark curves.Decimal, grouped bool) (string, bool) {
	point, groupMark := '.', ','
	if mark == curves.DecimalComma {
		point, groupMark = ',', '.'
	}
	if strings.EqualFold(strings.TrimLeft(cell, "+-"), "inf") {
		return cell, true
	}
	plain := make([]byte, 0, 32)
	run, groups, whole := 0, 0, true // run counts the digits since the last group mark
	for _, r := range cell {
		if r > 0xff00 {
			r = cmp.Or(width.LookupRune(r).Folded(), r)
		}
		switch {
		case r >= '0' && r <= '9':
			plain = append(plain, byte(r))
			run++
			continue
		case whole && (grouped && r == groupMark || strings.ContainsRune(" '\u00a0\u202f\u2009’", r)):
			if groups > 0 && run != 3 || run < 1 || run > 3 || groups == 0 && plain[len(plain)-run] == '0' {
				return "", false
			}
			run, groups = 0, groups+1
			continue
		case r == point:
			plain = append(plain, '.')
		case r == '-' || r == '−' || r == '–':
			plain = append(plain, '-')
		case r == '+' || r == 'e' || r == 'E':
			plain = append(plain, byte(r))
		default:
			return "", false
		}
		if whole && (len(plain) > 1 || r == point) {
			if whole = false; groups > 0 && run != 3 {
				return "", false
			}
		}
	}
	return string(plain), !whole || groups == 0 || run == 3
}

// Numbers reads the values of one file.
type Numbers struct {
	Mark curves.Decimal
	// Grouped allows the other mark between thousands, which is safe only once the decimal mark is certain.
	Grouped       bool
	missing       []string
	missingValues []float64
}

// NewNumbers takes more spellings of a missing value.
func NewNumbers(missing []string) Numbers {
	n := Numbers{Mark: curves.DecimalPoint, missing: missing}
	for _, text := range missing {
		if x, ok := ParseNumber(text, curves.DecimalPoint, false); ok {
			n.missingValues = append(n.missingValues, x)
		}
	}
	return n
}

// Value gives NaN for a missing value.
func (n *Numbers) Value(cell string) (float64, error) {
	x, ok := ParseNumber(cell, n.Mark, n.Grouped)
	switch {
	case ok && slices.Contains(n.missingValues, x), !ok && IsMissing(cell), slices.Contains(n.missing, cell):
		return math.NaN(), nil
	case ok && math.IsInf(x, 0):
		return 0, fmt.Errorf("%s is infinite: correct it, or make it a gap with --missing=%.40s", Quote(cell), cell)
	case ok:
		return x, nil
	case KindOf(cell) == Number:
		return 0, fmt.Errorf("%s does not fit the decimal %s of the other numbers: correct it, or set --decimal point or --decimal comma", Quote(cell), n.Mark)
	}
	return 0, fmt.Errorf("%s is not a number: correct it, make it a gap with --missing=%s, or leave its column out with --ignore-column", Quote(cell), FlagValue(cell))
}
