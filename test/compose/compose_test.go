//go:build linux && compose

package compose

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/curvesweep/curvesweep/test/rig"
)

const grid = "--nbasis 12 --k 2 --dims 1-3 --alpha 0,0.1 --d 10"

func TestCompose(t *testing.T) {
	e := newEngine(t)
	// The others find its layers in the cache.
	built := e.project(t, "image")
	if out, err := built.command("build").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	for name, test := range map[string]func(*testing.T, *engine){
		"the documented command":                documentedCommand,
		"one worker is cut off and one removed": cutOffAndRemoved,
		"a second machine":                      secondMachine,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, e)
		})
	}
}

func documentedCommand(t *testing.T, e *engine) {
	p := e.project(t, "plain")
	p.start("up", "--build", "--exit-code-from", "coordinator").Exits(0, "Recommended")
	p.matchesCalmRun("results", "")
	for _, name := range []string{"results", "results/winners.csv", "results/sweep.db"} {
		info, err := os.Stat(filepath.Join(p.folder, name))
		must(t, err)
		if owner := int(info.Sys().(*syscall.Stat_t).Uid); owner != p.owner {
			t.Errorf("%s belongs to user %d, want %d", name, owner, p.owner)
		}
	}
	if ports := p.docker("inspect", "--format", "{{len .HostConfig.PortBindings}}", p.containers("nats")[0]); ports != "0" {
		t.Errorf("%s ports are published", ports)
	}

	image := p.docker("inspect", "--format", "{{.Image}}", p.containers("worker")[0])
	if user := p.docker("inspect", "--format", "{{.Config.User}}", image); user != "65532:65532" {
		t.Errorf("the image's user is %q", user)
	}
	size, err := strconv.Atoi(p.docker("inspect", "--format", "{{.Size}}", image))
	if t.Logf("the image has %d MB", size/1e6); err != nil || size > 100e6 {
		t.Errorf("the image is not small: %v", err)
	}

	p.environment = append(p.environment, "CURVESWEEP_FLAGS=--alpha 7")
	p.start("up", "--exit-code-from", "coordinator").Exits(2, "--alpha")
}

func cutOffAndRemoved(t *testing.T, e *engine) {
	const flags = grid + " --starts 1000"
	p := e.project(t, "faults", "CURVESWEEP_FILE=my curves.csv", "CURVESWEEP_FLAGS="+flags, "CURVESWEEP_OUT=mine", "CURVESWEEP_LOG_LEVEL=debug")
	must(t, os.Link(filepath.Join(p.folder, "examples", "curves.csv"), filepath.Join(p.folder, "my curves.csv")))
	p.start("up", "--build", "--no-start", "--scale", "worker=3").Exits(0)
	workers, coordinator := p.containers("worker"), p.containers("coordinator")[0]
	if len(workers) != 3 {
		t.Fatalf("the workers are %v", workers)
	}
	// Slow workers make the sweep outlast the faults.
	p.docker(append([]string{"update", "--cpu-period", "100000", "--cpu-quota", "10000"}, workers...)...)
	p.start("up", "--detach", "--no-recreate", "--scale", "worker=3").Exits(0)
	for _, worker := range workers {
		p.logs(worker).Await(`(?s)ready for tasks[^\n]* slots=1\n.*took a task`)
	}

	cutOff, removed, bystander := workers[0], workers[1], workers[2]
	p.docker("network", "disconnect", p.network(), cutOff)
	p.docker("pause", bystander)
	p.docker("rm", "--force", removed)
	log := p.logs(cutOff)
	log.Await("lost the broker")
	p.docker("network", "connect", p.network(), cutOff)
	log.Await("(?s)is back.*took a task")
	p.docker("unpause", bystander)
	p.docker("update", "--cpu-quota", "100000", cutOff, bystander)

	if code := p.docker("wait", coordinator); code != "0" {
		t.Fatalf("the coordinator exited with %s:\n%s", code, p.logs(coordinator).Exits(0).Output())
	}
	p.logs(coordinator).Await("its worker died or fell silent")
	p.matchesCalmRun("mine", flags)
}

func secondMachine(t *testing.T, e *engine) {
	const token = "7okenOfTheFleet"
	address := rig.FreeAddress(t)
	first := e.project(t, "first", "CURVESWEEP_PUBLISH="+address, "CURVESWEEP_WORKERS=0")
	first.files = append(first.files, "-f", "docker/open.yml")
	if refused := first.start("config"); refused.Wait() == 0 {
		t.Error("the port opens without a token")
	} else {
		refused.Await("needs a token")
	}
	first.environment = append(first.environment, "CURVESWEEP_TOKEN="+token)
	run := first.start(append([]string{"run", "--rm", "-T", "coordinator", "run", "examples/curves.csv"}, strings.Fields(grid)...)...)
	run.Await("waiting for a worker")
	rig.Start(t, rig.Command(filepath.Join(e.bin, "worker"), "--nats", address)).Exits(2, "refused the token")

	// The second machine's cable is a link to the first one's network.
	second := e.project(t, "second", "CURVESWEEP_NATS=nats://"+first.containers("nats")[0]+":4222", "CURVESWEEP_TOKEN="+token)
	second.start("up", "--build", "--no-start", "worker").Exits(0)
	for _, worker := range second.containers("worker") {
		second.docker("network", "connect", first.network(), worker)
	}
	second.start("up", "--detach", "--no-recreate", "worker").Exits(0)
	if others := append(second.containers("nats"), second.containers("coordinator")...); len(others) > 0 {
		t.Errorf("the second machine also has %v", others)
	}
	run.Exits(0).Never(token)
	first.matchesCalmRun("results", grid)
}
