package browser

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/curvesweep/curvesweep/internal/testkit/csvtable"
	"github.com/curvesweep/curvesweep/internal/testkit/testenv"
)

const (
	scriptID = "<script>"
	imageID  = `</script><img src="x" onerror="console.error(1)">`
	// scriptLevel is the constant value of the curve with scriptID, above all others but one.
	scriptLevel = 15

	answerPlot = "#answer-curves .curves"
	answerTip  = "#answer-curves .tip"
)

func TestReport(t *testing.T) {
	needChromium(t)
	dir := t.TempDir()
	table := append(waves(90, 2),
		curve(scriptID, "<b>", func(float64) float64 { return scriptLevel }),
		curve(imageID, "", func(t float64) float64 { return 1e9 * (1 + t) }),
		append([]string{"<i>empty", ""}, make([]string, points)...))
	writeTable(t, dir, "waves.csv", table)
	coordinate(t, dir, "run waves.csv --out out --nbasis 10 --k 1-3 --alpha 0.05,0.1,0.15 --d 1,10 --dims 1-3 --starts 10", 0)
	coordinate(t, dir, "report out --setting k2_alpha0.1_d10", 0)

	p := open(t, reportIn(dir), desktop)
	for _, step := range []struct {
		name  string
		check func(*tab, string)
	}{
		{"opens with the answer", opensWithTheAnswer},
		{"shows users' text as text", showsTextAsText},
		{"names the curve pointed at", namesTheCurvePointedAt},
		{"works by keyboard", worksByKeyboard},
		{"changes the view", changesTheView},
		{"shows other settings", showsOtherSettings},
		{"records the run", recordsTheRun},
	} {
		t.Run(step.name, func(t *testing.T) {
			p.tb = t
			step.check(p, dir)
			p.looksSound(desktop)
		})
	}
	t.Run("works on a phone in the dark", func(t *testing.T) { worksOnAPhone(open(t, reportIn(dir), phone)) })
}

func opensWithTheAnswer(p *tab, dir string) {
	var outliers []string
	sizes := map[string]int{}
	for _, row := range testenv.ReadCSV(p.tb, dir, "out", "assignments.csv") {
		if row["outlier"] == "true" {
			outliers = append(outliers, row["id"])
		} else {
			sizes[row["cluster"]]++
		}
	}
	p.shows("h1", fmt.Sprintf("2 clusters and %d outliers", len(outliers)))
	p.shows("#answer-curves .legend", fmt.Sprintf("Cluster 1 %d Cluster 2 %d", sizes["1"], sizes["2"]))
	listed := eval[[]string](p, `$$("#outliers button").map((button) => button.textContent)`)
	if listed[0] != imageID || !slices.Equal(slices.Sorted(slices.Values(listed)), slices.Sorted(slices.Values(outliers))) {
		p.tb.Errorf("the page lists %q, and assignments.csv %q", listed, outliers)
	}
	if top := eval[float64](p, "$(%q).getBoundingClientRect().top", answerPlot); top > 500 {
		p.tb.Errorf("the curves begin %v pixels down the page", top)
	}
	p.has(min(len(outliers), 6), "#faults .stretch")
	p.shows("#faults", imageID)
	p.shows("#verdict", "separated")
	p.has(0, "#background")
	p.has(2, answerPlot+" .mean")
	p.shows("#confusion", "group0", "group1", "45")
	p.has(2, "#cluster-cards .scree")
	p.shows("#cluster-cards", "Mode 1")
}

func showsTextAsText(p *tab, _ string) {
	p.shows("#outliers", scriptID, imageID)
	p.shows("#confusion", "<b>")
	p.click("#left-out summary")
	p.shows("#left-out", "1 curve left out", "<i>empty")
	if made := eval[int](p, `$$("main script, img, #confusion b, #left-out i").length`); made > 0 {
		p.tb.Errorf("users' text made %d elements", made)
	}
}

// placeOfLevel is the middle of the answer's plot at a value, as read off its axis.
func placeOfLevel(p *tab, level float64) point {
	p.tb.Helper()
	at := p.middle(answerPlot)
	ticks := eval[[]struct{ Value, Y float64 }](p, `$$("%s .grid").slice(-2).map((line) =>
		({Value: Number(line.nextSibling.textContent), Y: line.getBoundingClientRect().y}))`, answerPlot)
	at.Y = ticks[0].Y + (level-ticks[0].Value)*(ticks[1].Y-ticks[0].Y)/(ticks[1].Value-ticks[0].Value)
	return at
}

// inkAt tells whether the answer's canvas is painted near a point.
func inkAt(p *tab, at point) bool {
	p.tb.Helper()
	return eval[bool](p, `((canvas, box) => {
		const copy = new OffscreenCanvas(20, 6).getContext("2d", {willReadFrequently: true});
		copy.drawImage(canvas, box.x - %f + 10, box.y - %f + 3, box.width, box.height);
		return copy.getImageData(0, 0, 20, 6).data.some((value) => value > 0);
	})($("%s canvas"), $(%[3]q).getBoundingClientRect())`, at.X, at.Y, answerPlot)
}

func namesTheCurvePointedAt(p *tab, _ string) {
	at := placeOfLevel(p, scriptLevel)
	if !inkAt(p, at) || inkAt(p, placeOfLevel(p, 5)) {
		p.tb.Error("want a curve drawn at its level, and none between the groups")
	}
	p.hover(at)
	p.shows(answerTip, scriptID, "Outlier", "Label: <b>")
	at = placeOfLevel(p, 10)
	p.hover(at)
	p.shows(answerTip, "curve", "Label: group1")
	p.hover(point{1, 1})
	p.has(0, answerPlot+" .picked")

	p.click("#outliers tbody tr")
	p.shows(answerTip, imageID, "Out of the frame: from 1e9 to 2.4e10")
	p.has(1, `#outliers [aria-pressed="true"]`)
	p.press("#find", "curve17")
	p.shows(answerTip, "curve17", "Label: group1")
	p.has(0, `#outliers [aria-pressed="true"]`)
}

