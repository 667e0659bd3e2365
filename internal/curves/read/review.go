package read

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"golang.org/x/text/width"

	"github.com/curvesweep/curvesweep/internal/curves"
)

// review drops a row of totals, and warns of what is legal but likely a mistake.
func (p *part) review() {
	last := len(p.IDs) - 1
	if id := strings.TrimPrefix(strings.ToLower(p.IDs[last]), "grand "); last > 0 && slices.Contains(totalWords, strings.TrimSuffix(id, ":")) {
		p.warn("left out the last curve, %s, as a total of the others: rename it if it is a curve", quote(p.IDs[last]))
		if p.IDs = p.IDs[:last]; p.Labels != nil {
			p.Labels = p.Labels[:last]
		}
		for c := range p.Channels {
			p.Channels[c].Curves = p.Channels[c].Curves[:last]
		}
	} else if slices.Contains([]string{"mean", "average", "median"}, id) {
		p.warn("the last curve is called %s: remove it if it sums up the others", quote(p.IDs[last]))
	}
	if id, count := repeatedIDs(p.IDs); count > 0 {
		p.warn("%d %s, first %s, repeated: each still counts as a curve of its own", count, plural(count, "id"), quote(id))
	}
	spellings := map[string]string{}
	for _, label := range slices.Compact(slices.Clone(p.Labels)) {
		folded := strings.TrimSuffix(strings.ToLower(width.Fold.String(label)), ".")
		if earlier, seen := spellings[folded]; seen && earlier != label {
			p.warn("the labels %s and %s count as different classes: spell them alike if they are one", quote(earlier), quote(label))
			break
		}
		spellings[folded] = label
	}
	for _, channel := range p.Channels {
		if code, count := sentinel(channel); count > 0 {
			p.warn("%v stands far below all other values, %d %s: if it means a missing value, set --missing=%[1]v", code, count, plural(count, "time"))
		}
	}
}

func repeatedIDs(ids []string) (first string, count int) {
	seen := make(map[string]struct{}, len(ids))
	for i, id := range ids {
		if seen[key(id)] = struct{}{}; len(seen)+count == i {
			if count++; count == 1 {
				first = id
			}
		}
	}
	return first, count
}

// sentinel finds -999 and its like, standing alone at the bottom of the values.
func sentinel(c curves.Channel) (code float64, count int) {
	code, above := math.Inf(1), math.Inf(1)
	for _, curve := range c.Curves {
		for _, value := range curve.Values {
			switch {
			case value < code:
				code, above, count = value, code, 1
			case value == code:
				count++
			case value < above:
				above = value
			}
		}
	}
	if digits := fmt.Sprintf("%.0f", math.Trunc(code)); code > -99 || above < code/2 || strings.Trim(digits, "-9") != "" {
		return 0, 0
	}
	return code, count
}
