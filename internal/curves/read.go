package curves

import (
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/curvesweep/curvesweep/internal/usage"
)

// Read reads the files, of which "-" is stdin. Several files are channels of the same curves,
// matched by id, unless o.Stack is set. Every error that the user can mend is a usage error.
func Read(paths []string, stdin io.Reader, o Options) (*Set, error) {
	trained := cmp.Or(o.Trained, &Options{})
	o.inherit(trained)
	if err := o.check(paths); err != nil {
		return nil, err
	}
	zone, err := loadZone(o.Timezone)
	if err != nil {
		return nil, err
	}
	var parts []*part
	var descriptions, warnings []string
	for _, path := range paths {
		in := &input{name: path, lineWord: "line", options: o, trained: trained, zone: zone}
		if path == "-" {
			in.name = "standard input"
		}
		p, err := in.readPath(path, stdin)
		if err != nil {
			return nil, err
		}
		p.review()
		parts, descriptions, warnings = append(parts, p), append(descriptions, p.describe()), append(warnings, p.warnings...)
	}
	set := parts[0].Set
	if len(parts) > 1 {
		join, how := matchByID, "Matched as channels"
		if o.Stack {
			join, how = stack, "Stacked"
		}
		if set, err = join(parts); err != nil {
			return nil, err
		}
		descriptions = append(descriptions, fmt.Sprintf("%s: %d curves", how, len(set.IDs)))
	}
	set.Reading = parts[0].options
	set.Reading.Trained, set.Reading.Skip, set.Reading.Stack = nil, 0, false // they are of these files alone
	set.Description, set.Warnings = strings.Join(descriptions, ". "), warnings
	return &set, nil
}

// inherit takes over the options that change what a curve is.
func (o *Options) inherit(trained *Options) {
	o.Period, o.PeriodStart = cmp.Or(o.Period, trained.Period), cmp.Or(o.PeriodStart, trained.PeriodStart)
	o.Timezone = cmp.Or(o.Timezone, trained.Timezone)
	o.Align, o.AverageRepeats = o.Align || trained.Align, o.AverageRepeats || trained.AverageRepeats
	o.Missing = slices.Concat(o.Missing, trained.Missing)
}

func (o *Options) check(paths []string) error {
	switch stdin := slices.Index(paths, "-"); {
	case len(paths) == 0:
		return usage.Errorf("name a file of curves, or - for standard input")
	case stdin >= 0 && slices.Contains(paths[stdin+1:], "-"):
		return usage.Errorf("standard input can be read only once: give - once")
	case o.Period.unit != "" && o.Period.seconds() < 0.001:
		return usage.Errorf("--period %v is too short: give the length of one curve, such as 24h", o.Period)
	case o.Period.seconds() > 1000*unitSeconds[year] || o.PeriodStart.seconds() > 100*unitSeconds[year]:
		return usage.Errorf("--period or --period-start is longer than any calendar: check its unit")
	case o.Period == Span{} && o.PeriodStart != Span{}:
		return usage.Errorf("--period-start moves the cuts of --period: give that too")
	}
	return nil
}

// stem is a file's name without its folder and extensions.
func stem(path string) string {
	name := strings.TrimSuffix(filepath.Base(path), ".gz")
	return strings.TrimSuffix(name, filepath.Ext(name))
}

// matchByID joins files as channels. A curve that a file lacks is empty in that file's channels.
func matchByID(parts []*part) (Set, error) {
	first := parts[0]
	set, rows := Set{Axis: first.Axis, Period: first.Period}, map[string]int{}
	var labels []string
	places := make([][]int, len(parts))
	for f, p := range parts {
		if id, count := repeatedIDs(p.IDs); count > 0 {
			return set, p.errorf("the id %s is repeated, so its curves cannot be matched with those of the other files: make the ids unique", quote(id))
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
				return set, p.errorf("the curve %s has the label %s here, and %s in an earlier file. %s", quote(id), quote(p.label(i)), quote(labels[row]), advice)
			}
			places[f] = append(places[f], row)
		}
		if f > 0 && len(set.IDs)-before == len(p.IDs) {
			return set, p.errorf("none of its ids, such as %s, is in %s. %s", quote(p.IDs[0]), first.name, advice)
		}
	}
	for f, p := range parts {
		if p.Labels != nil {
			set.Labels = labels
		}
		for _, read := range p.Channels {
			channel := Channel{Name: stem(p.name), Source: read.Source, Curves: make([]Curve, len(set.IDs))}
			if len(p.Channels) > 1 {
				channel.Name += " " + read.Name
			}
			if slices.ContainsFunc(set.Channels, func(c Channel) bool { return c.Name == channel.Name }) {
				channel.Name += " " + strconv.Itoa(f+1)
			}
			for i, row := range places[f] {
				channel.Curves[row] = read.Curves[i]
			}
			set.Channels = append(set.Channels, channel)
		}
	}
	return set, nil
}

// stack puts the curves of files one after another.
func stack(parts []*part) (Set, error) {
	first := parts[0]
	set := Set{Axis: first.Axis, Period: first.Period}
	for _, channel := range first.Channels {
		set.Channels = append(set.Channels, Channel{Name: channel.Name, Source: channel.Source})
	}
	labelled := slices.ContainsFunc(parts, func(p *part) bool { return p.Labels != nil })
	for _, p := range parts {
		if len(p.Channels) != len(first.Channels) {
			return set, p.errorf("it has %d %s and %s has %d: stacked files need the same channels", len(p.Channels), plural(len(p.Channels), "channel"), first.name, len(first.Channels))
		}
		if (p.Axis.Kind == Positions) != (first.Axis.Kind == Positions) {
			return set, p.errorf("only one of this file and %s gives argument values: give both a header", first.name)
		}
		for c := range set.Channels {
			at := slices.IndexFunc(p.Channels, func(own Channel) bool { return len(p.Channels) == 1 || own.Name == set.Channels[c].Name })
			if at < 0 {
				return set, p.errorf("it lacks the channel %s of %s: stacked files need the same channels", quote(set.Channels[c].Name), first.name)
			}
			set.Channels[c].Curves = append(set.Channels[c].Curves, p.Channels[at].Curves...)
		}
		for i, id := range p.IDs {
			if p.numbered {
				id = stem(p.name) + " " + id
			}
			if set.IDs = append(set.IDs, id); labelled {
				set.Labels = append(set.Labels, p.label(i))
			}
		}
	}
	return set, nil
}
