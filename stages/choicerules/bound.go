package choicerules

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/emplace-geo/emplace/stages/internal/vector"
)

// bounder bounds the profit over one box at a time.
type bounder struct {
	*market
	frame
	// The edge and the rim are the points that matter most among those whose
	// capture circle, or whose circle of the distance floor, passes through the box.
	edge, rim crossing
	// contested has the points whose capture circles pass through the box, up to one more than meet in a place.
	contested []*point
	roof      roof
	// Scratch space for a stretch of points.
	spans               [stretch]span
	most, least, slopes [stretch]float64
}

// mostMeeting is how many capture circles meet in one plan, short of a coincidence: one for each axis.
const mostMeeting = 3

// crossing is a point that has a circle through the box, along which the profit has a step or a ridge.
type crossing struct {
	*point
	index int
	span  span
	// slope is how fast the roof of its sales falls with the weakness.
	slope float64
	stake float64
}

// span is where a box lies, seen from a demand point.
type span struct {
	dx, dy float64 // to the centre
	s0, s1 float64 // the least and the greatest squared distance
	t0, t1 float64 // the least and the greatest weakness
}

// reach returns the least and the greatest squared distance from an interval, whose centre is
// some way off. Abs spares both a branch that cannot be predicted and the slower max.
func reach(off, half float64) (near, far float64) {
	near, far = math.Abs(off)-half, math.Abs(off)+half
	near = (near + math.Abs(near)) / 2
	return near * near, far * far
}

// measure fills in a span for each point.
func (b *bounder) measure(spans []span, points []point) {
	half := func(axis int) float64 { return max(b.Hi[axis]-b.centre[axis], b.centre[axis]-b.Lo[axis]) }
	halfX, halfY, perBest, perWorst := half(xAxis), half(yAxis), 1/b.Hi[qualityAxis], 1/b.Lo[qualityAxis]
	spans = spans[:len(points)]
	for k := range points {
		v := &spans[k]
		v.dx, v.dy = b.centre[xAxis]-points[k].at[0], b.centre[yAxis]-points[k].at[1]
		nearX, farX := reach(v.dx, halfX)
		nearY, farY := reach(v.dy, halfY)
		v.s0, v.s1 = nearX+nearY, farX+farY
	}
	m := b.market
	for k := range points {
		p, v := &points[k], &spans[k]
		near, far := v.s0, v.s1
		if near < m.floor2 {
			near, far = m.floor2, max(far, m.floor2)
		}
		v.t0, v.t1 = m.weakness(p, near)*perBest, m.weakness(p, far)*perWorst
	}
}

// bound returns a value that the profit in the box does not exceed, and the most promising corner.
//
// It is the least of a first-order bound, which takes every term at its best, and
// the top of a roof, whose error shrinks with the square of the box. Optima tend
// to lie on a capture circle or on a rim, where a plain roof is only of first
// order; a Lagrange multiplier for the chief such circle restores the second.
func (b *bounder) bound() (float64, orb.Point) {
	var r roof
	cheapest, _ := b.QualityCost.at(b.Lo[qualityAxis])
	simple, free := -cheapest, b.LocationCost.free()
	b.edge, b.rim, b.contested = crossing{stake: -1}, crossing{}, b.contested[:0]
	for first := 0; first < len(b.points); first += stretch {
		points, groups := b.stretchAt(first)
		b.measure(b.spans[:], points)
		for k := range points {
			b.most[k], b.least[k] = b.spans[k].t0, b.spans[k].t1
		}
		vector.Chords(b.most[:], b.least[:], groups)
		sales, most := b.sales(points, b.spans[:], b.most[:], b.least[:])
		r, simple = r.plus(sales, 1), simple+most
		b.findCrossings(first, points)
		if !free {
			land, least := b.rents(points)
			r.gain, simple = r.gain.plus(land, 1), simple-least
		}
	}
	b.roof = r
	top, corner := b.top(r)
	if b.edge.point != nil {
		top = min(top, b.eitherSideOfEdge(r))
	}
	if b.rim.point != nil {
		top = min(top, b.alongRim(r))
	}
	return min(simple, top) - b.RunningCost, corner
}

// ceiling is at least the profit of a plan in the box that was bounded last.
func (b *bounder) ceiling(plan Plan) float64 {
	dx, dy := plan.At[0]-b.centre[xAxis], plan.At[1]-b.centre[yAxis]
	return b.roof.gain.at(dx, dy) - b.roof.loss.at(dx, dy)/plan.Quality - b.cost.at(plan.Quality) - b.RunningCost
}

