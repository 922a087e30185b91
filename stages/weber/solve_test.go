package weber_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"pgregory.net/rapid"

	"github.com/emplace-geo/emplace/internal/studytest"
	"github.com/emplace-geo/emplace/stages/internal/solvetest"
	"github.com/emplace-geo/emplace/stages/solve"
	"github.com/emplace-geo/emplace/stages/weber"
)

var mustSolve = solvetest.Must(weber.Solve)

func solved(t *testing.T, p weber.Problem, method string) weber.Result {
	t.Helper()
	return mustSolve(t, p, solve.Options{Method: method})
}

func near(t *testing.T, what string, got, want orb.Point, within float64) {
	t.Helper()
	if !(planar.Distance(got, want) <= within) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func TestThePapersExample(t *testing.T) {
	example := studytest.Fixture[struct {
		Points   []orb.Point
		Expected struct {
			Centroid  orb.Point `json:"centre_of_gravity"`
			Estimate  orb.Point `json:"estimate_9"`
			Stretched orb.Point `json:"estimate_1_57"`
			Optimum   orb.Point
			Cost      float64
			Ends      []struct {
				Method string
				Steps  int
				XY     orb.Point
			} `json:"end_points"`
		}
	}](t, "example.json")
	want := example.Expected
	p := weber.Problem{Points: example.Points, Weights: slices.Repeat([]float64{1}, len(example.Points))}
	for _, method := range []string{"auto", "weiszfeld", "trajectory"} {
		got := solved(t, p, method)
		near(t, "the centroid", got.Centroid, want.Centroid, 1e-11)
		near(t, "the estimate", got.Estimate, want.Estimate, 1e-11)
		near(t, "the stretched estimate", got.Stretched, want.Stretched, 1e-11)
		near(t, method, got.Site, want.Optimum, 1e-9)
		if got.Status != solve.Optimal || math.Abs(got.Objective-want.Cost) > 1e-9 || got.Breakdown != "" {
			t.Errorf("%s: %+v, %q", method, got.Outcome, got.Breakdown)
		}
	}
	for _, end := range want.Ends {
		p.Integrator, p.Steps = end.Method, end.Steps
		got := solved(t, p, "trajectory")
		near(t, end.Method, got.Site, end.XY, 1e-11)
		if len(got.Path) != end.Steps+1 || got.Bound > want.Cost+1e-9 {
			t.Errorf("%+v: %d points, bound %v", end, len(got.Path), got.Bound)
		}
		if end.Method == "heun" && end.Steps == 1 && got.Status != solve.Feasible {
			t.Errorf("one step of Heun's rule is %s", got.Status)
		}
	}
}

func TestDegenerateDemand(t *testing.T) {
	fixture := studytest.Fixture[struct {
		Cases []struct {
			Name string
			weber.Problem
			Cost float64
		}
	}](t, "degenerate.json")
	for _, c := range fixture.Cases {
		for _, method := range []string{"auto", "weiszfeld", "trajectory"} {
			got := solved(t, c.Problem, method)
			if got.Status != solve.Optimal || math.Abs(got.Objective-c.Cost) > 1e-9 {
				t.Errorf("%s, %s: %+v, want %v", c.Name, method, got.Outcome, c.Cost)
			}
			if (got.Breakdown != "") != (method == "trajectory") {
				t.Errorf("%s, %s: the breakdown is %q", c.Name, method, got.Breakdown)
			}
		}
	}
}

func TestAllDemandOnOneSpot(t *testing.T) {
	spot := orb.Point{1, 2}
	got, err := weber.Solve(t.Context(), weber.Problem{Points: []orb.Point{spot, spot}, Weights: []float64{1.6232687274072553, 2.8359375}}, solve.Options{})
	if err != nil || got.Status != solve.Optimal || got.Objective != 0 || got.Site != spot {
		t.Errorf("got %+v at %v, %v", got.Outcome, got.Site, err)
	}
}

// Small whole coordinates make duplicates, lines and optima on demand points common.
func TestAlwaysProved(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		offset, size := rapid.SampledFrom([]float64{0, 5e6}).Draw(r, "offset"), rapid.SampledFrom([]int{2, 1000}).Draw(r, "size")
		draw := func() orb.Point {
			return orb.Point{offset + float64(rapid.IntRange(0, size).Draw(r, "x")), offset + float64(rapid.IntRange(0, size).Draw(r, "y"))}
		}
		var p weber.Problem
		for range rapid.IntRange(1, 12).Draw(r, "points") {
			p.Points, p.Weights = append(p.Points, draw()), append(p.Weights, rapid.Float64Range(0.01, 9).Draw(r, "weight"))
		}
		got, err := weber.Solve(t.Context(), p, solve.Options{})
		if err != nil || got.Status != solve.Optimal {
			r.Fatalf("%+v, %v", got.Outcome, err)
		}
		for _, site := range append(slices.Clone(p.Points), draw()) {
			if e, _ := weber.Evaluate(p, site); e.Cost < got.Bound*(1-1e-12) {
				r.Fatalf("%v costs %v, below the bound %v", site, e.Cost, got.Bound)
			}
		}
	})
}

func TestBadProblems(t *testing.T) {
	one := []orb.Point{{1, 1}}
	for name, c := range map[string]struct {
		problem weber.Problem
		class   error
	}{
		"empty":           {weber.Problem{}, solve.ErrData},
		"no weight":       {weber.Problem{Points: one, Weights: []float64{0}}, solve.ErrData},
		"negative weight": {weber.Problem{Points: one, Weights: []float64{-1}}, solve.ErrData},
		"missing weights": {weber.Problem{Points: one}, solve.ErrData},
		"no position":     {weber.Problem{Points: []orb.Point{{math.NaN(), 0}}, Weights: []float64{1}}, solve.ErrData},
		"unknown rule":    {weber.Problem{Points: one, Weights: []float64{1}, Integrator: "euler"}, solve.ErrOptions},
		"negative steps":  {weber.Problem{Points: one, Weights: []float64{1}, Steps: -1}, solve.ErrOptions},
	} {
		if _, err := weber.Solve(t.Context(), c.problem, solve.Options{}); !errors.Is(err, c.class) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
