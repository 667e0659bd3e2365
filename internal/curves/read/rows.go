package read

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/read/limit"
	"github.com/curvesweep/curvesweep/internal/curves/read/notation"
	"github.com/curvesweep/curvesweep/internal/curves/read/tabular"
)

// ucrName matches the files of the UCR archive, which start each row with its class.
var ucrName = regexp.MustCompile(`(?i)_(train|test)(\.(tsv|txt|csv))?(\.gz)?$`)

// rowPlan says where a row holds its curve.
type rowPlan struct {
	ids   []*column
	label *column
	// channels holds each channel's columns, in the order of args.
	channels [][]*column
	args     []float64
	axis     timeAxis
}

// headerAxis reads the names of some columns as arguments. The first family is the columns
// with the commonest spelling. Any others have the same arguments under another name, as knee_1,
// knee_2 beside hip_1, hip_2.
func (t *table) headerAxis(columns []*column) (view *axisView, families [][]*column) {
	names := make([]string, len(columns))
	for i, c := range columns {
		names[i] = c.name
	}
	view = t.viewAsAxis(names)
	var main []*column
	var cores []string
	others, otherCores := map[notation.Spelling][]*column{}, map[notation.Spelling][]string{}
	for i, c := range columns {
		spelled, core := view.reader.spell(c.name)
		if !math.IsNaN(view.args[i]) {
			main, cores = append(main, c), append(cores, core)
		} else if spelled.Family != notation.NoFamily {
			others[spelled], otherCores[spelled] = append(others[spelled], c), append(otherCores[spelled], core)
		}
	}
	for spelled, family := range others {
		if len(main) >= 3 && slices.Equal(otherCores[spelled], cores) {
			families = append(families, family)
		}
	}
	slices.SortFunc(families, func(a, b []*column) int { return a[0].index - b[0].index })
	return view, append([][]*column{main}, families...)
}

func (t *table) planRows() (plan rowPlan, err error) {
	if plan.ids, err = t.idColumns(); err != nil {
		return plan, err
	}
	if plan.label, err = t.labelColumn(); err != nil {
		return plan, err
	}
	rest := without(t.usable(), append([]*column{plan.label}, plan.ids...)...)
	if t.header.Line == 0 {
		rest = t.planWithoutHeader(&plan, rest)
	} else {
		rest, err = t.planFromHeader(&plan, rest)
	}
	if err != nil {
		return plan, err
	}
	if plan.channels == nil {
		if len(rest) == 0 {
			return plan, t.noNumbers()
		}
		plan.channels, plan.args, plan.axis = [][]*column{rest}, positions(len(rest)), timeAxis{Axis: curves.Axis{Kind: curves.Positions}}
	}
	if err := limit.CheckPoints(len(plan.args)); err != nil {
		return plan, t.errorf("%w", err)
	}
	t.findClassAtEnd(&plan)
	t.assign(curves.Rows, map[Role][]*column{IDRole: plan.ids, LabelRole: {plan.label}, ValueRole: slices.Concat(plan.channels...)})
	return plan, nil
}

func (t *table) noNumbers() error {
	first := t.head[0]
	column, advice := min(2, len(first.Cells)), ""
	if t.aligned {
		advice = ". " + fixedWidthAdvice
	}
	return t.errorAt(first.Line, column, "%s is not a number, and no column holds numbers: give a table of curves, with commas, semicolons, tabs or spaces between its cells%s",
		notation.Quote(first.Cell(column-1)), advice)
}

func positions(count int) []float64 {
	args := make([]float64, count)
	for i := range args {
		args[i] = float64(i + 1)
	}
	return args
}

// planFromHeader sets the id, and the arguments if the header has any. If not, it gives the columns of values.
func (t *table) planFromHeader(plan *rowPlan, rest []*column) ([]*column, error) {
	view, families := t.headerAxis(rest)
	if view.read < min(3, len(rest)-1) || t.headerCertainty(those(rest, (*column).holdsValues)) == notArguments && view.reader.spelling.Prefix != "" {
		families = nil
	}
	inFamily := make([]bool, len(t.columns))
	for _, c := range slices.Concat(families...) {
		inFamily[c.index] = true
	}
	others := those(rest, func(c *column) bool { return !inFamily[c.index] })
	if plan.ids == nil && t.options.IDColumn != noColumn {
		if id := findID(others, len(families) > 0); id != nil {
			plan.ids, others = []*column{id}, without(others, id)
		}
	}
	if len(families) == 0 || len(families[0]) == 0 {
		t.warn("the column names are not argument values, so the columns count as equally spaced")
		return those(others, func(c *column) bool { return c.holdsValues() && !c.isRowNumber() }), nil
	}
	main := families[0]
	for _, c := range those(others, func(c *column) bool { return c.kind == notation.Number && !c.isRowNumber() }) {
		inside := c.index > main[0].index && c.index < main[len(main)-1].index
		beside := c.index == main[0].index-1 || c.index == main[len(main)-1].index+1
		spelled, _ := view.reader.spell(c.name)
		if inside || beside && (notation.IsMissing(c.name) || spelled.Suffix != "" && view.reader.spelling.Suffix != "") {
			return nil, t.errorAt(t.header.Line, c.index+1, "%s is not an argument like %s: correct it, or leave the column out with --ignore-column %s",
				notation.Quote(c.name), main[0].title(), c.flagText())
		}
	}
	return nil, t.orderArguments(plan, view, families)
}

