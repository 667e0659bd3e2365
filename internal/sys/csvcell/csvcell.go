// Package csvcell makes users' text safe to write in CSV files.
package csvcell

import (
	"strconv"
	"strings"
)

// Defuse makes a user's text safe as a CSV cell: what a spreadsheet would run as a formula gets an
// apostrophe in front. A signed number stays as it is.
func Defuse(text string) string {
	start := strings.TrimLeft(text, " ")
	if start == "" || !strings.ContainsRune("=+-@\t\r\n", rune(start[0])) {
		return text
	}
	if _, err := strconv.ParseFloat(start, 64); err == nil && strings.Trim(start, "+-.0123456789eE") == "" {
		return text
	}
	return "'" + text
}
