package sizing

import (
	"math"
	"slices"
)

type state int8

const (
	free state = iota
	open
	closed
)

// node is the set of plans that agree with its decided sites.
type node struct {
	state []state
	bound float64
	// levels and anchor, the total pull at each zone's knee, are warm starts.
	// Without an anchor the node is bounded by the continuous relaxation.
	levels, anchor []float64
	// floor is the level below which a site, if it is open, is of no interest. It goes with the anchor.
	floor []float64
	split split
}

func (n *node) child(site int, decision state) *node {
	child := &node{
		state: slices.Clone(n.state), bound: n.bound,
		levels: slices.Clone(n.levels), anchor: slices.Clone(n.anchor), floor: slices.Clone(n.floor),
	}
	child.state[site] = decision
	return child
}

// round is what the exploration of one node is told, and what it finds.
type round struct {
	caps    []float64
	pace    pace
	history *history
	// seek asks for a plan even if the node is split.
	seek bool
	// profit is the best known, and nothing at or below cutoff is of interest.
	profit, cutoff float64

	children []*node
	plan     Plan
	// dismissed bounds the plans that are in no child.
	dismissed float64
}

// fix decides each free site whose other choice costs more than the bound can
// spare. value is what a site adds to the bound if it is open.
func (n *node) fix(r *round, bound float64, value []float64) {
	for i, state := range n.state {
		if other := bound - math.Abs(value[i]); state == free && other <= r.cutoff {
			r.dismissed = max(r.dismissed, other)
			if n.state[i] = closed; value[i] > 0 {
				n.state[i] = open
			}
		}
	}
}

// explore bounds a node, and either settles it or splits it in two.
func (w *worker) explore(n *node, r *round) {
	site := -1
	switch {
	case !slices.Contains(n.state, free):
	case n.anchor != nil:
		w.tighten(n, r)
		site = w.mostTelling(n, r.history)
	default:
		bound := w.relax(n, r)
		for i, limit := range w.limit {
			// The relaxation's unit cost holds the fixed cost, so this is the value of opening.
			w.slope[i] = max(limit*w.slope[i], -w.Sites[i].Fixed)
		}
		n.fix(r, bound, w.slope)
		site = n.bestFree(func(i int) float64 {
			part := n.levels[i] / r.caps[i]
			return w.Sites[i].Fixed * min(part, 1-part)
		})
	}
	switch {
	case n.bound <= r.cutoff:
	case site < 0:
		r.plan = w.finish(n, r.caps)
	case n.anchor == nil:
		r.children = n.children(site, falls{})
		return
	default:
		r.children = n.children(site, w.foresee(site, n.levels[site]))
		if r.seek {
			r.plan = w.rounded(n, r)
		}
		return
	}
	r.dismissed = max(r.dismissed, n.bound)
}

// relax bounds a node by spreading each free site's fixed cost over its cap.
func (w *worker) relax(n *node, r *round) float64 {
	// A node that must be split anyway needs no exact bound.
	const slackShare = 0.05
	paid := 0.0
	for i, site := range w.Sites {
		w.unit[i], w.limit[i] = site.Unit, r.caps[i]
		switch n.state[i] {
		case free:
			w.unit[i] += site.Fixed / r.caps[i]
		case open:
			paid += site.Fixed
		case closed:
			w.limit[i] = 0
		}
	}
	copy(w.level, n.levels)
	bound := w.settle(func(bound, regret float64) bool {
		above := bound - paid - r.cutoff
		return above <= 0 || regret <= min(slackShare*above, roughly*bound)
	}) - paid
	copy(n.levels, w.level)
	n.bound = min(n.bound, bound)
	return bound
}

// finish solves a node with no free site.
func (w *worker) finish(n *node, caps []float64) Plan {
	copy(w.level, n.levels)
	plan, bound := w.size(caps, func(i int) bool { return n.state[i] == open })
	for i, state := range n.state {
		if state == open {
			bound -= w.Sites[i].Fixed
		}
	}
	n.bound = min(n.bound, bound)
	return plan
}

// bestFree is the first free site of the highest score, or -1.
func (n *node) bestFree(score func(site int) float64) int {
	best, most := -1, 0.0
	for i, state := range n.state {
		if state != free {
			continue
		}
		if s := score(i); best < 0 || s > most {
			best, most = i, s
		}
	}
	return best
}
