// Package cli is what the two commands share: their command lines, logging, signals and exit codes.
package cli

import (
	"fmt"
	"os"

	"github.com/alecthomas/kong"

	"github.com/curvesweep/curvesweep/internal/sys/flags"
	"github.com/curvesweep/curvesweep/internal/sys/release"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// A Command is a program's name and what its help opens with.
type Command struct {
	Name, Description string
}

// Parse fills grammar, a pointer to a kong struct, from the arguments. A flag that is absent there
// comes from the environment, then from --config.
func (c Command) Parse(grammar any, args []string) (*kong.Context, error) {
	return flags.Parse(grammar, args, kong.Name(c.Name), kong.Description(c.Description),
		kong.Vars{"version": fmt.Sprintf("curvesweep %s %s (protocol %d)", c.Name, release.Version(), task.Version)},
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, WrapUpperBound: 110}))
}

// Args is the program's arguments, or a request for help if there are none and some are needed.
func Args() []string {
	if len(os.Args) < 2 {
		return []string{"--help"}
	}
	return os.Args[1:]
}
