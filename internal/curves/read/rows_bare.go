package read

import (
	"slices"

	"github.com/curvesweep/curvesweep/internal/curves/read/notation"
)

// planWithoutHeader finds ids and labels before the values, and gives the columns of values.
func (t *table) planWithoutHeader(plan *rowPlan, rest []*column) []*column {
	for len(rest) > 1 && rest[0].kind == notation.Empty && !rest[1].holdsValues() {
		rest = rest[1:]
	}
	for ; len(rest) > 1; rest = rest[1:] {
		c := rest[0]
		wantsID, wantsLabel := plan.ids == nil && t.options.IDColumn == "", plan.label == nil && t.options.LabelColumn == ""
		switch {
		case wantsLabel && c.index == 0 && ucrName.MatchString(t.name) && (c.isWholeNumbers() || !c.holdsValues()):
			plan.label = c
		case wantsID && c.variety() > 0.5 && !c.holdsValues():
			plan.ids = []*column{c}
		case wantsLabel && !c.holdsValues():
			plan.label = c
		case !c.holdsValues():
		case wantsID && c.index == 0 && len(t.head) > 2 && (c.isCounter() || c.isWholeNumbers() && c.variety() == 1 && !rest[1].isWholeNumbers()):
			plan.ids = []*column{c}
			t.warn("took column 1 as the ids: if it holds values, set --id-column none")
		case wantsLabel && c.index <= 1 && t.holdsClasses(c, rest[1]):
			plan.label = c
			t.warn("took column %d as class labels: if it holds values, set --label-column none", c.index+1)
		default:
			return trimText(rest)
		}
	}
	return those(rest, (*column).holdsValues)
}

// trimText drops the columns of text that follow the values.
func trimText(columns []*column) []*column {
	for !columns[len(columns)-1].holdsValues() {
		columns = columns[:len(columns)-1]
	}
	return columns
}

// holdsClasses tells a few whole numbers from the first values of curves, by their contrast with the next column.
func (t *table) holdsClasses(c, next *column) bool {
	_, classes := c.coded()
	_, values := next.coded()
	if !c.isWholeNumbers() || classes == 1 && (t.separator != '\t' || c.asAxis().args[0] == 0) {
		return false
	}
	return classes < len(t.head) && !next.isWholeNumbers() && values > classes || 4*classes <= values
}

// findClassAtEnd looks for class labels in the last column of the values: a few whole numbers, or words,
// after numbers of another kind. Under a header that makes it a point, it only warns.
func (t *table) findClassAtEnd(plan *rowPlan) {
	values := plan.channels[0]
	if plan.label != nil || t.options.LabelColumn != "" || len(plan.channels) > 1 || len(values) < 4 || len(t.head) < 4 {
		return
	}
	usable := t.usable()
	last, before := usable[len(usable)-1], values[len(values)-2]
	_, classes := last.coded()
	switch few := classes > 1 && classes <= max(2, len(t.head)/2); {
	case !few || slices.Contains(plan.ids, last):
	case t.header.Line == 0 && last.kind == notation.Text:
		plan.label = last
		t.note("took column %d as class labels", last.index+1)
	case last != values[len(values)-1] || !t.holdsClasses(last, before):
	case t.header.Line == 0 && !before.isWholeNumbers() && t.revised():
		plan.label, plan.channels[0], plan.args = last, values[:len(values)-1], plan.args[:len(values)-1]
		t.warn("took the last column, %d, as class labels: if it holds values, set --label-column none", last.index+1)
	default:
		t.warn("the last column holds only %d whole numbers, and counts as a point of the curves: if they are classes, set --label-column %s", classes, last.flagText())
	}
}
