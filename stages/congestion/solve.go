package congestion

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"github.com/emplace-geo/emplace/internal/fault"
	"github.com/emplace-geo/emplace/internal/parallel"
	"github.com/emplace-geo/emplace/stages/internal/solver"
	"github.com/emplace-geo/emplace/stages/solve"
)

const (
	methodEnumerate = "enumerate"
	methodLocal     = "local-search"
	methodNSGA2     = "nsga2"
	methodHarmony   = "harmony"
)

var methods = []string{methodEnumerate, methodLocal, methodNSGA2, methodHarmony}

// Plan is a set of open outlets on the front.
type Plan struct {
	// Sites are the numbers of the open candidates, from 0 and rising, as [Evaluate] takes them.
	Sites []int
	Evaluation
}

// Result is a Pareto front. Its objective is the most that a plan on it captures.
// It is optimal if the front, before thinning, is proved to within the gap in both objectives.
type Result struct {
	solve.Outcome
	// Front runs from the most captured to the least wait.
	Front []Plan
	// Found is the number of plans on the front before it was thinned.
	Found int
	// Exact says that those were the whole front.
	Exact bool
	// Epsilon is proved: for every feasible plan, one in Front is within a factor
	// 1 + Epsilon of it in both objectives. It is NaN for the paper's methods.
	Epsilon float64
	Metrics Metrics
}

// finding is a front, and the plans that it may not cover.
type finding struct {
	front
	unsettled []branch
	// unproved marks a method that does not say what it left.
	unproved bool
}

// Solve finds the front. The method "auto" is "enumerate" up to about a hundred
// million plans and "local-search" beyond. "nsga2" and "harmony" are the paper's.
func Solve(ctx context.Context, p Problem, options solve.Options) (Result, error) {
	run, err := solver.Start(ctx, options, solver.DefaultGap, methods...)
	if err != nil {
		return Result{}, err
	}
	m, err := newMarket(p)
	if err != nil {
		return Result{}, err
	}
	found, err := m.find(run, run.Method)
	if err = cmp.Or(err, run.Err()); err != nil {
		return Result{}, err
	}
	if len(found.front) == 0 {
		return Result{}, m.infeasible(found.exact())
	}
	shown := found.spread(p.FrontSize)
	result := Result{Found: len(found.front), Exact: found.exact(), Epsilon: found.epsilon(shown)}
	if result.Front, err = m.recheck(ctx, run.Threads, shown); err != nil {
		return Result{}, err
	}
	reference, err := m.reference(run, found)
	if err != nil {
		return Result{}, err
	}
	result.Metrics = shown.metrics(reference)
	result.Outcome, err = found.outcome(run, result.Front[0].Captured)
	return result, err
}

func (m *market) find(run *solver.Run, method string) (finding, error) {
	if method == methodNSGA2 || method == methodHarmony {
		return finding{front: m.evolve(run), unproved: true}, nil
	}
	all := family{free: m.closed(nil)}
	root, feasible := m.relax(run, all, rootSteps)
	if !feasible {
		return finding{}, nil
	}
	cheapest := lowest(all.free, m.Count, func(j int) float64 { return m.Candidates[j].FixedCost })
	fastest := lowest(all.free, m.Count, func(j int) float64 { return -m.Candidates[j].ServiceRate })
	known, err := m.seed(run, [][]int{root.rich, root.poor, cheapest, fastest})
	if err != nil {
		return finding{}, err
	}
	if method == methodEnumerate || method == solver.Auto && m.plans()*m.planWork() <= enumerable {
		known, complete, err := m.enumerate(run, known)
		if complete {
			return finding{front: known}, err
		}
		return finding{front: known, unsettled: []branch{{family: all, outline: root}}}, err
	}
	if known, err = m.improve(run, known); err != nil {
		return finding{}, err
	}
	unsettled, known, err := m.tighten(run, root, known)
	return finding{front: known, unsettled: unsettled}, err
}

func (f finding) exact() bool { return !f.unproved && len(f.unsettled) == 0 }

// epsilon bounds how far any feasible plan lies beyond a part of the front.
func (f finding) epsilon(part front) (epsilon float64) {
	if f.unproved {
		return math.NaN()
	}
	for _, plan := range f.front {
		epsilon = max(epsilon, part.epsilon(plan.score))
	}
	for _, b := range f.unsettled {
		epsilon = max(epsilon, b.epsilon(part))
	}
	return epsilon
}

func (f finding) outcome(run *solver.Run, captured float64) (solve.Outcome, error) {
	if f.unproved {
		return run.Maximised(captured, math.NaN(), solver.NoProof)
	}
	bound := captured
	for _, b := range f.unsettled {
		bound = max(bound, b.most)
	}
	if f.epsilon(f.front) <= run.Gap {
		return run.Maximised(captured, bound, solver.WorkLimit)
	}
	// One end of the front may be proved while the rest is not.
	outcome, err := run.Maximised(captured, math.NaN(), solver.WorkLimit)
	outcome.Bound = bound
	return outcome, err
}

// reference is the front against which another is measured, or nil.
func (m *market) reference(run *solver.Run, found finding) (front, error) {
	switch {
	case found.exact():
		return found.front, nil
	case !found.unproved || !m.Reference:
		return nil, nil
	}
	best, err := m.find(run, solver.Auto)
	best.merge(found.front)
	return best.front, err
}

// recheck evaluates the plans afresh, and returns them most captured first.
func (m *market) recheck(ctx context.Context, threads int, shown front) ([]Plan, error) {
	plans := make([]Plan, len(shown))
	err := parallel.For(ctx, threads, len(shown), func(_, i int) (err error) {
		plans[i].Sites = shown[i].sites
		if plans[i].Evaluation, err = m.evaluate(shown[i].sites); err != nil {
			return solver.Internal(err)
		}
		return solver.Internal(plans[i].agrees(shown[i].score))
	})
	slices.Reverse(plans)
	return plans, err
}

func (e Evaluation) agrees(claimed score) error {
	return cmp.Or(solver.Recheck("captured rate", claimed.captured, e.Captured, solver.Rounding),
		solver.Recheck("wait", claimed.wait, e.Wait, solver.Rounding))
}

// infeasible names the rules at fault.
func (m *market) infeasible(proved bool) error {
	cheapest := m.fixedCost(lowest(m.closed(nil), m.Count, func(j int) float64 { return m.Candidates[j].FixedCost }))
	if !m.affords(cheapest) {
		return fault.Infeasiblef("the %d cheapest candidates cost %v, over the budget of %v; raise budget or lower count", m.Count, cheapest, m.Budget)
	}
	var rules []string
	if !math.IsInf(m.Budget, 1) {
		rules = append(rules, "the budget")
	}
	if slices.ContainsFunc(m.Candidates, func(c Candidate) bool { return c.MinLoad > 0 }) {
		rules = append(rules, "every min_load")
	}
	if m.PrintedQueue {
		rules = append(rules, "every service_rate, as the printed queue requires")
	}
	if proved {
		return fault.Infeasiblef("no plan of %d outlets keeps to %s; relax that or change count", m.Count, strings.Join(rules, " and "))
	}
	return fault.Infeasiblef("no plan of %d outlets was found that keeps to %s, though one may exist; relax that, or try method: enumerate", m.Count, strings.Join(rules, " and "))
}
