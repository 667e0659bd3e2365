//go:build unix

package faults

import (
	"database/sql"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/curvesweep/curvesweep/internal/progress"
	"github.com/curvesweep/curvesweep/internal/testkit/testenv"
	"github.com/curvesweep/curvesweep/pkg/store"
)

const format1 = "testdata/format1"

func TestAStoreOfFormat1StillOpens(t *testing.T) {
	t.Parallel()
	s := (&sweep{t: t, dir: format1}).clone()
	want := testenv.ReadCSV(t, s.dir, "winners.csv")
	must(t, os.Remove(filepath.Join(s.dir, "winners.csv")))

	coordinator(t, "report", s.dir).Exits(0, "components were limited to 2")
	for _, name := range []string{"setting", "q", "loglik", "bic", "trimmed", "ccr"} {
		if got, want := testenv.ReadCSV(t, s.dir, "winners.csv").Column(name), want.Column(name); len(want) != 2 || want[0] == "" || !slices.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
	if status, read := s.status(), s.readEveryFit(); status.State != progress.Done || int(status.Fits) != read || s.count("SELECT count(*) FROM fits") != read {
		t.Errorf("%d fits were read, and the status is %+v", read, status)
	}
}

// readEveryFit checks each record and model against its checksum, and counts the fits.
func (s *sweep) readEveryFit() (fits int) {
	db, err := sql.Open("sqlite", s.storePath())
	must(s.t, err)
	defer db.Close()
	rows, err := db.Query("SELECT DISTINCT series FROM batches")
	must(s.t, err)
	defer rows.Close()
	opened, err := store.Open(s.storePath())
	must(s.t, err)
	defer opened.Close()
	for rows.Next() {
		var series []byte
		must(s.t, rows.Scan(&series))
		var modelled []int
		must(s.t, opened.Records(store.Series(series), math.MaxInt, func(r *store.Record) {
			if fits += r.Count(); r.Modelled {
				modelled = append(modelled, r.First+r.Outcomes.Best())
			}
		}))
		for _, number := range modelled {
			_, err := opened.Model(store.Series(series), number)
			must(s.t, err)
		}
	}
	must(s.t, rows.Err())
	return fits
}
