package sizing

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/emplace-geo/emplace/stages/internal/knee"
)

// tangents is the scratch space of the bound of package knee. Unlike the continuous
// relaxation, that charges each store its whole fixed cost and counts its own
// diminishing returns. A zone's base is the pull that is certain at a node.
type tangents struct {
	*knee.Curves
	// By site: the certain level, the best level above that, its profit, and how often the site was in.
	floor, extra, value, presence []float64

	active []int
}

// pace is the number of subgradient steps, their first factor, and after how many idle steps that halves.
type pace struct {
	steps    int
	factor   float64
	patience int
}

// A node starts from its parent's knees, and needs few steps.
var rootPace, nodePace = pace{300, 1, 8}, pace{12, 0.6, 2}

const (
	// memory is the weight of the past in a site's presence.
	memory = 0.85
	// A site's value may be overstated by siteSlack of the node's gap, or by lossSlack of the site's loss.
	siteSlack, lossSlack = 0.002, 0.2
)

// tighten lowers the node's bound, fixes what sites it can, and leaves the best knees in the node.
func (w *worker) tighten(n *node, r *round) {
	t := &w.tangent
	certain := w.fold(n, r.caps)
	t.Start(n.anchor)
	least, factor, idle := math.Inf(1), r.pace.factor, 0
	for step := range r.pace.steps {
		bound := certain + w.separate(n, r.caps, siteSlack*(n.bound-r.cutoff))
		for _, i := range t.active {
			in := 0.0
			if t.value[i] > 0 {
				in = 1
			}
			t.presence[i] += (in - t.presence[i]) * max(1-memory, 1/float64(step+1))
		}
		if bound < least {
			least, idle = bound, 0
			t.Anchor(n.anchor)
		} else if idle++; idle == r.pace.patience {
			factor, idle = factor/2, 0
		}
		if n.bound = min(n.bound, bound); n.bound <= r.cutoff || w.run.Stopped() {
			break
		}
		n.fix(r, bound, t.value)
		t.active = slices.DeleteFunc(t.active, func(i int) bool { return n.state[i] == closed })
		if step == r.pace.steps-1 {
			w.raiseFloors(n, r, bound)
		}
		t.Descend(factor * (bound - r.profit))
	}
	floats.AddTo(n.levels, t.floor, t.extra)
}

// raiseFloors rules out the levels at which a site earns so much less than its value
// that the bound falls to the cutoff. The children fold the floors into their base,
// which tightens their bound.
func (w *worker) raiseFloors(n *node, r *round, bound float64) {
	// Earnings are concave, so the level sought lies a little below where their chord puts it.
	const belowChord = 0.8
	t := &w.tangent
	for _, i := range t.active {
		site, counted := &w.Sites[i], t.value[i]
		if n.state[i] == free {
			counted = max(counted, 0)
		}
		needed, best := r.cutoff-(bound-counted)+site.Fixed, t.value[i]+site.Fixed
		if needed <= 0 || needed >= best || n.state[i] == free && t.presence[i] == 0 {
			continue
		}
		at := belowChord * t.extra[i] * needed / best
		growth := t.Growth(site.Pull, at)
		w.spend(1)
		if growth.Slope > site.Unit {
			// Any tangent lies above the earnings, and so reaches what is needed no later.
			extra := at + (needed-growth.Gain+site.Unit*at)/(growth.Slope-site.Unit)
			n.floor[i] = max(n.floor[i], min(t.floor[i]+extra, r.caps[i]))
			r.dismissed = max(r.dismissed, r.cutoff)
		}
	}
}

