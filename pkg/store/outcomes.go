package store

import (
	"encoding/json"
	"strconv"

	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// formatOutcomes writes a JSON list of [loglik, status, sound, iterations], with the iterations on
// a subsample as a fifth item where there are any. A row for each fit would cost a tenth as much as
// a small fit does, and JSON still lets SQL unpack them.
func formatOutcomes(outcomes task.Outcomes) []byte {
	text := append(make([]byte, 0, 2+32*len(outcomes)), '[')
	number := func(value int) { text = strconv.AppendInt(append(text, ','), int64(value), 10) }
	for i, o := range outcomes {
		if i > 0 {
			text = append(text, ',')
		}
		text = strconv.AppendFloat(append(text, '['), o.LogLik, 'g', -1, 64)
		number(int(o.Status))
		if o.Sound {
			number(1)
		} else {
			number(0)
		}
		number(o.Iterations)
		if o.Warmup > 0 {
			number(o.Warmup)
		}
		text = append(text, ']')
	}
	return append(text, ']')
}

func parseOutcomes(text []byte) (task.Outcomes, error) {
	var lists [][5]float64
	if err := json.Unmarshal(text, &lists); err != nil {
		return nil, err
	}
	outcomes := make(task.Outcomes, len(lists))
	for i, list := range lists {
		outcomes[i] = task.Outcome{
			Score:  task.Score{LogLik: list[0], Sound: list[2] == 1},
			Status: fit.Status(list[1]), Iterations: int(list[3]), Warmup: int(list[4]),
		}
	}
	return outcomes, nil
}
