package read

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/read/limit"
	"github.com/curvesweep/curvesweep/internal/curves/read/notation"
	"github.com/curvesweep/curvesweep/internal/curves/read/tabular"
)

// A measure is the blocks of a file that together give one quantity for each curve: one block, or
// several with different curves or different arguments.
type measure struct {
	*part
	title string
	line  int
	// rows has the place of each id.
	rows map[string]int
	// err is why the block could not be read, in which case there is no part.
	err error
}

// readBlocks reads the tables that stand among titles, settings and notes.
func (in *input) readBlocks(source tabular.Source, f form) (*part, error) {
	if in.first {
		return in.readBlock(source, f)
	}
	blocks := &tabular.Blocks{Source: source, Trimmed: f.separator == sheetCells, NamesKey: namesKey}
	var measures []*measure
	var earlier *part
	for count := 1; ; count++ {
		title, err := blocks.NextBlock()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		if count > limit.Blocks {
			return nil, in.errorf("more than the limit of %d blocks: save them as one table", limit.Blocks)
		}
		in.mattered = in.mattered || count > 1 || len(blocks.Passed) > 0
		own := *in
		own.notes, own.warnings, own.earlier, own.blocks = nil, nil, earlier, blocks
		m := &measure{title: title, line: blocks.Line()}
		corner := blocks.Corner()
		if m.part, m.err = own.readBlock(blocks, f); m.err != nil {
			// A block that is headed like the first is part of the table, and so is its fault.
			if len(in.options.Blocks) == 0 && (earlier == nil || corner == earlier.corner && corner != "") || blocks.Drain() != nil {
				return nil, m.err
			}
		} else {
			m.corner, earlier = corner, cmp.Or(earlier, m.part)
			m.nameLoneCurve(count)
		}
		if at := slices.IndexFunc(measures, m.continues); at >= 0 {
			measures[at].absorb(m)
		} else {
			measures = append(measures, m)
		}
	}
	p, err := in.chooseMeasures(measures)
	if err == nil {
		p.notes, p.warnings = slices.Concat(in.notes, p.notes), slices.Concat(in.warnings, p.warnings)
		p.tellPassed(blocks.Passed)
	}
	return p, err
}

func (in *input) readBlock(source tabular.Source, f form) (*part, error) {
	p, err := in.readTable(source, f)
	if err != nil {
		return nil, in.located(err)
	}
	return p, nil
}

// namesKey knows the name of an id or an argument, unless it could be a unit.
func namesKey(cell string) bool {
	parts := words(cell)
	return len(cell) > 1 && cell[0] != '(' && cell[0] != '[' && (isIDName(cell) || argumentRank(cell) > 0 && parts[0] != "nm" && curves.UnitCalled(parts[0]) == "")
}

func (p *part) tellPassed(passed []tabular.Passage) {
	rows, warned := map[tabular.Place]int{}, false
	for _, passage := range passed {
		if rows[passage.Place] += passage.Rows; passage.Numeric && !warned {
			warned = true
			p.warn("passed over %ss %d to %d, %s, though they hold numbers: to read those instead, set --skip %d", p.lineWord, passage.First, passage.Last, passage.Place, passage.First-1)
		}
	}
	for _, place := range []tabular.Place{tabular.Above, tabular.Inside, tabular.Below} {
		if rows[place] > 0 {
			p.mattered = true
			p.note("skipped %d %s %s", rows[place], plural(rows[place], p.lineWord), place)
		}
	}
	if p.tables != nil {
		(*p.tables)[len(*p.tables)-1].Passed = passed
	}
}

// nameLoneCurve names a later block's single curve by its title. The first is renamed once it has company.
func (m *measure) nameLoneCurve(count int) {
	if m.lone && count > 1 {
		m.IDs[0] = cmp.Or(m.title, m.short+" "+strconv.Itoa(count))
	}
}

