// Package cli is what the two commands share: parsing flags from every source, logging, signals
// and exit codes.
package cli

import (
	"cmp"
	"encoding"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/alecthomas/kong"

	"github.com/curvesweep/curvesweep/internal/sys/release"
	"github.com/curvesweep/curvesweep/internal/sys/usage"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// Values maps the names of flags to their texts. Only a repeatable flag has several.
type Values map[string][]string

// A Command is a program's name and what its help opens with.
type Command struct {
	Name, Description string
}

// Parse fills grammar, a pointer to a kong struct, from the arguments. A flag that is absent there
// comes from the environment, then from --config, then from fallback.
func (c Command) Parse(grammar any, args []string, fallback Values) (*kong.Context, error) {
	layers := &sources{fallback: fallback}
	parser, err := kong.New(grammar, kong.Name(c.Name), kong.Description(c.Description),
		kong.Vars{"version": fmt.Sprintf("curvesweep %s %s (protocol %d)", c.Name, release.Version(), task.Version)},
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, WrapUpperBound: 110}),
		kong.WithHyphenPrefixedParameters(true),
		kong.Resolvers(layers))
	if err != nil {
		return nil, err
	}
	ctx, err := parser.Parse(args)
	if failure, ok := errors.AsType[*kong.ParseError](err); ok {
		help := c.Name
		if failure.Context != nil && failure.Context.Selected() != nil {
			help += " " + failure.Context.Selected().Name
		}
		return nil, usage.Errorf("%w. See: %s --help", cmp.Or(layers.err, err), help)
	}
	return ctx, err
}

// Args is the program's arguments, or a request for help if there are none and some are needed.
func Args() []string {
	if len(os.Args) < 2 {
		return []string{"--help"}
	}
	return os.Args[1:]
}

// Given returns the flags of some groups that have a value from any source, or by default, as Parse
// would take them back.
func Given(ctx *kong.Context, groups ...string) (Values, error) {
	values := Values{}
	for _, flag := range ctx.Flags() {
		if flag.Group == nil || !slices.Contains(groups, flag.Group.Key) || !flag.Set {
			continue
		}
		switch value := flag.Target.Interface().(type) {
		case []string:
			values[flag.Name] = value
		case encoding.TextMarshaler:
			text, err := value.MarshalText()
			if err != nil {
				return nil, err
			}
			values[flag.Name] = []string{string(text)}
		default:
			values[flag.Name] = []string{fmt.Sprint(value)}
		}
		if len(values[flag.Name]) == 0 || values[flag.Name][0] == "" && !flag.IsSlice() {
			delete(values, flag.Name)
		}
	}
	return values, nil
}
