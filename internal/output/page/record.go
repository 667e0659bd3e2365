package page

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/curvesweep/curvesweep/internal/curves/smooth"
	"github.com/curvesweep/curvesweep/internal/progress"
)

type fact struct {
	Name string `json:"name"`
	Text string `json:"text"`
}

func newFact(name, text string) fact {
	return fact{shorten(name, longestName), shorten(text, longestSentence)}
}

// listing is the start of a list that may be long.
type listing struct {
	Count int    `json:"count"`
	First []fact `json:"first"`
}

func newListing[T any](all []T, describe func(T) fact) listing {
	l := listing{Count: len(all)}
	for _, entry := range firstOf(all, longestList) {
		l.First = append(l.First, describe(entry))
	}
	return l
}

// inputRecord is how the data were read and smoothed.
type inputRecord struct {
	Facts    []fact    `json:"facts"`
	LeftOut  listing   `json:"leftOut"`
	Examples []example `json:"examples"`
}

// example is one channel of one curve, as read and as smoothed.
type example struct {
	ID           string          `json:"id"`
	Channel      int             `json:"channel"`
	Args         packed[float64] `json:"args"`
	Values       packed[float64] `json:"values"`
	SmoothArgs   packed[float64] `json:"smoothArgs"`
	SmoothValues packed[float64] `json:"smoothValues"`
}

func newInputRecord(data *smooth.Dataset) inputRecord {
	const mostExamples = 36
	about := &data.About
	n, p := data.Coordinates.Dims()
	clustered := counted(n, "curve")
	if len(data.LeftOut) > 0 {
		clustered += fmt.Sprintf(", with %s left out", humanize.Comma(int64(len(data.LeftOut))))
	}
	record := inputRecord{
		Facts: []fact{
			newFact("Read", about.Description),
			newFact("Smoothed", about.Smoothing),
			newFact("Clustered", clustered),
			newFact("Coordinates", fmt.Sprintf("%d for each curve, varying in %s", p, counted(about.Rank, "dimension"))),
			newFact("Fingerprint", shorten(about.Fingerprint, 16)),
		},
		LeftOut: newListing(data.LeftOut, func(left smooth.LeftOut) fact { return newFact(data.IDs[left.Row], left.Reason) }),
	}
	for _, curve := range about.Samples {
		for i, c := range firstOf(curve.Channels, mostChannels) {
			record.Examples = append(record.Examples,
				example{shorten(data.IDs[curve.Row], longestName), i, c.Args, c.Values, c.SmoothArgs, c.SmoothValues})
		}
	}
	record.Examples = firstOf(record.Examples, mostExamples)
	return record
}

// runRecord is how the sweep was run.
type runRecord struct {
	State   progress.State `json:"state"`
	Command string         `json:"command"`
	Facts   []fact         `json:"facts"`
	Options []fact         `json:"options"`
	GivenUp listing        `json:"givenUp"`
}

func newRunRecord(in *Input) runRecord {
	run := &in.Run
	record := runRecord{
		State: run.State, Command: run.Command,
		Facts: []fact{
			{"Settings", humanize.Comma(int64(len(in.Sweep.Winners)))},
			{"Cells", humanize.Comma(int64(len(in.Sweep.Cells)))},
			{"Fits", humanize.Comma(run.Fits)},
			{"EM iterations", humanize.Comma(run.Iterations)},
			{"Started", run.Started.Format("2006-01-02 15:04 MST")},
			{"Took", roundDuration(run.Elapsed).String()},
			{"Version", run.Version},
			{"Kernel", strings.Join(run.Kernels, ", ")},
		},
		GivenUp: newListing(run.GivenUp, func(lost progress.GivenUp) fact { return newFact(lost.Fit, lost.Reason) }),
	}
	record.Facts = slices.DeleteFunc(record.Facts, func(f fact) bool { return f.Text == "" })
	for _, name := range slices.Sorted(maps.Keys(run.Options)) {
		if value := run.Options[name]; value != "" {
			record.Options = append(record.Options, newFact(name, value))
		}
	}
	return record
}

func roundDuration(d time.Duration) time.Duration {
	if d < time.Minute {
		return d.Round(10 * time.Millisecond)
	}
	return d.Round(time.Second)
}
