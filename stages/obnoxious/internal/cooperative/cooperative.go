// Package cooperative places weighted sites so that their summed nuisance is least
// at the worst point of any area. Annealing against a growing list of boundary
// points finds plans; a linear relaxation and a search over convex patches bound them.
package cooperative

import (
	"cmp"
	"math"
	"slices"

	"github.com/emplace-geo/emplace/stages/obnoxious/internal/maximin"

	"github.com/paulmach/orb"

	"github.com/emplace-geo/emplace/stages/internal/solver"
	"github.com/emplace-geo/emplace/stages/obnoxious/internal/terrain"
)

const (
	// anneals is how many run side by side: fixed, for one answer on any number of threads.
	anneals = 4
	// Temperatures for a single site, as shares of the nuisance.
	hot, warm, cold = 0.15, 0.035, 0.004
	// The precision of each anneal's plan, and of the final one.
	rough, fine = 3e-4, 1e-8

	// Budgets, in terrain's units of work.
	annealWork = 170e6
	roughWork  = 3e6
	polishWork = 100e6
	quickWork  = 30e6
	proofWork  = 300e6
)

// Problem has a site to place for each weight.
type Problem struct {
	*terrain.Map
	Weights  []float64
	Existing Field
}

// Plan is a set of sites that obeys the rules, with its worst nuisance.
type Plan struct {
	Sites    []orb.Point
	Nuisance float64
}

// Judge finds the true worst nuisance of some sites.
func (p *Problem) Judge(sites []orb.Point) Plan {
	return Plan{sites, p.Existing.With(sites, p.Weights).Worst(p.Areas).Nuisance}
}

type search struct {
	*Problem
	run    *solver.Run
	best   Plan
	bound  float64
	spots  []terrain.Spot
	points []Peak
	prices prices
}

// Solve improves on a start that obeys the rules, and returns the best plan with a
// proved limit under any plan's nuisance. It stops early once either passes a
// threshold that is not 0: for a caller who only asks whether that can be met.
// Others are plans found in other ways, which compete with the annealed one.
func Solve(run *solver.Run, p *Problem, start []orb.Point, threshold float64, others ...[]orb.Point) (Plan, float64) {
	s := &search{Problem: p, run: run, best: p.Judge(start)}
	decided := func() bool { return threshold > 0 && (s.best.Nuisance <= threshold || s.bound > threshold) }
	// Rounds are short when there are few sites, so those get more of them.
	rounds := max(10-len(p.Weights), 6)
	if threshold > 0 {
		rounds = 2
	}
	for round := 0; round < rounds && !decided() && !run.Stopped(); round++ {
		run.Progress("search", round, rounds)
		if round < 2 {
			s.survey()
		}
		s.cool(round, rounds)
	}
	run.Progress("search", rounds, rounds)
	if decided() {
		return s.best, s.bound
	}
	if threshold == 0 {
		s.exchange()
	}
	s.offer(s.climber().polish(s.best.Sites, fine, polishWork))
	for _, sites := range others {
		if other := s.Judge(sites); other.Nuisance < s.best.Nuisance*(1+warm) {
			s.offer(other)
			s.offer(s.climber().polish(sites, fine, polishWork))
		}
	}
	s.relaxation()
	if threshold == 0 {
		s.crowd()
		s.closeGap()
	} else if !decided() {
		s.prove(func() float64 { return min(threshold*(1+solver.Rounding), s.best.Nuisance) }, quickWork)
	}
	return s.best, s.bound
}

func (s *search) offer(plan Plan) {
	if plan.Nuisance < s.best.Nuisance {
		s.best = plan
	}
}

// crowd bounds by the separation, which the relaxation ignores. Some site of every plan is no
// clearer than the maximin bound, and that site alone causes its weight over that distance squared.
// Where roomy places are scarce this is the better bound, and the maximin plan a good one.
func (s *search) crowd() {
	const wideGap = 0.1
	if s.Separation == 0 || len(s.Weights) == 1 || s.bound > (1-wideGap)*s.best.Nuisance || s.run.Stopped() {
		return
	}
	plan, clearance := maximin.Solve(s.run, s.Map, len(s.Weights), s.best.Sites)
	s.bound = max(s.bound, slices.Min(s.Weights)/(clearance*clearance))
	if s.Judge(plan.Sites).Nuisance < s.best.Nuisance*(1+hot) {
		s.offer(s.climber().polish(plan.Sites, fine, polishWork))
	}
}

