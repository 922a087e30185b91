package choicerules

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/emplace-geo/emplace/stages/internal/cells"
	"github.com/emplace-geo/emplace/stages/internal/solver"
)

const (
	// workLimit ends a search after this many looks at a demand point: about a minute of one core.
	workLimit = 1 << 30
	// boxWork is the cost of a box itself, in such looks.
	boxWork = 200
	// The profit is a difference of sums, so near 0 it is known only to this share of the turnover.
	profitNoise = 1e-12
)

// search is the branch and bound for one strategy.
type search struct {
	*market
	region region
	root   cells.Box
}

func newSearch(m *market, r region) search {
	extent := r.Bound()
	return search{m, r, cells.Box{
		Lo: cells.Point{extent.Min[0], extent.Min[1], m.MinQuality},
		Hi: cells.Point{extent.Max[0], extent.Max[1], m.MaxQuality},
	}}
}

func planAt(p cells.Point) Plan { return Plan{orb.Point{p[xAxis], p[yAxis]}, p[qualityAxis]} }

func (p Plan) point() cells.Point { return cells.Point{p.At[0], p.At[1], p.Quality} }

// prove finds the best plan to within a gap. starts are plans that may be good.
func (s search) prove(run *solver.Run, gap float64, starts []Plan) (cells.Result, error) {
	bounders := make([]bounder, run.Threads)
	slack := profitNoise * s.turnover
	best := cells.None()
	for _, plan := range slices.Concat(starts, s.twins()) {
		if sample := s.sample(plan, best.Value); sample.Value > best.Value && !run.Stopped() {
			best = sample
		}
	}
	return cells.Maximise(run, cells.Search{
		Root: s.root, Axis: s.axis, Starts: []cells.Sample{best}, Gap: gap, Slack: slack,
		Limit: workLimit / (len(s.points) + boxWork), Serial: len(s.points) < boxWork,
		Examine: func(worker int, box cells.Box, enough float64) (float64, cells.Sample) {
			b := &bounders[worker]
			cut := s.enter(b, box)
			if len(b.corners) == 0 {
				return math.Inf(-1), cells.None()
			}
			bound, corner := b.bound()
			if bound <= enough {
				return bound, cells.None()
			}
			if !cut {
				corner = planAt(b.centre).At
			}
			guess, wanted := s.guess(b, corner), enough-2*max(gap*math.Abs(enough), slack)
			if plan, ok := s.winningAll(b, corner); ok {
				if sample := s.sample(plan, wanted); sample.Value > enough {
					return bound, sample
				}
			}
			if b.ceiling(guess) < wanted {
				return bound, cells.None()
			}
			return bound, s.sample(guess, wanted)
		},
	})
}

// enter points a bounder at a box, and reports whether its corners follow the region's outline.
func (s search) enter(b *bounder, box cells.Box) (cut bool) {
	b.market, b.Box, b.centre = s.market, box, box.Centre()
	b.corners, cut = s.region.corners(b.corners[:0], orb.Bound{Min: planAt(box.Lo).At, Max: planAt(box.Hi).At})
	cost, slope := s.QualityCost.at(b.centre[qualityAxis])
	b.cost = line{cost - slope*b.centre[qualityAxis], slope}
	return cut
}

// axis halves a box where that changes pulls most. It gives up on a box that drift would leave.
func (s search) axis(box cells.Box) int {
	const unused = qualityAxis + 1
	place := xAxis
	if box.Width(yAxis) > box.Width(xAxis) {
		place = yAxis
	}
	switch {
	case box.Width(qualityAxis)/box.Hi[qualityAxis]*s.reach > box.Width(place):
		return qualityAxis
	case box.Width(place) == 0:
		return qualityAxis
	case box.Width(place) < s.Drift/4:
		return unused
	}
	return place
}

// guess picks a quality for a place in the box: just enough to win the edge point,
// or an end of the range, since optima tend to lie there, or else the middle.
func (s search) guess(b *bounder, at orb.Point) Plan {
	lo, hi := b.Lo[qualityAxis], b.Hi[qualityAxis]
	if b.edge.point != nil {
		if wins, _ := s.contest(b.edge.point, at); wins > lo && wins*(1+tie) < hi {
			return Plan{at, wins * (1 + tie)}
		}
	}
	switch {
	case lo == s.MinQuality:
		return Plan{at, lo}
	case hi == s.MaxQuality:
		return Plan{at, hi}
	}
	return Plan{at, b.centre[qualityAxis]}
}

// winningAll raises the quality, beyond the box if need be, until a place wins the few points that are
// contested there. Where their circles barely overlap, the best boxes hold no such plan themselves.
func (s search) winningAll(b *bounder, at orb.Point) (Plan, bool) {
	if n := len(b.contested); n < 2 || n > mostMeeting {
		return Plan{}, false
	}
	plan := Plan{at, b.Lo[qualityAxis]}
	for _, p := range b.contested {
		wins, _ := s.contest(p, at)
		plan.Quality = max(plan.Quality, wins*(1+tie))
	}
	return plan, plan.Quality <= s.MaxQuality
}

// sample moves a plan into the region and values it. It returns none unless the
// plan is steady and earns more than wanted.
func (s search) sample(plan Plan, wanted float64) cells.Sample {
	at, ok := s.region.settle(plan.At)
	plan = Plan{at, min(max(plan.Quality, s.MinQuality), s.MaxQuality)}
	if profit := s.profit(plan); ok && profit > wanted && s.steady(plan) {
		return cells.Sample{At: plan.point(), Value: profit}
	}
	return cells.None()
}

// twins are the plans that copy a rival store which we cannot better. Such a plan
// wins all that store's customers on a tie, and no box would hit on it.
func (s search) twins() (plans []Plan) {
	for _, store := range s.Stores {
		if store.Chain != 0 && s.Drift == 0 && solver.Agree(store.Quality*(1+s.Margin), s.MaxQuality, tie) {
			plans = append(plans, Plan{store.At, s.MaxQuality})
		}
	}
	return plans
}

// polish climbs from a sample by compass search.
func (s search) polish(run *solver.Run, best cells.Sample, gap float64) cells.Sample {
	// A smooth optimum that is met to a gap g is missed by about √g.
	const finest, mostMoves = 1e-7, 500
	step := min(math.Sqrt(gap), 1)
	for moves := 0; step > finest && moves < mostMoves && !run.Stopped(); moves++ {
		from := best
		for axis, unit := range [...]float64{s.reach, s.reach, best.At[qualityAxis]} {
			for _, sign := range [...]float64{1, -1} {
				next := best.At
				next[axis] += sign * step * unit
				if sample := s.sample(planAt(next), best.Value); sample.Value > best.Value {
					best = sample
					break
				}
			}
		}
		if best == from {
			step /= 4
		}
	}
	return best
}
