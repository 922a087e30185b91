// Package maximin places sites apart from each other and as far as can be from
// the areas. Basin hopping finds plans; a search over convex patches proves that no
// plan reaches a higher level, or else comes upon one that does.
package maximin

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/emplace-geo/emplace/stages/internal/solver"
	"github.com/emplace-geo/emplace/stages/obnoxious/internal/terrain"
)

const (
	// step is how far above the best plan, as a share, a walk aims.
	step = 1e-3
	// walks is how many walks run side by side: fixed, for one answer on any number of threads.
	walks = 4

	// Budgets, in terrain's units of work.
	walkWork   = 10e6
	quickWork  = 30e6
	polishWork = 50e3 // for each site
	proofWork  = 2500e6
)

type search struct {
	*terrain.Map
	run     *solver.Run
	count   int
	best    Plan
	bound   float64
	survey  terrain.Survey
	sampled float64 // the level of the survey
	streams int
	spent   int // work done on proofs
	// fits is a proved limit on how many sites obey the rules.
	fits int
	// content searches want any plan; partial, if set, is a plan with too few sites.
	content bool
	partial []orb.Point
}

func newSearch(run *solver.Run, m *terrain.Map, count int) *search {
	s := &search{Map: m, run: run, count: count, bound: math.Inf(1), fits: math.MaxInt}
	s.resurvey(m.Setback)
	return s
}

// Solve returns the best plan found and a proved limit on any plan's clearance.
// start, if not nil, obeys the rules. With no plan, a limit of -Inf proves that there is none.
func Solve(run *solver.Run, m *terrain.Map, count int, start []orb.Point) (Plan, float64) {
	if m.Separation == 0 && count > 1 {
		one, bound := Solve(run, m, 1, nil)
		return Plan{slices.Repeat(one.Sites, count), one.Clearance}, bound
	}
	s := newSearch(run, m, count)
	if start != nil {
		s.best = Plan{start, m.Clearance(start)}
	} else if !s.begin() {
		return Plan{}, s.bound
	}
	// Most problems are settled far inside the gap by the first quick proof.
	const rounds, patience, settled = 24, 8, 1e-5
	for round, idle := 0, 0; round < rounds && idle < patience && s.gap() > settled && !run.Stopped(); round++ {
		run.Progress("search", round, rounds)
		if idle++; s.hop() {
			idle = 0
		}
		if round&(round+1) == 0 {
			s.prove(settled, quickWork)
		}
	}
	run.Progress("search", rounds, rounds)
	if s.gap() <= settled && s.gap() > solver.DefaultGap {
		// A climb can stall just short of the top of a nearly level ridge, where a finer proof does not.
		s.prove(solver.DefaultGap, quickWork)
	}
	s.closeGap()
	return s.best, s.bound
}

// Place finds any plan that obeys the rules. If it finds none, proved says that there is none.
func Place(run *solver.Run, m *terrain.Map, count int) (sites []orb.Point, proved bool) {
	if m.Separation == 0 && count > 1 {
		one, proved := Place(run, m, 1)
		return slices.Repeat(one, count), proved
	}
	s := newSearch(run, m, count)
	s.content = true
	s.begin()
	return s.best.Sites, math.IsInf(s.bound, -1)
}

// begin finds a first plan.
func (s *search) begin() bool {
	if sites := greedy(s.Map, s.survey.Spots, s.count); len(sites) == s.count {
		s.best = Plan{sites, s.Clearance(sites)}
		return true
	}
	const rounds = 8
	if len(s.survey.Spots) == 0 {
		// There is nowhere to walk to. If any ground is open, a short proof comes upon it.
		if s.refute(func() float64 { return s.Setback }, quickWork) {
			s.bound = math.Inf(-1)
		}
		return s.best.Sites != nil
	}
	for round := 0; round <= rounds && s.best.Sites == nil && !s.run.Stopped(); round++ {
		if round == 0 || round == rounds {
			budget := int(quickWork + float64(round/rounds)*proofWork/4)
			if s.refute(func() float64 { return s.Setback }, budget) {
				s.bound = math.Inf(-1)
				break
			}
		}
		if s.best.Sites == nil && round < rounds {
			s.hop()
		}
	}
	return s.best.Sites != nil
}

func (s *search) resurvey(level float64) {
	s.survey, s.sampled = s.Survey(s.run, level, 1500+30*s.count), level
	s.bound = min(s.bound, s.survey.Ceiling)
}

