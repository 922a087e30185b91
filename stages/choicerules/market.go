package choicerules

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"gonum.org/v1/gonum/floats"

	"github.com/emplace-geo/emplace/stages/internal/solver"
	"github.com/emplace-geo/emplace/stages/internal/vector"
	"github.com/emplace-geo/emplace/stages/solve"
)

// market is a problem made ready for many evaluations, each of which takes time in
// proportion to the demand points, whatever the number of stores.
//
// It works in weakness, the strongest present pull at a point divided by the new
// store's. Every share is a falling function of that, and defined at distance 0.
type market struct {
	Problem
	points []point
	// choosers has the rest of what is known of the points, in groups.
	choosers    []vector.Choosers
	decay, land curve
	floor2      float64 // the decay's floor, squared
	reach       float64 // the usual distance from a customer to the nearest store
	turnover    float64 // the revenue of the whole market
}

// point is a demand point. Its pulls are shares of the strongest there.
type point struct {
	at             orb.Point
	worth          float64 // income times weight
	weight, offset float64
	// strongest is the unit of the pulls. A store stands in for it if there is none.
	strongest, logStrongest float64
	// grip times the weakness must be at most 1 for one-store customers to be ours.
	// It is 0 if they are ours already.
	grip float64
	// abrupt is the sales to one-store customers in the most possible mix.
	abrupt float64
}

// stretch is how many points are valued in one go.
const stretch = 16 * vector.Abreast

func newMarket(run *solver.Run, p Problem) (*market, error) {
	m := &market{Problem: p, points: make([]point, len(p.Zones)), floor2: p.Decay.Floor * p.Decay.Floor}
	m.choosers = make([]vector.Choosers, (len(p.Zones)+vector.Abreast-1)/vector.Abreast)
	m.decay = newCurve(p.Decay.Form == solve.Exponential, p.Decay.Rate)
	m.land = newCurve(false, p.LocationCost.Exponent)
	if p.LocationCost.Length > 0 {
		m.land = newCurve(true, 1/p.LocationCost.Length)
	}
	stores, chains := p.outlets()
	scratch := make([][]float64, run.Threads)
	nearest := make([]float64, len(p.Zones))
	err := run.Each(len(p.Zones), func(worker, i int) {
		if scratch[worker] == nil {
			scratch[worker] = make([]float64, len(stores)+chains)
		}
		m.points[i], nearest[i] = m.newPoint(i, stores, scratch[worker])
	})
	span := planar.Distance(p.Region.Bound().Min, p.Region.Bound().Max)
	for i := range m.points {
		m.turnover += m.points[i].worth
		m.reach += min(max(nearest[i], p.Decay.Floor), span) / float64(len(nearest))
	}
	return m, err
}

// pulls writes each store's pull at a place as a share of the strongest. It returns
// the logarithm of that one, and the distance to the nearest store.
func (m *market) pulls(pulls []float64, at orb.Point, stores []outlet) (logStrongest, nearest float64) {
	strongest, least, square := math.Inf(-1), math.Inf(1), m.decay.square
	for j := range stores {
		s := planar.DistanceSquared(at, stores[j].At)
		if square { // the usual decay cannot underflow, and needs no logarithm
			pulls[j] = stores[j].Quality / max(s, m.floor2, 1/vast)
		} else {
			pulls[j] = stores[j].logQuality + m.Decay.Log(math.Sqrt(s))
		}
		strongest, least = max(strongest, pulls[j]), min(least, s)
	}
	if square {
		floats.Scale(1/strongest, pulls)
		return math.Log(strongest), math.Sqrt(least)
	}
	floats.AddConst(-strongest, pulls)
	vector.Exp(pulls)
	return strongest, math.Sqrt(least)
}

// newPoint needs scratch space for each store and each chain.
func (m *market) newPoint(i int, stores []outlet, scratch []float64) (p point, nearest float64) {
	d, c, k := m.Zones[i], &m.choosers[i/vector.Abreast], i%vector.Abreast
	p = point{at: d.At, worth: m.Income * d.Weight, weight: d.Weight, offset: d.CostOffset}
	pulls, bestOfChain := scratch[:len(stores)], scratch[len(stores):]
	clear(bestOfChain)
	p.logStrongest, nearest = m.pulls(pulls, d.At, stores)
	var ours, all, rivalChains float64
	for j, pull := range pulls {
		s := &stores[j]
		all += pull
		if s.Chain == 0 {
			ours += pull
		}
		bestOfChain[s.Chain] = max(bestOfChain[s.Chain], pull)
	}
	bestRival := 0.0
	for _, pull := range bestOfChain[1:] {
		rivalChains, bestRival = rivalChains+pull, max(bestRival, pull)
	}
	c.Ours[k], c.All[k], c.Rivals[k] = ours, all, rivalChains
	if len(stores) == 0 {
		p.logStrongest = 0
	} else {
		c.Before[k] = bestOfChain[0] / (bestOfChain[0] + rivalChains)
	}
	if bestOfChain[0]*(1+tie) < bestRival {
		p.grip = bestRival * (1 + m.Margin) / (1 + tie)
	}
	p.strongest = math.Exp(p.logStrongest)
	return p, nearest
}

