package rig

import (
	"io/fs"
	"maps"
	"os"
	"path"
	"slices"
	"testing"
)

// Files maps the slash paths of a folder's files to their content.
type Files map[string]string

// ReadAll reads every file under a folder.
func ReadAll(t *testing.T, dir string) Files {
	t.Helper()
	files, root := Files{}, os.DirFS(dir)
	err := fs.WalkDir(root, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := fs.ReadFile(root, name)
		files[name] = string(content)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

// Results reads the files whose bytes are promised: the CSVs and the models.
func Results(t *testing.T, dir string) Files {
	t.Helper()
	files := ReadAll(t, dir)
	maps.DeleteFunc(files, func(name, _ string) bool { return path.Ext(name) != ".csv" && path.Base(name) != "model.json" })
	if files["winners.csv"] == "" || files["model.json"] == "" {
		t.Fatalf("%s has no results", dir)
	}
	return files
}

// Within requires that others has each of these files, with the same bytes.
func (f Files) Within(t *testing.T, others Files) {
	t.Helper()
	for _, name := range slices.Sorted(maps.Keys(f)) {
		if other, ok := others[name]; !ok {
			t.Errorf("%s is missing on one side", name)
		} else if other != f[name] {
			t.Errorf("%s differs:\n%.600q\n%.600q", name, f[name], other)
		}
	}
}

// Equal requires the same files with the same bytes.
func (f Files) Equal(t *testing.T, others Files) {
	t.Helper()
	if f.Within(t, others); len(f) != len(others) {
		t.Errorf("the files differ: %v and %v", slices.Sorted(maps.Keys(f)), slices.Sorted(maps.Keys(others)))
	}
}
