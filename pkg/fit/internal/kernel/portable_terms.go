package kernel

// logTerms writes g's log at the curves from first on.
func (k *portable) logTerms(out []float64, g *Gaussian, first int) {
	p, scores := k.curves.P, k.scores[:len(g.Gain)]
	for i := range out {
		y := k.curves.Row(first + i)
		var norm float64
		for j := 0; j < len(scores); j += 5 {
			norm = project(scores[j:], y, g.Mean, g.Axes[j*p:])
		}
		if g.Deflate {
			norm = deflatedNorm(k.residual, y, g.Mean, g.Axes, scores)
		}
		term := g.Peak - g.Rest*norm
		for j, s := range scores {
			term -= g.Gain[j] * (s * s)
		}
		out[i] = term
	}
}

// project writes the scores of y − mean on up to five axes, and returns its squared norm.
func project(scores, y, mean, axes []float64) (norm float64) {
	p := len(y)
	mean = mean[:p]
	var s0, s1, s2, s3, s4 float64
	switch u0 := axes[:p]; len(scores) {
	case 1:
		for j, v := range y {
			c := v - mean[j]
			norm, s0 = norm+c*c, s0+c*u0[j]
		}
		scores[0] = s0
	case 2:
		u1 := axes[p:][:p]
		for j, v := range y {
			c := v - mean[j]
			norm, s0, s1 = norm+c*c, s0+c*u0[j], s1+c*u1[j]
		}
		scores[0], scores[1] = s0, s1
	case 3:
		u1, u2 := axes[p:][:p], axes[2*p:][:p]
		for j, v := range y {
			c := v - mean[j]
			norm, s0, s1, s2 = norm+c*c, s0+c*u0[j], s1+c*u1[j], s2+c*u2[j]
		}
		scores[0], scores[1], scores[2] = s0, s1, s2
	case 4:
		u1, u2, u3 := axes[p:][:p], axes[2*p:][:p], axes[3*p:][:p]
		for j, v := range y {
			c := v - mean[j]
			norm, s0, s1, s2, s3 = norm+c*c, s0+c*u0[j], s1+c*u1[j], s2+c*u2[j], s3+c*u3[j]
		}
		scores[0], scores[1], scores[2], scores[3] = s0, s1, s2, s3
	default:
		u1, u2, u3, u4 := axes[p:][:p], axes[2*p:][:p], axes[3*p:][:p], axes[4*p:][:p]
		for j, v := range y {
			c := v - mean[j]
			norm, s0, s1, s2, s3, s4 = norm+c*c, s0+c*u0[j], s1+c*u1[j], s2+c*u2[j], s3+c*u3[j], s4+c*u4[j]
		}
		scores[0], scores[1], scores[2], scores[3], scores[4] = s0, s1, s2, s3, s4
	}
	return norm
}

// deflatedNorm is the squared norm of what the axes leave of y − mean.
func deflatedNorm(r, y, mean, axes, scores []float64) (norm float64) {
	p := len(y)
	r, mean = r[:p], mean[:p]
	for j, v := range y {
		r[j] = v - mean[j]
	}
	for k, s := range scores {
		for j, u := range axes[k*p:][:p] {
			r[j] -= s * u
		}
	}
	for _, v := range r {
		norm += v * v
	}
	return norm
}
