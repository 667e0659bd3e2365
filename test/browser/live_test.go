package browser

import (
	"bufio"
	"io"
	"net/http"
	"os/exec"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/curvesweep/curvesweep/internal/output/live"
	"github.com/curvesweep/curvesweep/internal/progress"
)

// start runs a program until the test ends, and gives the first address of each scheme that it logs.
func start(t *testing.T, cmd *exec.Cmd, schemes ...string) map[string]string {
	t.Helper()
	log, err := cmd.StderrPipe()
	must(t, err)
	must(t, cmd.Start())
	t.Cleanup(func() { _ = cmd.Wait() }) // it is killed as the test's context ends
	giveUp := time.AfterFunc(patience, func() { _ = cmd.Process.Kill() })
	defer giveUp.Stop()

	address := regexp.MustCompile(`(` + strings.Join(schemes, "|") + `)://127\.0\.0\.1:\d+`)
	found, lines := map[string]string{}, bufio.NewScanner(log)
	var seen []string
	for len(found) < len(schemes) {
		if !lines.Scan() {
			t.Fatalf("%v logged no address for each of %v:\n%s", cmd.Args, schemes, strings.Join(seen, "\n"))
		}
		seen = append(seen, lines.Text())
		for _, match := range address.FindAllStringSubmatch(lines.Text(), -1) {
			found[match[1]] = match[0]
		}
	}
	go func() { _, _ = io.Copy(io.Discard, log) }()
	return found
}

func hasMetric(t *testing.T, url, pattern string) {
	t.Helper()
	response, err := http.Get(url + "/metrics")
	must(t, err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	must(t, err)
	if !regexp.MustCompile("(?m)^" + pattern).Match(body) {
		t.Errorf("%s has no %s:\n%s", url, pattern, body)
	}
}

func TestLivePageFollowsASweep(t *testing.T) {
	needChromium(t)
	dir := t.TempDir()
	writeTable(t, dir, "waves.csv", waves(60, 2))
	coordinator := command(t, binaries.Coordinator, dir,
		"run waves.csv --out out --q 1,2 --alpha 0.1 --d 10 --starts 1000000 --local-workers 0 --listen 127.0.0.1:0 --http 0")
	urls := start(t, coordinator, "http", "nats")

	p := open(t, urls["http"], desktop)
	p.waitFor(`$("#state").textContent === "running"`)
	p.shows("main", "0% done", "No worker has reported yet", "No fit has come in yet")

	worker := command(t, binaries.Worker, dir, "--slots 1 --http :0 --nats "+urls["nats"])
	workerURL := start(t, worker, "http")["http"]
	p.waitFor(`$("#leaders tbody tr") && $("#workers tbody tr")`)
	hasMetric(t, urls["http"], `curvesweep_fits_total [1-9]`)
	hasMetric(t, workerURL, `curvesweep_worker_slots 1$`)
	p.shows("#workers", "active")
	must(t, worker.Process.Kill())

	p.shows("#leaders", "k2_alpha0.1_d10 1|2", "searching")
	p.press("#filter", "k7")
	p.shows("#leaders", "No setting matches")
	p.click("#theme")
	if !isDark(p) {
		t.Error("the theme button left the page light")
	}
	p.looksSound(desktop)
	for _, fault := range p.takeFaults() {
		t.Error(fault)
	}

	must(t, coordinator.Process.Kill())
	p.waitFor(`!$("#gone").hidden`)
	p.shows("main", "not answering", "These figures are from")
	// The browser logs each poll that fails, so the page must be gone before its faults are judged.
	p.do(chromedp.Navigate("about:blank"))
	for _, fault := range p.takeFaults() {
		if !strings.Contains(fault, "Failed to load resource") {
			t.Error(fault)
		}
	}
}

func TestLivePageShowsTextAsTextOnAPhone(t *testing.T) {
	needChromium(t)
	server, err := live.ServeSweep("0", func() progress.Snapshot {
		return progress.Snapshot{
			State: progress.Running, Share: 0.429, Fits: 1234567, SecondsLeft: new(3725.0),
			Workers:  []progress.Worker{{Name: scriptID, Kernel: imageID}, {Name: "small", Active: true, Aside: "it is full"}},
			Obstacle: "waiting for " + scriptID,
			GivenUp:  []progress.GivenUp{{Fit: scriptID, Reason: strings.Repeat(imageID, 5)}},
		}
	})
	must(t, err)
	t.Cleanup(func() { must(t, server.Close()) })

	p := open(t, server.URL(), phone)
	p.waitFor(`$("#workers tbody tr")`)
	p.shows("main", "42% done", "1 h 2 min", "1,234,567", "Held up: waiting for "+scriptID)
	p.shows("#workers", scriptID, imageID, "gone", "set aside")
	p.shows("#given-up", scriptID, imageID)
	p.looksSound(phone)
}
