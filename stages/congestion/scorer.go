package congestion

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/emplace-geo/emplace/stages/internal/solver"
	"github.com/emplace-geo/emplace/stages/internal/vector"
)

// scorer values plans that differ in their last site, with no powers and no allocation. Each thread has its own.
type scorer struct {
	*market
	sites   []int       // the plan
	pulls   [][]float64 // of each of its sites
	loads   []float64   // the offered rate of each of its sites
	base    []float64   // the pull of the rivals and of all sites but the last
	perPull []float64   // demand over the pull of everything open
	// By what shares, in all, the loads of the plan last scored fall short and run over.
	underload, overload float64
}

func (m *market) scorers(run *solver.Run) []*scorer {
	scorers := make([]*scorer, run.Threads)
	for w := range scorers {
		// The spare capacity keeps two threads' plans out of one cache line.
		const spare = 16
		scorers[w] = &scorer{
			market: m, sites: make([]int, 0, m.Count+spare), pulls: make([][]float64, 0, m.Count+spare), loads: make([]float64, 0, m.Count+spare),
			base: make([]float64, len(m.Weights)), perPull: make([]float64, len(m.Weights)),
		}
	}
	return scorers
}

// planWork is the cost of scoring a plan, in multiplications.
func (m *market) planWork() float64 {
	const perPoint, perQueue, perPrintedQueue = 4, 40, 400
	queue := perQueue
	if m.PrintedQueue {
		queue = perPrintedQueue
	}
	return float64((m.Count+perPoint)*len(m.Weights) + m.Count*queue)
}

// fix sets all sites but the last.
func (s *scorer) fix(sites []int) {
	s.sites = append(append(s.sites[:0], sites...), -1)
	copy(s.base, s.rivals)
	s.pulls = s.pulls[:len(s.sites)]
	for k, j := range sites {
		s.pulls[k] = s.pull[j]
		floats.Add(s.base, s.pull[j])
	}
}

// offer writes to loads, which must have room, the offered rates of the fixed sites and of one more.
func (s *scorer) offer(loads []float64, last int) []float64 {
	n := len(s.sites)
	s.sites[n-1], s.pulls[n-1] = last, s.pull[last]
	vector.OverSums(s.perPull, s.Weights, s.base, s.pull[last])
	vector.Dots(loads[:n], s.pulls, s.perPull)
	return loads[:n]
}

// try scores the fixed sites and one more.
func (s *scorer) try(last int) (result score) {
	s.loads, s.underload, s.overload = s.offer(s.loads, last), 0, 0
	for k, offered := range s.loads {
		c := &s.Candidates[s.sites[k]]
		service := 1 / c.ServiceRate
		stay, share := s.queue.serve(offered * service)
		result.captured += offered
		result.wait += stay * service
		admitted := offered * share
		if admitted*(1+slack) < c.MinLoad {
			s.underload += 1 - admitted/c.MinLoad
		}
		if admitted > c.ServiceRate*(1+slack) {
			s.overload += admitted*service - 1
		}
	}
	return result
}

// whole scores any plan.
func (s *scorer) whole(sites []int) score {
	s.fix(sites[:len(sites)-1])
	return s.try(sites[len(sites)-1])
}

// violation adds up the shares by which the plan last scored breaks the rules.
func (s *scorer) violation() float64 {
	cost := s.fixedCost(s.sites)
	if s.Serving.Values != nil && !math.IsInf(s.Budget, 1) {
		for i, last := range s.pull[s.sites[len(s.sites)-1]] {
			serving, sum := s.Serving.Row(i), 0.0
			for _, j := range s.sites {
				sum += serving[j] * s.pull[j][i]
			}
			cost += sum / (s.base[i] + last)
		}
	}
	if s.affords(cost) {
		return s.underload + s.overload
	}
	return s.underload + s.overload + cost/s.Budget - 1
}

// complete tries each of the last sites with the fixed ones, and adds to found the
// feasible plans that known does not cover.
func (s *scorer) complete(run *solver.Run, lasts []int, known front, found *front) {
	const manyPoints = 1000 // from here a plan takes long enough to ask the clock after each
	fixed := s.fixedCost(s.sites[:len(s.sites)-1])
	for _, last := range lasts {
		if len(s.Weights) > manyPoints && run.Stopped() {
			return
		}
		if !s.affords(fixed + s.Candidates[last].FixedCost) {
			continue
		}
		if result := s.try(last); !known.covers(result) && !found.covers(result) && s.violation() == 0 {
			found.add(newMember(result, s.sites))
		}
	}
}

func (m *market) fixedCost(sites []int) (cost float64) {
	for _, j := range sites {
		cost += m.Candidates[j].FixedCost
	}
	return cost
}

func (m *market) affords(cost float64) bool { return cost <= m.Budget*(1+slack) }

// closed lists the candidates that are not among the sites.
func (m *market) closed(sites []int) (others []int) {
	for j := range m.Candidates {
		if !slices.Contains(sites, j) {
			others = append(others, j)
		}
	}
	return others
}

// lowest returns the n of the candidates that have the lowest values, lowest first. Ties go to the earlier.
func lowest(candidates []int, n int, value func(j int) float64) []int {
	// The last place is spare, and takes what falls off the end.
	picked, values, kept := make([]int, n+1), make([]float64, n+1), 0
	for _, j := range candidates {
		v, place := value(j), kept
		for ; place > 0 && v < values[place-1]; place-- {
			picked[place], values[place] = picked[place-1], values[place-1]
		}
		picked[place], values[place], kept = j, v, min(kept+1, n)
	}
	return picked[:kept]
}
