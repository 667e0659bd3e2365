package flags

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/alecthomas/kong"
)

const envPrefix = "CURVESWEEP_"

// sources resolves the flags that the command line leaves out. The tag rivals:"a,b" names flags
// that say the same thing in another way. Two rivals in one source are an error, and a rival in an
// earlier source silences a later one.
type sources struct {
	// layers are in falling order of priority. If nil, they are the command line, the environment and the configuration file.
	layers []Values
	// err is why they could not be loaded. kong would blame it on whichever flag came first.
	err error
}

func (s *sources) Validate(*kong.Application) error { return nil }

func (s *sources) Resolve(ctx *kong.Context, parent *kong.Path, flag *kong.Flag) (any, error) {
	if s.layers == nil {
		if s.err = s.load(ctx); s.err != nil {
			return nil, s.err
		}
	}
	// A command tagged standalone:"" has flags whose names mean something else elsewhere.
	if parent.Command != nil && parent.Command.Tag.Has("standalone") {
		return nil, nil
	}
	for _, layer := range s.layers {
		texts, given := layer[flag.Name]
		switch {
		case given && flag.Target.Type().String() == "[]string":
			items := make([]any, len(texts))
			for i, text := range texts {
				items[i] = text
			}
			return items, nil
		case given && flag.Tag.Has("joiner"):
			return strings.Join(texts, flag.Tag.Get("joiner")), nil
		case given:
			return strings.Join(texts, ","), nil
		case rivalIn(layer, flag) != "":
			return nil, nil
		}
	}
	return nil, nil
}

func rivalIn(layer Values, flag *kong.Flag) string {
	for rival := range strings.SplitSeq(flag.Tag.Get("rivals"), ",") {
		if _, given := layer[rival]; given {
			return rival
		}
	}
	return ""
}

func (s *sources) load(ctx *kong.Context) error {
	commandLine, environment, configured := Values{}, Values{}, Values{}
	for _, path := range ctx.Path {
		if path.Flag != nil {
			commandLine[path.Flag.Name] = []string{fmt.Sprint(ctx.FlagValue(path.Flag))}
		}
	}
	flags := slices.DeleteFunc(ctx.Flags(), func(f *kong.Flag) bool { return f.Name == "help" || f.Name == "version" })
	for _, flag := range flags {
		if text := os.Getenv(envPrefix + strings.ToUpper(strings.ReplaceAll(flag.Name, "-", "_"))); text != "" {
			environment[flag.Name] = []string{text}
		}
	}
	if path := slices.Concat(commandLine["config"], environment["config"]); len(path) > 0 {
		var err error
		if configured, err = readConfig(path[0], flags); err != nil {
			return err
		}
	}
	s.layers = []Values{commandLine, environment, configured}
	for _, layer := range s.layers {
		if err := checkRivals(layer, flags); err != nil {
			return err
		}
	}
	return nil
}

func checkRivals(layer Values, flags []*kong.Flag) error {
	for _, flag := range flags {
		if _, given := layer[flag.Name]; given && rivalIn(layer, flag) != "" {
			return fmt.Errorf("--%s and --%s say the same thing in two ways: give only one of them", flag.Name, rivalIn(layer, flag))
		}
	}
	return nil
}
