//go:build !purego

package vector

func chordsFast(t0, t1 []float64, groups []Choosers) int {
	n := filled(len(t0))
	if n > 0 {
		chordsAVX2(&t0[0], &t1[0], &groups[0], n)
	}
	return n
}

//go:noescape
func chordsAVX2(t0, t1 *float64, groups *Choosers, n int)
