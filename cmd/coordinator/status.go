package main

import (
	"encoding/json"
	"os"

	"github.com/curvesweep/curvesweep/internal/run/workdir"
)

type statusCommand struct {
	Dir  string `arg:"" help:"The sweep's folder."`
	JSON bool   `name:"json" help:"Print JSON."`
}

func (c *statusCommand) Run() error {
	dir, err := workdir.Peek(c.Dir)
	if err != nil {
		return err
	}
	defer dir.Close()
	// A coordinator that has only just begun has stored nothing yet.
	if err := dir.RequireSweep(); err != nil && !dir.Busy() {
		return err
	}
	snapshot, err := dir.Progress()
	if err != nil {
		return err
	}
	if c.JSON {
		out := json.NewEncoder(os.Stdout)
		out.SetIndent("", "  ")
		return out.Encode(snapshot)
	}
	return snapshot.Print(os.Stdout)
}
