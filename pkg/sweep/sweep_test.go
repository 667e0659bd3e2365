package sweep

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/rs/zerolog"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/read"
	"github.com/curvesweep/curvesweep/internal/fleet/queue"
	"github.com/curvesweep/curvesweep/internal/testkit/csvtable"
	"github.com/curvesweep/curvesweep/pkg/model"
)

const example = "../../examples/curves.csv"

func small() Options {
	return Options{K: []int{2}, Alpha: []float64{0.1}, D: []float64{3, 10}, Flags: map[string][]string{"starts": {"5"}, "no-refine": {"true"}}}
}

func mustRun(t *testing.T, curves Curves, options Options) *Result {
	t.Helper()
	result, err := Run(t.Context(), curves, options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestCurvesInMemoryGiveWhatTheirFileGives(t *testing.T) {
	set, err := read.Files([]string{example}, nil, curves.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var list []model.Curve
	for _, curve := range set.Channels[0].Curves {
		list = append(list, model.Curve{{Args: curve.Args, Values: curve.Values}})
	}
	options := small()
	options.Out = filepath.Join(t.TempDir(), "out")
	var last Progress
	options.Progress = func(p Progress) { last = p }
	fromFile, fromMemory := mustRun(t, Files(example), options), mustRun(t, Points(list...), small())
	if diff := cmp.Diff(fromFile.Winners, fromMemory.Winners); diff != "" || len(fromFile.Winners) != 2 {
		t.Errorf("the winners differ:\n%s", diff)
	}
	if last.Share != 1 || last.Fits == 0 {
		t.Errorf("the last progress was %+v", last)
	}
	predicted, err := fromMemory.Model.Predict(list...)
	if err != nil {
		t.Fatal(err)
	}
	written, err := csvtable.Read(filepath.Join(options.Out, "assignments.csv"))
	if err != nil {
		t.Fatal(err)
	}
	for i, row := range written {
		want := Assignment{row["id"], int(row.Number("cluster")), row["outlier"] == "true", row.Number("outlier_score")}
		if fromFile.Assignments[i] != want || predicted[i].Cluster != want.Cluster {
			t.Fatalf("got %+v and the cluster %d, want %+v", fromFile.Assignments[i], predicted[i].Cluster, want)
		}
	}
}

func TestAStoppedSweepGoesOn(t *testing.T) {
	options := small()
	options.Out = t.TempDir()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if result, err := Run(ctx, Files(example), options); !errors.Is(err, ErrInterrupted) || result == nil || result.Answer != nil {
		t.Fatalf("got %+v and %v", result, err)
	}
	// The folder remembers the options.
	if diff := cmp.Diff(mustRun(t, Files(example), small()).Winners, mustRun(t, Files(example), Options{Out: options.Out}).Winners); diff != "" {
		t.Error(diff)
	}
}

func TestASweepOnAGivenBroker(t *testing.T) {
	broker, err := queue.NewEmbedded("127.0.0.1:0", queue.Access{Token: "secret"})
	if err == nil {
		err = broker.Start(t.TempDir(), zerolog.Nop())
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(broker.Stop)
	options := small()
	options.Broker, options.Slots = Broker{URL: broker.URL(), Token: "secret"}, 1
	if diff := cmp.Diff(mustRun(t, Files(example), small()).Winners, mustRun(t, Files(example), options).Winners); diff != "" {
		t.Error(diff)
	}
}

func TestMistakesAreNamedAndLeaveNoFolder(t *testing.T) {
	args, flag := []float64{1, 2}, func(name, text string) Options { return Options{Flags: map[string][]string{name: {text}}} }
	for want, call := range map[string]struct {
		curves  Curves
		options Options
	}{
		"no curves":              {},
		"name a file":            {curves: Files()},
		"curve 2: 2 arguments":   {curves: Rows(args, [][]float64{{1, 2}, {1}})},
		"not finite":             {curves: Rows(args, [][]float64{{1, math.Inf(1)}})},
		"curve 2 has 0 channels": {curves: Points(model.Curve{{Args: args, Values: args}}, nil)},
		"--strats is not a flag": {Files(example), flag("strats", "5")},
		"--alpha":                {Files(example), Options{Alpha: []float64{10}}},
		"is not a view":          {Files(example), flag("view", "size")},
		"give only one of them":  {Files(example), Options{K: []int{2}, Flags: map[string][]string{"q": {"2,3"}}}},
	} {
		call.options.Out = filepath.Join(t.TempDir(), "out")
		_, err := Run(t.Context(), call.curves, call.options)
		if _, absent := os.Stat(call.options.Out); err == nil || !strings.Contains(err.Error(), want) || absent == nil {
			t.Errorf("got %v, want %q and no folder", err, want)
		}
	}
}
