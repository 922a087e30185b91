package congestion

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/emplace-geo/emplace/internal/studytest"
	"github.com/emplace-geo/emplace/stages/internal/solver"
	"github.com/emplace-geo/emplace/stages/internal/solvetest"
	"github.com/emplace-geo/emplace/stages/solve"
)

type knownPlan struct {
	Sites          []int
	Captured, Wait float64
}

// fixture is an instance whose fronts were enumerated by another program.
type fixture struct {
	P, K                    int
	Gamma, Beta, Budget     float64
	Floor                   float64 `json:"t_min"`
	Competitors, Candidates []int
	Demand, Quality, Mu     []float64
	MinLoad                 []float64 `json:"min_load"`
	FixedCost               []float64 `json:"fixed_cost"`
	Travel                  [][]float64
	UnitCost                [][]float64 `json:"unit_cost"`
	Expected                map[string]struct {
		Front []knownPlan
		Size  int       `json:"front_size"`
		Most  knownPlan `json:"max_captured"`
		Least knownPlan `json:"min_wait"`
	}
}

func load(t *testing.T, name string) (f fixture, p Problem) {
	t.Helper()
	f = studytest.Fixture[fixture](t, name)
	columns := func(table [][]float64, nodes []int) solve.Costs {
		costs := solve.Costs{Rows: len(table), Cols: len(nodes)}
		for _, row := range table {
			for _, node := range nodes {
				costs.Values = append(costs.Values, row[node])
			}
		}
		return costs
	}
	p = Problem{
		Weights: f.Demand, ToCandidates: columns(f.Travel, f.Candidates), ToRivals: columns(f.Travel, f.Competitors),
		Serving: columns(f.UnitCost, f.Candidates), Count: f.P, Capacity: f.K, Budget: f.Budget,
		QualityExponent: f.Gamma, Decay: solve.Decay{Form: solve.Power, Rate: f.Beta, Floor: f.Floor},
	}
	for _, node := range f.Candidates {
		p.Candidates = append(p.Candidates, Candidate{f.Quality[node], f.Mu[node], f.MinLoad[node], f.FixedCost[node]})
	}
	for _, node := range f.Competitors {
		p.Rivals = append(p.Rivals, f.Quality[node])
	}
	return f, p
}

func (f fixture) matches(got Plan, want knownPlan) bool {
	return slices.EqualFunc(got.Sites, want.Sites, func(j, node int) bool { return f.Candidates[j] == node }) &&
		math.Abs(got.Captured-want.Captured) < 1e-9 && math.Abs(got.Wait-want.Wait) < 1e-9
}

func seeded(seed uint64, nodes, count, rivals int) Problem {
	return randomProblem(rand.New(rand.NewPCG(seed, 0)), nodes, count, rivals)
}

var mustSolve = solvetest.Must(Solve)

func TestFrontsWithBudgetAndLeastLoad(t *testing.T) {
	f, p := load(t, "synthetic_12.json")
	for form, want := range f.Expected {
		// NSGA-II keeps children near their parents, and needs more than the paper's 100 generations to meet every plan.
		p.PrintedQueue, p.Reference, p.Generations = form == "paper", true, 1000
		for _, method := range []string{solver.Auto, methodLocal, methodNSGA2, methodHarmony} {
			got := mustSolve(t, p, solve.Options{Method: method})
			proves := method == solver.Auto || method == methodLocal
			if !slices.EqualFunc(got.Front, want.Front, f.matches) || (got.Status == solve.Optimal) != proves || got.Metrics.GenerationalDistance > 1e-12 {
				t.Errorf("%s, %s: %d plans, %+v, %+v", form, method, got.Found, got.Outcome, got.Metrics)
			}
		}
	}
}

func TestFrontOfThirtyNodesAndItsThinning(t *testing.T) {
	f, p := load(t, "synthetic_30.json")
	want := f.Expected["standard"]
	whole := mustSolve(t, p, solve.Options{})
	if len(whole.Front) != want.Size || whole.Epsilon != 0 || !whole.Exact {
		t.Errorf("%d plans, epsilon %v", len(whole.Front), whole.Epsilon)
	}
	p.FrontSize = 10
	thin := mustSolve(t, p, solve.Options{})
	if len(thin.Front) != 10 || thin.Found != want.Size || !f.matches(thin.Front[0], want.Most) || !f.matches(thin.Front[9], want.Least) {
		t.Fatalf("%+v", thin)
	}
	if worst := worstFactor(thin.Front, whole.Front) - 1; math.Abs(worst-thin.Epsilon) > 1e-12 || worst > 0.003 {
		t.Errorf("epsilon is %v, but a plan lies %v beyond", thin.Epsilon, worst)
	}
}

// worstFactor is the greatest factor by which one of the plans beats all of the front in some objective.
func worstFactor(front, plans []Plan) float64 {
	worst := 1.0
	for _, plan := range plans {
		least := math.Inf(1)
		for _, f := range front {
			factor := f.Wait / plan.Wait
			if plan.Captured > 0 {
				factor = max(factor, plan.Captured/f.Captured)
			}
			least = min(least, factor)
		}
		worst = max(worst, least)
	}
	return worst
}