// fold moves the pull that open sites are sure to have into the base, and returns
// the profit of that much. Stores are substitutes, so none is ever smaller than it
// would be beside all the others at their caps.
func (w *worker) fold(n *node, caps []float64) (profit float64) {
	t := &w.tangent
	t.allocate(len(w.total), len(w.Sites))
	copy(w.total, w.Others)
	for i, state := range n.state {
		if state != closed {
			floats.AddScaled(w.total, caps[i], w.Sites[i].Pull)
			w.spend(1)
		}
	}
	copy(t.Base, w.Others)
	t.active = t.active[:0]
	for i, site := range w.Sites {
		t.floor[i], t.presence[i] = 0, 0
		if n.state[i] == open {
			if n.floor[i] < caps[i] {
				w.without(site.Pull, caps[i])
				level, _ := w.climb(i, w.spare, caps[i], roughly)
				n.floor[i] = max(n.floor[i], level)
			}
			t.floor[i] = n.floor[i]
			floats.AddScaled(t.Base, t.floor[i], site.Pull)
			profit -= site.Unit * t.floor[i]
		}
		t.extra[i] = min(max(n.levels[i]-t.floor[i], 0), caps[i]-t.floor[i])
		switch {
		case n.state[i] == closed:
		case t.floor[i] == caps[i]:
			profit -= site.Fixed
		default:
			t.active = append(t.active, i)
		}
	}
	for j, base := range t.Base {
		t.Worth[j] = w.stake[j] / base
		profit += w.Weight[j] - t.Worth[j]
	}
	return profit
}

// without writes to spare the total less one store, rounded up so that it is never too small.
func (w *worker) without(pull []float64, level float64) {
	const roundUp = 1 + 1e-13
	spare, total, others := w.spare[:len(pull)], w.total[:len(pull)], w.Others[:len(pull)]
	for j, a := range pull {
		// This is far quicker than max, which minds NaN.
		if spare[j] = total[j]*roundUp - a*level; spare[j] < others[j] {
			spare[j] = others[j]
		}
	}
	w.spend(1)
}

func (t *tangents) allocate(zones, sites int) {
	if t.Curves != nil {
		return
	}
	t.Curves = knee.New(zones)
	for _, bySite := range []*[]float64{&t.floor, &t.extra, &t.value, &t.presence} {
		*bySite = make([]float64, sites)
	}
}

// separate returns the bound at the present intercepts, and sets its subgradient.
func (w *worker) separate(n *node, caps []float64, allowed float64) (bound float64) {
	t := &w.tangent
	bound = t.Straighten()
	w.spend(8)
	for _, i := range t.active {
		site := &w.Sites[i]
		t.value[i] = w.alone(i, caps[i]-t.floor[i], allowed, n.state[i] == free) - site.Fixed
		if t.value[i] <= 0 && n.state[i] == free {
			continue
		}
		bound += t.value[i]
		t.Take(site.Pull, t.extra[i], 1)
		w.spend(1)
	}
	return bound
}

// alone bounds what one site earns on the straightened curves, at up to room more
// level. It overstates that by little more than allowed, unless the site is optional and loses money.
func (w *worker) alone(site int, room, allowed float64, optional bool) float64 {
	t, unit := &w.tangent, w.Sites[site].Unit
	const tries = 12
	lo, hi, level := 0.0, room, t.extra[site]
	for try := 1; ; try++ {
		growth := t.Growth(w.Sites[site].Pull, level)
		value, slope := growth.Gain-unit*level, growth.Slope-unit
		w.spend(1)
		if slope > 0 {
			lo = level
		} else {
			hi = level
		}
		// The curve lies below its tangent here, so adding the slack makes a bound.
		slack := math.Abs(slope) * (hi - lo)
		if try == tries || slack <= allowed || optional && slack <= lossSlack*(w.Sites[site].Fixed-value) {
			t.extra[site] = level
			return value + slack
		}
		switch next := level + slope/(2*growth.Bend); {
		case next >= room && hi == room && try == 1:
			level = room
		case next <= 0 && lo == 0 && try == 1:
			level = 0
		case next > lo && next < hi:
			level = next
		default:
			level = (lo + hi) / 2
		}
	}
}
