package browser

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/curvesweep/curvesweep/internal/testkit/testenv"
)

// spiked is a table of two groups that differ only in their first point.
func spiked() [][]string {
	random := rand.New(rand.NewPCG(7, 8))
	table := waves(0, 1)
	for i := range 80 {
		level := random.NormFloat64()
		table = append(table, curve(fmt.Sprintf("curve%d", i), "", func(t float64) float64 {
			return level + random.NormFloat64()/5 + 30*float64(i%2)*math.Max(0, 1-t)
		}))
	}
	return table
}

func TestADefaultRunAndItsAlternative(t *testing.T) {
	needChromium(t)
	dir := t.TempDir()
	writeTable(t, dir, "spiked.csv", spiked())
	coordinate(t, dir, "run spiked.csv --out out", 0)

	p := open(t, reportIn(dir), desktop)
	p.shows("#answer > :first-child", "Verdict: separated. There are gaps between the clusters.")
	p.shows("h1", "2 clusters and")
	clusters := testenv.ReadCSV(t, dir, "out", "clusters.csv")
	for i, row := range clusters {
		stability, err := strconv.ParseFloat(row["stability"], 64)
		must(t, err)
		p.shows(fmt.Sprintf("#portraits > :nth-child(%d)", i+1), fmt.Sprintf("Stability %.2f Silhouette 0.", stability), "Most typical "+row["typical"])
	}
	p.click("#portraits button")
	p.shows(answerTip, clusters[0]["typical"])
	p.shows("#solutions .contrast", "most at 0.")
	p.has(3, "#statistics line.observed")
	p.shows("#background", "only lightly")
	p.has(0, "#map .square")
	p.click("#settings-fold > summary")
	p.has(len(testenv.ReadCSV(t, dir, "out", "winners.csv")), "#map .square")
	p.click(`#map [value="k1_alpha0.1_d10"]`)
	p.shows("#setting-notes", "searched only lightly")
	p.looksSound(desktop)

	// Once another setting is the answer, the recommendation is an alternative.
	coordinate(t, dir, "report out --setting k1_alpha0.1_d10", 0)
	p = open(t, reportIn(dir), phone)
	p.has(1, answerPlot+" .mean")
	p.click(`#solutions button[value="1"]`)
	p.shows("h1", "Alternative B: 2 clusters by")
	p.has(2, answerPlot+" .mean")
	p.has(2, "#portraits figure")
	p.has(0, "#outliers, #answer-summary")
	offered := p.text("#switch code")
	p.looksSound(phone)
	p.click("#switch .spread button")
	p.shows("h1", "1 cluster and")
	p.has(0, "#switch")

	coordinate(t, filepath.Join(dir, "out"), strings.TrimPrefix(offered, "coordinator "), 0)
	if got := len(testenv.ReadCSV(t, dir, "out", "clusters.csv")); got != 2 {
		t.Errorf("%s left %d clusters", offered, got)
	}
}
