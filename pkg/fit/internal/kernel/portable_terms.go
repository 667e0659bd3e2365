package kernel

// mostAxes is how many axes are taken at a time.
const mostAxes = 5

// coordinate is a group's mean and axes at one coordinate. Unused axes are 0.
type coordinate struct {
	mean float64
	u    [mostAxes]float64
}

// logTerms writes g's log at the curves from first on.
func (k *portable) logTerms(out []float64, g *Gaussian, first int) {
	p := k.curves.P
	for i := range out {
		out[i] = g.Peak
	}
	rows := k.curves.values[first*p:]
	for j, mean := range g.Mean {
		k.packed[j].mean = mean
	}
	for from := 0; from < len(g.Gain); from += mostAxes {
		var gain [mostAxes]float64
		axes, rest := copy(gain[:], g.Gain[from:]), 0.0
		if from+axes == len(g.Gain) {
			rest = g.Rest
		}
		for j := range k.packed {
			u := &k.packed[j].u
			*u = [mostAxes]float64{}
			for a := range axes {
				u[a] = g.Axes[(from+a)*p+j]
			}
		}
		if !g.Deflate {
			subtractDistances(out, rows, k.packed, axes, &gain, rest)
			continue
		}
		subtractDeflated(out, rows, k.residuals, k.packed, &gain, rest)
		rows = k.residuals
		clear(k.packed)
	}
}

// subtractDistances subtracts rest·‖c‖² + Σ gain·score² from out, for each row.
func subtractDistances(out, rows []float64, group []coordinate, axes int, gain *[mostAxes]float64, rest float64) {
	p := len(group)
	for i := range out {
		var norm, s0, s1, s2, s3, s4 float64
		switch y := rows[i*p:][:p]; axes {
		case 1:
			for j, v := range y {
				at := &group[j]
				c := v - at.mean
				norm, s0 = norm+c*c, s0+c*at.u[0]
			}
		case 2:
			for j, v := range y {
				at := &group[j]
				c := v - at.mean
				norm, s0, s1 = norm+c*c, s0+c*at.u[0], s1+c*at.u[1]
			}
		case 3:
			for j, v := range y {
				at := &group[j]
				c := v - at.mean
				norm, s0, s1, s2 = norm+c*c, s0+c*at.u[0], s1+c*at.u[1], s2+c*at.u[2]
			}
		case 4:
			for j, v := range y {
				at := &group[j]
				c := v - at.mean
				norm, s0, s1, s2, s3 = norm+c*c, s0+c*at.u[0], s1+c*at.u[1], s2+c*at.u[2], s3+c*at.u[3]
			}
		default:
			for j, v := range y {
				at := &group[j]
				c := v - at.mean
				norm, s0, s1, s2, s3, s4 = norm+c*c, s0+c*at.u[0], s1+c*at.u[1], s2+c*at.u[2], s3+c*at.u[3], s4+c*at.u[4]
			}
		}
		out[i] -= rest*norm + weighSquares(gain, s0, s1, s2, s3, s4)
	}
}

// subtractDeflated is subtractDistances with the axes taken out of c, which it leaves in residuals.
func subtractDeflated(out, rows, residuals []float64, group []coordinate, gain *[mostAxes]float64, rest float64) {
	p := len(group)
	for i := range out {
		var norm, s0, s1, s2, s3, s4 float64
		r := residuals[i*p:][:p]
		for j, v := range rows[i*p:][:p] {
			at := &group[j]
			c := v - at.mean
			r[j] = c
			s0, s1, s2, s3, s4 = s0+c*at.u[0], s1+c*at.u[1], s2+c*at.u[2], s3+c*at.u[3], s4+c*at.u[4]
		}
		for j, c := range r {
			u := &group[j].u
			c -= s0*u[0] + s1*u[1] + s2*u[2] + s3*u[3] + s4*u[4]
			r[j] = c
			norm += c * c
		}
		out[i] -= rest*norm + weighSquares(gain, s0, s1, s2, s3, s4)
	}
}

func weighSquares(gain *[mostAxes]float64, s0, s1, s2, s3, s4 float64) float64 {
	return gain[0]*(s0*s0) + gain[1]*(s1*s1) + gain[2]*(s2*s2) + gain[3]*(s3*s3) + gain[4]*(s4*s4)
}
