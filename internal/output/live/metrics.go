package live

import (
	"net/http"
	"strings"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/curvesweep/curvesweep/internal/progress"
)

func metricsHandler(collect func(samples)) http.Handler {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(),
		collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}), collector(collect))
	return promhttp.HandlerFor(registry, promhttp.HandlerOpts{})
}

// collector reads its source at each scrape. It describes nothing in advance, so that
// registering it does not call a source that may not be ready yet.
type collector func(samples)

func (collector) Describe(chan<- *prometheus.Desc) {}

func (c collector) Collect(out chan<- prometheus.Metric) { c(out) }

// samples takes the values of one scrape.
type samples chan<- prometheus.Metric

func (out samples) add(kind prometheus.ValueType, name, help string, value float64, labels prometheus.Labels) {
	out <- prometheus.MustNewConstMetric(prometheus.NewDesc("curvesweep_"+name, help, nil, labels), kind, value)
}

func (out samples) gauge(name, help string, value float64) {
	out.add(prometheus.GaugeValue, name, help, value, nil)
}

func (out samples) counter(name, help string, value int64) {
	out.add(prometheus.CounterValue, name, help, float64(value), nil)
}

func (out samples) sweep(s progress.Snapshot) {
	for _, state := range []progress.State{progress.Running, progress.Partial, progress.Incomplete, progress.Done} {
		out.add(prometheus.GaugeValue, "sweep_state", "1 for the state that the sweep is in.",
			oneIf(state == s.State), prometheus.Labels{"state": string(state)})
	}
	out.gauge("sweep_progress_ratio", "Estimated share of the sweep that is done, from 0 to 1.", s.Share)
	out.gauge("sweep_elapsed_seconds", "Time that the sweep has run.", s.ElapsedSeconds)
	if s.SecondsLeft != nil {
		out.gauge("sweep_remaining_seconds", "Estimated time to the end of the sweep.", *s.SecondsLeft)
	}
	out.counter("fits_total", "Fits in the store, those of earlier runs included.", s.Fits)
	out.counter("failed_fits_total", "Fits that emptied a group or went singular.", s.FailedFits)
	out.counter("iterations_total", "EM iterations of the fits in the store.", s.Iterations)
	out.gauge("given_up_fits", "Fits that kept failing or killing their workers.", float64(len(s.GivenUp)))
	out.gauge("tasks_in_flight", "Tasks published and not yet answered.", float64(s.TasksInFlight))
	out.gauge("sweep_held_up", "1 while something keeps the sweep from making progress.", oneIf(s.Obstacle != ""))
	out.fleet(s.Workers)
}

func (out samples) fleet(workers []progress.Worker) {
	active, slots := 0, 0
	// Names come from the workers. A repeated or malformed one would fail the whole scrape.
	fits := map[string]int64{}
	for _, worker := range workers {
		if worker.Active {
			active++
			slots += worker.Slots
		}
		fits[strings.ToValidUTF8(worker.Name, "\uFFFD")] += worker.Fits
	}
	out.gauge("fleet_workers", "Workers that are active.", float64(active))
	out.gauge("fleet_slots", "Slots of the active workers.", float64(slots))
	for name, count := range fits {
		out.add(prometheus.CounterValue, "fleet_fits_total", "Fits received from each worker.",
			float64(count), prometheus.Labels{"worker": name})
	}
}

func (out samples) worker(load progress.Load) {
	out.gauge("worker_connected", "1 while the worker is connected to the broker.", oneIf(load.Connected))
	out.gauge("worker_slots", "Tasks that the worker can run at once.", float64(load.Slots))
	out.gauge("worker_busy_slots", "Tasks that the worker is running.", float64(load.BusySlots))
	out.counter("worker_tasks_total", "Tasks that the worker has run.", load.Tasks)
	out.counter("worker_failed_tasks_total", "Tasks that the worker could not run.", load.FailedTasks)
	out.counter("worker_fits_total", "Fits that the worker has run.", load.Fits)
	out.counter("worker_iterations_total", "EM iterations that the worker has run.", load.Iterations)
}

func oneIf(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}
