// Package notation reads the text of one cell: as a number, a date, a time or an argument.
package notation

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/curvesweep/curvesweep/internal/curves"
)

// Moment is a date and a time of day, as written.
type Moment struct {
	// Wall is the seconds from 1970-01-01 00:00 to the written clock reading.
	Wall float64
	// Offset is the clock's seconds east of Greenwich, if zoned.
	Offset       int
	Zoned, Timed bool
	// EndsDay says that the time is 24:00.
	EndsDay bool
	// NeedsOrder says that the day and the month are numbers that could be in either order.
	NeedsOrder bool
}

// The English names, for NameNumber.
var (
	MonthNames   = strings.Fields("january february march april may june july august september october november december")
	WeekdayNames = strings.Fields("monday tuesday wednesday thursday friday saturday sunday")
)

// NameNumber is the place, from 1, of the name that word spells or shortens, or 0.
func NameNumber(names []string, word string) int {
	if len(word) < 3 || len(word) > 9 {
		return 0
	}
	word = strings.ToLower(word)
	return 1 + slices.IndexFunc(names, func(name string) bool { return strings.HasPrefix(name, word) })
}

// IsDigit knows the ASCII digits.
func IsDigit(b byte) bool { return b >= '0' && b <= '9' }

// IsLetter knows the ASCII letters.
func IsLetter(b byte) bool { return b|0x20 >= 'a' && b|0x20 <= 'z' }

// Leading splits off the longest start of text whose bytes pass the test.
func Leading(text string, test func(byte) bool) (run, rest string) {
	end := 0
	for end < len(text) && test(text[end]) {
		end++
	}
	return text[:end], text[end:]
}

// DigitsValue is -1 unless text is from least to most digits.
func DigitsValue(text string, least, most int) int {
	if run, rest := Leading(text, IsDigit); rest != "" || len(run) < least || len(run) > most {
		return -1
	}
	value, _ := strconv.Atoi(text) // a few digits
	return value
}

// IsDate reports whether a cell is a date in either order.
func IsDate(cell string) bool {
	_, ok := ParseMoment(cell, curves.DayFirst)
	if !ok {
		_, ok = ParseMoment(cell, curves.MonthFirst)
	}
	return ok
}

// ParseMoment reads a date, with or without a time and an offset. The order counts only where the
// spelling leaves it open.
func ParseMoment(cell string, order curves.DateOrder) (m Moment, ok bool) {
	if len(cell) < 6 || len(cell) > 64 {
		return m, false
	}
	date, clock := cell, ""
	if before, _, timed := strings.Cut(cell, ":"); timed {
		start := len(strings.TrimRight(before, "0123456789"))
		date, clock = strings.TrimRight(cell[:start], "T_, "), cell[start:]
	} else if day, hour, found := strings.Cut(cell, "T"); found && DigitsValue(day, 8, 8) > 0 && len(hour) >= 6 {
		date, clock = day[:4]+"-"+day[4:6]+"-"+day[6:], hour[:2]+":"+hour[2:4]+":"+hour[4:]
	}
	day, needsOrder, ok := parseDay(date, order)
	if m.Wall, m.NeedsOrder = float64(day.Unix()), needsOrder; !ok || clock == "" {
		return m, ok
	}
	seconds, rest, ok := readClock(clock)
	if !ok || seconds > curves.SecondsPerDay {
		return m, false
	}
	m.Wall, m.Timed, m.EndsDay = m.Wall+seconds, true, seconds == curves.SecondsPerDay
	if rest != "" {
		m.Offset, m.Zoned = parseOffset(rest)
	}
	return m, rest == "" || m.Zoned
}

