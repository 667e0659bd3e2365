package browser

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

func TestOneClusterInTwoChannelsWithoutLabels(t *testing.T) {
	needChromium(t)
	dir := t.TempDir()
	for groups, name := range map[int]string{1: "hip.csv", 2: "knee.csv"} {
		table := waves(30, groups)
		for i, row := range table {
			table[i] = slices.Delete(row, 1, 2)
		}
		// The curve that is looked for has a gap, and lacks both its ends.
		table[8][1], table[8][9], table[8][points] = "", "", ""
		writeTable(t, dir, name, table)
	}
	coordinate(t, dir, "run hip.csv knee.csv --out out --q 2 --alpha 0 --d 10 --starts 2", 0)

	p := open(t, reportIn(dir), phone)
	p.shows("h1", "1 cluster and")
	p.has(0, "#confusion, #verdict, #grounds, #alternatives")
	p.has(2, answerPlot)
	p.press("#find", "curve7")
	p.has(2, answerPlot+" .picked")
	before := p.text("#cluster-cards")
	p.press("#mode-channel select", kb.ArrowDown)
	if p.text("#cluster-cards") == before {
		t.Error("choosing the other channel changed no mode's axis")
	}
	p.looksSound(phone)
}

func TestManyClustersInManyCurves(t *testing.T) {
	needChromium(t)
	dir := t.TempDir()
	writeTable(t, dir, "waves.csv", waves(2400, 24))
	coordinate(t, dir, "run waves.csv --out out --nbasis 8 --k 24 --dims 1 --alpha 0 --d 1 --starts 2 --no-refine", 0)

	p := open(t, reportIn(dir), phone)
	p.has(24, answerPlot+" .mean")
	p.has(2*24, answerPlot+" .band")
	p.shows("#answer-curves .stage", "Cluster 24")
	p.shows("#answer-curves .stage + .note", "a sample of 1,500 of the 2,400 curves")
	p.looksSound(phone)
}

func TestASweepStoppedBeforeItsFirstFit(t *testing.T) {
	needChromium(t)
	dir := t.TempDir()
	writeTable(t, dir, "waves.csv", waves(30, 2))
	coordinate(t, dir, "run waves.csv --out out --local-workers 0 --listen 127.0.0.1:0 --max-time 300ms", 130)

	p := open(t, reportIn(dir), desktop)
	p.shows("#answer", "partial sweep", "No answer yet", "Run the same command again")
	p.has(0, "#settings, #clusters")
	p.press("#find", "curve7")
	p.shows(answerTip, "curve7")
	p.looksSound(desktop)
}

// BenchmarkLargeReport measures the report of 100,000 simulated curves: its size, the time until
// it is drawn, and the time to show another setting.
func BenchmarkLargeReport(b *testing.B) {
	needChromium(b)
	dir := b.TempDir()
	coordinate(b, dir, "simulate --scenario 1 --contamination iv --n 90000 --out large.csv", 0)
	coordinate(b, dir, "run large.csv --out out --k 1-3 --alpha 0.05,0.1,0.15 --d 1,10 --dims 3 --starts 2 --max-iter 5 --no-refine", 0)
	file, err := os.Stat(filepath.Join(dir, "out", "report.html"))
	must(b, err)
	p := open(b, reportIn(dir), desktop)

	b.Run("load", func(b *testing.B) {
		for b.Loop() {
			p.do(chromedp.Reload())
		}
		b.ReportMetric(float64(file.Size())/1e6, "MB")
	})
	b.Run("choose", func(b *testing.B) {
		for b.Loop() {
			p.press("#map input:checked", kb.ArrowRight)
		}
	})
	b.Run("point", func(b *testing.B) {
		at := p.middle(answerPlot)
		for b.Loop() {
			at.X += 0.5
			p.hover(at)
		}
	})
}
