package notation

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves"
)

var (
	dottedClock = regexp.MustCompile(`^(.*[ T_]|)(\d\d?)[.h]([0-5]\d)(?:\.([0-5]\d))?$`)
	bareClock   = regexp.MustCompile(`^(.{6,}?)[ T_:](\d\d?)([0-5]\d)?([0-5]\d)?(Z?)$`)
	daysAndTime = regexp.MustCompile(`^(\d{1,4})(?:[.:-]| ?d(?:ays?)?,? ?\+?)(\d\d?)(:\d\d(?::\d\d(?:[.,]\d+)?)?)$`)
	unitsOfTime = regexp.MustCompile(`^(?:(\d{1,4}) ?d(?:ays?)? ?)?(?:(\d{1,4}) ?h(?:rs?|ours?)? ?)?(?:(\d{1,4}) ?m(?:ins?)? ?)?(?:(\d{1,5}) ?s(?:ecs?)?)?$`)
	yearAndPart = regexp.MustCompile(`^(\d{4})(?:[ -]?([MQ])|/)(\d\d?)$|^(\d\d?)/(\d{4})$`)
	summerTime  = regexp.MustCompile(`(?i) ?(\(?(DST|CET/CEST|CES?T|UTC|local)\)?|\*)$`)
	class       = regexp.MustCompile(`(?i)^(?:[a-z]+[ _]?)??(?:[\[(]?(\d+(?:\.\d+)?) ?(?:-|–|to|, ?) ?(\d+(?:\.\d+)?)[\])]?|(?:>=?|≥) ?(\d+)|(\d+) ?(?:\+|plus|(?:years )?(?:and|or|&) (?:over|older|more|above|up))|(?:<|under|less than) ?(\d+))(?: ?(?:years?|yrs?))?$`)
)

func isTime(cell string) bool { return KindOf(cell) == Time }

// PlainTime writes a time in the way that ParseMoment or ParseClock reads, if it is in another that
// people use: 18.00.00, 1.02:00:00, "1 h 30 min", 2024Q3, or an interval, which counts as its start.
func PlainTime(cell string) (string, bool) {
	if len(cell) < 3 || len(cell) > 80 || !strings.ContainsAny(cell, "0123456789") {
		return cell, false
	}
	if start, ok := intervalStart(cell); ok {
		return start, true
	}
	return plainInstant(cell)
}

