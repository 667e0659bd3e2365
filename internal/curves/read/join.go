package read

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/read/notation"
)

// stem is a file's name without its folder and extensions.
func stem(path string) string {
	name := strings.TrimSuffix(strings.TrimSuffix(filepath.Base(path), ".gz"), ".bz2")
	return strings.TrimSuffix(name, filepath.Ext(name))
}

// joinFiles also gathers what there is to say about the files.
func joinFiles(parts []*part, stacked bool) (set curves.Set, err error) {
	first := parts[0]
	lone := !slices.ContainsFunc(parts, func(p *part) bool { return !p.lone })
	how := ""
	switch {
	case len(parts) == 1 && lone && len(first.IDs) == 1 && first.options.Trained == nil:
		return set, first.errorf(oneSeries)
	case len(parts) == 1:
		set = first.Set
	case stacked || lone:
		set, err = stack(parts)
		how = "Stacked"
		if err == nil && lone && set.Axis.Kind == curves.Calendar && !overlap(&set.Channels[0]) {
			err = first.errorf(differentDates)
		}
	default:
		set, err = matchByID(parts)
		how = "Matched as channels"
	}
	const shown, mostWarnings = 3, 20
	var descriptions []string
	for f, p := range parts {
		if f < shown && (f == 0 || !lone) {
			descriptions = append(descriptions, p.describe())
		}
		set.Warnings = append(set.Warnings, p.warnings...)
	}
	if more := len(parts) - len(descriptions); more > 0 {
		descriptions = append(descriptions, fmt.Sprintf("And %d more %s", more, plural(more, "file")))
	}
	if how != "" {
		descriptions = append(descriptions, fmt.Sprintf("%s: %d curves", how, len(set.IDs)))
	}
	if more := len(set.Warnings) - mostWarnings; more > 0 {
		set.Warnings = append(set.Warnings[:mostWarnings], fmt.Sprintf("and %d more warnings on these files: `coordinator inspect FILE` shows those of one", more))
	}
	set.Description = strings.Join(descriptions, ". ")
	return set, err
}

// matchByID joins files as channels. A curve that a file lacks is empty in that file's channels.
func matchByID(parts []*part) (curves.Set, error) {
	first := parts[0]
	set, rows := curves.Set{Axis: first.Axis, Period: first.Period}, map[string]int{}
	var labels []string
	places := make([][]int, len(parts))
	for f, p := range parts {
		if id, count := repeatedIDs(p.IDs); count > 0 {
			return set, p.errorf("the id %s is repeated, so its curves cannot be matched with those of the other files: make the ids unique", notation.Quote(id))
		}
		const advice = "Several files are channels of the same curves; set --stack if they hold different curves"
		if (p.numbered || first.numbered) && len(p.IDs) != len(first.IDs) {
			return set, p.errorf("it has %d curves and %s has %d, with no ids to match them by. %s", len(p.IDs), first.name, len(first.IDs), advice)
		}
		before := len(set.IDs)
		for i, id := range p.IDs {
			row, known := rows[key(id)]
			if !known {
				row, rows[key(id)] = len(set.IDs), len(set.IDs)
				set.IDs, labels = append(set.IDs, id), append(labels, "")
			}
			if labels[row] = cmp.Or(labels[row], p.label(i)); p.label(i) != "" && p.label(i) != labels[row] {
				return set, p.errorf("the curve %s has the label %s here, and %s in an earlier file. %s", notation.Quote(id), notation.Quote(p.label(i)), notation.Quote(labels[row]), advice)
			}
			places[f] = append(places[f], row)
		}
		if f > 0 && len(set.IDs)-before == len(p.IDs) {
			return set, p.errorf("none of its ids, such as %s, is in %s. %s", notation.Quote(p.IDs[0]), first.name, advice)
		}
	}
	if slices.ContainsFunc(parts, (*part).hasLabels) {
		set.Labels = labels
	}
	addChannels(&set, parts, places)
	return set, nil
}

// addChannels adds each part's channels, with curve i of part f in row places[f][i].
func addChannels(s *curves.Set, parts []*part, places [][]int) {
	for f, p := range parts {
		for _, read := range p.Channels {
			channel := curves.Channel{Name: p.short, Source: read.Source, Curves: make([]curves.Curve, len(s.IDs))}
			if len(p.Channels) > 1 {
				channel.Name += " " + read.Name
			}
			if slices.ContainsFunc(s.Channels, func(c curves.Channel) bool { return c.Name == channel.Name }) {
				channel.Name += " " + strconv.Itoa(f+1)
			}
			for i, row := range places[f] {
				channel.Curves[row] = read.Curves[i]
			}
			s.Channels = append(s.Channels, channel)
		}
	}
}

// shareIDs reports whether two parts have an id in common, apart from those that only count or name a file.
func shareIDs(parts []*part) bool {
	owners := map[string]*part{}
	for _, p := range parts {
		for i := 0; i < len(p.IDs) && !p.numbered && !p.lone; i++ {
			if owner := owners[p.IDs[i]]; owner != nil && owner != p {
				return true
			}
			owners[p.IDs[i]] = p
		}
	}
	return false
}

// stack puts the curves of files one after another.
func stack(parts []*part) (curves.Set, error) {
	first := parts[0]
	set := curves.Set{Axis: first.Axis, Period: first.Period}
	for _, channel := range first.Channels {
		set.Channels = append(set.Channels, curves.Channel{Name: channel.Name, Source: channel.Source})
	}
	labelled, shared := slices.ContainsFunc(parts, (*part).hasLabels), shareIDs(parts) && first.revised()
	if shared {
		first.warn("the same ids are in several files or blocks, so each was given its file's or block's name. If each holds one curve, name its values with --value-column")
	}
	for _, p := range parts {
		if len(p.Channels) != len(first.Channels) {
			return set, p.errorf("it has %d %s and %s has %d: stacked files need the same channels", len(p.Channels), plural(len(p.Channels), "channel"), first.name, len(first.Channels))
		}
		if (p.Axis.Kind == curves.Positions) != (first.Axis.Kind == curves.Positions) {
			return set, p.errorf("only one of this file and %s gives argument values: give both a header", first.name)
		}
		for c := range set.Channels {
			at := slices.IndexFunc(p.Channels, func(own curves.Channel) bool { return len(p.Channels) == 1 || own.Name == set.Channels[c].Name })
			if at < 0 {
				return set, p.errorf("it lacks the channel %s of %s: stacked files need the same channels", notation.Quote(set.Channels[c].Name), first.name)
			}
			set.Channels[c].Curves = append(set.Channels[c].Curves, p.Channels[at].Curves...)
		}
		for i, id := range p.IDs {
			if p.numbered || shared && !p.lone {
				id = p.short + " " + id
			}
			if set.IDs = append(set.IDs, id); labelled {
				set.Labels = append(set.Labels, p.label(i))
			}
		}
	}
	return set, nil
}
