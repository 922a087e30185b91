package congestion

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/combin"
	"pgregory.net/rapid"

	"github.com/emplace-geo/emplace/stages/internal/solver"
	"github.com/emplace-geo/emplace/stages/internal/solvetest"
	"github.com/emplace-geo/emplace/stages/solve"
)

// anyProblem is small, with unequal sites, binding rules and unreachable pairs.
func anyProblem(t *rapid.T) Problem {
	rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	count, rivals := 1+rng.IntN(4), rng.IntN(3)
	p := randomProblem(rng, count+rivals+rng.IntN(7), count, rivals)
	p.Decay.Form, p.Decay.Rate = solvetest.OneOf(rng, solve.Power, solve.Exponential), solvetest.OneOf(rng, 0, 0.2, 2, 5)
	p.Capacity, p.PrintedQueue, p.Budget = solvetest.OneOf(rng, 1, 2, 5, 13), rng.IntN(4) == 0, solvetest.OneOf(rng, 0, 800*float64(count))
	minLoad := solvetest.OneOf(rng, 0, 0, 3.0)
	for j := range p.Candidates {
		p.Candidates[j].Quality, p.Candidates[j].ServiceRate, p.Candidates[j].MinLoad = solvetest.OneOf(rng, 1.0, 3), solvetest.OneOf(rng, 2.0, 5, 20), minLoad*rng.Float64()
	}
	if rng.IntN(2) == 0 {
		p.Serving = solve.NewCosts(p.ToCandidates.Rows, p.ToCandidates.Cols)
		for k, cost := range p.ToCandidates.Values {
			p.Serving.Values[k] = 20 * cost
		}
	}
	cut := solvetest.OneOf(rng, 0, 0, 0.6)
	for _, costs := range [][]float64{p.ToCandidates.Values, p.ToRivals.Values} {
		for k := range costs {
			if rng.Float64() < cut {
				costs[k] = math.Inf(1)
			}
		}
	}
	return p
}

func feasiblePlans(p Problem) (plans []Plan) {
	for _, sites := range combin.Combinations(len(p.Candidates), p.Count) {
		if evaluation, err := Evaluate(p, sites); err == nil {
			plans = append(plans, Plan{sites, evaluation})
		}
	}
	return plans
}

func TestExactMethodsEqualBruteForce(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		p := anyProblem(rt)
		plans := feasiblePlans(p)
		for _, method := range []string{methodEnumerate, methodLocal} {
			got, err := Solve(t.Context(), p, solve.Options{Method: method, Gap: solver.Rounding, Threads: 1})
			if len(plans) == 0 && errors.Is(err, solve.ErrInfeasible) {
				continue
			}
			if err != nil || got.Status != solve.Optimal || worstFactor(got.Front, plans) > 1+2*solver.Rounding {
				rt.Fatalf("%s: %+v, %v", method, got, err)
			}
			for i := 1; i < len(got.Front); i++ {
				if a, b := got.Front[i-1], got.Front[i]; a.Captured <= b.Captured || a.Wait <= b.Wait {
					rt.Fatalf("%s: one of %+v and %+v beats the other", method, a, b)
				}
			}
		}
	})
}

func TestEveryFeasiblePlanLiesInItsFamilysOutline(t *testing.T) {
	run, _ := solver.Start(t.Context(), solve.Options{}, solver.DefaultGap)
	rapid.Check(t, func(t *rapid.T) {
		p := anyProblem(t)
		m, err := newMarket(p)
		if err != nil {
			t.Fatal(err)
		}
		all, open := m.closed(nil), rapid.IntRange(0, p.Count-1).Draw(t, "open")
		o, feasible := m.relax(run, family{all[:open], all[open:]}, branchSteps)
		for _, plan := range feasiblePlans(p) {
			if open > 0 && plan.Outlets[open-1].Candidate != open-1 {
				continue
			}
			if !feasible || plan.Captured < o.least-1e-9 || plan.Captured > o.most+1e-9 ||
				slices.ContainsFunc(o.lines, func(l waitLine) bool { return !(plan.Wait >= l.base+l.slope*plan.Captured-1e-9) }) {
				t.Fatalf("%+v is outside %+v", plan, o)
			}
		}
	})
}