func plainInstant(cell string) (string, bool) {
	number := func(text string) int { return max(0, DigitsValue(text, 1, 5)) }
	plain := ""
	if f := daysAndTime.FindStringSubmatch(cell); f != nil && !isTime(cell) {
		plain = strconv.Itoa(24*number(f[1])+number(f[2])) + f[3]
	} else if f := dottedClock.FindStringSubmatch(cell); f != nil && number(f[2]) <= 24 && (f[1]+f[4] != "" || strings.Contains(cell, "h")) {
		plain = f[1] + f[2] + ":" + f[3] + ":" + cmp.Or(f[4], "00")
	} else if f := yearAndPart.FindStringSubmatch(cell); f != nil {
		month := number(f[3] + f[4])
		if f[2] == "Q" {
			month = 3*month - 2
		}
		plain = fmt.Sprintf("%s-%02d", f[1]+f[5], month)
	} else if f := bareClock.FindStringSubmatch(cell); f != nil {
		if date, ok := ExpandDate(f[1]); ok {
			f[1] = date
		}
		plain = f[1] + " " + f[2] + ":" + cmp.Or(f[3], "00") + ":" + cmp.Or(f[4], "00") + f[5]
	} else if f := unitsOfTime.FindStringSubmatch(cell); f != nil && cell != "" {
		seconds := ((24*number(f[1])+number(f[2]))*60+number(f[3]))*60 + number(f[4])
		plain = fmt.Sprintf("%d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60)
	} else if !isTime(cell) {
		plain = summerTime.ReplaceAllString(cell, "")
	}
	if plain == "" || !isTime(plain) {
		return cell, false
	}
	return plain, true
}

// intervalStart reads "A - B", "A/B" and "A to B", where both are times.
func intervalStart(cell string) (string, bool) {
	plain := func(text string) (string, bool) {
		if text = strings.TrimSpace(text); isTime(text) {
			return text, true
		}
		return plainInstant(text)
	}
	for _, dash := range []string{" - ", "–", " to ", "~", "/", "-"} {
		at := strings.LastIndex(cell, dash)
		// In 08:00-05:00 after a date, the dash is the sign of an offset.
		if at < 4 || dash == "-" && isTime(cell) {
			continue
		}
		if start, ok := plain(cell[:at]); ok {
			if _, ok := plain(cell[at+len(dash):]); ok {
				return start, true
			}
		}
	}
	return cell, false
}

// ClassStart is the lower end of a class such as 5-9, [5,10), 85+ or <1. If it is open, so is end.
func ClassStart(cell string) (start, end string, ok bool) {
	f := class.FindStringSubmatch(cell)
	switch {
	case f == nil:
		return cell, "", false
	case f[5] != "":
		return "0", f[5], true
	}
	return f[1] + f[3] + f[4], f[2], true
}

// AreClasses reports whether the cells are numbers and classes that follow one another without
// overlap, with at least one class. Codes such as 1-1, 1-2, 2-1 are not.
func AreClasses(cells []string) bool {
	var spans [][2]float64
	classes := 0
	for _, cell := range slices.Compact(slices.Sorted(slices.Values(cells))) {
		start, end, ok := ClassStart(cell)
		lo, err := strconv.ParseFloat(start, 64)
		if err != nil {
			continue
		}
		hi, err := strconv.ParseFloat(end, 64)
		if err != nil {
			hi = lo
		}
		if spans = append(spans, [2]float64{lo, hi}); ok {
			classes++
		}
	}
	slices.SortFunc(spans, func(a, b [2]float64) int { return cmp.Or(cmp.Compare(a[0], b[0]), cmp.Compare(a[1], b[1])) })
	for i := 1; i < len(spans); i++ {
		before := spans[i-1]
		if spans[i][0] == before[0] || spans[i][0] < before[1] || before[1] < before[0] || before[1] > before[0] && spans[i][0] > before[1]+1 {
			return false
		}
	}
	return classes > 0 && len(spans) >= 3
}

var dashedInterval = regexp.MustCompile(`^(.{6,}[ T](\d\d?:\d\d))-(\d\d?:\d\d)$`)

// AreDashedIntervals tells "2024-01-31 08:00-09:00" from a time with an offset: the ends differ
// among the cells, and the lengths do not.
func AreDashedIntervals(cells []string) bool {
	ends, lengths := map[float64]bool{}, map[float64]bool{}
	for _, cell := range cells[:min(len(cells), 20)] {
		if f := dashedInterval.FindStringSubmatch(cell); f != nil {
			start, _ := ParseClock(f[2])
			end, _ := ParseClock(f[3])
			ends[end], lengths[math.Mod(end-start+curves.SecondsPerDay, curves.SecondsPerDay)] = true, true
		}
	}
	return len(ends) > 2 && len(lengths) == 1
}

// CutIntervalEnd gives the start of such an interval.
func CutIntervalEnd(cell string) (string, bool) {
	if f := dashedInterval.FindStringSubmatch(cell); f != nil {
		return f[1], true
	}
	return cell, false
}

var monthOfYear = regexp.MustCompile(`^((?:19|20)\d\d)(\d\d)$|^(\d{4})[ -]([A-Za-z]{3,9})$|^([A-Za-z]{3,9})[ -](\d\d)$`)

// PlainMonth gives 2024-01 for 202401, "2024 Jan" and Jan-24. Only the context shows that such
// a cell is a month, and not a number or a day.
func PlainMonth(cell string) (string, bool) {
	f := monthOfYear.FindStringSubmatch(cell)
	if f == nil {
		return cell, false
	}
	year, month := DigitsValue(f[1]+f[3]+f[6], 2, 4), max(DigitsValue(f[2], 2, 2), NameNumber(MonthNames, f[4]+f[5]))
	if month < 1 || month > 12 {
		return cell, false
	}
	return fmt.Sprintf("%04d-%02d", FullYear(year), month), true
}

// FullYear takes 69 to 99, and then 0 to 68, as the years from 1969 on, as POSIX does.
func FullYear(year int) int {
	if year < 0 || year >= 100 {
		return year
	}
	return 1969 + (year+31)%100
}
