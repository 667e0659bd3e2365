package main

import (
	"os"

	"github.com/rs/zerolog"

	"github.com/curvesweep/curvesweep/internal/curves/read"
	"github.com/curvesweep/curvesweep/internal/output/modelfile"
	"github.com/curvesweep/curvesweep/internal/run/options"
)

type predictCommand struct {
	Model string          `arg:"" name:"model" help:"A model.json from a sweep's folder."`
	Files []string        `arg:"" name:"file" help:"The new curves, in any form that run reads. Use - for standard input."`
	Crop  bool            `help:"Drop points outside the model's range instead of stopping."`
	Read  options.Reading `embed:""`
}

func (c *predictCommand) Help() string {
	return `Writes the columns of assignments.csv to standard output. The curves are smoothed as the
training curves were, on any grid within the model's range. A curve is trimmed when its density is
below that of every kept training curve.

Examples:
  coordinator predict results/model.json new.csv > new-assignments.csv
  coordinator predict results/model.json hip.csv knee.csv`
}

func (c *predictCommand) Run(log zerolog.Logger) error {
	model, err := modelfile.Open(c.Model)
	if err != nil {
		return err
	}
	preparation, reading := model.Preparation(), c.Read.Options()
	reading.Trained = &preparation.Reading
	reading.Stack = reading.Stack || len(preparation.Channels) == 1
	set, err := read.Files(c.Files, os.Stdin, reading)
	if err != nil {
		return err
	}
	log.Info().Msg("read " + set.Description)
	data, err := model.Space().Apply(set, c.Crop)
	if err != nil {
		return err
	}
	for _, warning := range data.About.Warnings {
		log.Warn().Msg(warning)
	}
	return model.WriteAssignments(os.Stdout, data, nil)
}
