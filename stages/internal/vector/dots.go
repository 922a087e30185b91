package vector

// Dots sets each dots[k] to the dot product of x with rows[k].
func Dots(dots []float64, rows [][]float64, x []float64) {
	rows = rows[:len(dots)]
	for _, row := range rows {
		if len(row) < len(x) {
			panic("vector: a row is too short")
		}
	}
	dotsPlain(dots, rows, x, dotsFast(dots, rows, x))
}

// dotsPlain completes dots that have been taken over the first done values.
func dotsPlain(dots []float64, rows [][]float64, x []float64, done int) {
	whole := len(x) - len(x)%lanes
	for k, row := range rows {
		row, dot := row[:len(x)], dots[k]
		if done == 0 {
			var a, b, c, d float64
			for i := 0; i < whole; i += lanes {
				u, v := row[i:i+lanes:i+lanes], x[i:i+lanes:i+lanes]
				a, b, c, d = a+float64(u[0]*v[0]), b+float64(u[1]*v[1]), c+float64(u[2]*v[2]), d+float64(u[3]*v[3])
			}
			dot = (a + b) + (c + d)
		}
		for i := whole; i < len(x); i++ {
			dot += float64(row[i] * x[i])
		}
		dots[k] = dot
	}
}

// OverSums sets each ratios[i] to top[i] / (a[i] + b[i]).
func OverSums(ratios, top, a, b []float64) {
	top, a, b = top[:len(ratios)], a[:len(ratios)], b[:len(ratios)]
	for i := overSumsFast(ratios, top, a, b); i < len(ratios); i++ {
		ratios[i] = top[i] / (a[i] + b[i])
	}
}
