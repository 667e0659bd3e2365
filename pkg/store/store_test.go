package store

import (
	"database/sql"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
)

var (
	series = Series{1}
	cell   = task.Cell{Setting: task.Setting{K: 2, Alpha: 0.1, D1: 10, D2: 4}, Q: task.Dims{2, 5}}
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func create(t *testing.T) *Store {
	t.Helper()
	// These mean something in the URL that SQLite is given.
	s, err := OpenToWrite(filepath.Join(t.TempDir(), "a #1 100%.db"))
	must(t, err)
	t.Cleanup(func() { s.Close() })
	return s
}

func randomRecord(random *rand.Rand, first int) Record {
	r := Record{Series: series, First: first, Cell: cell, Move: "random", Kernel: "avx2", Outcomes: make(task.Outcomes, 1+random.IntN(6))}
	for i := range r.Outcomes {
		o := &r.Outcomes[i]
		o.Status, o.Iterations, o.Warmup = fit.Status(random.IntN(3)), random.IntN(500), random.IntN(2)
		if !o.Status.Failed() {
			o.Score = task.Score{Sound: random.IntN(2) == 0, LogLik: math.Ldexp(random.NormFloat64(), random.IntN(200)-100)}
		}
	}
	if best := r.Outcomes.Best(); best >= 0 {
		r.Modelled, r.Model = true, []byte{byte(first + best)}
	}
	return r
}

// fits reads a series back by number, and checks that each model is that of its record's best fit.
func fits(t *testing.T, s *Store) (outcomes map[int]task.Outcome, modelled []int) {
	t.Helper()
	outcomes = map[int]task.Outcome{}
	must(t, s.Records(series, math.MaxInt, func(r *Record) {
		for i, o := range r.Outcomes {
			outcomes[r.First+i] = o
		}
		if r.Modelled {
			modelled = append(modelled, r.First+r.Outcomes.Best())
		}
	}))
	for _, number := range modelled {
		if model, err := s.Model(series, number); err != nil || model[0] != byte(number) {
			t.Fatalf("fit %d has the model %v, %v", number, model, err)
		}
	}
	return outcomes, modelled
}

func TestFitsComeBackExactlyAndAreForgottenOneByOne(t *testing.T) {
	random, s := rand.New(rand.NewPCG(1, 2)), create(t)
	want := map[int]task.Outcome{}
	var wantModelled []int
	for len(want) < 120 {
		r := randomRecord(random, len(want))
		must(t, s.Commit([]Record{r}))
		for i, o := range r.Outcomes {
			want[r.First+i] = o
		}
		if r.Modelled {
			wantModelled = append(wantModelled, int(r.Model[0]))
		}
	}
	for range 60 {
		if got, modelled := fits(t, s); !reflect.DeepEqual(got, want) || !slices.Equal(modelled, wantModelled) {
			t.Fatalf("got %v with models %v, want %v with %v", got, modelled, want, wantModelled)
		}
		number := random.IntN(140)
		must(t, s.Forget(series, cell, "random", number))
		delete(want, number)
		wantModelled = slices.DeleteFunc(wantModelled, func(n int) bool { return n == number })
	}
}

func TestACommitIsAllOrNothing(t *testing.T) {
	random, s := rand.New(rand.NewPCG(3, 4)), create(t)
	if s.Commit([]Record{randomRecord(random, 0), randomRecord(random, 10), randomRecord(random, 0)}) == nil {
		t.Fatal("a fit was stored twice")
	}
	if blank, err := s.Blank(); !blank || err != nil {
		t.Fatalf("a failed commit left something: %v", err)
	}
	must(t, s.Commit([]Record{randomRecord(random, 0)}))
	if blank, err := s.Blank(); blank || err != nil {
		t.Fatalf("a commit left nothing: %v", err)
	}
}

func TestOnlyGivenUpFitsAreForgottenForARetry(t *testing.T) {
	s := create(t)
	kept := randomRecord(rand.New(rand.NewPCG(5, 6)), 1)
	must(t, s.Commit([]Record{{Series: series, GivenUp: "panic"}, kept}))
	must(t, s.ForgetGivenUp())
	var firsts []int
	must(t, s.Records(series, math.MaxInt, func(r *Record) { firsts = append(firsts, r.First) }))
	if !slices.Equal(firsts, []int{1}) {
		t.Errorf("the records start at %v", firsts)
	}
}

func TestTheViewOfFitsUnpacksTheBatches(t *testing.T) {
	s := create(t)
	must(t, s.Commit([]Record{{Series: series, First: 7, Cell: cell, Move: "random", Outcomes: task.Outcomes{
		{Score: task.Score{Sound: true, LogLik: -12}, Iterations: 3}, {Status: fit.EmptyGroup, Iterations: 1, Warmup: 5},
	}}}))
	var got []string
	must(t, s.each(func(rows *sql.Rows) error {
		got = append(got, "")
		return rows.Scan(&got[len(got)-1])
	}, "SELECT concat_ws(' ', q, number, status, quote(loglik), sound, iterations, subsample_iterations) FROM fits"))
	if want := []string{"2|5 7 converged -12.0 1 3 0", "2|5 8 empty-group NULL 0 1 5"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

const seedNote Note[int] = "seed"

var curves = []Curve{{ID: "a", Label: "x"}, {ID: "b", LeftOut: "no values"}}

func fill(t *testing.T, s *Store, n int) *fit.Data {
	t.Helper()
	data, err := fit.NewData(n, 20, func(i int, row []float64) { row[i%20] = float64(i) })
	must(t, err)
	must(t, s.SetCoordinates(data))
	must(t, s.SetCurves(slices.Values(curves)))
	must(t, seedNote.Write(s, 1))
	must(t, s.Commit([]Record{{Series: series, Outcomes: task.Outcomes{{Score: task.Score{LogLik: -5}}}, Modelled: true, Model: []byte{0}}}))
	return data
}

func TestAClosedStoreIsOneFileWithAllThatWasWritten(t *testing.T) {
	s := create(t)
	const inSeveralParts = 8000
	want := fill(t, s, inSeveralParts)
	must(t, s.Close())
	if entries, _ := os.ReadDir(filepath.Dir(s.path)); len(entries) != 1 {
		t.Errorf("the folder has %v", entries)
	}
	s, err := Open(s.path)
	must(t, err)
	defer s.Close()
	got, err := s.Coordinates(nil)
	must(t, err)
	var listed []Curve
	must(t, s.Curves(func(c Curve) { listed = append(listed, c) }))
	if seed, err := seedNote.Read(s); err != nil || seed != 1 || !slices.Equal(listed, curves) ||
		!slices.Equal(got.Row(inSeveralParts-1, nil), want.Row(inSeveralParts-1, nil)) {
		t.Errorf("got the seed %d (%v) and the curves %v, or other coordinates", seed, err, listed)
	}
	if seedNote.Write(s, 2) == nil {
		t.Error("a reader could write")
	}
}

func TestEveryEditIsNoticed(t *testing.T) {
	for _, edit := range []string{
		"UPDATE notes SET json = '2' WHERE name = 'seed'",
		"UPDATE curves SET id = 'ax', label = '' WHERE position = 1",
		"DELETE FROM curves WHERE position = 2",
		"UPDATE coordinates SET bytes = zeroblob(length(bytes))",
		"DELETE FROM coordinates",
		"UPDATE batches SET outcomes = '[[5,0,0,0]]'",
		"UPDATE batches SET first = 1",
		"UPDATE batches SET first = -0.5",
		"UPDATE batches SET modelled = 0",
		"UPDATE models SET model = x'01'",
		"DROP TABLE models",
	} {
		s := create(t)
		fill(t, s, 3)
		must(t, s.exec(edit))
		_, noteErr := seedNote.Read(s)
		_, dataErr := s.Coordinates(nil)
		_, modelErr := s.Model(series, 0)
		if err := errors.Join(noteErr, dataErr, modelErr, s.Curves(func(Curve) {}), s.Records(series, 9, func(*Record) {})); !errors.Is(err, ErrDamaged) {
			t.Errorf("%s: got %v", edit, err)
		}
	}
}

func TestOpenTellsWhatAFileIs(t *testing.T) {
	edited := func(statement string) string {
		s := create(t)
		must(t, s.exec(statement))
		must(t, s.Close())
		return s.path
	}
	written := func(content string) string {
		path := filepath.Join(t.TempDir(), "sweep.db")
		must(t, os.WriteFile(path, []byte(content), 0o600))
		return path
	}
	for path, want := range map[string]error{
		filepath.Join(t.TempDir(), "absent"): ErrNotFound,
		written(""):                          ErrNotFound,
		written("id,label,0,1,2\n"):          ErrDamaged,
		edited("PRAGMA application_id = 7"):  ErrDamaged,
		edited("PRAGMA user_version = 3"):    ErrNewerFormat,
	} {
		if _, err := Open(path); !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
}
