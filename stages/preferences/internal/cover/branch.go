package cover

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/emplace-geo/emplace/stages/internal/solver"
)

// effort is how hard a node is worked on: subgradient steps, and roundings of its relaxation.
type effort struct{ steps, roundings int }

var (
	rootEffort   = effort{steps: 600, roundings: 12}
	branchEffort = effort{steps: 80, roundings: 1}
)

// Answer is a plan, and a profit that no plan exceeds.
type Answer struct {
	// Open has the numbers of the plan's columns.
	Open          []int
	Profit, Bound float64
}

// or is the answer for the plans of two cases together.
func (a Answer) or(b Answer) Answer {
	if b.Profit > a.Profit {
		a.Open, a.Profit = b.Open, b.Profit
	}
	a.Bound = max(a.Bound, b.Bound)
	return a
}

// and is the answer for two independent parts together.
func (a Answer) and(b Answer) Answer {
	return Answer{slices.Concat(a.Open, b.Open), a.Profit + b.Profit, a.Bound + b.Bound}
}

// search is a depth-first branch and bound, on one thread. Every node is a smaller
// problem of its own, so that it can be reduced and can fall into parts.
//
// Its methods take a need, below which plans are of no interest, and a slack. The
// bound that they return always holds; unless the work runs out, it is at most the
// slack above the greater of the need and the profit found.
type search struct {
	run *solver.Run
	rng *rand.Rand
	// work is what may still be spent, in entries of columns read.
	work int
}

func (s *search) spent() bool { return s.work <= 0 || s.run.Stopped() }

// assess looks for a plan and a bound without branching. start, if not nil, is a plan to try first.
func (s *search) assess(p *Problem, e effort, start []int, need, slack float64) (Answer, *relaxation) {
	var best Answer
	try := func(start []int) []int {
		open := p.Improve(start, Moves{}, s.run.Stopped)
		found := Answer{Profit: p.Profit(open)}
		for _, c := range open {
			found.Open = append(found.Open, p.ids[c])
		}
		best = best.or(found)
		s.work -= p.size
		return open
	}
	if p.prices == nil {
		p.prices = p.pricesFor(try(start))
	} else if start != nil {
		try(start)
	}
	r := p.relaxation()
	r.descend(s.run, e.steps, max(need, best.Profit), max(need, best.Profit)+slack)
	for k := 0; k < e.roundings && r.bound > max(need, best.Profit)+slack; k++ {
		if k == 0 {
			try(r.favourites(func() float64 { return 0.4 }))
		} else {
			try(r.favourites(s.rng.Float64))
		}
	}
	s.work -= r.work
	best.Bound = r.bound
	return best, r
}

// solve splits a problem into its parts. Each must make up what the others, at their best, leave of the need.
func (s *search) solve(p *Problem, need, slack float64) (total Answer) {
	const rebuilding = 8 // passes over a problem, to restrict and split it
	s.work -= rebuilding * p.size
	parts := p.parts(s.run.Stopped)
	bounds, ahead, size := make([]float64, len(parts)), 0.0, 0
	for k, part := range parts {
		r := part.relaxation()
		r.at(part.prices)
		bounds[k], ahead, size = r.bound, ahead+r.bound, size+part.size
	}
	for k, part := range parts {
		answer := Answer{Bound: bounds[k]}
		if total.Bound+ahead > need+slack {
			share := (slack - (total.Bound - total.Profit)) * float64(part.size) / float64(size)
			answer = s.branch(part, need-total.Profit-(ahead-bounds[k]), max(share, 0))
		}
		total, ahead, size = total.and(answer), ahead-bounds[k], size-part.size
	}
	return total
}

// branch solves a problem that is in one part.
func (s *search) branch(p *Problem, need, slack float64) Answer {
	if len(p.columns) == 1 {
		profit := p.worth(0) - p.columns[0].Cost
		return Answer{Bound: max(profit, 0)}.or(Answer{Open: p.ids, Profit: profit})
	}
	best, r := s.assess(p, branchEffort, nil, need, slack)
	need = max(need, best.Profit)
	if best.Bound <= need+slack || s.spent() {
		return best
	}
	best.Bound = best.Profit
	live := p.where(func(c int) bool {
		if r.ifOpen(c) > need+slack {
			return true
		}
		best.Bound = max(best.Bound, r.ifOpen(c))
		return false
	})
	// A problem that has shrunk much gets a fresh look before it is split.
	if len(live) > len(p.columns)*3/4 {
		pivot := slices.MaxFunc(live, func(a, b int) int { return cmp.Compare(r.doubt(a), r.doubt(b)) })
		live = slices.DeleteFunc(live, func(c int) bool { return c == pivot })
		others := slices.DeleteFunc(slices.Clone(live), func(c int) bool { return p.columns[c].Group == p.columns[pivot].Group })
		gain := p.worth(pivot) - p.columns[pivot].Cost
		rest := s.solve(p.restrict(others, p.columns[pivot].Rows), need-gain, slack)
		best = best.or(rest.and(Answer{[]int{p.ids[pivot]}, gain, gain}))
		if need = max(need, best.Profit); r.bound <= need+slack || s.spent() {
			best.Bound = r.bound
			return best
		}
	}
	best = best.or(s.solve(p.restrict(live, nil), need, slack))
	best.Bound = min(best.Bound, r.bound)
	return best
}

// doubt ranks columns for branching: highest where the relaxation mostly, but not always, opens one.
func (r *relaxation) doubt(c int) float64 { return r.usage[c] * r.usage[c] * (1 - r.usage[c]) }
