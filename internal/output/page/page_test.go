package page

import (
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/internal/progress"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// textsOf parses a figure strictly, and gives the texts that it shows.
func textsOf(t *testing.T, name, svg string) []string {
	t.Helper()
	if strings.Contains(svg, "NaN") || strings.Contains(svg, "Inf") {
		t.Errorf("%s has a number that is not finite", name)
	}
	var texts []string
	for decoder := xml.NewDecoder(strings.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return texts
		}
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			if !slices.Contains([]string{"svg", "g", "path", "text"}, token.Name.Local) {
				t.Errorf("%s has the element %s", name, token.Name.Local)
			}
		case xml.CharData:
			texts = append(texts, string(token))
		}
	}
}

// renderAll checks that every file is there and well formed, and gives each figure's texts.
func renderAll(t *testing.T, in Input) (html string, texts map[string][]string) {
	t.Helper()
	files := render(t, in)
	names := slices.DeleteFunc(Names(), func(name string) bool {
		return name == "figures/test.svg" && in.Sweep.Assessment == nil || name == "figures/alternatives.svg" && len(in.Answer.Solutions) == 1
	})
	if diff := cmp.Diff(slices.Sorted(slices.Values(names)), slices.Sorted(maps.Keys(files))); diff != "" {
		t.Error(diff)
	}
	texts = map[string][]string{}
	for name, content := range files {
		if name != reportName {
			texts[name] = textsOf(t, name, content)
		}
	}
	return files[reportName], texts
}

func TestFiguresNameWhatTheyShow(t *testing.T) {
	table := waves(91, 2)
	table[91][7] = "60"
	in := inputOf(t, prepare(t, readSet(t, table)), settingOf(2, 0.05), settingOf(2, 0.1))
	var sizes [3]int
	for row, group := range in.Groups {
		if in.Answer.Verdicts[row].Outlier {
			group = 2
		}
		sizes[group]++
	}
	_, texts := renderAll(t, in)
	for name, wanted := range map[string][]string{
		"figures/clusters.svg":           {fmt.Sprintf("Cluster 2 (%d)", sizes[1]), fmt.Sprintf("Outliers (%d)", sizes[2])},
		"figures/clusters-apart.svg":     {fmt.Sprintf("Cluster 1 (%d)", sizes[0]), fmt.Sprintf("Outliers (%d)", sizes[2])},
		"figures/modes.svg":              {"Cluster 2, scree"},
		"figures/bic.svg":                {"Winner (large dot): dimensions 2, 2"},
		"figures/trimmed-likelihood.svg": {"K = 2", "0.05", "0.1"},
		"figures/agreement.svg":          {"K = 2", "1.00"},
	} {
		for _, text := range wanted {
			if !slices.Contains(texts[name], text) {
				t.Errorf("%s lacks %q", name, text)
			}
		}
	}
	if !maps.Equal(render(t, in), render(t, in)) {
		t.Error("the same results gave other bytes")
	}
}

func TestUsersTextStaysText(t *testing.T) {
	const markup = `</script><script>alert("&")</script><!--`
	table := waves(60, 2)
	table[1][0], table[1][1] = markup, markup
	set := readSet(t, table)
	set.Channels = append(set.Channels, set.Channels[0])
	set.Channels[0].Name, set.Channels[1].Name, set.Axis.Name = markup, "bell\a\xff\uffff", markup
	set.Description, set.Warnings = markup, []string{markup}
	in := inputOf(t, prepare(t, set), settingOf(2, 0))
	in.Run.Command, in.Run.Options = markup, map[string]string{markup: markup}
	in.Run.GivenUp = []progress.GivenUp{{Fit: markup, Reason: markup}}

	html, texts := renderAll(t, in)
	if strings.Count(html, "<script") != 2 || strings.Count(html, "</script") != 2 || strings.Contains(html, "<!--") {
		t.Error("users' text opened or closed an element")
	}
	_, data, _ := strings.Cut(html, `id="data">`)
	data, _, _ = strings.Cut(data, "</script>")
	var carried struct{ Sample struct{ IDs []string } }
	must(t, json.Unmarshal([]byte(data), &carried))
	if got := carried.Sample.IDs[0]; got != markup {
		t.Errorf("the page carries the id %q", got)
	}
	if !slices.Contains(texts["figures/clusters.svg"], markup) {
		t.Error("the figure does not show the channel's name as it is")
	}
}

