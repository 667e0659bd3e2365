package main

import (
	"fmt"
	"os"

	"github.com/rs/zerolog"

	"github.com/curvesweep/curvesweep/internal/answer/outlier"
	"github.com/curvesweep/curvesweep/internal/curves/read"
	"github.com/curvesweep/curvesweep/internal/output/modelfile"
	"github.com/curvesweep/curvesweep/internal/run/options"
	"github.com/curvesweep/curvesweep/internal/sys/usage"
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
below that of every kept training curve. A warning says when far more curves are outliers than in
training.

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
	if data.Coordinates == nil {
		return usage.Errorf("no curve can be assigned: %s", model.Space().Advice(data))
	}
	verdicts, err := model.Judge(data)
	if err != nil {
		return err
	}
	if rule, fresh := model.Rule(), outlier.Count(verdicts); rule != nil && rule.Drifted(fresh) {
		log.Warn().Msg(driftWarning(fresh, rule.Training))
	} else if rule != nil {
		log.Info().Msgf("outliers: %d of %d", fresh.Outliers, fresh.Curves)
	}
	return model.WriteAssignments(os.Stdout, data, nil, verdicts)
}

func driftWarning(fresh, training outlier.Tally) string {
	usual := "far more than is usual in training"
	if training.Curves > 0 {
		usual = fmt.Sprintf("against %d of %d in training", training.Outliers, training.Curves)
	}
	return fmt.Sprintf("%d of the %d new curves are outliers, %s. The model may be out of date: check the units and the sensors, "+
		"and if the change is real, run a new sweep that includes recent curves", fresh.Outliers, fresh.Curves, usual)
}
