//go:build linux && manual

package manual

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/curvesweep/curvesweep/test/rig"
)

// ranElsewhere maps commands that have a step of their own in CI to a file and the text in it that runs them.
var ranElsewhere = map[string][2]string{
	"go test ./...": {".ci/run", "go_test ./..."},
	"docker compose up --build --exit-code-from coordinator": {"test/compose/compose_test.go", `"up", "--build", "--exit-code-from", "coordinator"`},
}

// newcomer is a user with a fresh clone, into whose own folders all is installed.
type newcomer struct {
	home, port string
}

func (n newcomer) run(t *testing.T, program string, args ...string) string {
	t.Helper()
	cmd := rig.Command(program, args...)
	cmd.Dir = filepath.Join(n.home, "clone")
	// Debian's pip builds with Debian's setuptools, and needs no index. Pip reads the last variable as "isolate?".
	cmd.Env = append(cmd.Env, "GOBIN="+n.home+"/bin", "PATH="+n.home+"/bin:"+os.Getenv("PATH"), "R_LIBS="+n.home+"/r",
		"MPLBACKEND=Agg", "PIP_NO_INDEX=1", "PIP_NO_BUILD_ISOLATION=0")
	return rig.Start(t, cmd).Exits(0).Stdout.String()
}

func arrive(t *testing.T) newcomer {
	_, port, _ := strings.Cut(rig.FreeAddress(t), ":")
	n := newcomer{home: t.TempDir(), port: port}
	checkout, err := filepath.Abs(root)
	if err == nil {
		err = os.Mkdir(filepath.Join(n.home, "clone"), 0o700)
	}
	if err != nil {
		t.Fatal(err)
	}
	n.run(t, "bash", "-euo", "pipefail", "-c", `git -C "$0" ls-files -z --cached --others --exclude-standard | tar -C "$0" --null -T - -c | tar -x
		mkdir ../r && /usr/bin/python3 -m venv --system-site-packages --without-pip ..
		printf '#!/bin/sh\nexec python -m pip "$@"\n' >../bin/pip && chmod +x ../bin/pip`, checkout)
	return n
}

func (n newcomer) try(t *testing.T, language, code string) (printed string) {
	t.Helper()
	switch language {
	case "sh":
		for command, place := range ranElsewhere {
			if code = strings.ReplaceAll(code, command, ":"); !strings.Contains(read(t, filepath.Join(root, place[0])), place[1]) {
				t.Errorf("%s no longer runs %s", place[0], command)
			}
		}
		return n.run(t, "bash", "-euo", "pipefail", "-c", strings.ReplaceAll(code, ":4222", ":"+n.port))
	case "python":
		return n.run(t, filepath.Join(n.home, "bin", "python"), "-c", code)
	case "r":
		script := filepath.Join(n.home, "snippet.R")
		if err := os.WriteFile(script, []byte(code), 0o600); err != nil {
			t.Fatal(err)
		}
		return n.run(t, "Rscript", script)
	}
	t.Fatalf("a block in %q is neither run nor compared:\n%s", language, code)
	return ""
}

// Kernels round differently, and the search then takes other paths to the same answer.
var tableNumber = regexp.MustCompile(` {2,}-?[\d.|]+`)

func loosened(line string) string {
	return strings.Join(strings.Fields(tableNumber.ReplaceAllString(line, " 0")), " ")
}

func TestTheSnippetsRunAndPrintWhatIsShown(t *testing.T) {
	n := arrive(t)
	for _, page := range []string{"README.md", "docs/guide.md"} {
		blocks := fenced.FindAllStringSubmatch(read(t, filepath.Join(root, page)), -1)
		if len(blocks) == 0 {
			t.Fatalf("%s has no snippet", page)
		}
		// A block of text is part of what the last snippet printed.
		printed := ""
		for _, block := range blocks {
			if block[1] != "text" {
				printed = n.try(t, block[1], block[2])
				continue
			}
			lines := map[string]bool{}
			for line := range strings.Lines(printed) {
				lines[loosened(line)] = true
			}
			for line := range strings.Lines(block[2]) {
				if !lines[loosened(line)] {
					t.Errorf("%s shows %q, but its snippet printed:\n%s", page, line, printed)
					break
				}
			}
		}
		if err := os.RemoveAll(filepath.Join(n.home, "clone", "results")); err != nil {
			t.Fatal(err)
		}
	}
}
