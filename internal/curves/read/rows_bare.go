package read

// planWithoutHeader finds ids and labels before the values, and gives the columns of values.
func (t *table) planWithoutHeader(plan *rowPlan, rest []*column) []*column {
	for len(rest) > 1 && rest[0].kind == emptyCell && !rest[1].holdsValues() {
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
