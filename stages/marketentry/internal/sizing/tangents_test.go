package sizing

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/emplace-geo/emplace/stages/internal/solver"
	"github.com/emplace-geo/emplace/stages/solve"
)

// street puts zones and sites at random along a line.
func street(random *rand.Rand, zones, sites int) *Market {
	m := &Market{}
	for range zones {
		m.Weight, m.Others = append(m.Weight, 1000*random.Float64()), append(m.Others, 1+random.Float64())
	}
	for range sites {
		site, at := Site{Unit: 1 + random.Float64(), Fixed: 100 * random.Float64(), Cap: 200 * random.Float64()}, float64(zones)*random.Float64()
		for j := range zones {
			site.Pull = append(site.Pull, 1/(1+(at-float64(j))*(at-float64(j))))
		}
		m.Sites = append(m.Sites, site)
	}
	return m
}

// The cutoff lies below the optimum, so that a wrong floor cannot hide behind a good first plan.
func TestNoPlanBelowAFloorBeatsTheCutoff(t *testing.T) {
	run, _ := solver.Start(t.Context(), solve.Options{Threads: 1}, solver.DefaultGap)
	floors := 0
	for seed := range 100 {
		sites := 2 + seed%6
		s := New(run, street(run.Rand(seed), 12, sites))
		cutoff := s.Solve(Goal{Work: solver.Endless}).Profit * (1 - 0.01*float64(1+seed%5))
		w, n := s.prepare(), s.root(Goal{})
		r := &round{caps: s.caps, pace: nodePace, profit: cutoff, cutoff: cutoff}
		w.relax(n, r)
		n.anchor, n.floor = slices.Clone(w.total), make([]float64, sites)
		w.tighten(n, r)
		for site, floor := range n.floor {
			if floor == 0 {
				continue
			}
			floors++
			caps := slices.Clone(s.caps)
			caps[site] = floor
			for set := range 1 << sites {
				plan, _ := w.size(caps, func(i int) bool { return set>>i&1 == 1 })
				if plan.Levels[site] > 0 && plan.Profit > cutoff*(1+solver.Rounding) {
					t.Fatalf("seed %d: %+v beats %v below the floor %v of site %d", seed, plan, cutoff, floor, site)
				}
			}
		}
	}
	if floors == 0 {
		t.Error("no floor was raised")
	}
}
