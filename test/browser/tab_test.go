package browser

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

const patience = time.Minute

// screen is a way to look at a page.
type screen struct {
	width int64
	touch bool
	theme string
}

var (
	desktop = screen{width: 1280, theme: "light"}
	phone   = screen{width: 360, touch: true, theme: "dark"}
)

// tab is an open page. Any complaint in its console, and any request to another place, fails the test.
type tab struct {
	tb  testing.TB
	ctx context.Context

	mu     sync.Mutex
	faults []string
}

func open(tb testing.TB, url string, s screen) *tab {
	tb.Helper()
	ctx, closeTab := chromedp.NewContext(chromium)
	must(tb, chromedp.Do(ctx))
	p := &tab{tb: tb, ctx: ctx}
	tb.Cleanup(func() {
		for _, fault := range p.takeFaults() {
			tb.Error(fault)
		}
		closeTab()
	})
	must(tb, chromedp.Listen(ctx, func(event any) { p.watch(url, event) }))
	_, err := chromedp.Call(ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
		Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: s.theme}},
	})
	must(tb, err)
	var options []chromedp.EmulateViewportOption
	if s.touch {
		options = append(options, chromedp.EmulateMobile, chromedp.EmulateTouch)
	}
	p.do(chromedp.EmulateViewport(s.width, 800, options...), chromedp.Navigate(url))
	return p
}

func (p *tab) watch(home string, event any) {
	var fault string
	switch event := event.(type) {
	case *runtime.EventExceptionThrown:
		fault = "exception: " + event.ExceptionDetails.Text
		if thrown := event.ExceptionDetails.Exception; thrown != nil {
			fault += " " + thrown.Description
		}
	case *runtime.EventConsoleAPICalled:
		fault = "console: " + string(event.Type)
	case *log.EventEntryAdded:
		if level := string(event.Entry.Level); level == "error" || level == "warning" {
			fault = "log: " + event.Entry.Text
		}
	case *network.EventRequestWillBeSent:
		if url := event.Request.URL; url != home && !strings.HasPrefix(url, home+"/") && !strings.HasPrefix(url, "data:") {
			fault = "outside request: " + url
		}
	}
	if fault != "" {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.faults = append(p.faults, fault)
	}
}

func (p *tab) takeFaults() []string {
	p.mu.Lock()
	defer p.mu.Unlock()
	faults := p.faults
	p.faults = nil
	return faults
}

func run[T any](p *tab, what string, action chromedp.Action[T]) T {
	p.tb.Helper()
	ctx, cancel := context.WithTimeout(p.ctx, patience)
	defer cancel()
	result, err := chromedp.Run(ctx, action)
	if err != nil {
		p.tb.Fatalf("%s: %v", what, err)
	}
	return result
}

// eval runs an expression in which $ is the first element that matches a selector, and $$ all of them.
func eval[T any](p *tab, format string, args ...any) T {
	p.tb.Helper()
	expression := fmt.Sprintf(format, args...)
	return run(p, expression, chromedp.Evaluate[T](withSelectors(expression), chromedp.EvalAwaitPromise))
}

func withSelectors(expression string) string {
	return "(($, $$) => (" + expression + "))((s) => document.querySelector(s), (s) => [...document.querySelectorAll(s)])"
}

// do acts, and waits until the page has drawn the outcome.
func (p *tab) do(actions ...chromedp.Action[chromedp.Void]) {
	p.tb.Helper()
	run(p, "action", chromedp.Steps(actions...))
	eval[bool](p, "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(() => done(true))))")
}

type point struct{ X, Y float64 }

// middle scrolls an element into view, and gives its centre.
func (p *tab) middle(selector string) point {
	p.tb.Helper()
	return eval[point](p, `(($(%q).scrollIntoView({block: "center"})), ((box) => ({X: box.x + box.width / 2, Y: box.y + box.height / 2}))($(%[1]q).getBoundingClientRect()))`, selector)
}

func (p *tab) click(selector string) {
	p.tb.Helper()
	at := p.middle(selector)
	p.do(chromedp.MouseClickXY(at.X, at.Y))
}

func (p *tab) hover(at point) {
	p.tb.Helper()
	p.do(chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, at.X, at.Y))
}

// press focuses an element and types.
func (p *tab) press(selector, keys string) {
	p.tb.Helper()
	p.do(chromedp.Focus(chromedp.CSS(selector)), chromedp.KeyEvent(keys))
}

// text is what an element shows, with single spaces.
func (p *tab) text(selector string) string {
	p.tb.Helper()
	return eval[string](p, `($(%q).innerText ?? $(%[1]q).textContent).replace(/\s+/g, " ").trim()`, selector)
}

func (p *tab) shows(selector string, wanted ...string) {
	p.tb.Helper()
	got := p.text(selector)
	for _, want := range wanted {
		if !strings.Contains(got, want) {
			p.tb.Errorf("%s shows %q, without %q", selector, got, want)
		}
	}
}

// has checks how many visible elements match.
func (p *tab) has(want int, selector string) {
	p.tb.Helper()
	if got := eval[int](p, "$$(%q).filter((element) => element.checkVisibility()).length", selector); got != want {
		p.tb.Errorf("%d of %s are visible, want %d", got, selector, want)
	}
}

func (p *tab) waitFor(condition string) {
	p.tb.Helper()
	run(p, condition, chromedp.Poll[chromedp.Void](withSelectors(condition), chromedp.WithPollingTimeout(patience)))
}

// looksSound checks that the page fits the screen, and that no calculation has gone astray in it.
func (p *tab) looksSound(s screen) {
	p.tb.Helper()
	if width := eval[int64](p, "document.documentElement.scrollWidth"); width > s.width {
		p.tb.Errorf("the page is %d pixels wide, on a screen of %d", width, s.width)
	}
	if stray := eval[string](p, `$("main").innerHTML.match(/.{0,80}(NaN|undefined|Infinity|\[object).{0,80}/)?.[0] ?? ""`); stray != "" {
		p.tb.Errorf("the page holds %q", stray)
	}
	if blank := eval[int](p, `$$(".chart").filter((chart) => chart.checkVisibility() && !chart.querySelector("svg text")).length`); blank > 0 {
		p.tb.Errorf("%d charts are blank", blank)
	}
}

func TestTheWatchSeesEveryKindOfFault(t *testing.T) {
	needChromium(t)
	elsewhere := httptest.NewServer(http.NotFoundHandler())
	defer elsewhere.Close()
	faulty := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprintf(w, `<!doctype html><meta http-equiv="Content-Security-Policy" content="style-src 'none'"><style>p {}</style>
			<img src="%s/x"><script>console.error("x"); throw new Error("x")</script>`, elsewhere.URL)
	}))
	defer faulty.Close()

	faults := open(t, faulty.URL, desktop).takeFaults()
	for _, kind := range []string{"exception", "console", "log", "outside request"} {
		if !slices.ContainsFunc(faults, func(fault string) bool { return strings.HasPrefix(fault, kind) }) {
			t.Errorf("no %s among %q", kind, faults)
		}
	}
}
