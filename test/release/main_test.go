package release

import (
	"database/sql"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	_ "modernc.org/sqlite"

	"github.com/curvesweep/curvesweep/internal/testkit/testenv"
	"github.com/curvesweep/curvesweep/test/rig"
)

var programs testenv.Binaries

func TestMain(m *testing.M) { testenv.Main(m, &programs) }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// start runs a program beside the input files, so that they have the names that they had for the
// release. The words are split at spaces, and the paths come after them.
func start(t *testing.T, program, words string, paths ...string) *rig.Process {
	t.Helper()
	cmd := rig.Command(program, append(strings.Fields(words), paths...)...)
	cmd.Dir = "testdata/curves"
	// The fixtures must hold on every kernel, and this lets one machine try them all.
	if kernel := os.Getenv("CURVESWEEP_KERNEL"); kernel != "" {
		cmd.Env = append(cmd.Env, "CURVESWEEP_KERNEL="+kernel)
	}
	return rig.Start(t, cmd)
}

// coordinator requires success, and returns the standard output.
func coordinator(t *testing.T, words string, paths ...string) string {
	t.Helper()
	return start(t, programs.Coordinator, words, paths...).Exits(0).Stdout.String()
}

func read(t *testing.T, path ...string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(path...))
	must(t, err)
	return string(text)
}

func decode[T any](t *testing.T, text string) (value T) {
	t.Helper()
	must(t, json.Unmarshal([]byte(text), &value))
	return value
}

// query returns the one column of a query on a folder's store.
func query(t *testing.T, dir, statement string) (values []string) {
	t.Helper()
	db, err := sql.Open("sqlite", filepath.Join(dir, "sweep.db"))
	must(t, err)
	defer db.Close()
	rows, err := db.Query(statement)
	must(t, err)
	defer rows.Close()
	for rows.Next() {
		var value string
		must(t, rows.Scan(&value))
		values = append(values, value)
	}
	must(t, rows.Err())
	return values
}

// lacking lists those of want that are not in got.
func lacking(got, want []string) (missing []string) {
	present := map[string]bool{}
	for _, item := range got {
		present[item] = true
	}
	for _, item := range want {
		if !present[item] {
			missing = append(missing, item)
		}
	}
	return missing
}
