package flags

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/alecthomas/kong"
	"go.yaml.in/yaml/v3"
)

// readConfig reads a YAML map from the names of flags to values. A value stays the text that was
// typed, so that it means what it would on the command line.
func readConfig(path string, flags []*kong.Flag) (Values, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("--config: %w", err)
	}
	var document yaml.Node
	if err := yaml.Unmarshal(text, &document); err != nil {
		return nil, fmt.Errorf("%s: %w: write one flag a line, as in \"starts: 200\", and save the file as UTF-8", path, err)
	}
	values := Values{}
	if len(document.Content) == 0 {
		return values, nil
	}
	top := document.Content[0]
	if top.Kind != yaml.MappingNode {
		return nil, fmt.Errorf("%s, line %d: write each flag on a line of its own, as in \"starts: 200\"", path, top.Line)
	}
	for pair := range slices.Chunk(top.Content, 2) {
		key := pair[0]
		name := strings.ReplaceAll(strings.TrimPrefix(key.Value, "--"), "_", "-")
		texts, plain := configTexts(pair[1], 0)
		problem := ""
		switch _, repeated := values[name]; {
		case name == "config" || !slices.ContainsFunc(flags, func(f *kong.Flag) bool { return f.Name == name }):
			problem = "is not a flag of this command: check its spelling, or remove it"
		case repeated:
			problem = "is given twice: keep one, with a list if need be"
		case !plain:
			problem = "needs a value or a list of values"
		}
		if problem != "" {
			return nil, fmt.Errorf("%s, line %d, column %d: %q %s", path, key.Line, key.Column, key.Value, problem)
		}
		values[name] = texts
	}
	return values, nil
}

// configTexts takes a value, a list of values, or a list of lists, whose inner ones it joins by commas.
func configTexts(node *yaml.Node, depth int) (texts []string, plain bool) {
	if node.Kind == yaml.AliasNode {
		node = node.Alias
	}
	if node.Kind == yaml.ScalarNode {
		return []string{node.Value}, node.Tag != "!!null"
	}
	if node.Kind != yaml.SequenceNode || depth > 1 || len(node.Content) == 0 {
		return nil, false
	}
	for _, item := range node.Content {
		inner, plain := configTexts(item, depth+1)
		if !plain {
			return nil, false
		}
		texts = append(texts, strings.Join(inner, ","))
	}
	return texts, true
}