// assuming returns the market under a strategy.
//
// With mixes in order of falling membership, the fuzzy expectation is the sum of half
// the step down to the next membership times (the greatest plus the least value so far).
// That needs no sorting by value, and splits into a convex and a concave part.
func (m market) assuming(strategy Strategy) *market {
	m.Strategy, m.points, m.choosers = strategy, slices.Clone(m.points), slices.Clone(m.choosers)
	for i, d := range m.Zones {
		p, c, k, mixes := &m.points[i], &m.choosers[i/vector.Abreast], i%vector.Abreast, d.mixes(strategy)
		if k == 0 {
			c.Layers = make([]vector.Layer, 0, len(mixes))
		}
		// Layers beyond a point's own have no step, and so add nothing.
		c.Layers = append(c.Layers, make([]vector.Layer, max(len(mixes)-len(c.Layers), 0))...)
		for l, mix := range mixes {
			layer, step := &c.Layers[l], mix.Membership
			if l+1 < len(mixes) {
				step -= mixes[l+1].Membership
			}
			layer.Deterministic[k], layer.Probabilistic[k], layer.Multi[k], layer.Step[k] = mix.Deterministic, mix.Probabilistic, mix.Multi, step/2
		}
		p.abrupt = p.worth * mixes[0].Deterministic
		if p.worth == 0 || !slices.ContainsFunc(mixes, func(mix Mix) bool { return mix.Deterministic > 0 }) {
			p.grip = 0
		}
		c.Grip[k] = p.grip
	}
	return &m
}

// weakness is that of a store of quality 1 at the squared distance s, without the floor.
func (m *market) weakness(p *point, s float64) float64 {
	if m.decay.square {
		return p.strongest * s
	}
	return m.decay.shifted(s, p.logStrongest)
}

// remoteness is what stands beside the cost offset in a point's location cost.
func (m *market) remoteness(s float64) float64 {
	switch {
	case m.land.square:
		return s
	case m.land.exponential:
		return m.land.shifted(s, 0) - 1
	}
	return m.land.shifted(s, 0)
}

// stretchAt returns the points from one on that are valued together, and their groups.
func (m *market) stretchAt(first int) ([]point, []vector.Choosers) {
	return m.points[first:min(first+stretch, len(m.points))],
		m.choosers[first/vector.Abreast : min((first+stretch)/vector.Abreast, len(m.choosers))]
}

func (m *market) profit(plan Plan) float64 {
	sum, free, inverse := 0.0, m.LocationCost.free(), 1/plan.Quality
	var shares, again [stretch]float64
	for first := 0; first < len(m.points); first += stretch {
		points, groups := m.stretchAt(first)
		for k := range points {
			p := &points[k]
			s := planar.DistanceSquared(p.at, plan.At)
			weakness := m.weakness(p, max(s, m.floor2)) * inverse
			shares[k], again[k] = weakness, weakness
			if !free {
				sum -= p.weight / (m.remoteness(s) + p.offset)
			}
		}
		// A chord of no length is the share itself.
		vector.Chords(shares[:], again[:], groups)
		for k := range points {
			sum += points[k].worth * shares[k]
		}
	}
	cost, _ := m.QualityCost.at(plan.Quality)
	return sum - cost - m.RunningCost
}

// contest returns the least quality that wins a point's one-store customers from a
// place, however the place drifts, and the greatest that surely does not.
func (m *market) contest(p *point, at orb.Point) (wins, loses float64) {
	d := planar.Distance(p.at, at)
	near, far := max(d-m.Drift, m.Decay.Floor), max(d+m.Drift, m.Decay.Floor)
	return p.grip * m.weakness(p, far*far) * (1 + tie/2), p.grip * m.weakness(p, near*near) * (1 - tie/2)
}

// steady reports that neither drift nor rounding can win or lose a point.
func (m *market) steady(plan Plan) bool {
	for i := range m.points {
		if p := &m.points[i]; p.grip > 0 {
			if wins, loses := m.contest(p, plan.At); plan.Quality > loses && plan.Quality < wins {
				return false
			}
		}
	}
	return true
}
