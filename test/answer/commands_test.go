package answer

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/curvesweep/curvesweep/internal/testkit/testenv"
	"github.com/curvesweep/curvesweep/test/rig"
)

func TestSimulate(t *testing.T) {
	written, err := os.ReadFile(simulated(t, "iv"))
	must(t, err)
	printed := func(flags string) string {
		return coordinator(t, strings.Fields("simulate --scenario 1 --contamination iv "+flags)...).Exits(0).Stdout.String()
	}
	if printed("") != string(written) || printed("--seed 2") == string(written) {
		t.Error("the sample must depend on the seed, and not on where it goes")
	}
	if rows := testenv.ParseCSV(t, printed("--n 91")); len(rows) != 101 || rows[90]["label"] != "2" || rows[91]["label"] != "" {
		t.Errorf("--n 91 gave %d curves", len(rows))
	}

	dir := t.TempDir()
	for _, bad := range [][]string{
		{"--scenario", "3"}, {"--contamination", "v"}, {"--n", "1"}, {"--out", dir}, {"--out", filepath.Join(dir, "missing", "a.csv")},
	} {
		coordinator(t, append([]string{"simulate"}, bad...)...).Exits(2, bad[0])
	}
}

func TestTheStudiesRun(t *testing.T) {
	study := func(name, flags string, args ...string) *rig.Process {
		return rig.Start(t, rig.Command("go", append([]string{"run", "../../tools/" + name,
			"--coordinator", binaries.Coordinator, "--samples", "1", "--flags=" + flags}, args...)...))
	}
	study("paper", "--starts 5 --max-iter 10").Exits(0, `(?s)Scenario 1.*\| 0.1 \| 10 \| 0.9\d .*Scenario 2`)
	study("recommend", "--k 2 --alpha 0.1 --d 3,10 --starts 20", "--schemes", "iv", "../../examples/curves.csv").
		Exits(0, `\| 1 \(iv\) \| 2 \| 0.9\d \|`, `\| curves \| overlapping \| k2_\S+ \| 0.9\d `)
}
