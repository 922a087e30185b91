package cover

import (
	"math"
	"slices"

	"github.com/emplace-geo/emplace/stages/internal/solver"
)

// workLimit is what branching may spend in the first round, in entries of columns read: a few seconds of one core.
const workLimit = 2_000_000_000

// Solve finds the best plan, to within the run's gap unless the work runs out.
//
// Groups tie together parts that are otherwise independent, and where columns are
// many they seldom bind. So it first ignores them, then heeds those that a plan
// broke, and only then all. Each round's bound holds for the whole problem.
func (p *Problem) Solve(run *solver.Run) (Answer, error) {
	const rounds = 4
	best, heeded := Answer{Bound: math.Inf(1)}, make([]bool, p.groups)
	var prices []float64
	for round := 1; ; round++ {
		run.Progress("rounds", round-1, rounds)
		q := p.heeding(heeded)
		q.prices = prices
		relaxed, err := q.solveParts(run, workLimit/round, best.Open)
		if err != nil {
			return Answer{}, err
		}
		prices = q.prices
		open := p.Improve(relaxed.Open, Moves{}, run.Stopped)
		bound := min(best.Bound, relaxed.Bound)
		best = best.or(Answer{Open: open, Profit: p.Profit(open)})
		best.Bound = bound
		broken, held := false, make([]bool, p.groups)
		for _, c := range relaxed.Open {
			group := p.columns[c].Group
			if held[group] {
				broken, heeded[group] = true, true
			}
			held[group] = true
		}
		// Once the repair loses nothing, a further round would only repeat this one.
		if !broken || best.Profit >= relaxed.Profit || best.Bound-best.Profit <= run.Gap*best.Profit || run.Stopped() {
			return best, run.Err()
		}
		if round == rounds-1 {
			heeded = slices.Repeat([]bool{true}, p.groups)
		}
	}
}

// heeding gives each column a group of its own, unless its group is heeded.
func (p *Problem) heeding(heeded []bool) *Problem {
	q := *p
	q.columns = slices.Clone(p.columns)
	for c, column := range q.columns {
		if !heeded[column.Group] {
			q.columns[c].Group = p.groups + c
		}
	}
	q.numberGroups()
	return &q
}

// solveParts assesses the parts side by side, then shares the gap and the work among those that are not yet proved.
// It starts from a known plan and the problem's prices, if it has any, and leaves better prices.
func (p *Problem) solveParts(run *solver.Run, work int, known []int) (total Answer, _ error) {
	parts := p.parts(run.Stopped)
	slices.Reverse(parts)
	answers := make([]Answer, len(parts))
	err := run.Each(len(parts), func(_, k int) {
		s := search{run: run, rng: run.Rand(k)}
		start := parts[k].where(func(c int) bool { return slices.Contains(known, parts[k].ids[c]) })
		answers[k], _ = s.assess(parts[k], rootEffort, start, 0, 0)
	})
	if err != nil {
		return Answer{}, err
	}
	p.prices = p.joinPrices(parts)
	profit, open := 0.0, 0.0
	for _, a := range answers {
		profit, open = profit+a.Profit, open+max(a.Bound-a.Profit, 0)
	}
	// A little of the gap is kept in hand for rounding.
	if slack := 0.99 * run.Gap * profit; open > slack {
		err = run.Each(len(parts), func(_, k int) {
			if share := (answers[k].Bound - answers[k].Profit) / open; share > 0 {
				s := search{run: run, rng: run.Rand(k), work: int(float64(work) * max(share, 1/float64(len(parts))))}
				better := s.solve(parts[k], answers[k].Profit, slack*share)
				bound := min(answers[k].Bound, max(better.Bound, answers[k].Profit))
				answers[k] = answers[k].or(better)
				answers[k].Bound = bound
			}
		})
	}
	for _, a := range answers {
		total = total.and(a)
	}
	return total, err
}
