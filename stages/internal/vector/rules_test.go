package vector

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestChordsLieOverTheShares(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		draw := func(hi float64) [Abreast]float64 { return [Abreast]float64(floats(t, Abreast, 0, hi)) }
		groups := make([]Choosers, rapid.IntRange(0, 3).Draw(t, "groups"))
		for g := range groups {
			c := Choosers{Ours: draw(1), All: draw(5), Rivals: draw(3), Before: draw(1), Grip: draw(2)}
			for i, ours := range c.Ours {
				c.All[i] += ours
			}
			for range rapid.IntRange(0, 3).Draw(t, "layers") {
				c.Layers = append(c.Layers, Layer{draw(1), draw(1), draw(1), draw(1)})
			}
			groups[g] = c
		}
		n := Abreast * len(groups)
		t0, t1 := floats(t, n, 0, 2), floats(t, n, 2, 9)
		at0, at1 := slices.Clone(t0), slices.Clone(t1)
		Chords(at0, at1, groups)
		for i := range n {
			c, part := &groups[i/Abreast], floats(t, 1, 0, 1)[0]
			won := c.Won(i%Abreast, t0[i])
			if twin0, twin1 := c.Chord(i%Abreast, t0[i], t1[i], won); twin0 != at0[i] || twin1 != at1[i] {
				t.Fatalf("the forms differ: %v to %v, and %v to %v", at0[i], at1[i], twin0, twin1)
			}
			between := t0[i] + part*(t1[i]-t0[i])
			if share, _ := c.Chord(i%Abreast, between, between, won); !(share <= at0[i]+part*(at1[i]-at0[i])+1e-12) {
				t.Fatalf("the share %v at %v is over the chord from %v to %v", share, between, at0[i], at1[i])
			}
		}
	})
}