func worksByKeyboard(p *tab, _ string) {
	p.press(answerPlot, kb.Escape)
	p.has(0, answerPlot+" .picked")
	p.press(answerPlot, kb.ArrowDown+kb.ArrowDown)
	p.shows(answerTip, scriptID)
	p.press(answerPlot, kb.Escape)
	p.press("#map input:checked", kb.ArrowLeft)
	if got := eval[string](p, `$("#setting").value`); got != "k2_alpha0.1_d1" {
		p.tb.Errorf("the left arrow chose %s", got)
	}
}

func changesTheView(p *tab, _ string) {
	p.shows("#answer-curves .stage + .note", "1 curve runs out of the frame")
	p.click("#answer-curves .full-range")
	p.shows(answerPlot+" .axes", "e10")
	p.click("#answer-curves .full-range")

	p.click("#answer-curves .chip:last-child")
	if inkAt(p, placeOfLevel(p, scriptLevel)) {
		p.tb.Error("a hidden outlier is drawn")
	}
	p.click("#outliers tbody tr")
	p.has(3, `#answer-curves .chip[aria-pressed="true"]`)
	p.click(`#answer-curves [aria-label="Layout"] :last-child`)
	p.has(3, answerPlot)
	p.shows(answerTip, imageID)

	p.click("#theme")
	if !isDark(p) {
		p.tb.Error("the theme button left the page light")
	}
}

func isDark(p *tab) bool {
	return eval[bool](p, `parseInt(getComputedStyle(document.body).backgroundColor.slice(4)) < 64`)
}

func showsOtherSettings(p *tab, dir string) {
	const name = "k3_alpha0.05_d1"
	winners := testenv.ReadCSV(p.tb, dir, "out", "winners.csv")
	p.has(len(winners), "#map .square")
	p.click(fmt.Sprintf("#map [value=%q]", name))
	for _, row := range testenv.ReadCSV(p.tb, dir, "out", "settings", name, "clusters.csv") {
		p.shows("#setting-curves .legend", fmt.Sprintf("Cluster %s %s ", row["cluster"], row["size"]))
	}
	p.has(3, "#setting-curves .mean")
	winner := winners[slices.IndexFunc(winners, func(row csvtable.Row) bool { return row["setting"] == name })]
	bic, err := strconv.ParseFloat(winner["bic"], 64)
	must(p.tb, err)
	if facts := strings.ReplaceAll(p.text("#setting-facts"), ",", ""); !strings.Contains(facts, fmt.Sprintf("%.1f", math.Abs(bic))) {
		p.tb.Errorf("the facts %q lack the BIC %v", facts, bic)
	}
	p.shows("#bic-caption", "dimensions "+strings.ReplaceAll(winner["q"], "|", ", "))
	p.has(10, "#bic .dot")
	p.has(9, "#likelihood .dot")
	offered := p.text("#setting-notes .command code")

	p.click("#likelihood-scale :last-child > :last-child")
	p.shows("#likelihood", "Gain")
	p.click(`#map [value="k2_alpha0.1_d10"]`)
	p.shows("#setting-title", "The answer's setting")
	p.click("#winners summary")
	p.has(len(winners), "#winners tbody tr")
	p.click("#winners tbody button")
	p.shows("#bic-caption", "K = 1, α = 0.05, d = 1")

	// The command that the page offers does what it says.
	coordinate(p.tb, filepath.Join(dir, "out"), strings.TrimPrefix(offered, "coordinator "), 0)
	if !slices.ContainsFunc(testenv.ReadCSV(p.tb, dir, "out", "assignments.csv"), func(row csvtable.Row) bool { return row["cluster"] == "3" }) {
		p.tb.Errorf("%s left two clusters", offered)
	}
	coordinate(p.tb, dir, "report out --setting k2_alpha0.1_d10", 0)
}

func recordsTheRun(p *tab, _ string) {
	p.click(`#badges [href="#warnings"]`)
	p.shows("#warnings:target", "left out")
	p.shows("#input-facts", "10 B-splines", "92 curves")
	p.has(points, "#smoothing .found")
	before := eval[string](p, `$("#smoothing .line").getAttribute("d")`)
	p.press("#smoothing select", kb.ArrowDown)
	if before == eval[string](p, `$("#smoothing .line").getAttribute("d")`) {
		p.tb.Error("choosing another curve changed nothing")
	}
	p.shows("#command", "coordinator run", "waves.csv")
	p.click("#command button")
	p.waitFor(`$("#command button").textContent !== "Copy"`)
	p.click("#options summary")
	p.shows("#options", "starts")
}

func worksOnAPhone(p *tab) {
	if !isDark(p) {
		p.tb.Error("the page does not follow the system's dark theme")
	}
	at := placeOfLevel(p, scriptLevel)
	p.do(chromedp.TapXY(at.X, at.Y-8))
	p.waitFor(fmt.Sprintf("$(%q).textContent", answerTip))
	p.shows(answerTip, scriptID)
	at = p.middle(`#map [value="k1_alpha0.05_d1"]`)
	p.do(chromedp.TapXY(at.X, at.Y))
	p.waitFor(`$$("#setting-curves .mean").length === 1`)
	p.looksSound(phone)
}
