package choicerules

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"pgregory.net/rapid"

	"github.com/emplace-geo/emplace/stages/internal/cells"
	"github.com/emplace-geo/emplace/stages/internal/solver"
	"github.com/emplace-geo/emplace/stages/internal/solvetest"
	"github.com/emplace-geo/emplace/stages/solve"
)

// anyProblem draws from every form of decay, cost and region, with or without stores.
func anyProblem(t *rapid.T) (Problem, *rand.Rand) {
	return oddProblem(rapid.Uint64().Draw(t, "seed"))
}

func oddProblem(seed uint64) (Problem, *rand.Rand) {
	rng := rand.New(rand.NewPCG(seed, 0))
	p := randomProblem(rng, 1+rng.IntN(6), rng.IntN(3), rng.IntN(3), rng.IntN(3))
	p.Strategy, p.Income = solvetest.OneOf(rng, strategies...), solvetest.OneOf(rng, 1.0, 10)
	p.Decay = solve.Decay{Form: solvetest.OneOf(rng, solve.Power, solve.Exponential), Rate: solvetest.OneOf(rng, 0, 0.5, 1, 2, 2, 3), Floor: solvetest.OneOf(rng, 0, 1.5)}
	if p.Decay.Form == solve.Exponential && rng.IntN(4) == 0 {
		p.Decay.Rate = 200 // pulls underflow
	}
	p.LocationCost = solvetest.OneOf(rng, LocationCost{}, LocationCost{Exponent: 1}, p.LocationCost, LocationCost{Exponent: 3}, LocationCost{Length: 2})
	p.QualityCost = solvetest.OneOf(rng, QualityCost{}, p.QualityCost, QualityCost{Scale: 2, Exponent: 1.5})
	p.Margin, p.RunningCost, p.MinQuality = solvetest.OneOf(rng, 0, 0.1), solvetest.OneOf(rng, 0.0, 3), solvetest.OneOf(rng, 0.5, 0.5, 5)
	p.Region = solvetest.OneOf(rng, p.Region, orb.MultiPolygon{
		{{{0, 1}, {9, 0}, {10, 8}, {4, 3}, {0, 1}}, {{7, 2}, {8, 4}, {8, 2}, {7, 2}}},
		{{{1, 6}, {4, 7}, {2, 9}, {1, 6}}},
	})
	p.Zones[0].Mixes = solvetest.OneOf(rng, nil, p.Zones[0].Mixes, []Mix{{1, 0, 0, 0}, {0, 1, 0, 0.5}, {0.5, 0, 0.5, 0.5}})
	return p, rng
}

func TestBoundHoldsOverEveryBox(t *testing.T) {
	run, _ := solver.Start(t.Context(), solve.Options{Threads: 1}, solver.DefaultGap)
	rapid.Check(t, func(t *rapid.T) {
		p, rng := anyProblem(t)
		m, _ := newMarket(run, p)
		s := newSearch(m.assuming(p.Strategy), newRegion(p))
		for range 100 {
			var box cells.Box
			size := math.Pow(10, -2*rng.Float64())
			for axis := range qualityAxis + 1 {
				box.Lo[axis] = s.root.Lo[axis] + rng.Float64()*(1-size)*s.root.Width(axis)
				box.Hi[axis] = box.Lo[axis] + size*s.root.Width(axis)
			}
			var b bounder
			bound := math.Inf(-1)
			if s.enter(&b, box); len(b.corners) > 0 {
				bound, _ = b.bound()
			}
			for range 40 {
				at := box.Lo
				for axis := range at {
					at[axis] += solvetest.OneOf(rng, 0, 1, rng.Float64()) * box.Width(axis)
				}
				if profit := s.profit(planAt(at)); s.region.Contains(planAt(at).At) && !(profit <= bound+1e-9) {
					t.Fatalf("%v earns %v, over the bound %v of %v", at, profit, bound, box)
				}
			}
		}
	})
}

// Two capture circles overlap by a hair, and only there can all three points be won.
func TestASliverBetweenCaptureCirclesIsFound(t *testing.T) {
	p, _ := oddProblem(0x29bfb6)
	if got := mustSolve(t, p, solve.Options{Gap: 1e-3}); got.Status != solve.Optimal || got.Objective < 148 {
		t.Errorf("got %+v", got.Outcome)
	}
}

func TestNoPointOfAGridBeatsTheProof(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		p, _ := anyProblem(rt)
		const gap, side = 1e-3, 12
		got, err := Solve(t.Context(), p, solve.Options{Gap: gap, Threads: 1})
		if err != nil || got.Bound-got.Objective > gap*math.Abs(got.Objective)+1e-9 {
			rt.Fatalf("%+v, %v", got.Outcome, err)
		}
		for cell := range side * side * 3 {
			at := orb.Point{float64(cell%side) * 10 / (side - 1), float64(cell/side%side) * 10 / (side - 1)}
			quality := p.MinQuality + float64(cell/side/side)*(p.MaxQuality-p.MinQuality)/2
			if plain, err := Evaluate(p, Plan{at, quality}); err == nil && !(plain.Profit <= got.Bound+1e-9) {
				rt.Fatalf("%v at quality %v earns %v, over %+v", at, quality, plain.Profit, got.Outcome)
			}
		}
	})
}
