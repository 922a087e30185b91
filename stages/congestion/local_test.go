package congestion

import (
	"slices"
	"testing"

	"github.com/emplace-geo/emplace/stages/internal/solver"
	"github.com/emplace-geo/emplace/stages/solve"
)

// A guess that is off along the front lands beyond the hole, and is ranked against the wrong part of the trend.
func TestASkimFindsTheSwapsThatFillAHoleInTheFront(t *testing.T) {
	run, _ := solver.Start(t.Context(), solve.Options{Threads: 1}, solver.DefaultGap)
	m, err := newMarket(seeded(1, 150, 17, 15))
	if err != nil {
		t.Fatal(err)
	}
	s := m.scorers(run)[0]
	var known, found front
	for _, sites := range [][]int{
		{7, 15, 33, 37, 46, 55, 58, 61, 66, 75, 77, 89, 90, 107, 115, 118, 133},
		{6, 25, 27, 39, 47, 54, 68, 70, 79, 84, 91, 93, 94, 98, 111, 112, 131},
		{6, 25, 26, 27, 39, 40, 47, 54, 68, 70, 72, 84, 91, 93, 94, 105, 131},
	} {
		known.add(newMember(s.whole(sites), sites))
	}
	s.skim(run, known[1].sites, known, known, &found)
	if len(found) == 0 || found[0].captured > known[1].captured-0.1 {
		t.Errorf("from %v the skim finds %v", known[1].score, found)
	}
}

func TestLeadersJutOutAndAreNotYetSearched(t *testing.T) {
	var f front
	for k, dent := range []float64{0, 0.1, 0.3, 0.2, 0, 0, 0.1, 0.3, 0.2, 0} {
		f = append(f, newMember(score{float64(k), 1 + float64(k) - dent}, []int{k}))
	}
	f[7].depth = skimmed
	for below, want := range map[depth][]int{skimmed: {0, 2, 8}, explored: {0, 2, 7}} {
		if got := f.leaders(below, 2, 0); !slices.EqualFunc(got, want, func(m member, k int) bool { return m.sites[0] == k }) {
			t.Errorf("below %d: %v, want the plans %v", below, got, want)
		}
	}
}
