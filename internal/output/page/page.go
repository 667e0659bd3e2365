// Package page draws a sweep's results: report.html, and the main figures as SVG files.
//
// The results are first boiled down to a content of bounded size, whatever the number of curves,
// settings or cells. The page carries it as JSON and draws it with the scripts in assets/. The
// figures are drawn from the same content, which has the axes and heights of every chart that both
// show, so that the two cannot disagree. The scripts choose axes only where the reader sets the range
// or the window the width.
package page

import (
	"embed"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/curvesweep/curvesweep/internal/answer"
	"github.com/curvesweep/curvesweep/internal/curves/smooth"
	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/internal/output/web"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// Input is all that the page shows.
type Input struct {
	Dataset *smooth.Dataset
	Sweep   findings.Sweep
	Run     findings.Run
	// Answer is nil when there is no winner.
	Answer *answer.Answer
	// Groups is the answer's cluster, from 0, for each row of the coordinates.
	Groups []int
	// Stats has one entry for each of Sweep.Winners.
	Stats []WinnerStats
}

// WinnerStats is what a winner makes of all the curves.
type WinnerStats struct {
	// Means holds those of the clusters in the plain coordinates, whatever the winner's view.
	Means [][]float64
	// Sizes counts the kept curves of each cluster.
	Sizes []int
	// TrimBelow is the lowest log density of a kept curve.
	TrimBelow float64
	// CCR and ARI score the winner against the labels, if there are any.
	CCR, ARI float64
}

// File is one output. Its name is a path with slashes, within the output folder.
type File struct {
	Name    string
	Content []byte
}

const reportName = "report.html"

// Names lists every file that Render can yield.
func Names() []string {
	names := []string{reportName}
	for _, figure := range figures() {
		names = append(names, figure.name)
	}
	return names
}

// Rendering is what Render makes.
type Rendering struct {
	// Files has report.html and, if there is an answer, the figures that apply to it.
	Files []File
	// Contrasts say what tells the clusters apart, for the answer and each alternative that has two or more.
	Contrasts map[task.Setting]string
}

// Render draws the results.
func Render(in Input) (Rendering, error) {
	c, err := newContent(&in)
	if err != nil {
		return Rendering{}, fmt.Errorf("%s: %w", reportName, err)
	}
	html, err := c.html()
	if err != nil {
		return Rendering{}, fmt.Errorf("%s: %w", reportName, err)
	}
	r := Rendering{Files: []File{{reportName, html}}}
	if c.Answer == nil {
		return r, nil
	}
	r.Contrasts = map[task.Setting]string{}
	for i, one := range c.Solutions {
		if one.Contrast != nil {
			r.Contrasts[in.Answer.Solutions[i].Setting] = one.Contrast.Words
		}
	}
	for _, figure := range figures() {
		drawn := figure.compose(c)
		if len(drawn.panels) == 0 {
			continue
		}
		svg, err := drawn.svg()
		if err != nil {
			return Rendering{}, fmt.Errorf("%s: %w", figure.name, err)
		}
		r.Files = append(r.Files, File{figure.name, svg})
	}
	return r, nil
}

//go:embed assets
var assets embed.FS

func (c *content) html() ([]byte, error) {
	data, err := json.Marshal(c)
	if err != nil {
		return nil, err
	}
	return web.Document{
		Title: c.Headline + " · curvesweep",
		Body:  joinAssets("report.html"),
		Style: joinAssets("layout.css", "charts.css", "faults.css") + paletteStyle(),
		Script: joinAssets("data.js", "chart.js", "controls.js", "curveplot.js", "viewer.js",
			"answer.js", "faults.js", "solutions.js", "verdict.js", "clusters.js", "settings.js", "evidence.js", "record.js", "main.js"),
		Data: data,
	}.HTML(), nil
}

func joinAssets(names ...string) string {
	var joined strings.Builder
	for _, name := range names {
		text, err := assets.ReadFile("assets/" + name)
		if err != nil {
			panic(err) // the names are constants
		}
		joined.Write(text)
	}
	return joined.String()
}

// winnerOf is the index of a setting among the winners.
func (in *Input) winnerOf(s task.Setting) int {
	return slices.IndexFunc(in.Sweep.Winners, func(w findings.Winner) bool { return w.Setting == s })
}
