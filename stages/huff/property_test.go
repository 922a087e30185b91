package huff

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"pgregory.net/rapid"

	"github.com/emplace-geo/emplace/stages/huff/internal/pick"
	"github.com/emplace-geo/emplace/stages/internal/knee"
	"github.com/emplace-geo/emplace/stages/internal/solver"
	"github.com/emplace-geo/emplace/stages/internal/solvetest"
	"github.com/emplace-geo/emplace/stages/solve"
)

func modelOf(t *testing.T, p *Problem) (*solver.Run, *model) {
	t.Helper()
	run, _ := solver.Start(t.Context(), solve.Options{}, solver.DefaultGap)
	m, err := newModel(run, newLayout(p), p.Decay.Rate)
	if err != nil {
		t.Fatal(err)
	}
	return run, m
}

// Whole coordinates make stores on zones, and ties, common.
func drawPoint(r *rapid.T) orb.Point {
	return orb.Point{float64(rapid.IntRange(0, 10).Draw(r, "x")), float64(rapid.IntRange(0, 10).Draw(r, "y"))}
}

func drawStores(r *rapid.T, least, most int) []Store {
	return rapid.SliceOfN(rapid.Custom(func(r *rapid.T) Store {
		return Store{drawPoint(r), rapid.SampledFrom([]float64{1, 0.5, 3, 4000}).Draw(r, "size")}
	}), least, most).Draw(r, "stores")
}

// drawMarket includes decays so steep that every utility underflows.
func drawMarket(r *rapid.T, fewestRivals int) Problem {
	p := Problem{Rivals: drawStores(r, fewestRivals, 3), Own: drawStores(r, 0, 1), Attractiveness: 1}
	for _, zone := range drawStores(r, 1, 6) {
		p.Zones = append(p.Zones, Zone{zone.At, zone.Attractiveness})
	}
	types := []string{"a", "b", "c"}[:rapid.IntRange(0, 3).Draw(r, "types")]
	for t, name := range types {
		for _, stop := range drawStores(r, 1, 2) {
			p.Stops = append(p.Stops, Stop{stop.At, name, stop.Attractiveness})
		}
		p.Trips = append(p.Trips, Trip{types[:t+1], 1.0 / 3})
	}
	p.Decay = rapid.SampledFrom([]solve.Decay{
		{Form: solve.Exponential, Rate: 0.4}, {Form: solve.Exponential, Rate: 2, Floor: 1.5}, {Form: solve.Exponential},
		{Form: solve.Exponential, Rate: 40}, {Form: solve.Exponential, Rate: 5000},
		{Form: solve.Power, Rate: 2, Floor: 0.5}, {Form: solve.Power, Rate: 900, Floor: 0.01}, {Form: solve.Power},
	}).Draw(r, "decay")
	return p
}

func shareOf(r *rapid.T, p Problem, plan Plan) float64 {
	market, err := Evaluate(p, plan)
	if err != nil || !(market.Share >= 0 && market.Share <= 1+solver.Rounding) {
		r.Fatalf("the share is %v: %v", market.Share, err)
	}
	return market.Share
}

// oneWayStreets makes the costs differ by direction, and cuts some.
func oneWayStreets(r *rapid.T, p Problem) Problem {
	p = tabled(p)
	detour := rapid.SampledFrom([]float64{0, 0, 0.5, 1, 4, math.Inf(1)})
	for _, legs := range p.legs() {
		legs.Back = transposed(legs.Out)
		for _, costs := range []solve.Costs{legs.Out, legs.Back, legs.ToStops, legs.FromStops} {
			for cell := range costs.Values {
				costs.Values[cell] += detour.Draw(r, "detour")
			}
		}
	}
	return p
}

func TestCandidatesAgreeWithEnumeration(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		p := drawMarket(r, 0)
		p.Candidates = drawStores(r, 1, 5)
		p.Count = rapid.IntRange(1, len(p.Candidates)).Draw(r, "count")
		if rapid.Bool().Draw(r, "by road") {
			p = oneWayStreets(r, p)
		}
		want := 0.0
		for set := range 1 << len(p.Candidates) {
			var plan Plan
			for j := range p.Candidates {
				if set>>j&1 == 1 {
					plan.Candidates = append(plan.Candidates, j)
				}
			}
			if plan.count() == p.Count {
				want = max(want, shareOf(r, p, plan))
			}
		}
		got, err := Solve(t.Context(), p, solve.Options{})
		if err != nil || got.Objective < want*(1-1e-6)-pick.Negligible || got.Bound < want*(1-solver.Rounding) || got.Status != solve.Optimal && want > 1e-20 {
			r.Fatalf("%+v, %v; want %v", got.Outcome, err, want)
		}
	})
}

