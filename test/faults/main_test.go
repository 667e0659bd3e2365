//go:build unix

package faults

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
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
	example = filepath.Join(root, "examples", "curves.csv")
	if scratch, err = os.MkdirTemp("", "curvesweep-faults-"); err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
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
