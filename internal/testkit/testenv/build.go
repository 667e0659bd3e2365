package testenv

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"
)

// Binaries are the paths of the built programs.
type Binaries struct {
	Coordinator, Worker, NATSServer string
}

// Build compiles the two commands and the NATS server that go.mod names into dir. Call it once, in
// TestMain.
func Build(dir string) (Binaries, error) {
	root, err := Root()
	if err != nil {
		return Binaries{}, err
	}
	build := exec.Command("go", "build", "-ldflags=-w", "-o", dir+string(filepath.Separator),
		"./cmd/coordinator", "./cmd/worker", "github.com/nats-io/nats-server/v2")
	build.Dir = root
	if out, err := build.CombinedOutput(); err != nil {
		return Binaries{}, fmt.Errorf("%s: %w\n%s", strings.Join(build.Args, " "), err, out)
	}
	program := func(name string) string {
		if runtime.GOOS == "windows" {
			name += ".exe"
		}
		return filepath.Join(dir, name)
	}
	return Binaries{program("coordinator"), program("worker"), program("nats-server")}, nil
}

// WatchSources makes go test run the tests again when the programs' sources change. Call it from a
// test: the cache sees only the files that the test process looks at, and none before the tests begin.
func WatchSources(tb testing.TB) {
	tb.Helper()
	if err := statSources(); err != nil {
		tb.Fatal(err)
	}
}

var statSources = sync.OnceValue(func() error {
	root, err := Root()
	for _, sources := range []string{"cmd", "internal", "pkg"} {
		if err == nil {
			err = filepath.Walk(filepath.Join(root, sources), func(_ string, _ os.FileInfo, err error) error { return err })
		}
	}
	return err
})

// Main is a TestMain that builds the programs into a temporary folder, and runs the tests.
func Main(m *testing.M, programs *Binaries) {
	dir, err := os.MkdirTemp("", "curvesweep-test-")
	if err == nil {
		*programs, err = Build(dir)
	}
	if err == nil {
		m.Run()
	}
	_ = os.RemoveAll(dir) // it is in the temporary folder
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}
