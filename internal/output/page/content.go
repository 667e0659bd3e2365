package page

import (
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/dustin/go-humanize"

	"github.com/curvesweep/curvesweep/internal/curves/smooth"
)

// content is what the page and the figures show. The types in assets/data.js mirror its JSON form,
// which is private to the page.
type content struct {
	Headline        string      `json:"headline"`
	Source          string      `json:"source"`
	CurveCount      int         `json:"curveCount"`
	CoordinateCount int         `json:"coordinateCount"`
	Channels        []channel   `json:"channels"`
	Sample          *sample     `json:"sample"`
	Answer          *answerPart `json:"answer"`
	Warnings        []string    `json:"warnings"`
	Input           inputRecord `json:"input"`
	Run             runRecord   `json:"run"`
	grid
}

func newContent(in *Input) (*content, error) {
	about := &in.Dataset.About
	space, err := smooth.NewSpace(about.Preparation)
	if err != nil {
		return nil, err
	}
	c := &content{
		Headline: "No answer yet", Source: shorten(about.Description, longestSentence),
		Warnings: sentences(slices.Concat(about.Warnings, in.Sweep.Warnings)),
		Input:    newInputRecord(in.Dataset), Run: newRunRecord(in),
	}
	c.CurveCount, c.CoordinateCount = in.Dataset.Coordinates.Dims()
	strata := stratify(in)
	if c.Sample, err = newSample(in, strata); err != nil {
		return nil, err
	}
	c.Channels = newChannels(&about.Preparation, space, c.Sample)
	if all := len(about.Preparation.Channels); all > len(c.Channels) {
		c.Warnings = append(c.Warnings, fmt.Sprintf("All %d channels were clustered, but this page and the figures draw only the first %d.", all, len(c.Channels)))
	}
	if in.Answer != nil {
		c.grid = newGrid(in, c.Sample)
		c.Answer = newAnswer(in, c, strata)
		c.Headline = counted(in.Answer.Setting.K, "cluster") + " and " + counted(c.Answer.Outliers, "outlier")
	}
	return c, nil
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
