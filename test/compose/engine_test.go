//go:build linux && compose

package compose

import (
	"crypto/rand"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/curvesweep/curvesweep/internal/testkit/testenv"
	"github.com/curvesweep/curvesweep/test/rig"
)

// An engine is Docker with the stand-in images. Whatever it makes has its name as a prefix.
type engine struct {
	t               *testing.T
	name, root, bin string
	compose, images []string
}

func newEngine(t *testing.T) *engine {
	if err := exec.Command("docker", "version").Run(); err != nil {
		t.Skipf("no Docker engine answers: %v", err)
	}
	e := &engine{t: t, name: "curvesweeptest" + strings.ToLower(rand.Text()[:8]), bin: t.TempDir(), compose: []string{"docker", "compose"}}
	if exec.Command("docker", "compose", "version").Run() != nil {
		e.compose = []string{"docker-compose"}
	}
	var err error
	e.root, err = testenv.Root()
	must(t, err)
	e.goTool("build", "-ldflags=-s -w", "-o", e.bin+"/", "./cmd/...", "./test/compose/testdata/wget", "github.com/nats-io/nats-server/v2")
	t.Cleanup(func() {
		quietly(t, exec.Command("docker", "image", "prune", "--all", "--force", "--filter", "label="+e.label()))
	})
	e.images = []string{"CURVESWEEP_GO_IMAGE=" + e.goStandIn(), "CURVESWEEP_NATS_IMAGE=" + e.natsStandIn()}
	return e
}

func (e *engine) label() string { return "curvesweep.test=" + e.name }

// quietly runs a step of cleaning up, whose failure should not keep the others from running.
func quietly(t *testing.T, cmd *exec.Cmd) {
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Errorf("%v: %v\n%s", cmd.Args, err, out)
	}
}

// A project is one machine's use of docker-compose.yml.
type project struct {
	engine *engine
	t      *testing.T
	name   string
	// folder is mounted in the coordinator, and has the example in it.
	folder      string
	owner       int
	files       []string
	environment []string
}

func (e *engine) project(t *testing.T, name string, environment ...string) *project {
	p := &project{engine: e, t: t, name: e.name + name, folder: t.TempDir(), owner: os.Getuid(), files: []string{"-f", "docker-compose.yml"}}
	p.environment = slices.Concat(e.images, environment, []string{"CURVESWEEP_FOLDER=" + p.folder})
	must(t, os.CopyFS(filepath.Join(p.folder, "examples"), os.DirFS(filepath.Join(e.root, "examples"))))
	if p.owner == 0 {
		// Root owns whatever a container writes, which would prove nothing.
		p.owner = 4321
		must(t, os.Chown(p.folder, p.owner, p.owner))
	}
	t.Cleanup(func() { quietly(t, p.command("down", "--timeout", "1", "--rmi", "local", "--remove-orphans")) })
	return p
}

func (p *project) command(args ...string) *exec.Cmd {
	words := slices.Concat(p.engine.compose, []string{"-p", p.name}, p.files, args)
	cmd := rig.Command(words[0], words[1:]...)
	cmd.Dir, cmd.Env = p.engine.root, append(cmd.Env, p.environment...)
	return cmd
}

func (p *project) start(args ...string) *rig.Process {
	p.t.Helper()
	return rig.Start(p.t, p.command(args...))
}

func (p *project) docker(args ...string) string {
	p.t.Helper()
	return strings.TrimSpace(rig.Start(p.t, rig.Command("docker", args...)).Exits(0).Stdout.String())
}

// containers lists the names of a service's containers, running or not.
func (p *project) containers(service string) []string {
	p.t.Helper()
	return strings.Fields(p.docker("ps", "--all", "--format", "{{.Names}}",
		"--filter", "label=com.docker.compose.project="+p.name, "--filter", "label=com.docker.compose.service="+service))
}

func (p *project) logs(container string) *rig.Process {
	p.t.Helper()
	return rig.Start(p.t, rig.Command("docker", "logs", "--follow", container))
}

func (p *project) network() string { return p.name + "_default" }

// matchesCalmRun requires the bytes that the coordinator gives by itself, outside any container.
func (p *project) matchesCalmRun(out, flags string) {
	p.t.Helper()
	calm := p.t.TempDir()
	args := append([]string{"run", filepath.Join(p.folder, "examples", "curves.csv"), "--out", calm}, strings.Fields(flags)...)
	rig.Start(p.t, rig.Command(filepath.Join(p.engine.bin, "coordinator"), args...)).Exits(0)
	rig.Results(p.t, calm).Equal(p.t, rig.Results(p.t, filepath.Join(p.folder, out)))
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
