package sizing

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/emplace-geo/emplace/stages/internal/frontier"
	"github.com/emplace-geo/emplace/stages/internal/solver"
)

const (
	// batch is how many nodes are explored side by side. It is the same on any number of threads.
	batch = 16
	// seekers is how many nodes of a batch are rounded to a plan. Their neighbours would give much the same.
	seekers = 4
	// manyFree is the number of undecided sites from which the tangent bound repays its cost.
	manyFree = 20
	// maxStored limits the numbers that open nodes hold, to 400 MB.
	maxStored = 50_000_000
)

// Solver solves one market again and again. Others and the sites' costs may change between calls.
type Solver struct {
	run     *solver.Run
	market  *Market
	workers []*worker
	caps    []float64
	history history
	queue   frontier.Queue[*node]
}

// New returns a solver. It is not safe for concurrent use.
func New(run *solver.Run, market *Market) *Solver {
	first := newWorker(run, market, make([]float64, len(market.Weight)))
	return &Solver{run: run, market: market, workers: []*worker{first}, caps: make([]float64, len(market.Sites))}
}

// Goal says how far a search must go.
type Goal struct {
	// Gap is the share of the best profit by which a plan must be able to beat it.
	Gap float64
	// Tie, if above 0, replaces Gap: among all plans within this amount of the
	// best profit, the one with most revenue is the answer.
	Tie float64
	// Work limits the visits of a site to a zone.
	Work int
	// Start, if set, holds levels near the answer.
	Start []float64
	// Parallel lets the search use the run's threads.
	Parallel bool
}

// Answer is a plan and what is proved about it.
type Answer struct {
	Plan
	// Bound is at least the profit of every plan.
	Bound float64
	// Complete says that the goal was met.
	Complete    bool
	Nodes, Work int
}

// Solve searches by branch and bound, best bound first.
func (s *Solver) Solve(goal Goal) Answer {
	w := s.prepare()
	root := s.root(goal)
	found := finds{Goal: goal, best: Plan{Levels: make([]float64, len(s.caps))}}
	if slices.Contains(root.state, free) {
		s.begin(root, &found)
	}
	s.queue.Clear()
	s.queue.Push(root.bound, root)
	answer := Answer{}
	for s.queue.Top() > found.cutoff() {
		stored := s.queue.Len() * (2*len(root.levels) + len(root.anchor) + len(root.floor))
		if answer.Nodes > 0 && (s.work() > goal.Work || stored > maxStored || s.run.Stopped()) {
			break
		}
		answer.Nodes += s.advance(&found, answer.Nodes == 0)
	}
	answer.Complete = s.queue.Top() <= found.cutoff() && !s.run.Stopped()
	answer.Bound = min(max(found.dismissed, s.queue.Top(), found.best.Profit), w.demand)
	answer.Plan, answer.Work = found.choice(), s.work()
	return answer
}

// prepare takes in changes to the market, and returns the first worker.
func (s *Solver) prepare() *worker {
	for _, w := range s.workers {
		w.work = 0
	}
	w := s.workers[0]
	floats.MulTo(w.stake, s.market.Weight, s.market.Others)
	return w
}

func (s *Solver) work() (work int) {
	for _, w := range s.workers {
		work += w.work
	}
	return work
}

// root cuts the caps and closes the hopeless sites. Other stores only lower what a
// site earns, so it never wants more level, or makes more profit, than it would alone.
func (s *Solver) root(goal Goal) *node {
	// settled is far finer than margin, because the climb converges quadratically.
	const settled, margin = 1e-9, 1 + 1e-6
	w := s.workers[0]
	root := &node{state: make([]state, len(s.caps)), bound: math.Inf(1), levels: make([]float64, len(s.caps))}
	copy(root.levels, goal.Start)
	for i, site := range s.market.Sites {
		// A store at its best level spends at most a quarter of all demand.
		s.caps[i] = min(site.Cap, w.demand/(4*site.Unit))
		if site.Fixed == 0 {
			root.state[i] = open
			continue
		}
		if s.run.Stopped() && s.caps[i] > 0 {
			continue
		}
		level, profit := w.climb(i, s.market.Others, s.caps[i], settled)
		if s.caps[i] = min(s.caps[i], level*margin); level == 0 || profit-site.Fixed <= -goal.Tie {
			s.caps[i], root.state[i] = 0, closed
		}
	}
	return root
}

