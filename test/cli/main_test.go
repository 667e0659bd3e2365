package cli

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/curvesweep/curvesweep/internal/testkit/testenv"
	"github.com/curvesweep/curvesweep/test/rig"
)

var programs testenv.Binaries

func TestMain(m *testing.M) { testenv.Main(m, &programs) }

const example = "../../examples/curves.csv"

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// run starts a sweep in a new folder.
func run(t *testing.T, file, flags string, environment ...string) (*rig.Process, string) {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "out")
	cmd := rig.Command(programs.Coordinator, append([]string{"run", file, "--out", dir}, strings.Fields(flags)...)...)
	cmd.Env = append(cmd.Env, environment...)
	return rig.Start(t, cmd), dir
}

func absent(t *testing.T, dir string) {
	t.Helper()
	if _, err := os.Stat(dir); err == nil {
		t.Errorf("%s was made", dir)
	}
}

func write(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	must(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

type summary struct {
	Command string
	Options map[string]string
}

func readSummary(t *testing.T, dir string) (s summary) {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(dir, "summary.json"))
	must(t, err)
	must(t, json.Unmarshal(text, &s))
	return s
}
