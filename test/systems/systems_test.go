//go:build systems && linux && amd64

package systems

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/curvesweep/curvesweep/internal/testkit/testenv"
	"github.com/curvesweep/curvesweep/test/rig"
)

var native testenv.Binaries

func TestMain(m *testing.M) { testenv.Main(m, &native) }

// A system is a target of the release, with the way to run its programs here.
type system struct {
	os, arch, suffix string
	emulator         string
	environment      []string
	// kernel is the name under which its portable fits are recorded.
	kernel string
	// work holds its programs, and is their working folder.
	work string
}

func TestARM(t *testing.T) {
	s := &system{os: "linux", arch: "arm64", emulator: "qemu-aarch64", kernel: "portable-arm64", work: t.TempDir()}
	s.check(t)
}

func TestWindows(t *testing.T) {
	prefix := t.TempDir()
	s := &system{
		os: "windows", arch: "amd64", suffix: ".exe", emulator: "wine", kernel: "portable", work: t.TempDir(),
		environment: []string{"WINEPREFIX=" + prefix, "WINEDEBUG=-all"},
	}
	// Wine's services would hold on to the output of whichever program started them.
	for _, command := range [][]string{{"wineserver", "--persistent"}, {"wineboot"}} {
		must(t, s.command(command[0], command[1:]...).Run())
	}
	t.Cleanup(func() {
		must(t, s.command("wineserver", "--kill").Run())
		must(t, s.command("wineserver", "--wait").Run())
	})
	// Go needs a library for random numbers that Windows 10 has and wine 8 lacks. This one forwards to the older call.
	library := filepath.Join(prefix, "drive_c/windows/system32/bcryptprimitives.dll")
	if _, err := os.Stat(library); err != nil {
		exports := filepath.Join(s.work, "random.def")
		must(t, os.WriteFile(exports, []byte("LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n"), 0o600))
		rig.Start(t, rig.Command("ld", "-m", "i386pep", "--shared", "-e", "0", "-o", library, exports)).Exits(0)
	}
	s.check(t)
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (s *system) command(program string, args ...string) *exec.Cmd {
	cmd := rig.Command(program, args...)
	cmd.Dir, cmd.Env = s.work, append(cmd.Env, s.environment...)
	return cmd
}

// goTool runs the go command for the system, from the module's root.
func (s *system) goTool(t *testing.T, args ...string) string {
	t.Helper()
	cmd := s.command("go", args...)
	cmd.Dir, cmd.Env = "../..", append(cmd.Env, "GOOS="+s.os, "GOARCH="+s.arch, "CGO_ENABLED=0")
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", cmd, err, out)
	}
	return string(out)
}

func (s *system) start(t *testing.T, program, args string) *rig.Process {
	t.Helper()
	return rig.Start(t, s.command(s.emulator, slices.Concat([]string{filepath.Join(s.work, program+s.suffix)}, strings.Fields(args))...))
}

const sweep = "run curves.csv --nbasis 12 --k 2 --dims 1-2 --alpha 0.1 --d 10 --starts 10 --out "

func (s *system) check(t *testing.T) {
	curves, err := os.ReadFile("../../examples/curves.csv")
	must(t, err)
	must(t, os.WriteFile(filepath.Join(s.work, "curves.csv"), curves, 0o600))
	s.goTool(t, "build", "-o", s.work+"/", "./cmd/coordinator", "./cmd/worker")
	winner := func(dir string) map[string]string { return testenv.ReadCSV(t, s.work, dir, "winners.csv")[0] }
	rig.Start(t, s.command(native.Coordinator, strings.Fields(sweep+"native")...)).Exits(0)
	agrees := func(t *testing.T, dir string) {
		got, want := winner(dir), winner("native")
		if got["q"] != want["q"] || math.Abs(testenv.Number(t, got, "loglik")-testenv.Number(t, want, "loglik")) > 1e-3 {
			t.Errorf("the winner is %v, and on this machine %v", got, want)
		}
	}

	t.Run("known answers", func(t *testing.T) {
		out := s.goTool(t, "test", "-exec", s.emulator, "-vet", "off", "-count", "1", "-v", "-run", "^TestKnown", "./pkg/fit", "./pkg/basis")
		if !strings.Contains(out, "--- PASS: TestKnownFits") || !strings.Contains(out, "--- PASS: TestKnownValues") {
			t.Errorf("they did not run:\n%s", out)
		}
	})
	t.Run("a sweep is killed and resumed", func(t *testing.T) {
		s.start(t, "coordinator", sweep+"calm").Exits(0, "Recommended")
		agrees(t, "calm")
		killed := s.start(t, "coordinator", strings.Replace(sweep, "--starts 10", "--starts 10000000", 1)+"resumed")
		rig.Until(t, "some fits", func() bool {
			status := s.start(t, "coordinator", "status resumed")
			return killed.Ended() || status.Wait() == 0 && strings.HasPrefix(status.Output(), "running") && !strings.Contains(status.Output(), "done, 0 fits")
		})
		s.start(t, "coordinator", sweep+"resumed").Exits(2, "another coordinator is using")
		killed.Kill()
		s.start(t, "coordinator", sweep+"resumed").Exits(0)
		rig.Results(t, filepath.Join(s.work, "calm")).Equal(t, rig.Results(t, filepath.Join(s.work, "resumed")))
		s.start(t, "coordinator", "report resumed").Exits(0, "Recommended")
		s.start(t, "coordinator", "predict resumed/model.json curves.csv").Exits(0, "c222")
	})
	t.Run("its worker serves this machine", func(t *testing.T) {
		address := rig.FreeAddress(t)
		s.start(t, "worker", "--slots 1 --nats "+address)
		rig.Start(t, s.command(native.Coordinator, strings.Fields(sweep+"served --local-workers 0 --require-kernel "+s.kernel+" --listen "+address)...)).Exits(0)
		agrees(t, "served")
		if summary := rig.ReadAll(t, filepath.Join(s.work, "served"))["summary.json"]; !strings.Contains(summary, `"`+s.kernel+`"`) {
			t.Errorf("the fits are not recorded as %s:\n%s", s.kernel, summary)
		}
	})
}
