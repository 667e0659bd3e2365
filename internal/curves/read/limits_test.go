package read

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/read/limit"
)

// endless repeats a text for ever.
type endless struct {
	text string
	at   int
}

func (e *endless) Read(p []byte) (int, error) {
	n := copy(p, e.text[e.at:])
	e.at = (e.at + n) % len(e.text)
	return n, nil
}

func TestEndlessInputIsRefusedAfterABoundedRead(t *testing.T) {
	for says, text := range map[string]string{
		"32 MiB":    strings.Repeat("1,", 1<<15),
		"200 times": gzipped(strings.Repeat(strings.Repeat(" ", 1<<10)+"\n", 1<<12)), // gzip streams may follow one another
		"not text":  strings.Repeat("\x00", 1<<10),
	} {
		source := &limit.CountingReader{Reader: &endless{text: text}}
		_, err := Files([]string{"-"}, source, curves.Options{})
		if checkMessage(t, err, says); source.Count > limit.LineBytes+1<<17 {
			t.Errorf("%s: read %d bytes", says, source.Count)
		}
	}
}

func TestLimits(t *testing.T) {
	var channels strings.Builder
	for c := range limit.Channels + 1 {
		fmt.Fprintf(&channels, "a,c%d,0,1\n", c)
	}
	checkRefusals(t, []refusal{
		{"columns", strings.Repeat("1,", limit.Columns+1), curves.Options{}, []string{"2000000 columns"}},
		{"points", "@data\n" + strings.Repeat("1,", curves.MaxPoints) + "1", curves.Options{}, []string{"250000 points"}},
		{"channels", "id,channel,t,y\n" + channels.String(), curves.Options{ChannelColumn: "channel"}, []string{"1000 channels"}},
		{"workbook", bareWorkbook(strings.Repeat(" ", limit.FreeUnpack+1)), curves.Options{}, []string{"200 times"}},
	})
	if limit.CheckSize(limit.Curves, limit.Values) != nil || limit.CheckSize(limit.Curves+1, 0) == nil || limit.CheckSize(0, limit.Values+1) == nil {
		t.Error("checkSize is off its limits")
	}
}

// walks writes n random walks of 24 points, as a wide or a long table.
func walks(n int, layout curves.Layout) []byte {
	rng := rand.New(rand.NewPCG(1, 2))
	text := []byte("id,hour,value\n")
	if layout == curves.Rows {
		text = []byte("id,0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23\n")
	}
	for i := range n {
		id, value := "c"+strconv.Itoa(i), 0.0
		for hour := range 24 {
			if layout == curves.Long {
				text = strconv.AppendInt(append(append(text, id...), ','), int64(hour), 10)
			} else if hour == 0 {
				text = append(text, id...)
			}
			value += rng.NormFloat64()
			if text = strconv.AppendFloat(append(text, ','), value, 'f', 4, 64); layout == curves.Long || hour == 23 {
				text = append(text, '\n')
			}
		}
	}
	return text
}

func TestRowsBeyondTheHead(t *testing.T) {
	const n = 13_000
	var prints []string
	for _, layout := range []curves.Layout{curves.Rows, curves.Long} {
		text := walks(n, layout)
		set, err := Files([]string{"-"}, bytes.NewReader(text), curves.Options{})
		if err != nil || len(set.IDs) != n {
			t.Fatalf("%s: %v", layout, err)
		}
		prints = append(prints, set.Fingerprint())
		_, err = Files([]string{"-"}, io.MultiReader(bytes.NewReader(text), strings.NewReader("last,1\n")), curves.Options{})
		checkMessage(t, err, fmt.Sprintf("line %d,", bytes.Count(text, []byte("\n"))+1))
	}
	if prints[0] != prints[1] {
		t.Error("the wide and the long table gave different curves")
	}
}

// BenchmarkRead shows that the cost of a byte does not grow with the file.
func BenchmarkRead(b *testing.B) {
	for _, layout := range []curves.Layout{curves.Rows, curves.Long} {
		for _, n := range []int{30_000, 300_000} {
			b.Run(fmt.Sprint(layout, "/", n), func(b *testing.B) {
				text := walks(n, layout)
				b.SetBytes(int64(len(text)))
				for b.Loop() {
					if _, err := Files([]string{"-"}, bytes.NewReader(text), curves.Options{}); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
