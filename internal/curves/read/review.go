package read

import (
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/width"

	"github.com/curvesweep/curvesweep/internal/curves/read/notation"
)

// review warns of what is legal but likely a mistake.
func (p *part) review() {
	if id, count := repeatedIDs(p.IDs); count > 0 {
		p.warn("%d %s, first %s, repeated: each still counts as a curve of its own", count, plural(count, "id"), notation.Quote(id))
	}
	if lo, hi := p.Channels[0].Extent(); lo == 1 && 2*hi == 3*float64(len(p.IDs)) && p.IDs[0] == "A" && len(p.IDs) > 1 && p.IDs[1] == "B" {
		p.warn("this looks like one reading of a plate, whose rows are no curves: export the readings over time, with a row or a column for each well")
	}
	spellings := map[string]string{}
	for _, label := range slices.Compact(slices.Clone(p.Labels)) {
		folded := strings.TrimSuffix(strings.ToLower(width.Fold.String(label)), ".")
		if earlier, seen := spellings[folded]; seen && earlier != label {
			p.warn("the labels %s and %s count as different classes: spell them alike if they are one", notation.Quote(earlier), notation.Quote(label))
			break
		}
		spellings[folded] = label
	}
	for _, channel := range p.Channels {
		for _, code := range sentinels(channel) {
			value := strconv.FormatFloat(code.value, 'f', -1, 64)
			if len(value) > 20 {
				value = strconv.FormatFloat(code.value, 'g', -1, 64)
			}
			p.warn("%s stands far outside the other values, %d %s, and was kept: if it means a missing value, set --missing=%[1]s", value, code.count, plural(code.count, "time"))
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