// begin finds a first plan, and chooses the bound.
func (s *Solver) begin(root *node, found *finds) {
	w, undecided := s.workers[0], 0
	for _, state := range root.state {
		if state == free {
			undecided++
		}
	}
	if found.Start != nil {
		copy(w.level, found.Start)
		plan, _ := w.size(s.caps, func(i int) bool { return root.state[i] == open || w.level[i] > 0 })
		found.add(plan)
		if undecided < manyFree {
			return
		}
	}
	w.relax(root, &round{caps: s.caps, cutoff: found.cutoff()})
	if undecided >= manyFree {
		root.anchor, root.floor = slices.Clone(w.total), make([]float64, len(s.caps))
		s.history = history{bySite: make([][2]tally, len(s.caps))}
	}
	found.add(w.improve(s.caps))
}

// advance explores the most promising nodes, and returns their number.
func (s *Solver) advance(found *finds, isRoot bool) int {
	var nodes []*node
	for s.queue.Top() > found.cutoff() && len(nodes) < batch && (found.Parallel || nodes == nil) {
		nodes = append(nodes, s.queue.Pop())
	}
	pace := nodePace
	if isRoot {
		pace = rootPace
	}
	rounds := make([]round, len(nodes))
	for k, n := range nodes {
		// A node that a cancelled run leaves unexplored is its own child.
		rounds[k] = round{
			caps: s.caps, pace: pace, history: &s.history, seek: k < seekers,
			profit: found.best.Profit, cutoff: found.cutoff(), plan: noPlan(), children: []*node{n},
		}
	}
	explore := func(worker, k int) {
		rounds[k].children = nil
		s.workers[worker].explore(nodes[k], &rounds[k])
	}
	if len(nodes) == 1 {
		explore(0, 0)
	} else {
		for len(s.workers) < s.run.Threads {
			s.workers = append(s.workers, newWorker(s.run, s.market, s.workers[0].stake))
		}
		_ = s.run.Each(len(nodes), explore) // Solve sees a cancelled run as stopped
	}
	for k, r := range rounds {
		s.history.learn(nodes[k])
		if w := s.workers[0]; r.plan.Profit > found.best.Profit && len(r.children) > 0 {
			copy(w.level, r.plan.Levels)
			r.plan = w.improve(s.caps)
		}
		found.add(r.plan)
		found.dismissed = max(found.dismissed, r.dismissed)
		for _, child := range r.children {
			s.queue.Push(child.bound, child)
		}
	}
	return len(nodes)
}

// finds is what a search has found so far.
type finds struct {
	Goal
	best Plan
	// close holds the other plans that came within Tie of the best at the time.
	close []Plan
	// dismissed bounds the plans that were set aside.
	dismissed float64
}

func (f *finds) cutoff() float64 {
	if f.Tie > 0 {
		return f.best.Profit - f.Tie
	}
	return f.best.Profit * (1 + f.Gap)
}

func (f *finds) add(plan Plan) {
	if plan.Profit > f.best.Profit {
		plan, f.best = f.best, plan
	}
	if f.Tie > 0 && plan.Profit > f.cutoff() {
		f.close = append(f.close, plan)
	}
}

func (f *finds) choice() Plan {
	choice := f.best
	for _, plan := range f.close {
		if plan.Profit > f.cutoff() && plan.Revenue > choice.Revenue {
			choice = plan
		}
	}
	return choice
}

// Size returns the best levels for the sites at which start is above 0.
func (s *Solver) Size(start []float64) Plan {
	w := s.prepare()
	copy(w.level, start)
	for i, site := range s.market.Sites {
		s.caps[i] = min(site.Cap, w.demand/(4*site.Unit))
	}
	return w.resize(s.caps)
}
