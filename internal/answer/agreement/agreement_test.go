package agreement

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// everyMatching tries each way to give the rows distinct columns, or none.
func everyMatching(t Table, taken uint) int {
	if len(t) == 0 {
		return 0
	}
	best := everyMatching(t[1:], taken)
	for column, count := range t[0] {
		if taken&(1<<column) == 0 {
			best = max(best, count+everyMatching(t[1:], taken|1<<column))
		}
	}
	return best
}

// ariByPairs is the index's definition in terms of pairs of curves.
func ariByPairs(x, y []int) float64 {
	var both, onlyX, onlyY, neither float64
	for i := range x {
		for j := range i {
			switch inX, inY := x[i] == x[j], y[i] == y[j]; {
			case inX && inY:
				both++
			case inX:
				onlyX++
			case inY:
				onlyY++
			default:
				neither++
			}
		}
	}
	if onlyX+onlyY == 0 {
		return 1
	}
	return 2 * (both*neither - onlyX*onlyY) / ((both+onlyX)*(onlyX+neither) + (both+onlyY)*(onlyY+neither))
}

func TestAgainstTheDefinitions(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		n, rows, columns := 1+random.IntN(80), 1+random.IntN(6), 1+random.IntN(6)
		x, y := make([]int, n), make([]int, n)
		for i := range n {
			x[i], y[i] = random.IntN(rows), random.IntN(columns)
		}
		table := Cross(x, y)
		if got, want := table.CCR(), float64(everyMatching(table, 0))/float64(n); got != want {
			t.Fatalf("CCR of %v is %g, want %g", table, got, want)
		}
		if got, want := table.ARI(), ariByPairs(x, y); !(math.Abs(got-want) < 1e-12) {
			t.Fatalf("ARI of %v is %g, want %g", table, got, want)
		}
	}
}

func TestEmptyLabelsAreNotScored(t *testing.T) {
	classes, names := Classes([]string{"b", "", "a", "b", ""})
	table := Cross([]int{0, 0, 1, 0, 1}, classes)
	if !cmp.Equal(names, []string{"a", "b"}) || !cmp.Equal(table, Table{{0, 2}, {1, 0}}) || table.CCR() != 1 {
		t.Errorf("names %q, table %v, CCR %g", names, table, table.CCR())
	}
	classes, _ = Classes([]string{"", ""})
	if table := Cross([]int{0, 1}, classes); table.CCR() != 0 || table.ARI() != 0 {
		t.Errorf("no labels gave CCR %g and ARI %g", table.CCR(), table.ARI())
	}
}

func TestManyRenamedClassesMatchFully(t *testing.T) {
	rename := rand.New(rand.NewPCG(3, 4)).Perm(200)
	x, y := make([]int, 1000), make([]int, 1000)
	for i := range x {
		x[i], y[i] = i%200, rename[i%200]
	}
	if table := Cross(x, y); table.CCR() != 1 || table.ARI() != 1 {
		t.Errorf("CCR %g, ARI %g", table.CCR(), table.ARI())
	}
}
