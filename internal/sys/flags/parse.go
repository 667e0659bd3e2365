// Package flags fills a struct of flags from the command line, the environment, a configuration
// file, or values that were kept from an earlier run.
package flags

import (
	"cmp"
	"encoding"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/alecthomas/kong"

	"github.com/curvesweep/curvesweep/internal/sys/usage"
)

// Values maps the names of flags to their texts. Only a repeatable flag has several.
type Values map[string][]string

// verbatim keeps a text's bytes. kong would pass it through JSON, which changes a file name that is not UTF-8.
var verbatim = kong.KindMapper(reflect.String, kong.MapperFunc(func(ctx *kong.DecodeContext, target reflect.Value) error {
	token, err := ctx.Scan.PopValue("string")
	if err == nil {
		target.SetString(fmt.Sprint(token.Value))
	}
	return err
}))

// Parse fills grammar, a pointer to a kong struct, from the arguments. A flag that is absent there
// comes from the environment, then from --config.
func Parse(grammar any, args []string, options ...kong.Option) (*kong.Context, error) {
	layers := &sources{}
	parser, err := kong.New(grammar, append(options, verbatim, kong.WithHyphenPrefixedParameters(true), kong.Resolvers(layers))...)
	if err != nil {
		return nil, err
	}
	ctx, err := parser.Parse(args)
	if failure, ok := errors.AsType[*kong.ParseError](err); ok {
		help := parser.Model.Name
		if failure.Context != nil && failure.Context.Selected() != nil {
			help += " " + failure.Context.Selected().Name
		}
		return nil, usage.Errorf("%w. See: %s --help", cmp.Or(layers.err, err), help)
	}
	return ctx, err
}

// Resolve fills grammar from the given values, and where they are silent, from the fallback.
func Resolve(grammar any, given, fallback Values) (*kong.Context, error) {
	parser, err := kong.New(grammar, kong.NoDefaultHelp(), verbatim, kong.WithHyphenPrefixedParameters(true),
		kong.Resolvers(&sources{layers: []Values{given, fallback}}))
	if err != nil {
		return nil, err
	}
	known := parser.Model.Flags
	for _, name := range slices.Sorted(maps.Keys(given)) {
		if !slices.ContainsFunc(known, func(f *kong.Flag) bool { return f.Name == name }) {
			return nil, usage.Errorf("--%s is not a flag that shapes a sweep: check its spelling, or remove it", name)
		}
	}
	var ctx *kong.Context
	if err = checkRivals(given, known); err == nil {
		ctx, err = parser.Parse(nil)
	}
	if err != nil {
		return nil, usage.Errorf("%w", err)
	}
	return ctx, nil
}

// Given returns the flags of some groups that the user has set, as Resolve would take them back.
func Given(ctx *kong.Context, groups ...string) (Values, error) {
	var given []*kong.Flag
	for _, step := range ctx.Path {
		if flag := step.Flag; flag != nil && flag.Group != nil && slices.Contains(groups, flag.Group.Key) {
			given = append(given, flag)
		}
	}
	return valuesOf(given)
}

// InForce returns the flags that have a value, whether it was given or is their default.
func InForce(ctx *kong.Context) (Values, error) {
	set := slices.DeleteFunc(ctx.Flags(), func(flag *kong.Flag) bool { return !flag.Set })
	values, err := valuesOf(set)
	for _, flag := range set {
		if texts := values[flag.Name]; len(texts) == 0 || texts[0] == "" && !flag.IsSlice() {
			delete(values, flag.Name)
		}
	}
	return values, err
}

func valuesOf(flags []*kong.Flag) (Values, error) {
	values := Values{}
	for _, flag := range flags {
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
	}
	return values, nil
}
