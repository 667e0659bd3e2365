package page

import (
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/dustin/go-humanize"

	"github.com/curvesweep/curvesweep/internal/curves/smooth"
	"github.com/curvesweep/curvesweep/internal/findings"
)

// content is what the page and the figures show. The types in assets/data.js mirror its JSON form,
// which is private to the page.
type content struct {
	Headline        string `json:"headline"`
	Source          string `json:"source"`
	CurveCount      int    `json:"curveCount"`
	CoordinateCount int    `json:"coordinateCount"`
	// Channels has SmoothedCount smoothed ones, and then the same as read, if the store has the points.
	Channels      []channel `json:"channels"`
	SmoothedCount int       `json:"smoothedCount"`
	// Transformed is true if the user had a transform or a derivative of the curves clustered.
	Transformed bool        `json:"transformed"`
	Sample      *sample     `json:"sample"`
	Answer      *answerPart `json:"answer"`
	// Solutions has the answer's, and then its alternatives.
	Solutions []solution  `json:"solutions"`
	Grounds   *grounds    `json:"grounds"`
	Warnings  []string    `json:"warnings"`
	Input     inputRecord `json:"input"`
	Run       runRecord   `json:"run"`
	grid

	// inputRows has the place in the input of each row of the coordinates.
	inputRows []int
}

func newContent(in *Input) (*content, error) {
	about := &in.Dataset.About
	space, err := smooth.NewSpace(about.Preparation)
	if err != nil {
		return nil, err
	}
	c := &content{
		Headline: "No answer yet", Source: shorten(about.Description, longestSentence),
		Transformed: about.Preparation.Transform != "" || about.Preparation.Derivative > 0,
		Warnings:    sentences(slices.Concat(about.Warnings, in.Sweep.Warnings)),
		Input:       newInputRecord(in.Dataset), Run: newRunRecord(in), inputRows: in.Dataset.Rows(),
	}
	c.CurveCount, c.CoordinateCount = in.Dataset.Coordinates.Dims()
	c.Channels = smoothedChannels(in.Dataset, space)
	c.SmoothedCount = len(c.Channels)
	c.Channels = append(c.Channels, readChannels(in.Dataset, c.inputRows)...)
	strata := stratify(in)
	c.Sample = newSample(in, c, strata)
	for i := range c.Channels {
		c.Channels[i].hold(c.Sample)
	}
	if all := len(about.Preparation.Channels); all > c.SmoothedCount {
		c.Warnings = append(c.Warnings, fmt.Sprintf("All %d channels were clustered, but this page and the figures draw only the first %d.", all, c.SmoothedCount))
	}
	if in.Answer != nil {
		c.grid = newGrid(in, c.Sample)
		c.Solutions, c.Grounds = newSolutions(in, c, strata, space), newGrounds(in.Sweep.Assessment)
		c.Answer = newAnswer(in, c, strata)
		c.Headline = counted(in.Answer.Setting.K, "cluster") + " and " + counted(c.Answer.Outliers, "outlier")
		if in.Answer.Setting.K == 1 && c.Solutions[0].Structure == findings.OneGroup {
			c.Headline = "One group, with " + counted(c.Answer.Outliers, "outlier")
		}
	}
	return c, nil
}

func (c *content) smoothed() []channel { return c.Channels[:c.SmoothedCount] }

// asRead indexes the channels as read, or the smoothed ones if there are no others.
func (c *content) asRead() []int { return indices(len(c.Channels))[len(c.Channels)-c.SmoothedCount:] }

// opening indexes the channels in which the answer is drawn at first. The values as read could hide
// what a transform or a derivative brought out.
func (c *content) opening() []int {
	if c.Transformed {
		return indices(c.SmoothedCount)
	}
	return c.asRead()
}

// packed is numbers that go into JSON as little-endian bytes in base64: half the size of their
// decimal form, and free to be infinite.
type packed[Number float64 | uint16 | int8] []Number

func (p packed[Number]) MarshalText() ([]byte, error) {
	raw, err := binary.Append(nil, binary.LittleEndian, []Number(p))
	return base64.StdEncoding.AppendEncode(nil, raw), err
}

// packedFloatSize is the bytes of page that one packed float64 takes, rounded up.
const packedFloatSize = 11

// Users' text is cut to these numbers of characters, so that no input can swell the page.
const (
	longestName     = 120
	longestSentence = 2000
	longestList     = 200
)

func shorten(text string, most int) string {
	count := 0
	for at := range text {
		if count++; count > most {
			return text[:at] + "…"
		}
	}
	return text
}

func sentences(all []string) []string {
	var kept []string
	for _, sentence := range firstOf(all, longestList) {
		kept = append(kept, shorten(sentence, longestSentence))
	}
	return kept
}

func firstOf[T any](list []T, most int) []T { return list[:min(len(list), most)] }

func counted(count int, noun string) string {
	switch count {
	case 0:
		return "no " + noun + "s"
	case 1:
		return "1 " + noun
	default:
		return fmt.Sprintf("%s %ss", humanize.Comma(int64(count)), noun)
	}
}

func indices(count int) []int {
	all := make([]int, count)
	for i := range all {
		all[i] = i
	}
	return all
}
