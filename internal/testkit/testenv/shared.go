// Package testenv finds the files that tests need outside their own folder.
package testenv

import (
	"os"
	"path/filepath"
	"testing"
)

// Root is the folder that holds the module's go.mod.
func Root() (string, error) {
	dir, err := os.Getwd()
	if err != nil {
		return "", err
	}
	for {
		_, err := os.Stat(filepath.Join(dir, "go.mod"))
		if err == nil || dir == filepath.Dir(dir) {
			return dir, err
		}
		dir = filepath.Dir(dir)
	}
}

// Shared is the path of a file in the folder "shared" beside the checkout, which holds public
// data that may not be redistributed. The test is skipped when the file is absent, unless
// CURVESWEEP_TEST_SHARED=required.
func Shared(tb testing.TB, name string) string {
	tb.Helper()
	root, err := Root()
	if err != nil {
		tb.Fatal(err)
	}
	path := filepath.Join(root, "..", "shared", filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		if os.Getenv("CURVESWEEP_TEST_SHARED") == "required" {
			tb.Fatalf("CURVESWEEP_TEST_SHARED=required, but: %v", err)
		}
		tb.Skipf("needs ../shared/%s, which is not part of the repository", name)
	}
	return path
}
