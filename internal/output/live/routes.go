package live

import (
	_ "embed"
	"encoding/json"
	"net/http"

	"github.com/curvesweep/curvesweep/internal/output/web"
	"github.com/curvesweep/curvesweep/internal/progress"
)

var (
	//go:embed assets/live.html
	liveBody string
	//go:embed assets/live.css
	liveStyle string
	//go:embed assets/live.js
	liveScript string
)

// ServeSweep serves the live page at /, its figures at /status.json, and /metrics, until Close.
// addr is HOST:PORT, or PORT or :PORT for loopback. snapshot is called once a request, from any
// goroutine, and its result must not change afterwards.
func ServeSweep(addr string, snapshot func() progress.Snapshot) (*Server, error) {
	page := web.Document{Title: "curvesweep", Body: liveBody, Style: liveStyle, Script: liveScript, Polls: true}.HTML()
	routes := http.NewServeMux()
	routes.HandleFunc("GET /{$}", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		_, _ = w.Write(page)
	})
	routes.HandleFunc("GET /status.json", func(w http.ResponseWriter, _ *http.Request) {
		body, err := json.Marshal(snapshot())
		if err != nil {
			http.Error(w, err.Error(), http.StatusInternalServerError)
			return
		}
		w.Header().Set("Content-Type", "application/json")
		_, _ = w.Write(body)
	})
	routes.Handle("GET /metrics", metricsHandler(func(out samples) { out.sweep(snapshot()) }))
	return serve(addr, routes)
}

// ServeWorker serves a worker's /metrics until Close, with addr and load as in ServeSweep.
func ServeWorker(addr string, load func() progress.Load) (*Server, error) {
	routes := http.NewServeMux()
	routes.Handle("GET /{$}", http.RedirectHandler("metrics", http.StatusFound))
	routes.Handle("GET /metrics", metricsHandler(func(out samples) { out.worker(load()) }))
	return serve(addr, routes)
}