// survey samples the ground where the lightest site could stand in a better plan,
// and watches the boundary points that face it.
func (s *search) survey() {
	level := max(s.Setback, 0.95*math.Sqrt(slices.Min(s.Weights)/s.best.Nuisance))
	survey := s.Survey(s.run, level, 1500+30*len(s.Weights))
	s.bound = max(s.bound, slices.Max(s.Weights)/(survey.Ceiling*survey.Ceiling))
	if s.spots = survey.Spots; len(s.spots) == 0 {
		s.spots = []terrain.Spot{{At: s.best.Sites[0], Clearance: s.Clearance(s.best.Sites[:1])}}
	}
	watch := NewWatch(s.Problem, nil)
	for _, site := range s.best.Sites {
		nearest := s.Areas.Nearest(site)
		watch.addApart(nearest.Point, nearest.Distance)
	}
	if len(s.Existing) > 0 {
		worst := s.Existing.Worst(s.Areas)
		s.bound = max(s.bound, worst.Nuisance)
		watch.Add(worst.At)
	}
	// Coarsely: anneals add points where they turn out to matter.
	const coarse = 6
	for _, spot := range s.spots {
		if len(watch.points) < min(300+20*len(s.Weights), 3000) {
			watch.addApart(s.Areas.Nearest(spot.At).Point, coarse*spot.Clearance)
		}
	}
	s.points = watch.points
}

// cool runs one round of anneals. The first round is short, and only finds what to
// aim at. After it, more and more of them start from the best plan, merely warmed.
func (s *search) cool(round, rounds int) {
	count := float64(len(s.Weights))
	moves := int(min(1500*count*max(count, 4), annealWork/float64(len(s.points)+500)))
	if round == 0 {
		moves /= 8
	}
	var found [anneals]Plan
	_ = s.run.Each(anneals, func(_, i int) { // Solve's caller asks the run whether it was cancelled
		a, from := annealer{climber: s.climber(), rng: s.run.Rand(round*anneals + i), spots: s.spots}, hot
		if i*rounds < anneals*round {
			from = warm
		}
		found[i] = a.polish(a.anneal(s.best.Sites, from/count, cold/count, moves), rough, roughWork)
	})
	c := s.climber()
	for _, plan := range found {
		if plan.Sites != nil {
			s.offer(plan)
			c.watchPeaks(plan.Sites)
		}
	}
	s.points = c.points
}

// exchange swaps sites of nearly equal weight and polishes each result, for as long as that
// helps. Such plans differ by less than the soft maximum of an anneal can tell.
func (s *search) exchange() {
	const passes, ranksApart, mostSites = 4, 3, 24
	byWeight := make([]int, len(s.Weights))
	for i := range byWeight {
		byWeight[i] = i
	}
	slices.SortStableFunc(byWeight, func(i, j int) int { return cmp.Compare(s.Weights[i], s.Weights[j]) })
	var pairs [][2]int
	for rank, i := range byWeight {
		for _, j := range byWeight[rank+1 : min(rank+1+ranksApart, len(byWeight))] {
			if s.Weights[i] != s.Weights[j] && len(byWeight) <= mostSites {
				pairs = append(pairs, [2]int{i, j})
			}
		}
	}
	for pass, before := 0, math.Inf(1); pass < passes && s.best.Nuisance < before*(1-rough) && !s.run.Stopped(); pass++ {
		before = s.best.Nuisance
		for batch := range slices.Chunk(pairs, anneals) {
			found := slices.Repeat([]Plan{s.best}, len(batch))
			_ = s.run.Each(len(batch), func(_, k int) { // Solve's caller asks the run whether it was cancelled
				sites, i, j := slices.Clone(s.best.Sites), batch[k][0], batch[k][1]
				sites[i], sites[j] = sites[j], sites[i]
				found[k] = s.climber().polish(sites, rough, roughWork)
			})
			for _, plan := range found {
				s.offer(plan)
			}
		}
	}
}
