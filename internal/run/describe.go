package run

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/internal/run/workdir"
	"github.com/curvesweep/curvesweep/internal/sys/release"
)

// describe adds the release, the options and the command that repeats the run.
func describe(run *findings.Run, setup *workdir.Setup, dir string) {
	run.Version, run.Options = release.Version(), map[string]string{}
	words := []string{"coordinator", "run"}
	for _, file := range setup.Files {
		words = append(words, shellWord(file))
	}
	words = append(words, "--out", shellWord(dir))
	for _, name := range slices.Sorted(maps.Keys(setup.Flags)) {
		run.Options[name] = strings.Join(setup.Flags[name], ",")
		if slices.Contains(setup.Defaulted, name) {
			continue
		}
		for _, text := range setup.Flags[name] {
			if text == "true" {
				words = append(words, "--"+name)
			} else {
				words = append(words, "--"+name+"="+shellWord(text))
			}
		}
	}
	run.Command = strings.Join(words, " ")
}

var plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

func shellWord(text string) string {
	if plainWord.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}
