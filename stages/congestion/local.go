package congestion

import (
	"math"
	"slices"
	"sort"

	"github.com/emplace-geo/emplace/stages/internal/solver"
)

const (
	// searchWork limits the local search, in multiplications: a few seconds of one core.
	searchWork = 1.2e10
	// roundWork is about the work of one round, unless its two ends alone take more.
	roundWork = searchWork / 200
	// trendPlans is how many plans give the trend of a front.
	trendPlans = 16
	// restarts is the number of random plans from which a feasible one is sought.
	restarts = 30
)

// swapWork is the cost of trying every swap of one plan.
func (m *market) swapWork() float64 {
	return m.planWork() * float64(m.Count*(len(m.Candidates)-m.Count)+1)
}

// seed makes the starts feasible by swaps, and tries random ones if none of them can be.
func (m *market) seed(run *solver.Run, starts [][]int) (found front, err error) {
	scorers, work := m.scorers(run), 0.0
	for k := 0; k < len(starts) || len(found) == 0 && k < len(starts)+restarts; k++ {
		sites := run.Rand(k).Perm(len(m.Candidates))[:m.Count]
		if k < len(starts) {
			sites = starts[k]
		}
		for previous := math.Inf(1); ; work += m.swapWork() {
			result := scorers[0].whole(sites)
			violation := scorers[0].violation()
			if violation == 0 {
				found.add(newMember(result, sites))
			}
			if violation == 0 || violation >= previous || work > searchWork || run.Stopped() {
				break
			}
			previous = violation
			if sites, err = m.leastViolatingSwap(run, scorers, sites); err != nil {
				return nil, err
			}
		}
	}
	return found, nil
}

func (m *market) leastViolatingSwap(run *solver.Run, scorers []*scorer, sites []int) ([]int, error) {
	closed := m.closed(sites)
	violations, plans := slices.Repeat([]float64{math.Inf(1)}, m.Count), slices.Repeat([][]int{sites}, m.Count)
	err := run.Each(m.Count, func(worker, drop int) {
		s := scorers[worker]
		s.fix(without(sites, drop))
		for k := 0; k < len(closed) && !run.Stopped(); k++ {
			s.try(closed[k])
			if violation := s.violation(); violation < violations[drop] {
				violations[drop], plans[drop] = violation, slices.Clone(s.sites)
			}
		}
	})
	return plans[slices.Index(violations, slices.Min(violations))], err
}

// depth is how well the swaps of a plan have been searched.
type depth int

const (
	unseen depth = iota
	skimmed
	explored
)

// improve is Pareto local search: it tries the swaps of each plan on the front,
// until no plan is left unexplored or the work is spent. It skims all plans before
// it explores any but the two ends. Each round takes plans from all along the
// front, so that the front is evenly good whenever the search ends.
func (m *market) improve(run *solver.Run, known front) (front, error) {
	scorers := m.scorers(run)
	// However large the problem, the ends get enough rounds to replace every site.
	for round, work := 0, 0.0; (round < m.Count || work < searchWork) && !run.Stopped(); round++ {
		run.Progress("local search", int(min(100*work/searchWork, 100)), 100)
		shallow := func(limit depth, work float64) front {
			return known.leaders(limit, int(min(max(roundWork/work, 2), batch)), round)
		}
		var skim front
		if m.skimWork() < m.swapWork()/2 {
			skim = shallow(skimmed, m.skimWork())
		}
		explore := slices.DeleteFunc(slices.Clone(known.spread(2)), func(end member) bool { return end.depth == explored })
		if len(skim) == 0 {
			explore = shallow(explored, m.swapWork())
		}
		if len(skim)+len(explore) == 0 {
			break
		}
		trend := known.spread(trendPlans)
		found := make([]front, len(skim)+len(explore)*m.Count)
		err := run.Each(len(found), func(worker, i int) {
			if s := scorers[worker]; i < len(skim) {
				s.skim(run, skim[i].sites, trend, known, &found[i])
			} else {
				sites, drop := explore[(i-len(skim))/m.Count].sites, (i-len(skim))%m.Count
				s.fix(without(sites, drop))
				s.complete(run, m.closed(sites), known, &found[i])
			}
		})
		if err != nil {
			return nil, err
		}
		for _, plan := range skim {
			plan.depth, work = skimmed, work+m.skimWork()
		}
		for _, plan := range explore {
			plan.depth, work = explored, work+m.swapWork()
		}
		known.merge(found...)
	}
	return known, nil
}

// leaders cuts the front into about n stretches, and picks from each the plan that juts out
// farthest among those not yet searched to a depth. Its swaps are the likeliest to beat
// its neighbours, which then need no search. The cuts move from round to round.
func (f front) leaders(below depth, n, round int) (picked front) {
	const goldenTurn = math.Phi - 1
	_, shift := math.Modf(goldenTurn * float64(round))
	for from, k := 0, 0; from < len(f); k++ {
		to := from + sort.Search(len(f)-from, func(i int) bool { return f.along(from+i) > (float64(k)+shift)/float64(n) })
		before, after := f[max(from-1, 0)], f[min(to, len(f)-1)]
		slope, best, least := (after.wait-before.wait)/(after.captured-before.captured), -1, 0.0
		for i := from; i < to; i++ {
			if height := f[i].wait - slope*f[i].captured; (best < 0 || height < least) && f[i].depth < below {
				best, least = i, height
			}
		}
		if best >= 0 {
			picked = append(picked, f[best])
		}
		from = to
	}
	return picked
}

func without[T any](list []T, i int) []T { return slices.Concat(list[:i], list[i+1:]) }
