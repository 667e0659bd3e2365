package task

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/curvesweep/curvesweep/pkg/fit"
)

// A Setting is the part of the grid within which BIC can choose: it has one winner.
type Setting struct {
	K     int     `msgpack:"k"`
	Alpha float64 `msgpack:"alpha"`
	D1    float64 `msgpack:"d1"`
	D2    float64 `msgpack:"d2"`
	// View names the way in which curves are compared. It is empty for the plain one.
	View View `msgpack:"view" json:",omitempty"`
	// Family is the kind of mixture.
	Family fit.Family `msgpack:"family,omitempty" json:",omitempty"`
	// Cattell, unless 0, is the threshold of a scree test that chooses the dimensions in place of BIC.
	// A task's cell then holds the most axes that each cluster may take.
	Cattell float64 `msgpack:"cattell,omitempty" json:",omitempty"`
}

// A View is a way to take curves to coordinates, such as "shape". The zero value is the plain view.
type View string

// String is the view's name in flags and outputs.
func (v View) String() string { return cmp.Or(string(v), "plain") }

// Name is the setting's folder name, such as k2_alpha0.1_d10, or k2_alpha0.1_d10_4 when the two
// constraints differ. Any view but the plain one and any family but rfc come first, and a scree test
// last, as in shape_akjb_k2_alpha0_dnone_cattell0.05.
func (s Setting) Name() string {
	name := fmt.Sprintf("k%d_alpha%s_d%s", s.K, shortest(s.Alpha), ratioName(s.D1))
	if s.D2 != s.D1 {
		name += "_" + ratioName(s.D2)
	}
	if s.Cattell != 0 {
		name += "_cattell" + shortest(s.Cattell)
	}
	if s.Family != fit.RFC {
		name = s.Family.String() + "_" + name
	}
	if s.View != "" {
		name = string(s.View) + "_" + name
	}
	return name
}

func ratioName(d float64) string {
	if d == fit.Unconstrained {
		return "none"
	}
	return shortest(d)
}

func shortest(v float64) string {
	return strings.Replace(strconv.FormatFloat(v, 'g', -1, 64), "+", "", 1)
}

// Compare orders settings by View, then K, Alpha, D1, D2, Family and Cattell.
func (s Setting) Compare(other Setting) int {
	return cmp.Or(cmp.Compare(s.View, other.View), cmp.Compare(s.K, other.K), cmp.Compare(s.Alpha, other.Alpha),
		cmp.Compare(s.D1, other.D1), cmp.Compare(s.D2, other.D2), cmp.Compare(s.Family, other.Family), cmp.Compare(s.Cattell, other.Cattell))
}

// Dims holds one dimension per group. Groups are exchangeable, so it is kept ascending.
type Dims []int

// String joins the dimensions with bars, as in 2|5.
func (q Dims) String() string {
	parts := make([]string, len(q))
	for g, dim := range q {
		parts[g] = strconv.Itoa(dim)
	}
	return strings.Join(parts, "|")
}

// A Cell is a setting with one dimension vector.
type Cell struct {
	Setting `msgpack:",inline"`
	Q       Dims `msgpack:"q"`
}

// Compare orders cells by setting, then by dimensions.
func (c Cell) Compare(other Cell) int {
	return cmp.Or(c.Setting.Compare(other.Setting), slices.Compare(c.Q, other.Q))
}

// String names the cell in messages.
func (c Cell) String() string {
	return c.Name() + " q=" + c.Q.String()
}
