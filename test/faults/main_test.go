//go:build unix

package faults

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/curvesweep/curvesweep/internal/testkit/testenv"
)

var (
	programs testenv.Binaries
	// scratch outlives each test.
	scratch string
	example string
)

func TestMain(m *testing.M) {
	if broker := os.Getenv(scriptedVariable); broker != "" {
		runScripted(broker)
	}
	if err := runTests(m); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func runTests(m *testing.M) error {
	// Most tests spend their time waiting for a silence to be noticed. -parallel still overrides this.
	if err := flag.Set("test.parallel", "16"); err != nil {
		return err
	}
	root, err := testenv.Root()
	if err != nil {
		return err
	}
	if scratch, err = os.MkdirTemp("", "curvesweep-faults-"); err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	example = filepath.Join(scratch, "curves.csv")
	if err := thin(filepath.Join(root, "examples", "curves.csv"), example); err != nil {
		return err
	}
	if info, ok := debug.ReadBuildInfo(); ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		// The code under test runs in the children, so they need the detector.
		if err := os.Setenv("GOFLAGS", os.Getenv("GOFLAGS")+" -race"); err != nil {
			return err
		}
	}
	if programs, err = testenv.Build(scratch); err != nil {
		return err
	}
	m.Run()
	return nil
}

// thin keeps every second curve at every fifth point, which cuts the cost of the tests' hundreds of sweeps.
func thin(from, to string) error {
	text, err := os.ReadFile(from)
	if err != nil {
		return err
	}
	var kept strings.Builder
	for i, line := range strings.Fields(string(text)) {
		if i%2 != 0 {
			continue
		}
		fields := strings.Split(line, ",")
		kept.WriteString(strings.Join(fields[:2], ",")) // the id and the label
		for values := range slices.Chunk(fields[2:], 5) {
			kept.WriteString("," + values[0])
		}
		kept.WriteString("\n")
	}
	return os.WriteFile(to, []byte(kept.String()), 0o600)
}
