package sizing

import "math"

// falls holds, for opening a site and for closing it, by how much that lowers a bound.
type falls [2]float64

// split is the decision that made a node.
type split struct {
	site, side int
	// from is the parent's bound, and foreseen the fall that the curvature promised, or 0 if none was asked.
	from, foreseen float64
}

// tally adds up the falls that branching gave and those that were foreseen.
type tally struct{ seen, foreseen, count float64 }

func (t *tally) add(seen, foreseen float64) {
	t.seen, t.foreseen, t.count = t.seen+seen, t.foreseen+foreseen, t.count+1
}

// history learns how far each site's foreseen falls come true. It changes only
// between batches, so that the tree is the same on any number of threads.
type history struct {
	bySite [][2]tally
	all    [2]tally
}

// learn takes in a node that has been bounded.
func (h *history) learn(n *node) {
	if s := n.split; s.foreseen > 0 {
		h.bySite[s.site][s.side].add(s.from-n.bound, s.foreseen)
		h.all[s.side].add(s.from-n.bound, s.foreseen)
	}
}

// expect corrects a foreseen fall by the site's own record, to which it adds one mean branching.
func (h *history) expect(site, side int, foreseen float64) float64 {
	own, all := h.bySite[site][side], h.all[side]
	if all.seen == 0 {
		return foreseen
	}
	return foreseen * (own.seen + all.seen/all.count) / (own.foreseen + all.foreseen/all.count)
}

// foresee guesses the falls from the curvature of revenue along the site's pull, and
// from how far each decision moves its presence in the tangent bound.
func (w *worker) foresee(site int, level float64) falls {
	t, curvature := &w.tangent, 0.0
	in := t.presence[site]
	if in == 0 || in == 1 {
		return falls{}
	}
	for j, a := range w.Sites[site].Pull {
		pull := a * level
		if pull > t.Knee[j] {
			pull = t.Knee[j]
		}
		curvature += t.Price[j] * pull * pull / (t.Base[j] + t.Knee[j])
	}
	w.spend(2)
	return falls{curvature * (1 - in) * (1 - in), curvature * in * in}
}

// mostTelling is the free site whose two branches are expected to lower the tangent bound
// most, or -1. Trees are smallest where closing counts twice as much as opening.
func (w *worker) mostTelling(n *node, h *history) int {
	return n.bestFree(func(i int) float64 {
		f := w.foresee(i, n.levels[i])
		return math.Sqrt(h.expect(i, 0, f[0])) * h.expect(i, 1, f[1])
	})
}

// children opens a site in one new node, and closes it in another.
func (n *node) children(site int, foreseen falls) []*node {
	children := []*node{n.child(site, open), n.child(site, closed)}
	for side, child := range children {
		child.split = split{site, side, n.bound, foreseen[side]}
	}
	return children
}
