// Package read reads users' files into curves. It finds a file's format, encoding, separator
// and layout by itself, and where a file can be read in two ways it stops and names the flag that
// decides.
package read

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/sys/usage"
)

// Files reads the files, of which "-" is stdin. Several files are channels of the same curves,
// matched by id, unless o.Stack is set. Every error that the user can mend is a usage error.
func Files(paths []string, stdin io.Reader, o curves.Options) (*curves.Set, error) {
	trained := cmp.Or(o.Trained, &curves.Options{})
	inherit(&o, trained)
	if err := checkOptions(&o, paths); err != nil {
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
func inherit(o, trained *curves.Options) {
	o.Period, o.PeriodStart = cmp.Or(o.Period, trained.Period), cmp.Or(o.PeriodStart, trained.PeriodStart)
	o.Timezone = cmp.Or(o.Timezone, trained.Timezone)
	o.Align, o.AverageRepeats = o.Align || trained.Align, o.AverageRepeats || trained.AverageRepeats
	o.Missing = slices.Concat(o.Missing, trained.Missing)
}

func checkOptions(o *curves.Options, paths []string) error {
	switch stdin := slices.Index(paths, "-"); {
	case len(paths) == 0:
		return usage.Errorf("name a file of curves, or - for standard input")
	case stdin >= 0 && slices.Contains(paths[stdin+1:], "-"):
		return usage.Errorf("standard input can be read only once: give - once")
	case o.Period.Unit != "" && o.Period.Seconds() < 0.001:
		return usage.Errorf("--period %v is too short: give the length of one curve, such as 24h", o.Period)
	case o.Period.Seconds() > 1000*curves.Year.Seconds() || o.PeriodStart.Seconds() > 100*curves.Year.Seconds():
		return usage.Errorf("--period or --period-start is longer than any calendar: check its unit")
	case o.Period == curves.Span{} && o.PeriodStart != curves.Span{}:
		return usage.Errorf("--period-start moves the cuts of --period: give that too")
	}
	return nil
}