func TestWithoutAWinnerThereIsAPageAndNoFigure(t *testing.T) {
	files := render(t, inputOf(t, prepare(t, readSet(t, waves(20, 2)))))
	if len(files) != 1 || !strings.Contains(files[reportName], "<title>No answer yet") {
		t.Errorf("got the files %v", slices.Sorted(maps.Keys(files)))
	}
}

func TestOddShapesAreDrawn(t *testing.T) {
	scaled := func(exponent string) [][]string {
		table := waves(60, 2)
		for _, row := range table[1:] {
			for t := 2; t < len(row); t++ {
				row[t] += exponent
			}
		}
		return table
	}
	huge := waves(60, 2)
	huge[60][9] = "1e99"
	for name, c := range map[string]struct {
		table   [][]string
		setting task.Setting
	}{
		"one cluster":   {waves(30, 1), settingOf(1, 0)},
		"24 clusters":   {waves(480, 24), settingOf(24, 0)},
		"tiny units":    {scaled("e-100"), settingOf(2, 0)},
		"vast units":    {scaled("e90"), settingOf(2, 0)},
		"a vast value":  {huge, settingOf(2, 0.1)},
		"uneven limits": {waves(60, 2), task.Setting{K: 2, D1: 1e10, D2: 4}},
	} {
		t.Run(name, func(t *testing.T) {
			_, texts := renderAll(t, inputOf(t, prepare(t, readSet(t, c.table)), c.setting))
			last := fmt.Sprintf("Cluster %d (", c.setting.K)
			if !slices.ContainsFunc(texts["figures/clusters.svg"], func(text string) bool { return strings.HasPrefix(text, last) }) {
				t.Errorf("the figure lacks %q", last)
			}
		})
	}
}

// widen adds copies of the last winner at other limits, each with many cells.
func widen(in *Input, settings, cellsEach int) {
	last := len(in.Sweep.Winners) - 1
	for i := range settings {
		winner := in.Sweep.Winners[last]
		winner.D1 += float64(i + 1)
		in.Sweep.Winners, in.Stats = append(in.Sweep.Winners, winner), append(in.Stats, in.Stats[last])
		in.Sweep.Cells = append(in.Sweep.Cells, winner.Cell)
		for j := 1; j < cellsEach; j++ {
			in.Sweep.Cells = append(in.Sweep.Cells, findings.Cell{
				Cell: task.Cell{Setting: winner.Setting, Q: task.Dims{2, 2 + j/10, 12 + j%10}}, Fitted: true, BIC: winner.BIC + float64(j)/3,
			})
		}
	}
}

func TestALargeSweepMakesASmallPage(t *testing.T) {
	in := inputOf(t, crowd(t, 100_000), settingOf(3, 0.05))
	widen(&in, 1000, 100)
	addPoints(t, &in)
	for i := range in.Dataset.IDs {
		in.Dataset.IDs[i] += "-0f8fad5b-d9cb-469f-a165-70867728950e"
	}
	c := contentOf(t, in)
	html, err := c.html()
	must(t, err)
	if len(html) > 7_000_000 {
		t.Errorf("the page has %d bytes", len(html))
	}
	if c.SettingCount != 1001 || len(c.Settings) != mostSettings || c.chosen().Name != in.Answer.Setting.Name() {
		t.Errorf("%d of %d settings, with the answer at %s", len(c.Settings), c.SettingCount, c.chosen().Name)
	}
}

func TestManyChannelsAreCutWithAWarning(t *testing.T) {
	set := readSet(t, waves(40, 2))
	set.Channels = slices.Repeat(set.Channels, mostChannels+1)
	for i := range set.Channels {
		set.Channels[i].Name = fmt.Sprint("sensor", i)
	}
	html, texts := renderAll(t, inputOf(t, prepare(t, set), settingOf(2, 0)))
	drawn := texts["figures/clusters.svg"]
	if !strings.Contains(html, "draw only the first 12") || !slices.Contains(drawn, "sensor11") || slices.Contains(drawn, "sensor12") {
		t.Error("want 12 channels drawn, and a warning")
	}
}

func BenchmarkRender(b *testing.B) {
	for _, count := range []int{300, 100_000, 1_000_000} {
		b.Run(fmt.Sprint(count, "curves"), func(b *testing.B) {
			in := inputOf(b, crowd(b, count), settingOf(3, 0.05))
			widen(&in, 59, 35)
			addPoints(b, &in)
			b.ReportAllocs()
			size := 0
			for b.Loop() {
				size = len(render(b, in)[reportName])
			}
			b.ReportMetric(float64(size)/1e6, "MB/page")
		})
	}
}