func parseDay(text string, order curves.DateOrder) (day time.Time, needsOrder, ok bool) {
	fields := strings.FieldsFunc(text, func(r rune) bool { return r == '-' || r == '/' || r == '.' || r == ',' || r == ' ' })
	if len(fields) > 3 && NameNumber(WeekdayNames, fields[0]) > 0 {
		fields = fields[1:]
	}
	var y, m, d string
	switch {
	case len(fields) == 2 && len(text) == 7 && text[4] == '-':
		y, m, d = fields[0], fields[1], "1"
	case len(fields) == 2 && IsLetter(fields[0][0]) && len(fields[1]) == 4:
		y, m, d = fields[1], fields[0], "1"
	case len(fields) != 3:
		return day, false, false
	case IsLetter(fields[0][0]):
		m, d, y = fields[0], fields[1], fields[2]
	case len(fields[0]) == 4:
		y, m, d = fields[0], fields[1], fields[2]
	case IsLetter(fields[1][0]) || strings.Count(text, ".") == 2:
		d, m, y = fields[0], fields[1], fields[2]
	case strings.ContainsAny(text, ", "):
		return day, false, false
	case order == curves.MonthFirst:
		m, d, y, needsOrder = fields[0], fields[1], fields[2], true
	default:
		d, m, y, needsOrder = fields[0], fields[1], fields[2], true
	}
	year, month, date := DigitsValue(y, 4, 4), max(DigitsValue(m, 1, 2), NameNumber(MonthNames, m)), DigitsValue(d, 1, 2)
	if short := DigitsValue(y, 2, 2); short >= 0 {
		year = FullYear(short)
	}
	day = time.Date(year, time.Month(month), date, 0, 0, 0, 0, time.UTC)
	return day, needsOrder, year >= 1000 && int(day.Month()) == month && day.Day() == date
}

// ParseClock reads a time of day, or a duration written like one, as seconds.
func ParseClock(cell string) (float64, bool) {
	seconds, rest, ok := readClock(cell)
	return seconds, ok && rest == ""
}

// readClock reads H:MM, H:MM:SS or H:MM:SS.fff, each with an optional AM or PM, and also "8 PM".
func readClock(text string) (seconds float64, rest string, ok bool) {
	run, rest := Leading(text, IsDigit)
	hour, minute, second := DigitsValue(run, 1, 3), 0, 0.0
	if rest, ok = strings.CutPrefix(rest, ":"); ok {
		run, rest = Leading(rest, IsDigit)
		minute = DigitsValue(run, 2, 2)
		if after, more := strings.CutPrefix(rest, ":"); more {
			run, rest = Leading(after, func(b byte) bool { return IsDigit(b) || b == '.' || b == ',' })
			var err error
			if second, err = strconv.ParseFloat(strings.Replace(run, ",", ".", 1), 64); err != nil {
				return 0, "", false
			}
		}
	}
	rest = strings.TrimLeft(rest, " \u202f")
	if half, after := Leading(rest, IsLetter); strings.EqualFold(half, "am") || strings.EqualFold(half, "pm") {
		if hour < 1 || hour > 12 {
			return 0, "", false
		}
		if hour, rest, ok = hour%12, strings.TrimSpace(after), true; half[0]|0x20 == 'p' {
			hour += 12
		}
	}
	return float64(hour*curves.SecondsPerHour+minute*60) + second, rest, ok && hour >= 0 && minute >= 0 && minute < 60 && second < 61
}

// zoneHours has only the names that mean one thing everywhere.
var zoneHours = map[string]int{
	"Z": 0, "UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3,
	"EST": -5, "EDT": -4, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7, "JST": 9, "AEST": 10, "AEDT": 11,
}

func parseOffset(text string) (seconds int, ok bool) {
	if hours, known := zoneHours[strings.ToUpper(text)]; known {
		return hours * curves.SecondsPerHour, true
	}
	text, _, _ = strings.Cut(strings.TrimPrefix(strings.TrimPrefix(text, "UTC"), "GMT"), " ")
	if len(text) < 2 || text[0] != '+' && text[0] != '-' {
		return 0, false
	}
	digits := strings.Replace(text[1:], ":", "", 1)
	if len(digits) <= 2 {
		digits += "00"
	}
	value := DigitsValue(digits, 3, 4)
	if seconds = value/100*curves.SecondsPerHour + value%100*60; text[0] == '-' {
		seconds = -seconds
	}
	return seconds, value >= 0 && value <= 1400 && value%100 < 60
}
