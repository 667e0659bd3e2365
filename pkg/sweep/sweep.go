// Package sweep clusters curves that contain outliers, as the command `coordinator run` does.
//
// [Run] smooths the curves, searches a grid of trimmed, constrained mixtures, and returns the answer
// with a model that assigns new curves. The zero [Options] are the command's defaults.
package sweep

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"

	"github.com/rs/zerolog"

	"github.com/curvesweep/curvesweep/internal/fleet/queue"
	"github.com/curvesweep/curvesweep/internal/progress"
	"github.com/curvesweep/curvesweep/internal/run"
	"github.com/curvesweep/curvesweep/internal/sys/flags"
)

var (
	// ErrInterrupted comes with the partial result of a sweep whose context ended. With an Out
	// folder, the same call goes on from there.
	ErrInterrupted = progress.ErrInterrupted
	// ErrGivenUp comes with the result of a sweep that lacks some fits, since they kept failing.
	ErrGivenUp = progress.ErrGivenUp
)

// Options shape a sweep. A field that is left zero takes the value of the folder's last run, or
// else the command's default.
type Options struct {
	// Out is the folder for the store and the output files. Without it nothing is kept.
	Out string

	// Like is the path of a model.json whose numbers the clusters keep.
	Like string

	// K, Alpha and D are the numbers of clusters, the shares of curves to trim, and the largest
	// ratios between variances.
	K        []int
	Alpha, D []float64
	// Flags holds any other flags of the groups Grid, Search, Basis, Reading and Outliers, by name
	// and as they would be typed: {"starts": {"500"}, "period": {"24h"}}.
	Flags map[string][]string

	// Slots is the number of fits that this process runs at once. The default is all its cores, or
	// none with a Broker.
	Slots int
	// Broker, if set, carries the fits to `worker` processes, in place of the embedded one.
	Broker Broker
	// Kernel, if set, is the one that all workers must use, such as "avx2", so that mixed CPUs give the same bytes.
	Kernel string

	// Progress, if set, is called a few times a second on the goroutine of Run, and once at the end.
	Progress func(Progress)
	// Log, if set, receives the command's log as JSON lines.
	Log io.Writer
}

// Broker is a NATS server with JetStream, and how to get in.
type Broker struct {
	URL, Token string
	// Domain is the JetStream domain, where URL is a leaf node.
	Domain string
	// Creds, CA, Cert and Key are the paths of a credentials file and of TLS files.
	Creds, CA, Cert, Key string
}

// Progress is how far a sweep has come.
type Progress struct {
	// Share is an estimate from 0 to 1.
	Share float64
	Fits  int64
}

// Run does a whole sweep. It returns a result together with [ErrInterrupted] or [ErrGivenUp], and
// nil with any other error.
func Run(ctx context.Context, curves Curves, options Options) (result *Result, err error) {
	config := options.config()
	if config.Files = curves.files; curves.files == nil {
		if config.Curves, err = curves.set(); err != nil {
			return nil, err
		}
	}
	if config.Out == "" {
		if config.Out, err = os.MkdirTemp("", "curvesweep-"); err != nil {
			return nil, err
		}
		defer os.RemoveAll(config.Out)
	}
	prepared, err := run.Prepare(config)
	if err != nil {
		return nil, err
	}
	found, shortfall := prepared.Sweep(ctx)
	if found == nil || shortfall != nil && found.Run.State == progress.Done {
		return nil, errors.Join(shortfall, prepared.Close())
	}
	result, err = newResult(found)
	if err = errors.Join(err, prepared.Close()); err != nil {
		return nil, err
	}
	return result, shortfall
}

func (o *Options) config() run.Config {
	config := run.Config{Out: o.Out, Like: o.Like, Given: flags.Values{}, Log: zerolog.Nop()}
	maps.Copy(config.Given, o.Flags)
	give(config.Given, "k", o.K)
	give(config.Given, "alpha", o.Alpha)
	give(config.Given, "d", o.D)
	b := o.Broker
	config.Fleet.NATS, config.Fleet.Access = b.URL, queue.Access{Token: b.Token, Creds: b.Creds, CA: b.CA, Cert: b.Cert, Key: b.Key}
	config.Fleet.NATSDomain, config.Fleet.RequireKernel = b.Domain, o.Kernel
	if o.Slots != 0 {
		config.Fleet.LocalWorkers = &o.Slots
	}
	if o.Log != nil {
		config.Log = zerolog.New(zerolog.SyncWriter(o.Log)).Level(zerolog.InfoLevel).With().Timestamp().Logger()
	}
	if o.Progress != nil {
		config.Progress = func(s progress.Snapshot) { o.Progress(Progress{Share: s.Share, Fits: s.Fits}) }
	}
	return config
}

func give[T int | float64](given flags.Values, name string, values []T) {
	for _, value := range values {
		given[name] = append(slices.Clip(given[name]), fmt.Sprint(value))
	}
}
