package cooperative

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"pgregory.net/rapid"

	"github.com/emplace-geo/emplace/geo/edges"
	"github.com/emplace-geo/emplace/internal/must"
	"github.com/emplace-geo/emplace/stages/internal/solver"
	"github.com/emplace-geo/emplace/stages/obnoxious/internal/terrain"
	"github.com/emplace-geo/emplace/stages/solve"
)

func scatter(t *rapid.T) (field Field, anywhere func() orb.Point) {
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	anywhere = func() orb.Point { return orb.Point{100 * random.Float64(), 100 * random.Float64()} }
	for range 1 + random.IntN(6) {
		field = append(field, Source{anywhere(), 0.1 + random.Float64()})
	}
	return field, anywhere
}

func TestWorstAgainstDenseSamples(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		field, anywhere := scatter(t)
		var river orb.LineString
		for range 15 {
			river = append(river, anywhere())
		}
		areas := edges.New([]orb.Geometry{river})
		worst := field.Worst(areas)
		if worst.Nuisance != field.At(worst.At) || areas.Nearest(worst.At).Distance > 1e-12 {
			t.Fatalf("%+v is not attained on the river", worst)
		}
		for edge := range areas.All() {
			const samples = 1000
			for k := range samples + 1 {
				if p := terrain.Between(edge.A, edge.B, float64(k)/samples); field.At(p) > worst.Nuisance*(1+2*Precision) {
					t.Fatalf("%v has %v, which beats %+v", p, field.At(p), worst)
				}
			}
		}
	})
}

func TestLeastInIsBelowEveryPoint(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		field, anywhere := scatter(t)
		corner := anywhere()
		box := corner.Bound().Extend(terrain.Between(corner, anywhere(), rapid.Float64Range(0.001, 1).Draw(t, "size")))
		index := edges.New([]orb.Geometry{box})
		least := field.leastIn(terrain.NewCutter(&terrain.Map{Areas: index, Region: index}).Whole())
		for range 300 {
			if p := index.Clamp(anywhere()); !(field.At(p) >= least) {
				t.Fatalf("%v has %v, below %v", p, field.At(p), least)
			}
		}
	})
}

func TestWatchGradientIsTheSlope(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		existing, anywhere := scatter(t)
		var points []orb.Point
		for range 37 {
			points = append(points, anywhere())
		}
		watch := NewWatch(&Problem{Weights: []float64{1, 2, 0.5}, Existing: existing}, points)
		press := func(sites []orb.Point, level float64) (terrain.Strain, float64) {
			strain := terrain.Strain{Gradient: make([]orb.Point, len(sites))}
			slope := watch.Press(&strain, sites, level)
			return strain, slope
		}
		const level, step = 20, 1e-7
		sites := []orb.Point{anywhere(), anywhere(), anywhere()}
		strain, slope := press(sites, level)
		higher, _ := press(sites, level+step)
		sites[1][0] += step
		moved, _ := press(sites, level)
		if math.Abs((higher.Total-strain.Total)/step-slope) > 1e-3 || math.Abs((moved.Total-strain.Total)/step-strain.Gradient[1][0]) > 1e-3 {
			t.Fatalf("%+v with the slope %v, but %v a step higher and %v a step east", strain, slope, higher.Total, moved.Total)
		}
	})
}

func TestCrowdingBoundsByTheWorstPlotThatMustBeUsed(t *testing.T) {
	// Each plot holds one site, so one stands at most 2 from the river: at best the lightest.
	plot := func(x, far float64) orb.Geometry {
		return orb.Bound{Min: orb.Point{x, far - 1}, Max: orb.Point{x + 1, far}}
	}
	ground := &terrain.Map{
		Areas:  edges.New([]orb.Geometry{orb.LineString{{-100, 0}, {300, 0}}}),
		Region: edges.New([]orb.Geometry{plot(0, 2), plot(100, 30), plot(200, 40)}), Existing: edges.New(nil), Separation: 10,
	}
	p := &Problem{Map: ground, Weights: []float64{2, 3, 4}}
	s := &search{Problem: p, run: must.Get(solver.Start(t.Context(), solve.Options{}, 0.01)), best: p.Judge([]orb.Point{{0, 1}, {100, 30}, {200, 40}})}
	s.crowd()
	if least := 2.0 / (2 * 2); s.bound > least || s.bound < 0.99*least || s.best.Nuisance > 1.01*least {
		t.Errorf("the bound is %v and the plan %v, want both near %v", s.bound, s.best.Nuisance, least)
	}
}
