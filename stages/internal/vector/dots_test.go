package vector

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestDots(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x, rows := floats(t, rapid.IntRange(0, 30).Draw(t, "n"), -3, 3), make([][]float64, rapid.IntRange(0, 9).Draw(t, "rows"))
		for k := range rows {
			rows[k] = floats(t, len(x), -3, 3)
		}
		got, twin := floats(t, len(rows), 0, 1), floats(t, len(rows), 0, 1)
		Dots(got, rows, x)
		dotsPlain(twin, rows, x, 0)
		if !slices.Equal(got, twin) {
			t.Fatalf("the forms differ:\n%v\n%v", got, twin)
		}
		for k, row := range rows {
			want := 0.0
			for i := range x {
				want += row[i] * x[i]
			}
			if !(math.Abs(got[k]-want) <= 1e-12) {
				t.Fatalf("row %d gives %v, want %v", k, got[k], want)
			}
		}
	})
}

func TestOverSums(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(0, 20).Draw(t, "n")
		got, top, a, b := make([]float64, n), floats(t, n, 0, 9), floats(t, n, 0.1, 9), floats(t, n, 0, 9)
		OverSums(got, top, a, b)
		for i := range got {
			if got[i] != top[i]/(a[i]+b[i]) {
				t.Fatalf("%v, %v and %v give %v", top[i], a[i], b[i], got[i])
			}
		}
	})
}
