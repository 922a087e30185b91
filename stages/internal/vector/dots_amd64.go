//go:build !purego

package vector

// dotsFast takes the rows four at a time, and repeats the last to fill up.
func dotsFast(dots []float64, rows [][]float64, x []float64) int {
	n, last := filled(len(x)), len(rows)-1
	if n == 0 {
		return 0
	}
	for k := 0; k <= last; k += lanes {
		var four [lanes]float64
		dotsAVX2(&four, &rows[k][0], &rows[min(k+1, last)][0], &rows[min(k+2, last)][0], &rows[min(k+3, last)][0], &x[0], n)
		copy(dots[k:], four[:])
	}
	return n
}

func overSumsFast(ratios, top, a, b []float64) int {
	n := filled(len(ratios))
	if n > 0 {
		overSumsAVX2(&ratios[0], &top[0], &a[0], &b[0], n)
	}
	return n
}

//go:noescape
func dotsAVX2(dots *[lanes]float64, a, b, c, d, x *float64, n int)

//go:noescape
func overSumsAVX2(ratios, top, a, b *float64, n int)
