//go:build !amd64 || purego

package vector

func chordsFast(_, _ []float64, _ []Choosers) int { return 0 }
