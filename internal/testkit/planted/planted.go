// Package planted draws curves whose truth is known, for the tests and the studies of the verdict.
package planted

import (
	"bufio"
	"fmt"
	"hash/crc32"
	"io"
	"math/rand/v2"
	"slices"

	"github.com/curvesweep/curvesweep/internal/answer/agreement"
	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/internal/numeric/neighbours"
	"github.com/curvesweep/curvesweep/internal/testkit/csvtable"
)

// Fault is the group of a curve that is an outlier.
const Fault = -1

// Continuum is the truth of one group that is not Gaussian. It may be called overlapping.
const Continuum findings.Structure = "continuum"

// A Sample is curves on an even grid from 0 to 1.
type Sample struct {
	Curves [][]float64
	Groups []int
	Truth  findings.Structure
}

// A Family draws samples of one kind, each with shapes and a grid of its own.
type Family struct {
	Name string
	draw func(*drawer)
}

// Draw gives the same sample for the same seed.
func (f Family) Draw(seed int) *Sample {
	rng := rand.New(rand.NewPCG(uint64(seed), uint64(crc32.ChecksumIEEE([]byte(f.Name)))))
	d := &drawer{Rand: rng, points: 30 + rng.IntN(60), Sample: Sample{Truth: findings.Separated}}
	f.draw(d)
	order := rng.Perm(len(d.Curves))
	return &Sample{neighbours.Pick(d.Curves, order), neighbours.Pick(d.Groups, order), d.Truth}
}

// Named is the family with a name. It panics if there is none.
func Named(name string) Family {
	return Families[slices.IndexFunc(Families, func(f Family) bool { return f.Name == name })]
}

// WriteCSV writes the wide form, without the truth.
func (s *Sample) WriteCSV(w io.Writer) error {
	out := bufio.NewWriter(w)
	fmt.Fprint(out, "id")
	for j := range s.Curves[0] {
		fmt.Fprintf(out, ",%d", j)
	}
	for i, curve := range s.Curves {
		fmt.Fprintf(out, "\nc%d", i+1)
		for _, value := range curve {
			fmt.Fprintf(out, ",%.6g", value)
		}
	}
	fmt.Fprintln(out)
	return out.Flush()
}

// Judge says what is wrong with a verdict and the rows of assignments.csv, or nothing if they are right.
func (s *Sample) Judge(verdict findings.Structure, rows csvtable.Table) (wrong string) {
	clusters, found := agreement.Classes(rows.Column("cluster"))
	var good, goodFlagged, faults, faultsFlagged int
	for i, row := range rows {
		all, flagged := &good, &goodFlagged
		if s.Groups[i] == Fault {
			all, flagged = &faults, &faultsFlagged
		}
		if *all++; row["outlier"] == "true" {
			*flagged++
		}
	}
	k, ari, leastARI := slices.Max(s.Groups)+1, agreement.Cross(clusters, s.Groups).ARI(), 0.9
	if s.Truth == findings.Overlapping {
		leastARI = 0.6
	}
	switch {
	case s.Truth == Continuum && verdict == findings.Separated, s.Truth != Continuum && verdict != s.Truth:
		return fmt.Sprintf("called %s", verdict)
	case s.Truth != Continuum && (len(found) != k || ari < leastARI):
		return fmt.Sprintf("%d clusters for %d, with an ARI of %.2f", len(found), k, ari)
	case goodFlagged > max(2, good/10) || 10*faultsFlagged < 7*faults:
		return fmt.Sprintf("flagged %d of %d good curves, and %d of %d faults", goodFlagged, good, faultsFlagged, faults)
	}
	return ""
}
