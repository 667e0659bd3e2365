package cli

import (
	"io"
	"os"
	"sync"
	"time"

	"github.com/alecthomas/kong"
	"github.com/rs/zerolog"
	"golang.org/x/term"
)

// CommonFlags are those of every command.
type CommonFlags struct {
	Version   kong.VersionFlag `help:"Print the version."`
	LogFormat string           `enum:"auto,text,json" default:"auto" help:"The form of logs: text, json, or auto for text on a terminal only."`
	LogLevel  string           `enum:"debug,info,warn,error" default:"info" help:"The least level to log: debug, info, warn or error."`
}

// A Console is standard error: the logs, and whatever is drawn below them.
type Console struct {
	Log zerolog.Logger
	// Interactive is true when a person watches, so that a progress bar is of use.
	Interactive bool

	mu  sync.Mutex
	out io.Writer
}

// Console opens standard error as the flags ask. The zero flags give the defaults.
func (f *CommonFlags) Console() *Console {
	terminal := term.IsTerminal(int(os.Stderr.Fd()))
	level, err := zerolog.ParseLevel(f.LogLevel)
	if err != nil || f.LogLevel == "" {
		level = zerolog.InfoLevel
	}
	c := &Console{out: os.Stderr}
	var out io.Writer = c
	zerolog.TimeFieldFormat = "2006-01-02T15:04:05.000Z07:00"
	if f.LogFormat == "text" || f.LogFormat != "json" && terminal {
		c.Interactive = terminal && level <= zerolog.InfoLevel
		out = zerolog.ConsoleWriter{Out: c, TimeFormat: time.TimeOnly, NoColor: !terminal || !colourful}
	}
	c.Log = zerolog.New(out).Level(level).With().Timestamp().Logger()
	return c
}

// Older Windows consoles print colour codes as they are.
var colourful = os.PathSeparator == '/' && os.Getenv("NO_COLOR") == ""

// Write drops what cannot be written, so that a lost terminal does not stop a sweep.
func (c *Console) Write(line []byte) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	_, _ = c.out.Write(line)
	return len(line), nil
}

// Divert sends the logs through out, until restore is called.
func (c *Console) Divert(out io.Writer) (restore func()) {
	set := func(out io.Writer) {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.out = out
	}
	set(out)
	return func() { set(os.Stderr) }
}
