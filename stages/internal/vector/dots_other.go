//go:build !amd64 || purego

package vector

func dotsFast([]float64, [][]float64, []float64) int { return 0 }

func overSumsFast(_, _, _, _ []float64) int { return 0 }
