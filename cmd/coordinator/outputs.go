package main

import (
	"errors"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/curvesweep/curvesweep/internal/cli"
	"github.com/curvesweep/curvesweep/internal/curves/smooth"
	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/internal/output"
	"github.com/curvesweep/curvesweep/internal/progress"
	"github.com/curvesweep/curvesweep/internal/run/engine"
	"github.com/curvesweep/curvesweep/internal/run/workdir"
	"github.com/curvesweep/curvesweep/internal/sys/release"
)

func warn(console *cli.Console, warnings []string) {
	for _, warning := range warnings {
		console.Log.Warn().Msg(warning)
	}
}

func writeOutputs(dir string, data *smooth.Dataset, found *findings.Sweep, run findings.Run, setting string) error {
	summary, err := output.Write(dir, data, found, run, setting)
	if err != nil {
		return err
	}
	summary.Print(os.Stdout)
	return nil
}

func verdict(result *engine.Result) error {
	switch {
	case result.Run.State == progress.Partial:
		return cli.ErrInterrupted
	case result.Run.State == progress.Incomplete:
		return cli.ErrGivenUp
	case len(result.Sweep.Winners) == 0:
		return errors.New("no setting has a winner, since every start failed: the warning above says what to try")
	}
	return nil
}

// describeRun adds the release, the options and the command that repeats the run.
func describeRun(run *findings.Run, setup *workdir.Setup, dir string) {
	run.Version, run.Options = release.Version(), map[string]string{}
	words := []string{command.Name, "run"}
	for _, file := range setup.Files {
		words = append(words, shellWord(file))
	}
	words = append(words, "--out", shellWord(dir))
	for _, name := range slices.Sorted(maps.Keys(setup.Flags)) {
		run.Options[name] = strings.Join(setup.Flags[name], ",")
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
