package live_test

import (
	"encoding/json"
	"io"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/curvesweep/curvesweep/internal/output/live"
	"github.com/curvesweep/curvesweep/internal/progress"
	"github.com/curvesweep/curvesweep/internal/sys/usage"
)

func midway() progress.Snapshot {
	return progress.Snapshot{
		State: progress.Running, Share: 0.25, Fits: 700, Iterations: 9000, FailedFits: 3,
		ElapsedSeconds: 4, SecondsLeft: new(12.0), TasksInFlight: 6,
		Workers: []progress.Worker{
			{Name: "north", Slots: 4, Fits: 400, Active: true},
			{Name: "south", Slots: 8, Fits: 300},
		},
		Leaders: []progress.Leader{{Setting: "k2_alpha0.1_d10", Q: "2|5", LogLik: -70, BIC: 150}},
		GivenUp: []progress.GivenUp{{Fit: "start 7", Reason: "panic"}},
	}
}

func serveSweep(t *testing.T, addr string, snapshot func() progress.Snapshot) string {
	t.Helper()
	server, err := live.ServeSweep(addr, snapshot)
	return closeAtEnd(t, server, err)
}

func closeAtEnd(t *testing.T, server *live.Server, err error) string {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := server.Close(); err != nil {
			t.Error(err)
		}
	})
	return server.URL()
}

// ask sends a request to url. A host other than "" replaces the Host header alone.
func ask(t *testing.T, method, url, host string) (status int, body string) {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), method, url, nil)
	if err != nil {
		t.Fatal(err)
	}
	request.Host = host
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	if err != nil {
		t.Fatal(err)
	}
	return response.StatusCode, string(text)
}

// scrape returns the product's own samples.
func scrape(t *testing.T, url string) []string {
	t.Helper()
	status, body := ask(t, http.MethodGet, url, "")
	if status != http.StatusOK || !strings.Contains(body, "\ngo_goroutines ") {
		t.Fatalf("status %d:\n%s", status, body)
	}
	var own []string
	for line := range strings.SplitSeq(body, "\n") {
		if sample, ok := strings.CutPrefix(line, "curvesweep_"); ok {
			own = append(own, sample)
		}
	}
	return own
}

func TestSweepMetrics(t *testing.T) {
	want := []string{
		"failed_fits_total 3", "fits_total 700",
		`fleet_fits_total{worker="north"} 400`, `fleet_fits_total{worker="south"} 300`,
		"fleet_slots 4", "fleet_workers 1", "given_up_fits 1", "iterations_total 9000",
		"sweep_elapsed_seconds 4", "sweep_held_up 0", "sweep_progress_ratio 0.25", "sweep_remaining_seconds 12",
		`sweep_state{state="done"} 0`, `sweep_state{state="incomplete"} 0`,
		`sweep_state{state="partial"} 0`, `sweep_state{state="running"} 1`, "tasks_in_flight 6",
	}
	if diff := cmp.Diff(want, scrape(t, serveSweep(t, "0", midway)+"/metrics")); diff != "" {
		t.Error(diff)
	}
}

func TestOddWorkerNamesDoNotFailAScrape(t *testing.T) {
	url := serveSweep(t, "0", func() progress.Snapshot {
		return progress.Snapshot{Workers: []progress.Worker{{Name: "a\"\xff", Fits: 1}, {Name: "a\"\xff", Fits: 2}}}
	})
	got := scrape(t, url+"/metrics")
	if !slices.Contains(got, "fleet_fits_total{worker=\"a\\\"\uFFFD\"} 3") {
		t.Errorf("got %q", got)
	}
}

func TestWorkerMetricsFollowTheLoad(t *testing.T) {
	var scrapes atomic.Int64
	server, err := live.ServeWorker(":0", func() progress.Load {
		return progress.Load{Slots: 4, BusySlots: 3, Tasks: scrapes.Add(1), Fits: 50, Iterations: 900, FailedTasks: 7, Connected: true}
	})
	url := closeAtEnd(t, server, err)
	scrape(t, url)
	want := []string{
		"worker_busy_slots 3", "worker_connected 1", "worker_failed_tasks_total 7", "worker_fits_total 50",
		"worker_iterations_total 900", "worker_slots 4", "worker_tasks_total 2",
	}
	if diff := cmp.Diff(want, scrape(t, url+"/metrics")); diff != "" {
		t.Error(diff)
	}
}

func TestStatusIsTheSnapshot(t *testing.T) {
	_, body := ask(t, http.MethodGet, serveSweep(t, "0", midway)+"/status.json", "")
	var got progress.Snapshot
	if err := json.Unmarshal([]byte(body), &got); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(midway(), got); diff != "" {
		t.Error(diff)
	}
}

func TestOnlyReadsFromThisMachineAreAnswered(t *testing.T) {
	url := serveSweep(t, "0", midway)
	for _, c := range []struct {
		method, path, host string
		want               int
	}{
		{http.MethodGet, "/", "", http.StatusOK},
		{http.MethodHead, "/metrics", "", http.StatusOK},
		{http.MethodGet, "/", "LOCALHOST:9999", http.StatusOK},
		{http.MethodGet, "/", "[::1]", http.StatusOK},
		{http.MethodGet, "/status.json", "site.invalid", http.StatusForbidden},
		{http.MethodGet, "/metrics", "localhost.site.invalid:80", http.StatusForbidden},
		{http.MethodPost, "/", "", http.StatusMethodNotAllowed},
		{http.MethodDelete, "/status.json", "", http.StatusMethodNotAllowed},
		{http.MethodGet, "/sweep.db", "", http.StatusNotFound},
	} {
		if got, _ := ask(t, c.method, url+c.path, c.host); got != c.want {
			t.Errorf("%s %s as %q: status %d, want %d", c.method, c.path, c.host, got, c.want)
		}
	}
}

func TestAPortAloneMeansLoopback(t *testing.T) {
	for _, addr := range []string{"0", ":0", "127.0.0.1:0"} {
		url := serveSweep(t, addr, midway)
		// Only a server that is bound to loopback checks the name.
		if status, _ := ask(t, http.MethodGet, url, "site.invalid"); status != http.StatusForbidden {
			t.Errorf("%q at %s: status %d for a foreign name", addr, url, status)
		}
	}
}

func TestAllInterfacesAnswerToAnyName(t *testing.T) {
	if status, _ := ask(t, http.MethodGet, serveSweep(t, "0.0.0.0:0", midway), "node.invalid"); status != http.StatusOK {
		t.Errorf("status %d", status)
	}
}

func TestBadAndTakenAddressesAreUsageErrors(t *testing.T) {
	taken := strings.TrimPrefix(serveSweep(t, "0", midway), "http://")
	for _, addr := range []string{"", "localhost", "127.0.0.1:", ":http", "65536", "-1", "http://localhost:0", taken} {
		_, err := live.ServeSweep(addr, midway)
		if !usage.Is(err) || !strings.Contains(err.Error(), "--http") {
			t.Errorf("%q: got %v", addr, err)
		}
	}
}

func TestCloseFreesThePort(t *testing.T) {
	server, err := live.ServeSweep("0", midway)
	if err != nil {
		t.Fatal(err)
	}
	if err := server.Close(); err != nil {
		t.Fatal(err)
	}
	if again := serveSweep(t, strings.TrimPrefix(server.URL(), "http://"), midway); again != server.URL() {
		t.Errorf("got %s, want %s", again, server.URL())
	}
}
