//go:build linux && compose

package compose

import (
	"archive/tar"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"github.com/curvesweep/curvesweep/test/rig"
)

// A layer is the file system of an image, as it is written.
type layer struct {
	t *testing.T
	*tar.Writer
}

func (l layer) add(name, source string) {
	content, err := os.ReadFile(source)
	must(l.t, err)
	must(l.t, l.WriteHeader(&tar.Header{Name: name, Mode: 0o755, Size: int64(len(content))}))
	_, err = l.Write(content)
	must(l.t, err)
}

// importImage makes an image whose label passes to all that is built on it.
func (e *engine) importImage(name string, fill func(layer), changes ...string) string {
	name = e.name + "-" + name
	args := []string{"import", "--change", "LABEL " + e.label()}
	for _, change := range changes {
		args = append(args, "--change", change)
	}
	cmd := rig.Command("docker", append(args, "-", name)...)
	in, err := cmd.StdinPipe()
	must(e.t, err)
	importing := rig.Start(e.t, cmd)
	l := layer{e.t, tar.NewWriter(in)}
	must(e.t, l.WriteHeader(&tar.Header{Name: "tmp/", Typeflag: tar.TypeDir, Mode: 0o1777}))
	fill(l)
	for _, closer := range []io.Closer{l, in} {
		must(e.t, closer.Close())
	}
	importing.Exits(0)
	return name
}

// goTool runs go with the settings of the Dockerfile.
func (e *engine) goTool(args ...string) string {
	cmd := rig.Command("go", args...)
	cmd.Dir, cmd.Env = e.root, append(cmd.Env, "CGO_ENABLED=0", "GOFLAGS=-trimpath")
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	must(e.t, err)
	return strings.TrimSpace(string(out))
}

func (e *engine) natsStandIn() string {
	return e.importImage("nats", func(l layer) {
		for _, program := range []string{"nats-server", "wget"} {
			l.add("usr/local/bin/"+program, filepath.Join(e.bin, program))
		}
	}, "ENV PATH=/usr/local/bin", `ENTRYPOINT ["nats-server"]`)
}

// goStandIn has the toolchain, and a folder that serves as its module proxy.
func (e *engine) goStandIn() string {
	return e.importImage("golang", func(l layer) {
		l.add("etc/ssl/certs/ca-certificates.crt", os.DevNull)
		e.addToolchain(l)
		e.addModules(l)
		e.addCompiledLibraries(l)
	}, "ENV PATH=/usr/local/go/bin GOPATH=/go GOCACHE=/cache GOPROXY=file:///proxy GOTOOLCHAIN=local")
}

func (e *engine) addToolchain(l layer) {
	root := e.goTool("env", "GOROOT")
	for _, top := range []string{"VERSION", "go.env", "bin", "lib", "pkg", "src"} {
		must(e.t, fs.WalkDir(os.DirFS(root), top, func(name string, entry fs.DirEntry, err error) error {
			switch {
			case err != nil:
				return err
			case entry.Name() == "testdata", name == "src/cmd":
				return fs.SkipDir
			case !entry.IsDir() && !strings.HasSuffix(name, "_test.go"):
				l.add(path.Join("usr/local/go", name), filepath.Join(root, name))
			}
			return nil
		}))
	}
}

func (e *engine) addModules(l layer) {
	downloads := filepath.Join(e.goTool("env", "GOMODCACHE"), "cache", "download")
	added := map[string]bool{}
	for goMod := range strings.FieldsSeq(e.goTool("list", "-deps", "-f", "{{with .Module}}{{if not .Main}}{{.GoMod}}{{end}}{{end}}", "./cmd/...")) {
		if stem := strings.TrimSuffix(goMod, ".mod"); !added[stem] {
			added[stem] = true
			for _, file := range []string{stem + ".mod", stem + ".zip"} {
				l.add("proxy"+strings.TrimPrefix(file, downloads), file)
			}
		}
	}
}

// addCompiledLibraries copies the build cache's entries for other people's packages, which saves
// minutes. The project's own are compiled in the image, as is any whose entry does not fit.
func (e *engine) addCompiledLibraries(l layer) {
	cache := e.goTool("env", "GOCACHE")
	compiled := map[string]bool{}
	for file := range strings.FieldsSeq(e.goTool("list", "-deps", "-export", "-f", "{{if not (and .Module .Module.Main)}}{{.Export}}{{end}}", "./cmd/...")) {
		compiled[strings.TrimSuffix(filepath.Base(file), "-d")] = true
		l.add("cache"+strings.TrimPrefix(file, cache), file)
	}
	actions, err := filepath.Glob(filepath.Join(cache, "*", "*-a"))
	must(e.t, err)
	for _, action := range actions {
		// An entry reads "v1 ACTION OUTPUT SIZE TIME".
		entry, _ := os.ReadFile(action)
		if fields := strings.Fields(string(entry)); len(fields) > 2 && compiled[fields[2]] {
			l.add("cache"+strings.TrimPrefix(action, cache), action)
		}
	}
}
