//go:build unix

package main

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strconv"

	"github.com/curvesweep/curvesweep/internal/curves/simulate"
	"github.com/curvesweep/curvesweep/internal/sys/atomicfile"
)

// simulated writes the paper's scenario 1 (iii), which adds a curve for every nine good ones.
func (b *bench) simulated(good int) (string, error) {
	path := filepath.Join(b.lab.Work, fmt.Sprint("simulated", good, ".csv"))
	return path, atomicfile.Write(path, simulate.Design{Scenario: 1, Contamination: "iii", Good: good, Seed: 1}.WriteCSV)
}

func (b *bench) small() (string, error) {
	if b.Small != "" {
		return b.Small, nil
	}
	return b.simulated(104)
}

// profiles writes n daily profiles of 24 points, in three groups that peak at different hours.
func (b *bench) profiles(n int) (string, error) {
	const hours = 24
	path := filepath.Join(b.lab.Work, fmt.Sprint("profiles", n, ".csv"))
	return path, atomicfile.Write(path, func(file io.Writer) error {
		w, rng := bufio.NewWriter(file), rand.New(rand.NewPCG(1, 1))
		line := []byte("id")
		for hour := range hours {
			line = strconv.AppendInt(append(line, ','), int64(hour), 10)
		}
		for i := range n {
			fmt.Fprintf(w, "%s\n", line)
			line = fmt.Append(line[:0], "meter", i)
			peak, level, height := 7+6*float64(i%3)+rng.NormFloat64(), 10+2*rng.NormFloat64(), 8+3*rng.NormFloat64()
			for hour := range hours {
				away := (float64(hour) - peak) / 3
				line = strconv.AppendFloat(append(line, ','), level+height*math.Exp(-away*away)+rng.NormFloat64(), 'f', 3, 64)
			}
		}
		fmt.Fprintf(w, "%s\n", line)
		return w.Flush()
	})
}