// sales returns a roof of the sales at some points and their greatest value, from the ends
// of the chords over their shares. It leaves in slopes how fast each roof falls with the weakness.
func (b *bounder) sales(points []point, spans []span, at0, at1 []float64) (_ roof, greatest float64) {
	spans, at0, at1 = spans[:len(points)], at0[:len(points)], at1[:len(points)]
	weakest, slopes, level := vast/2/b.Hi[qualityAxis], b.slopes[:len(points)], 0.0
	for k := range points {
		v, most, least, slope := &spans[k], points[k].worth*at0[k], points[k].worth*at1[k], 0.0
		if v.t1 < weakest && most-least > flat*most {
			slope = (most - least) / (v.t1 - v.t0)
		}
		slopes[k], level, greatest = slope, level+(most+slope*v.t0), greatest+most
	}
	var loss bowl
	for k, slope := range slopes {
		if v := &spans[k]; slope > 0 {
			under := line{slope: points[k].strongest}
			if !b.decay.square || v.s1 <= b.floor2 {
				under = b.weaknessLine(&points[k], v)
			}
			loss = loss.with(under, slope, v.dx, v.dy)
		}
	}
	return roof{bowl{level: level}, loss}, greatest
}

// flat is the relative fall of a chord below which its slope is mostly rounding, and is left out.
const flat = 1e-13

// findCrossings lets the points of a stretch take the place of the edge and the rim.
func (b *bounder) findCrossings(first int, points []point) {
	for k := range points {
		p, v := &points[k], &b.spans[k]
		if v.t0*p.grip <= 1 && v.t1*p.grip > 1 {
			if p.abrupt > b.edge.stake {
				b.edge = crossing{p, first + k, *v, b.slopes[k], p.abrupt}
			}
			if len(b.contested) <= mostMeeting {
				b.contested = append(b.contested, p)
			}
		}
		if v.s0 < b.floor2 && v.s1 > b.floor2 && b.slopes[k]*v.t0 > b.rim.stake {
			b.rim = crossing{p, first + k, *v, b.slopes[k], b.slopes[k] * v.t0}
		}
	}
}

// edgeSales is a roof of the sales at the edge point, with its one-store customers won or lost.
func (b *bounder) edgeSales(won float64) roof {
	i, v := b.edge.index, b.edge.span
	at0, at1 := b.choosers[i/vector.Abreast].Chord(i%vector.Abreast, v.t0, v.t1, won)
	r, _ := b.sales(b.points[i:i+1], []span{v}, []float64{at0}, []float64{at1})
	return r
}

// weaknessLine lies under the weakness at quality 1.
func (b *bounder) weaknessLine(p *point, v *span) line {
	switch {
	case v.s1 <= b.floor2:
		return line{base: b.weakness(p, b.floor2)}
	case b.decay.square:
		return line{slope: p.strongest}
	}
	return b.decay.under(v.s0, v.s1, func(s float64) float64 { return b.weakness(p, s) })
}

// rents returns a bowl that lies over minus the location cost of a stretch, and the least cost.
func (b *bounder) rents(points []point) (gain bowl, least float64) {
	m, spans := b.market, b.spans[:len(points)]
	for k := range points {
		p, v := &points[k], &spans[k]
		farthest, remoteness := m.remoteness(v.s1), line{slope: 1}
		if farthest >= vast {
			continue
		} else if !m.land.square {
			remoteness = m.land.over(v.s0, v.s1, m.remoteness)
		}
		// The cost is convex in the remoteness, so it lies over its tangent.
		touch := math.Abs(remoteness.at((v.s0 + v.s1) / 2))
		inverse := 1 / (touch + p.offset)
		cost := p.weight * inverse
		remoteness.base -= 2*touch + p.offset
		gain, least = gain.with(remoteness, cost*inverse, v.dx, v.dy), least+p.weight/(farthest+p.offset)
	}
	return gain, least
}

// eitherSideOfEdge bounds the two cases apart: the edge point is lost, or it is
// won, and then any multiple of 1 - grip × weakness, which is not negative, may be added.
func (b *bounder) eitherSideOfEdge(r roof) float64 {
	p, v := b.edge.point, &b.edge.span
	if v.t1*b.Hi[qualityAxis] >= vast/2 {
		return math.Inf(1)
	}
	ifLost, _ := b.top(r.plus(b.edgeSales(1), -1).plus(b.edgeSales(0), 1))
	room := roof{bowl{level: 1}, bowl{}.with(b.weaknessLine(p, v), p.grip, v.dx, v.dy)}
	return max(ifLost, b.lowest(r, room, math.Inf(1)))
}

// alongRim blends the two lines that lie under the rim point's weakness: the curve's and the floor's.
func (b *bounder) alongRim(r roof) float64 {
	p, v, slope := b.rim.point, &b.rim.span, b.rim.slope
	lever := roof{loss: bowl{level: slope * b.weakness(p, b.floor2)}.with(b.weaknessLine(p, v), -slope, v.dx, v.dy)}
	return b.lowest(r, lever, 1)
}