func TestQueueAtAndAroundOneServersLoad(t *testing.T) {
	for _, c := range []struct{ offered, blocking, occupancy, wait, printedWait float64 }{
		{0, 0, 0, 0.05, 0.05},
		{10, 0.000488520, 0.994626282, 0.099511241, 0.099416623},
		{20, 0.090909091, 5, 0.275, 0.232094553},
		{20 - 2e-11, 0.090909091, 5, 0.275, 0.232094553},
		{30, 0.337232080, 8.128658645, 0.408823783, 0.279930504},
	} {
		for printed, wait := range map[bool]float64{false: c.wait, true: c.printedWait} {
			m := market{Problem: Problem{Candidates: []Candidate{{ServiceRate: 20}}, Capacity: 10, PrintedQueue: printed}, queue: queue{10, printed}}
			plain := m.outlet(0, c.offered)
			if math.Abs(plain.Wait-wait) > 1e-9 || math.Abs(m.waitAt(0, c.offered)-wait) > 1e-9 ||
				!printed && math.Abs(plain.Blocking-c.blocking)+math.Abs(plain.Occupancy-c.occupancy) > 2e-9 {
				t.Errorf("printed %v: %+v and %v, want %+v", printed, plain, m.waitAt(0, c.offered), c)
			}
		}
	}
}

func TestWithoutRivalsTheFrontIsOnePlan(t *testing.T) {
	if got := mustSolve(t, seeded(1, 16, 4, 0), solve.Options{}); len(got.Front) != 1 || math.Abs(got.Front[0].Share-1) > 1e-12 {
		t.Errorf("%+v", got.Front)
	}
}

func TestAPlanThatWinsNobodyWaitsOneServiceAndMinLoadRemovesIt(t *testing.T) {
	p := seeded(1, 3, 1, 1)
	for i := range p.Weights {
		p.ToCandidates.Row(i)[1] = math.Inf(1)
	}
	got := mustSolve(t, p, solve.Options{})
	if last := got.Front[len(got.Front)-1]; len(got.Front) != 2 || last.Captured != 0 || last.Wait != 1/p.Candidates[1].ServiceRate || !math.IsNaN(last.MeanWait) {
		t.Errorf("%+v", got.Front)
	}
	p.Candidates[1].MinLoad = 1e-9
	if got := mustSolve(t, p, solve.Options{}); len(got.Front) != 1 || got.Front[0].Sites[0] != 0 {
		t.Errorf("with a least load: %+v", got.Front)
	}
}

func TestMetrics(t *testing.T) {
	f := front{{score: score{0, 0}}, {score: score{3, 4}}, {score: score{9, 12}}}
	got := f.metrics(front{{score: score{3, 4}}})
	want := Metrics{GenerationalDistance: 5, Spacing: math.Sqrt(25.0 / 3), Diversity: math.Sqrt(40)}
	if math.Abs(got.GenerationalDistance-want.GenerationalDistance)+math.Abs(got.Spacing-want.Spacing)+math.Abs(got.Diversity-want.Diversity) > 1e-12 {
		t.Errorf("%+v, want %+v", got, want)
	}
}

func TestLocalSearchFindsTheExactFrontOnAnyThreads(t *testing.T) {
	p := seeded(2, 24, 5, 3)
	exact := mustSolve(t, p, solve.Options{Threads: 3})
	one := mustSolve(t, p, solve.Options{Method: methodLocal, Gap: 0.005, Threads: 1})
	three := mustSolve(t, p, solve.Options{Method: methodLocal, Gap: 0.005, Threads: 3})
	if !reflect.DeepEqual(one.Front, exact.Front) || !reflect.DeepEqual(one.Front, three.Front) || one.Epsilon != three.Epsilon || one.Epsilon > 0.005 {
		t.Errorf("%d and %d of %d plans, epsilon %v and %v", one.Found, three.Found, exact.Found, one.Epsilon, three.Epsilon)
	}
}

func TestStopping(t *testing.T) {
	p := seeded(1, 24, 4, 3)
	exact := mustSolve(t, p, solve.Options{})
	for _, method := range []string{methodEnumerate, methodLocal} {
		got := mustSolve(t, p, solve.Options{Method: method, TimeLimit: 1})
		if got.Status != solve.Feasible || got.Exact || got.Bound < exact.Objective || worstFactor(got.Front, exact.Front) > 1+got.Epsilon {
			t.Errorf("%s, out of time: %+v", method, got.Outcome)
		}
		ctx, cancel := context.WithCancel(t.Context())
		if _, err := Solve(ctx, p, solve.Options{Method: method, Progress: func(string, int, int) { cancel() }}); !errors.Is(err, context.Canceled) {
			t.Errorf("%s, cancelled: %v", method, err)
		}
	}
}

func TestBadProblems(t *testing.T) {
	for want, c := range map[string]struct {
		class error
		spoil func(*Problem)
	}{
		"only 8 candidates": {solve.ErrInfeasible, func(p *Problem) { p.Count = 9 }},
		"cheapest":          {solve.ErrInfeasible, func(p *Problem) { p.Budget = 1000 }},
		"keeps to every min_load; relax": {solve.ErrInfeasible, func(p *Problem) {
			p.Budget, p.Candidates = 0, slices.Repeat([]Candidate{{Quality: 2, ServiceRate: 20, MinLoad: 10}}, len(p.Candidates))
		}},
		"min_distance":       {solve.ErrData, func(p *Problem) { p.Decay.Floor = 0 }},
		"service_rate is 0":  {solve.ErrData, func(p *Problem) { p.Candidates[2].ServiceRate = 0 }},
		"travel cost is NaN": {solve.ErrData, func(p *Problem) { p.ToCandidates.Values[3] = math.NaN() }},
		"too steep":          {solve.ErrOptions, func(p *Problem) { p.Decay = solve.Decay{Form: solve.Exponential, Rate: 1e4} }},
		"both ends":          {solve.ErrOptions, func(p *Problem) { p.FrontSize = 1 }},
		"capacity":           {solve.ErrOptions, func(p *Problem) { p.Capacity = 0 }},
	} {
		p := seeded(1, 10, 3, 2)
		c.spoil(&p)
		if _, err := Solve(t.Context(), p, solve.Options{}); !errors.Is(err, c.class) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
