package read

import (
	"cmp"
	"slices"
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/read/notation"
)

// readLayout reads the table in the layout that the user set, or else in the one that it shows.
func (t *table) readLayout() (*part, error) {
	layout := cmp.Or(t.options.Layout, t.layout)
	if (layout == "" || layout == curves.Long) && t.followsTraining() {
		layout = curves.Long
	}
	if layout == "" && t.earlier != nil && t.earlier.wide && t.earlier.corner == t.blocks.Corner() {
		layout = t.earlier.shape // a last block may be too small to show it
	}
	if layout == "" {
		var doubt error
		if layout, doubt = t.findLayout(); doubt != nil {
			if layout = t.trained.Layout; layout == "" {
				return nil, doubt
			}
		}
	}
	switch layout {
	case curves.Rows:
		return t.readRows()
	case curves.Columns:
		return t.readColumns()
	default:
		return t.readLong()
	}
}

// findLayout gives an error where the table can be read in two ways.
func (t *table) findLayout() (curves.Layout, error) {
	columns := t.usable()
	values := those(columns, (*column).holdsValues)
	switch {
	case len(t.options.ValueColumns) > 0 || t.options.ChannelColumn != "":
		return curves.Long, nil
	case len(values) == 0:
		return curves.Rows, nil // whose reader names the first cell that is no number
	case t.labelRow() >= 0:
		return curves.Columns, nil
	}
	across := t.headerCertainty(values)
	if t.looksLong(columns, values, across) || across == notArguments && t.hasLongKeys(columns) && t.revised() {
		return curves.Long, nil
	}
	key := t.argumentColumn()
	if key != nil && argumentRank(key.name) > 0 && areWells(values) && t.revised() {
		return curves.Columns, nil
	}
	down := notArguments
	if key != nil {
		down = key.asAxis().reader.certainty(key.asAxis().inOrder())
	}
	matrix := t.matrix(t.head, without(values, key, columns[0]))
	likely, sure := t.likelyLayout(key, across, down)
	if sure {
		return likely, nil
	}
	margin := enoughToDoubt
	if likely == "" {
		margin = enoughToChoose
	}
	switch shown := orientation(matrix, margin); {
	case shown == curves.Rows && likely == "" && across == notArguments && t.header.Line > 0:
		return "", t.errorAt(t.header.Line, 0, "the column names are not argument values (%s): put the arguments there, or set --layout rows to take the columns as equally spaced", titles(values))
	case shown == curves.Rows && likely == curves.Columns && key.kind == notation.Text && across > down && t.revised():
		return curves.Rows, nil // the corner names the header's arguments, and not the first column
	case cmp.Or(shown, likely) != "" && (shown == "" || likely == "" || shown == likely):
		return cmp.Or(shown, likely), nil
	}
	return "", t.errorAt(t.header.Line, 0, "the curves could run along the rows or down the columns: set --layout rows or --layout columns")
}

// headerCertainty tells how surely the names of the columns with values are arguments.
func (t *table) headerCertainty(values []*column) certainty {
	if t.header.Line == 0 {
		return notArguments
	}
	view, families := t.headerAxis(values)
	args, covered := view.inOrder(), 0
	for _, family := range families {
		covered += len(family)
	}
	certainty := view.reader.certainty(args)
	// boy1, boy2, girl1, girl2 are names, and so are numbered names in no order.
	if certainty == namesOrArguments && view.reader.spelling.Family == notation.NumberFamily && covered < len(values)*3/4 {
		return notArguments
	}
	if len(args) < max(2, min(3, len(values))) || 3*covered < len(values) {
		return notArguments
	}
	return certainty
}

// looksLong knows a long table, or a series, by its few columns of numbers or by its repeated ids.
func (t *table) looksLong(columns, values []*column, across certainty) bool {
	values = those(values, func(c *column) bool { return !c.isRowNumber() })
	repeats := func(c *column) bool { return c.variety() <= 0.5 }
	if across != notArguments {
		// V1, V2, V3 and 0, 1, 2 are what R and pandas call columns without names.
		return len(values) <= 3 && len(columns) <= 4 && across != surelyArguments && !isIDName(columns[0].name) &&
			len(those(columns, repeats)) >= 2 && (len(values) < 3 || len(columns) == 3 || columns[0].isRowNumber())
	}
	if len(values) <= 3 {
		return !t.holdsFewCurves(columns)
	}
	if t.header.Line == 0 {
		return false
	}
	named := firstOf(columns, func(c *column) bool { return (isIDName(c.name) || c.kind == notation.Text) && repeats(c) })
	hasArgument := slices.ContainsFunc(columns, func(c *column) bool { return argumentRank(c.name) > 0 || c.kind == notation.Time })
	key := t.argumentColumn()
	switch {
	case t.options.IDColumn != "" && t.options.ArgumentColumn != "":
		return true
	case key != nil: // a series with covariates, or one curve a column
		return t.options.Period != curves.Span{} && t.outlastsPeriod(key) || named != nil && isIDName(named.name)
	}
	return named != nil && hasArgument || len(values) <= 6 && len(those(columns, repeats)) >= 2
}

// hasLongKeys knows a long table by its content: a date and a time of day, or an id that is text or whose
// rows stand together, with an argument that runs one way within each and comes again in the next.
func (t *table) hasLongKeys(columns []*column) bool {
	if date := t.dateColumn(); date != nil && date.variety() <= 0.5 && clockColumn(columns) != nil {
		return true
	}
	if t.header.Line == 0 || len(columns) > 50 {
		return false
	}
	arguments := those(columns, func(c *column) bool { return c.variety() <= 0.5 && c.holdsArguments() })
	return slices.ContainsFunc(columns, func(id *column) bool {
		_, ids := id.coded()
		return ids > 2 && 3*ids <= len(t.head) && (t.changes(id) < ids || id.kind == notation.Text) && slices.ContainsFunc(without(arguments, id), func(argument *column) bool {
			return t.uniqueness(id, argument) > 0.98 && t.runsOneWayWithin(id, argument)
		})
	})
}

