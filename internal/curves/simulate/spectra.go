package simulate

import (
	"bufio"
	"fmt"
	"io"
	"math/rand/v2"
)

// WriteSpectra writes near-infrared absorbances of 120 samples as a wide table. Every third sample
// has a band at 1,720 nm, which is small beside the differences in baseline. Two have a faulty scan.
func WriteSpectra(w io.Writer, seed uint64) error {
	const samples, first, last, step = 120, 1100, 2100, 10
	const glitched, glitchAt, noisy = 41, 1350, 88
	out, random := bufio.NewWriter(w), rand.New(rand.NewPCG(seed, stream))
	fmt.Fprint(out, "sample")
	for nm := first; nm <= last; nm += step {
		fmt.Fprintf(out, ",%d", nm)
	}
	for sample := 1; sample <= samples; sample++ {
		around := func(mean, spread float64) float64 { return mean + spread*random.NormFloat64() }
		offset, tilt, water, band, noise := around(0.6, 0.1), around(0.3, 0.06), around(0.35, 0.01), around(0, 0.003), 0.001
		if sample%3 == 0 {
			band += 0.05
		}
		if sample == noisy {
			noise *= 8
		}
		fmt.Fprintf(out, "\ns%03d", sample)
		for nm := first; nm <= last; nm += step {
			at := float64(nm)
			absorbance := offset + tilt*(at-first)/(last-first) + water*(0.5*bump(at, 1450, 45)+bump(at, 1940, 50)) + band*bump(at, 1720, 30)
			if sample == glitched && nm == glitchAt {
				absorbance += 0.08
			}
			fmt.Fprintf(out, ",%.4f", around(absorbance, noise))
		}
	}
	fmt.Fprintln(out)
	return out.Flush()
}
