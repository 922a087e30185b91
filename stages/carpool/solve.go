package carpool

import (
	"context"
	"slices"

	"github.com/emplace-geo/emplace/stages/carpool/internal/central"
	"github.com/emplace-geo/emplace/stages/carpool/internal/offer"
	"github.com/emplace-geo/emplace/stages/carpool/internal/selforg"
	"github.com/emplace-geo/emplace/stages/internal/solver"
	"github.com/emplace-geo/emplace/stages/solve"
)

// Result is a plan, whose total saving is the objective. A self-organised plan
// optimises nothing, so it has the status Done and no bound.
type Result struct {
	solve.Outcome
	Plan
	// Reasons says for each participant why it drives alone; "" if it does not.
	Reasons []Reason
	// AcceptablePools counts the pools of two or more that meet every rule, once for
	// each hub. It is a float64 since it can pass 2^63.
	AcceptablePools float64
	// SelfOrganised is what people would do if left to choose. A central plan saves at least as much.
	SelfOrganised Plan
}

// Plan is a set of pools and what they mean for each participant.
type Plan struct {
	// Pools is in the order of their first members.
	Pools []Pool
	Evaluation
	// BlockingPools counts the acceptable pools in which every member would save more
	// than in this plan. With none, no group has reason to break away.
	BlockingPools float64
}

// Solve forms the pools. A participant who can join none is left alone with a reason,
// and is no error. A time limit cuts short only the search for the central plan.
func Solve(ctx context.Context, p Problem, options solve.Options) (Result, error) {
	run, err := solver.Start(ctx, options, solver.DefaultGap)
	if err != nil {
		return Result{}, err
	}
	if err := p.check(); err != nil {
		return Result{}, err
	}
	t := newTerms(&p)
	book, err := t.book(run)
	if err != nil {
		return Result{}, err
	}
	pools, err := selforg.Match(run, book, p.Impasse == Minimax)
	if err != nil {
		return Result{}, err
	}
	result := Result{AcceptablePools: count(book, func(int32, float64) bool { return true })}
	if result.SelfOrganised, err = t.plan(book, pools); err != nil {
		return Result{}, err
	}
	result.Plan, result.Outcome = result.SelfOrganised, solver.Evaluated(result.SelfOrganised.Saving)
	if p.Matching != SelfOrganised {
		if result.Plan, result.Outcome, err = t.centralPlan(run, book, pools); err != nil {
			return Result{}, err
		}
	}
	if result.Reasons, err = t.reasons(run, book, result.Members); err != nil {
		return Result{}, err
	}
	return result, nil
}

func (t *terms) centralPlan(run *solver.Run, book *offer.Book, start []offer.Pool) (Plan, solve.Outcome, error) {
	pools, bound, err := central.Solve(run, book, start)
	if err != nil {
		return Plan{}, solve.Outcome{}, err
	}
	// Those left over may yet form a pool that saves nothing, or that a search cut short has missed.
	alone := book.Alone(pools)
	more, err := selforg.Match(run, book.Among(alone), t.Impasse == Minimax)
	if err != nil {
		return Plan{}, solve.Outcome{}, err
	}
	plan, err := t.plan(book, append(pools, offer.Outward(more, alone)...))
	if err != nil {
		return Plan{}, solve.Outcome{}, err
	}
	saving := plan.Saving
	if t.sameSaving(saving, bound) {
		bound = saving
	}
	outcome, err := run.Maximised(saving, bound, solver.WorkLimit)
	return plan, outcome, err
}

// sameSaving compares totals to the rounding of the baselines that they are differences of.
func (t *terms) sameSaving(a, b float64) bool {
	margin := 0.0
	for _, k := range t.able {
		margin += t.margin(int(k))
	}
	return solver.Agree(a, b, solver.Rounding) || max(a-b, b-a) <= margin/1000
}

// plan puts a solver's pools through the evaluator.
func (t *terms) plan(book *offer.Book, pools []offer.Pool) (plan Plan, err error) {
	for _, pool := range slices.SortedFunc(slices.Values(pools), offer.Compare) {
		members := make([]int, len(pool.Members))
		for i, k := range pool.Members {
			members[i] = int(k)
		}
		plan.Pools = append(plan.Pools, Pool{Members: members, Hub: int(pool.Hub)})
	}
	if plan.Evaluation, err = t.evaluate(plan.Pools); err != nil {
		return Plan{}, solver.Internal(err)
	}
	if claimed, found := offer.Total(pools), plan.Saving; !t.sameSaving(claimed, found) {
		return Plan{}, solver.Internal(solver.Recheck("total saving", claimed, found, 0))
	}
	toBeat := make([]float64, len(plan.Members))
	for k, m := range plan.Members {
		toBeat[k] = m.Saving + t.margin(k)
	}
	plan.BlockingPools = count(book, func(k int32, saving float64) bool { return saving > toBeat[k] })
	return plan, nil
}

// count is the number of acceptable pools whose members are all willing.
func count(book *offer.Book, willing func(member int32, saving float64) bool) (pools float64) {
	counter := offer.Counter{Book: book}
	for i := range book.Offers {
		pools += counter.Count(&book.Offers[i], -1, willing)
	}
	return pools
}