// areWells knows the names of a plate's wells, which would also pass for a prefix and an argument.
func areWells(columns []*column) bool {
	wells := those(columns, func(c *column) bool { return wellName.MatchString(c.name) })
	return len(wells) > 3 && len(wells) >= len(columns)-3 && wells[0].name[0] != wells[len(wells)-1].name[0]
}

// holdsFewCurves knows one or two curves in columns beside their arguments. Only predict has a use
// for so few: in a sweep, such a table is a series that lacks its --period.
func (t *table) holdsFewCurves(columns []*column) bool {
	key := t.argumentColumn()
	if t.options.Trained == nil || key == nil || key.variety() < 1 || t.options.Period != (curves.Span{}) && t.outlastsPeriod(key) {
		return false
	}
	if t.several && t.trained.Edition > 0 && t.options.Stack && len(columns) == 2 { // its file names the curve
		return false
	}
	return !slices.ContainsFunc(without(columns, key), func(c *column) bool {
		return c.kind != notation.Number || isIDName(c.name) || c.isWholeNumbers() && c.variety() <= 0.25
	})
}

func (t *table) outlastsPeriod(c *column) bool {
	view := c.asAxis()
	args := view.inOrder()
	return view.reader.spelling.Family == notation.DateFamily || !t.whole ||
		len(args) > 0 && slices.Max(args)-slices.Min(args) > inUnitsOf(t.options.Period, view.reader.axis(c.name))
}

// argumentColumn is the column that would hold the arguments if the curves ran down the columns,
// or nil.
func (t *table) argumentColumn() *column {
	if c, _ := t.flagged("", t.options.ArgumentColumn, t.trained.ArgumentColumn); c != nil { // the reader reports a wrong name
		return c
	}
	columns := t.usable()
	named := func(c *column) bool { return argumentRank(c.name) > 0 && c.holdsArguments() && c.variety() >= 0.8 }
	if len(columns) < 2 {
		return nil
	}
	// A count of rows or cycles gives way to a time beside it.
	if timed := firstOf(columns[1:min(4, len(columns))], func(c *column) bool { return len(c.name) > 3 && argumentRank(c.name) == 2 && c.runsOneWay() }); timed != nil &&
		columns[0].countsRows() && t.revised() {
		return timed
	}
	if columns[0].isRowNumber() && (named(columns[1]) || t.leads(columns[1], columns[2:])) {
		return columns[1]
	}
	if named(columns[0]) || t.leads(columns[0], columns[1:]) {
		return columns[0]
	}
	return firstOf(columns, func(c *column) bool {
		return argumentRank(c.name) == 2 && len(t.head) > 3 && c.runsOneWay() && c.variety() == 1
	})
}

// leads reports whether c is ordered like arguments, and is not simply the first of the curves.
func (t *table) leads(c *column, others []*column) bool {
	if len(others) == 0 || !c.runsOneWay() || c.name == "" && len(t.head) < 3 {
		return false
	}
	own, _ := notation.Spell(c.name)
	if next, _ := notation.Spell(others[0].name); own.Family != notation.NoFamily && own == next {
		return false
	}
	if c.kind != notation.Number || t.header.Line > 0 && (unnamed.MatchString(c.name) || isIDName(c.name)) || len(t.head) < 4 {
		return true
	}
	lists := transpose(t.matrix(t.head, append([]*column{c}, others...)))
	return !isMonotone(lists[0]) || standsApart(lists[0], lists[1:]) != curves.NoHeader
}

// likelyLayout is what the header and the first column suggest for a wide table, if anything.
// Unless it is sure, the values may overrule it.
func (t *table) likelyLayout(key *column, across, down certainty) (likely curves.Layout, sure bool) {
	columns := t.usable()
	lead := columns[:min(3, len(columns))]
	hasID := slices.ContainsFunc(lead, func(c *column) bool { return isIDName(c.name) || strings.EqualFold(c.name, "label") })
	hasNames := slices.ContainsFunc(lead, func(c *column) bool { return c != key && !c.holdsValues() })
	switch {
	case t.options.ArgumentColumn != "":
		return curves.Columns, true
	case t.options.IDColumn != "":
		return curves.Rows, true
	case t.header.Line == 0:
		return t.likelyWithoutHeader(key, down)
	case across == notArguments && key != nil && (key.kind != notation.Text || down >= wholeNumbers):
		return curves.Columns, !hasID && !key.isCounter() && key.kind == notation.Number || argumentRank(key.name) == 2
	case across == notArguments:
		return "", false
	case hasNames || hasID && across >= wholeNumbers || across == surelyArguments && down != surelyArguments && (key == nil || argumentRank(key.name) < 2):
		return curves.Rows, true
	case key == nil:
		return curves.Rows, false
	case argumentRank(key.name) == 2 || down == surelyArguments && across != surelyArguments:
		return curves.Columns, key.kind != notation.Time && down > across
	case hasID || across >= wholeNumbers || key.kind == notation.Text && down == namesOrArguments:
		return curves.Rows, false
	}
	return "", false
}

func (t *table) likelyWithoutHeader(key *column, down certainty) (likely curves.Layout, sure bool) {
	switch first := t.usable()[0]; {
	case down == surelyArguments:
		return curves.Columns, false
	case first.kind == notation.Text || ucrName.MatchString(t.name):
		return curves.Rows, true
	case key == nil:
		return curves.Rows, false
	}
	return "", false
}
