package notation

import (
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves"
)

// MarkVotes is the evidence on the decimal mark.
type MarkVotes struct{ point, comma int }

// Add reports whether the cell reads as two different numbers, as 1,234 does.
func (v *MarkVotes) Add(cell string) (ambiguous bool) {
	if !strings.ContainsAny(cell, ".,") {
		return false
	}
	_, point := ParseNumber(cell, curves.DecimalPoint, true)
	_, comma := ParseNumber(cell, curves.DecimalComma, true)
	switch {
	case point && !comma:
		v.point++
	case comma && !point:
		v.comma++
	}
	return point && comma
}

// Mark is empty without evidence.
func (v *MarkVotes) Mark() curves.Decimal {
	switch {
	case v.comma > v.point:
		return curves.DecimalComma
	case v.point > 0:
		return curves.DecimalPoint
	}
	return ""
}