// findID picks the column that names the curves, if one does.
func findID(others []*column, headerHasArguments bool) *column {
	unique := func(c *column) bool { return c.variety() > 0.5 }
	for _, test := range []func(*column) bool{
		func(c *column) bool { return strings.EqualFold(c.name, "id") },
		func(c *column) bool { return isIDName(c.name) && unique(c) },
		func(c *column) bool { return !c.holdsValues() && unique(c) },
		func(c *column) bool {
			return c.index <= 1 && !c.isRowNumber() && c.isWholeNumbers() && c.variety() == 1 && (headerHasArguments || c.isCounter())
		},
		func(c *column) bool { return c.index == 0 && (unnamed.MatchString(c.name) || isIDName(c.name)) },
	} {
		if id := firstOf(others, test); id != nil {
			return id
		}
	}
	return nil
}

// orderArguments sorts each channel's columns by their arguments.
func (t *table) orderArguments(plan *rowPlan, view *axisView, families [][]*column) error {
	if err := view.reader.check(); err != nil {
		return t.errorAt(t.header.Line, 0, "%w", err)
	}
	args := view.inOrder()
	order := make([]int, len(args))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(args[a], args[b]) })
	plan.channels, plan.axis = make([][]*column, len(families)), timeAxis{Axis: view.reader.axis(t.axisName), reader: view.reader}
	for n, i := range order {
		if c := families[0][i]; n > 0 && args[i] == args[order[n-1]] {
			return t.errorAt(t.header.Line, c.index+1, "the argument %s is also that of column %d: correct it, or set --header no if this row is a curve",
				c.title(), families[0][order[n-1]].index+1)
		}
		plan.args = append(plan.args, args[i])
		for f, family := range families {
			plan.channels[f] = append(plan.channels[f], family[i])
		}
	}
	slices.SortFunc(plan.channels, func(a, b []*column) int { return a[0].index - b[0].index })
	if !isMonotone(args) {
		t.warn("the arguments in the header are not in order, so the columns were sorted: set --header no if that row is a curve")
	}
	return nil
}

func (t *table) readRows() (*part, error) {
	plan, err := t.planRows()
	if err != nil {
		return nil, err
	}
	p := &part{input: t.input, layout: "one curve a row", shape: curves.Rows, wide: true, numbered: plan.ids == nil}
	p.rowsToIgnore = slices.DeleteFunc(slices.Concat(t.options.IgnoreColumns, t.trained.IgnoreColumns), func(name string) bool { return t.find(name) != nil })
	for _, columns := range plan.channels {
		spelled, _ := notation.Spell(columns[0].name)
		name := strings.Trim(spelled.Prefix+spelled.Suffix, "_.- ")
		p.Channels = append(p.Channels, curves.Channel{Name: name, Source: t.place(t.header.Line, 0)})
	}
	var store curveStore
	labels, values := labelSet{}, make([]float64, len(plan.args))
	err = t.each(func(r tabular.Row) (err error) {
		for c, columns := range plan.channels {
			for j, column := range columns {
				if values[j], err = t.value(r, column.index); err != nil {
					return err
				}
			}
			p.Channels[c].Curves = append(p.Channels[c].Curves, store.keep(plan.args, values))
		}
		if p.numbered {
			p.IDs = append(p.IDs, strconv.Itoa(len(p.IDs)+1))
		} else {
			p.IDs = append(p.IDs, strings.Clone(idOf(r, plan.ids)))
		}
		if plan.label != nil {
			p.Labels = append(p.Labels, labels.of(r.Cells[plan.label.index]))
		}
		if err := limit.CheckSize(len(p.IDs)*len(p.Channels), store.values); err != nil {
			return t.errorAt(r.Line, 0, "%w", err)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return p.finishWide(plan.axis, plan.args)
}