func TestNoSiteInABoxBeatsItsBound(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		p := drawMarket(r, 1)
		_, m := modelOf(t, &p)
		margin := knee.NewMargin(len(m.weight))
		margin.Set(m.weight, m.own, nil)
		surveyor := m.newSurveyor(margin)
		for _, size := range []float64{8, 1, 0.1, 0.001} {
			corner := towards(drawPoint(r), drawPoint(r), 0.01)
			box := area{box: orb.Bound{Min: corner, Max: orb.Point{corner[0] + size, corner[1] + size}}}
			whole, middle := surveyor.bound(box.box, math.Inf(-1))
			bound := margin.Constant + whole
			if share := shareOf(r, p, Plan{Sites: []orb.Point{box.box.Center()}}); !(share <= (margin.Constant+middle)*(1+solver.Rounding)+pick.Negligible) {
				r.Fatalf("the centre of %v wins %v, above %v", box.box, share, margin.Constant+middle)
			}
			for _, at := range []orb.Point{box.point(0, 0), box.point(0, 1), box.point(1, 0), box.point(1, 1), box.point(0.4, 0.5), box.clamp(p.Zones[0].At)} {
				if share := shareOf(r, p, Plan{Sites: []orb.Point{at}}); !(share <= bound*(1+solver.Rounding)+pick.Negligible) {
					r.Fatalf("%v wins %v, above the bound %v of %v", at, share, bound, box.box)
				}
			}
		}
	})
}

func TestThePlanesBoundHoldsOffTheSeeds(t *testing.T) {
	markets := rapid.Custom(func(r *rapid.T) Problem { return drawMarket(r, 1) })
	for seed := range 14 {
		p := markets.Example(seed)
		p.Count = 1 + seed%2
		got := solved(t, p, "")
		random, box := seeded(), newArea(&p)
		for range 100 {
			plan := Plan{Sites: slices.Clone(got.Plan.Sites)}
			for j := range plan.Sites {
				plan.Sites[j] = box.clamp(towards(plan.Sites[j], box.point(random.Float64(), random.Float64()), math.Pow(random.Float64(), 3)))
			}
			if market, err := Evaluate(p, plan); err != nil || !(market.Share <= got.Bound*(1+solver.Rounding)) {
				t.Fatalf("seed %d: %v wins %v, but the answer is %+v (%v)", seed, plan.Sites, market.Share, got.Outcome, err)
			}
		}
		if p.Count == 1 && got.Status != solve.Optimal && got.Objective > pick.Negligible {
			t.Errorf("seed %d: one store is not proved: %+v", seed, got.Outcome)
		}
	}
}

func TestAStoreKeepsOutOfAHole(t *testing.T) {
	square := func(half float64) orb.Ring {
		return orb.Bound{Min: orb.Point{-half, -half}, Max: orb.Point{half, half}}.ToRing()
	}
	p := Problem{
		Zones: []Zone{{orb.Point{0.5, 0.25}, 1}}, Rivals: []Store{{orb.Point{0.5, 2.25}, 1}}, Region: orb.MultiPolygon{{square(5), square(1)}},
		Decay: solve.Decay{Form: solve.Power, Rate: 1, Floor: 0.1}, Attractiveness: 1,
	}
	// At the hole's nearest edge a store has four times the rival's utility.
	for count, want := range map[int]float64{1: 4.0 / 5, 2: 8.0 / 9} {
		p.Count = count
		got := solved(t, p, "")
		solvetest.Near(t, "the share", got.Objective, want, 1e-9)
		solvetest.Near(t, "the site's error", distance(got.Plan.Sites[0], orb.Point{1, 0.25}), 0, 1e-4)
	}
	p.Count, p.TargetShare = 0, 0.9
	if got := solved(t, p, ""); got.Plan.count() != 3 || !got.FewestProved {
		t.Errorf("a share of 0.9 takes %v, proved: %v", got.Plan, got.FewestProved)
	}
	if _, err := Evaluate(p, Plan{Sites: []orb.Point{{0, 0}}}); !errors.Is(err, solve.ErrInfeasible) {
		t.Errorf("a site in the hole gives %v", err)
	}
}

func TestThreadsChangeNothing(t *testing.T) {
	for _, candidates := range []int{0, 40} {
		p := scattered(seeded(), 30, candidates)
		p.Count = 3
		one, err1 := Solve(t.Context(), p, solve.Options{Threads: 1})
		many, err2 := Solve(t.Context(), p, solve.Options{Threads: 5})
		if err := errors.Join(err1, err2); err != nil || !reflect.DeepEqual(one, many) {
			t.Errorf("%+v on one thread, %+v on five (%v)", one.Outcome, many.Outcome, err)
		}
	}
}

func TestStoppingEarly(t *testing.T) {
	for _, c := range []struct {
		candidates, count int
		target            float64
		method            string
	}{{0, 1, 0, ""}, {0, 1, 0, "trajectory"}, {0, 4, 0, ""}, {0, 4, 0, multistart}, {0, 0, 0.4, ""}, {40, 4, 0, ""}, {40, 0, 0.4, ""}} {
		p := scattered(seeded(), 30, c.candidates)
		p.Trips = p.Trips[:1]
		p.Count, p.TargetShare = c.count, c.target
		got, err := Solve(t.Context(), p, solve.Options{Method: c.method, TimeLimit: 1})
		if err != nil || got.Plan.count() < c.count || got.Objective < c.target || got.Bound < got.Objective {
			t.Errorf("%+v out of time: %+v, %v", c, got.Outcome, err)
		}
		for calls := 1; calls < 2000; calls *= 4 {
			if _, err := Solve(&impatient{t.Context(), calls}, p, solve.Options{Method: c.method, Threads: 1}); err != nil && !errors.Is(err, context.Canceled) {
				t.Errorf("%+v cancelled after %d looks: %v", c, calls, err)
			}
		}
	}
}

// impatient is cancelled once it has been asked so many times.
type impatient struct {
	context.Context
	calls int
}

func (c *impatient) Err() error {
	if c.calls--; c.calls < 0 {
		return context.Canceled
	}
	return nil
}
