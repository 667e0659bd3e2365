package browser

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/curvesweep/curvesweep/internal/testkit/testenv"
)

var (
	binaries testenv.Binaries
	// chromium is the one browser, in which each test opens a tab. It is nil if none is installed.
	chromium context.Context
)

func TestMain(m *testing.M) {
	if err := setUpAndRun(m); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func setUpAndRun(m *testing.M) error {
	program := findChromium()
	if program == "" {
		if os.Getenv("CURVESWEEP_TEST_BROWSER") == "required" {
			return errors.New("CURVESWEEP_TEST_BROWSER=required, but there is no Chromium on the PATH")
		}
		m.Run()
		return nil
	}
	dir, err := os.MkdirTemp("", "curvesweep-browser-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	if binaries, err = testenv.Build(dir); err != nil {
		return err
	}

	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(program), chromedp.DisableGPU,
		chromedp.Flag("disable-background-networking", true), chromedp.Flag("disable-component-update", true),
		// No name resolves, so nothing can leave this machine even if a page tries.
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"), chromedp.Flag("no-proxy-server", true))
	allocator, stopAllocator := chromedp.NewExecAllocator(context.Background(), options...)
	defer stopAllocator()
	var stopBrowser context.CancelFunc
	chromium, stopBrowser = chromedp.NewContext(allocator)
	defer stopBrowser()
	if err := chromedp.Do(chromium); err != nil {
		return fmt.Errorf("starting %s: %w", program, err)
	}
	m.Run()
	return nil
}

func findChromium() string {
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	return ""
}

func needChromium(tb testing.TB) {
	tb.Helper()
	testenv.WatchSources(tb)
	if chromium == nil {
		tb.Skip("needs Chromium on the PATH (Debian: apt-get install chromium)")
	}
}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}