// hop runs one round of walks, the first from the best plan, and reports a real gain.
func (s *search) hop() bool {
	before := s.best.Clearance
	// Spots a little too near an area still lead to good plans.
	if level := 0.8 * before; level > 1.1*s.sampled {
		s.resurvey(level)
	}
	if len(s.survey.Spots) == 0 {
		return false
	}
	target := max(before*(1+step), s.Setback, s.Resolution())
	var found [walks]Plan
	_ = s.run.Each(walks, func(_, i int) { // Solve's caller asks the run whether it was cancelled
		w := newWalker(s.run, s.Map, s.survey.Spots, s.streams+i)
		var start []orb.Point
		// Many sites take too long to arrange afresh.
		if i == 0 || s.count > 20 && i%2 == 0 {
			if start = s.best.Sites; start == nil {
				start = s.partial
			}
		}
		sites, budget := w.fill(start, s.count, target), walkWork*(1+min(s.count/15, 5))
		if s.content {
			w.fit(sites, target, budget)
		} else {
			w.improve(sites, target, budget)
		}
		found[i] = w.best
	})
	s.streams += walks
	best := slices.MaxFunc(found[:], func(a, b Plan) int { return cmp.Compare(a.Clearance, b.Clearance) })
	if best.Clearance > s.best.Clearance {
		s.best = best
	}
	if s.best.Sites != nil && !s.content && (s.best.Clearance > before || s.streams == walks) {
		s.polish(s.best.Sites)
	}
	return s.best.Clearance > before*(1+step/10)
}

// polish climbs from sites that may break the rules a little, and reports a new best plan.
func (s *search) polish(sites []orb.Point) bool {
	w := newWalker(s.run, s.Map, nil, 0)
	w.best = s.best
	better := w.offer(w.Climb(sites, terrain.Fine))
	better = w.offer(w.Settle(sites)) || better
	s.best = w.best
	return better
}

func (s *search) gap() float64 { return s.bound/s.best.Clearance - 1 }

// closeGap proves ever smaller gaps, each half the last, until the run's own is
// reached or the work is spent. The cost of a proof soars as its gap shrinks, so the
// wide ones are cheap insurance.
func (s *search) closeGap() {
	if s.gap() <= s.run.Gap || s.prove(s.run.Gap, quickWork) {
		return
	}
	end := s.spent + proofWork
	for halvings := int(math.Log2(min(s.gap(), 1) / s.run.Gap)); halvings >= 0; halvings-- {
		gap := math.Ldexp(s.run.Gap, halvings)
		s.run.Progress("proof", s.spent/1e6, end/1e6)
		if s.gap() > gap && !s.prove(gap, end-s.spent) {
			break
		}
	}
	s.run.Progress("proof", end/1e6, end/1e6)
}

// prove tries to show that no plan beats the best by the given share.
func (s *search) prove(gap float64, budget int) bool {
	level := func() float64 {
		// Inside the gap by a hair, so that a recheck of the plan cannot reopen it.
		return s.best.Clearance + max(0.99*gap*s.best.Clearance, 4*s.Resolution())
	}
	if !s.refute(level, budget) {
		return false
	}
	s.bound = min(s.bound, level())
	return true
}

// refute tries to show that no plan reaches a level, which may rise with the best
// plan. What the proof cannot rule out is polished, and is often a better plan.
func (s *search) refute(level func() float64, budget int) bool {
	slack, hadPlan := 1.0/8, s.best.Sites != nil
	for end := s.spent + budget; s.spent < end && !s.run.Stopped(); {
		target := level()
		margin := min(target-s.best.Clearance, s.Size()/100)
		if !hadPlan {
			margin = s.Size() / 100
		}
		p := proof{Map: s.Map, run: s.run, level: target, tolerance: max(slack*margin, 2*s.Resolution()), budget: end - s.spent}
		most, witness := p.capacity(s.count)
		s.spent += p.work + polishWork*s.count
		if !hadPlan {
			s.fits = min(s.fits, most)
		}
		switch {
		case most < s.count:
			return true
		case witness == nil:
			return false
		case s.polish(witness) && !hadPlan:
			return false
		case s.best.Clearance < target || s.best.Sites == nil:
			if p.tolerance == 2*s.Resolution() {
				return false
			}
			slack /= 8
		}
	}
	return false
}