// continues reports whether m has more curves like those of an earlier measure, or more points of them.
func (m *measure) continues(earlier *measure) bool {
	if m.part == nil || earlier.part == nil || m.Axis.Kind != earlier.Axis.Kind || len(m.Channels) != len(earlier.Channels) || m.numbered != earlier.numbered {
		return false
	}
	if earlier.rows == nil {
		if earlier.rows = map[string]int{}; earlier.lone {
			earlier.IDs[0] = cmp.Or(earlier.title, earlier.short+" 1")
		}
		for row, id := range earlier.IDs {
			earlier.rows[key(id)] = row
		}
	}
	for row, id := range m.IDs {
		at, known := earlier.rows[key(id)]
		for c := 0; known && !m.numbered && !m.lone && c < len(m.Channels); c++ {
			was, is := earlier.Channels[c].Curves[at].Args, m.Channels[c].Curves[row].Args
			if len(was) > 0 && len(is) > 0 && is[0] <= was[len(was)-1] {
				return false
			}
		}
	}
	lo, hi := m.Channels[0].Extent()
	from, to := earlier.Channels[0].Extent()
	return m.corner == earlier.corner || lo == from && hi == to
}

func (m *measure) absorb(more *measure) {
	if m.Labels == nil && more.Labels != nil {
		m.Labels = make([]string, len(m.IDs))
	}
	for row, id := range more.IDs {
		at, known := m.rows[key(id)]
		if !known || m.numbered || m.lone {
			if at = len(m.IDs); m.numbered {
				id = strconv.Itoa(at + 1)
			}
			if m.rows[key(id)], m.IDs = at, append(m.IDs, id); m.Labels != nil {
				m.Labels = append(m.Labels, more.label(row))
			}
		}
		for c := range m.Channels {
			added, own := more.Channels[c].Curves[row], &m.Channels[c].Curves
			if at == len(*own) {
				*own = append(*own, added)
			} else {
				(*own)[at] = curves.Curve{Args: slices.Concat((*own)[at].Args, added.Args), Values: slices.Concat((*own)[at].Values, added.Values)}
			}
		}
	}
	m.note("joined from several blocks")
	for _, warning := range more.warnings {
		if !slices.Contains(m.warnings, warning) {
			m.warnings = append(m.warnings, warning)
		}
	}
}

func (m *measure) name(number int) string { return cmp.Or(m.title, "block "+strconv.Itoa(number)) }

// chooseMeasures gives those that --block names, as channels or stacked, or else the first.
func (in *input) chooseMeasures(measures []*measure) (*part, error) {
	var list []string
	for i, m := range measures[:min(len(measures), 8)] {
		list = append(list, strings.Replace(fmt.Sprintf("%d (%s, %s %d)", i+1, notation.Quote(m.title), in.lineWord, m.line), `"", `, "", 1))
	}
	wanted := in.options.Blocks
	if len(wanted) == 0 && len(measures) > 1 {
		wanted = in.trained.Blocks
	}
	var parts []*part
	for _, name := range wanted {
		at := slices.IndexFunc(measures, func(m *measure) bool { return strings.EqualFold(m.title, name) })
		if number := notation.DigitsValue(name, 1, 5); at < 0 && number <= len(measures) {
			at = number - 1
		}
		if at < 0 {
			return nil, in.errorf("there is no block %s: set --block to one of %s", notation.Quote(name), strings.Join(list, ", "))
		} else if measures[at].err != nil {
			return nil, measures[at].err
		}
		measures[at].short = measures[at].name(at + 1)
		measures[at].note("block %s", list[min(at, len(list)-1)])
		parts = append(parts, measures[at].part)
	}
	if len(parts) == 0 {
		if len(measures) > 1 {
			measures[0].warn("read only the first of the blocks %s: choose another, as in --block 2, or repeat that flag for several channels", strings.Join(list, ", "))
		}
		return measures[0].part, nil
	}
	first, err := parts[0], error(nil)
	if len(parts) > 1 && in.options.Stack {
		first.Set, err = stack(parts)
	} else if len(parts) > 1 {
		first.Set, err = matchByID(parts)
	}
	first.short = in.short
	return first, err
}
