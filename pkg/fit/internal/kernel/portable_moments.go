package kernel

// column is one coordinate of a chunk of curves. The surplus keeps columns in different cache sets.
type column [chunk + 8]float64

// band is the rows of the products that are summed at once, against two columns at a time.
// The compiler forms all of a step's products before it adds any, so a larger block would spill.
const band = 3

func (k *portable) accumulate(m *Moments, rows []int, roots []float64) {
	p := k.curves.P
	for len(rows) > 0 {
		count := min(len(rows), chunk)
		k.gather(m, rows[:count], roots)
		for i := 0; i < p; i += band {
			left, out := (*[band]column)(k.centred[i:]), m.Products[i*m.Stride:]
			for j := 0; j < i; j += 2 {
				block := crossProducts(left, (*[2]column)(k.centred[j:]), count)
				for r := range min(band, p-i) {
					out[r*m.Stride+j] += block[r][0]
					if j+1 < i {
						out[r*m.Stride+j+1] += block[r][1]
					}
				}
			}
			block := ownProducts(left, count)
			for r := range min(band, p-i) {
				for c := range r + 1 {
					out[r*m.Stride+i+c] += block[r][c]
				}
			}
		}
		rows, roots = rows[count:], roots[count:]
	}
}

// gather fills the columns with root·(row − centre), four rows at a time, and adds to m's sums.
func (k *portable) gather(m *Moments, rows []int, roots []float64) {
	centre := m.Mean
	p := len(centre)
	sums, centred := m.Shift[:p], k.centred[:p]
	next := func(r int) ([]float64, float64) {
		if r >= len(rows) {
			return centre, 0
		}
		return k.curves.values[rows[r]*p:], roots[r]
	}
	for r := 0; r < len(rows) && r < chunk; r += 4 {
		y0, w0 := next(r)
		y1, w1 := next(r + 1)
		y2, w2 := next(r + 2)
		y3, w3 := next(r + 3)
		y0, y1, y2, y3 = y0[:p], y1[:p], y2[:p], y3[:p]
		for j, mean := range centre {
			c0, c1, c2, c3 := (y0[j]-mean)*w0, (y1[j]-mean)*w1, (y2[j]-mean)*w2, (y3[j]-mean)*w3
			to := (*[4]float64)(centred[j][r:])
			to[0], to[1], to[2], to[3] = c0, c1, c2, c3
			sums[j] += (c0*w0 + c1*w1) + (c2*w2 + c3*w3)
		}
	}
}

func crossProducts(left *[band]column, right *[2]column, count int) [band][2]float64 {
	var ax, ay, bx, by, cx, cy float64
	_ = right[0][0] // one check for nil, outside the loop
	for r, a := range left[0][:count] {
		b, c, x, y := left[1][r], left[2][r], right[0][r], right[1][r]
		ax, ay, bx, by, cx, cy = ax+a*x, ay+a*y, bx+b*x, by+b*y, cx+c*x, cy+c*y
	}
	return [band][2]float64{{ax, ay}, {bx, by}, {cx, cy}}
}

func ownProducts(columns *[band]column, count int) [band][band]float64 {
	var aa, ba, bb, ca, cb, cc float64
	for r, a := range columns[0][:count] {
		b, c := columns[1][r], columns[2][r]
		aa, ba, bb, ca, cb, cc = aa+a*a, ba+b*a, bb+b*b, ca+c*a, cb+c*b, cc+c*c
	}
	return [band][band]float64{{aa}, {ba, bb}, {ca, cb, cc}}
}
