package weber

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/emplace-geo/emplace/stages/internal/solver"
	"github.com/emplace-geo/emplace/stages/internal/trajectory"
)

const (
	// maxIterations suits Weiszfeld's iteration; Newton's needs about five.
	maxIterations = 2000
	// settled is the relative gap at which a gradient is mostly rounding error.
	settled = 1e-13
)

// demand is the points that have weight.
type demand struct {
	points  []orb.Point
	weights []float64
	total   float64
}

func newDemand(p Problem) demand {
	var d demand
	for i, weight := range p.Weights {
		if weight > 0 {
			d.points, d.weights, d.total = append(d.points, p.Points[i]), append(d.weights, weight), d.total+weight
		}
	}
	return d
}

// view is what one pass over the demand tells about a site.
type view struct {
	at   orb.Point
	cost float64
	// gradient is the shortest subgradient: demand on the site itself cancels that much of the others' pull.
	gradient  orb.Point
	curvature trajectory.Hessian
	// stiffness is the sum of weight / distance, the denominator of Weiszfeld's step.
	stiffness float64
	nearest   orb.Point
	farthest  float64
	onDemand  bool
}

func (d demand) look(at orb.Point) view {
	v, here, least := view{at: at}, 0.0, math.Inf(1)
	for i, point := range d.points {
		away, distance := trajectory.Away(point, at)
		if distance < least {
			least, v.nearest = distance, point
		}
		weight := d.weights[i]
		if distance == 0 {
			here += weight
			continue
		}
		v.cost += weight * distance
		v.gradient = trajectory.Move(v.gradient, away, weight)
		v.stiffness += weight / distance
		v.curvature.AddCone(away, 0, weight/distance)
		v.farthest = max(v.farthest, distance)
	}
	if v.onDemand = here > 0; v.onDemand {
		v.gradient = trajectory.Move(orb.Point{}, v.gradient, max(0, 1-here/v.slope()))
	}
	return v
}

func (v view) slope() float64 { return math.Hypot(v.gradient[0], v.gradient[1]) }

// bound holds because the cost lies above its tangent plane, and the optimum is
// in the hull of the demand, so no farther away than the farthest point.
func (v view) bound() float64 {
	// What is left of a difference that all but cancels is too coarse to be a proof.
	const cancelled = 1e-3
	if bound := v.cost - v.slope()*v.farthest; bound > cancelled*v.cost {
		return bound
	}
	return 0
}

// beats lets the slope decide between costs that differ only by rounding, as they do near the optimum.
func (v view) beats(other view) bool {
	if solver.Agree(v.cost, other.cost, settled) {
		return v.slope() < other.slope()
	}
	return v.cost < other.cost
}

// descent is a way down to the optimum.
type descent struct {
	path  []orb.Point
	end   view
	bound float64
}

// descend steps until the bound meets the cost or no step helps.
func (d demand) descend(run *solver.Run, start orb.Point) descent {
	v := d.look(start)
	way := descent{path: []orb.Point{start}, bound: v.bound()}
	for range maxIterations {
		if v.cost-way.bound <= settled*v.cost || run.Stopped() {
			break
		}
		// Steps only creep towards an optimum on a demand point, so the nearest is tried outright.
		next, corner := d.step(v, run.Method != weiszfeld), d.look(v.nearest)
		if corner.slope() == 0 || corner.beats(next) {
			next = corner
		}
		way.bound = max(way.bound, next.bound(), corner.bound())
		if !next.beats(v) {
			break
		}
		v, way.path = next, append(way.path, next.at)
	}
	way.end = v
	return way
}

// step is Weiszfeld's, which never raises the cost. A bold step is Newton's where
// that helps, and otherwise Weiszfeld's doubled for as long as it gains.
func (d demand) step(v view, bold bool) view {
	if newton, ok := v.curvature.Descent(v.gradient); bold && ok {
		for _, length := range []float64{1, 1.0 / 4, 1.0 / 16} {
			if next := d.look(trajectory.Move(v.at, newton, length)); next.beats(v) {
				return next
			}
		}
	}
	next := d.look(trajectory.Move(v.at, v.gradient, -1/v.stiffness))
	for length := 2.0; bold; length *= 2 {
		farther := d.look(trajectory.Move(v.at, v.gradient, -length/v.stiffness))
		if !(farther.cost < next.cost) {
			break
		}
		next = farther
	}
	return next
}
