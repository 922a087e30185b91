package choicerules

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/emplace-geo/emplace/stages/internal/cells"
)

// The axes of a box.
const (
	xAxis = iota
	yAxis
	qualityAxis
)

// bowl is level + (x, y)·δ + curvature |δ|², where δ runs from the centre of a box to the site.
type bowl struct{ level, x, y, curvature float64 }

// with adds a line in the squared distance to a point, from which the centre lies at dx, dy.
func (b bowl) with(l line, factor, dx, dy float64) bowl {
	slope := factor * l.slope
	x, y := slope*dx, slope*dy
	return bowl{b.level + (factor*l.base + (x*dx + y*dy)), b.x + 2*x, b.y + 2*y, b.curvature + slope}
}

func (b bowl) at(dx, dy float64) float64 {
	return b.level + b.x*dx + b.y*dy + b.curvature*(dx*dx+dy*dy)
}

func (b bowl) plus(other bowl, factor float64) bowl {
	return bowl{b.level + factor*other.level, b.x + factor*other.x, b.y + factor*other.y, b.curvature + factor*other.curvature}
}

// roof is the function gain(δ) - loss(δ) / quality. Less the cost of quality, it lies over the profit on a box.
type roof struct{ gain, loss bowl }

func (r roof) plus(other roof, factor float64) roof {
	return roof{r.gain.plus(other.gain, factor), r.loss.plus(other.loss, factor)}
}

// frame is a box with what it takes to find the top of a roof over it.
type frame struct {
	cells.Box
	centre  cells.Point
	corners []orb.Point
	// cost lies under the cost of quality, and is a line in the quality.
	cost line
}

// top returns a value that the roof less the cost of quality does not exceed, and
// the corner that comes nearest. For each quality the roof is made convex in the
// place, so it is greatest at a corner; there the best quality has a closed form.
func (f *frame) top(r roof) (value float64, corner orb.Point) {
	lo, hi := f.Lo[qualityAxis], f.Hi[qualityAxis]
	curvature := max(r.gain.curvature-min(r.loss.curvature/lo, r.loss.curvature/hi), 0)
	value = math.Inf(-1)
	for _, c := range f.corners {
		dx, dy := c[0]-f.centre[xAxis], c[1]-f.centre[yAxis]
		loss, quality := r.loss.level+r.loss.x*dx+r.loss.y*dy, lo
		if loss > 0 {
			quality = min(max(math.Sqrt(loss/f.cost.slope), lo), hi)
		}
		v := r.gain.level + r.gain.x*dx + r.gain.y*dy + curvature*(dx*dx+dy*dy) - loss/quality - f.cost.at(quality)
		if v > value {
			value, corner = v, c
		}
	}
	return value, corner
}

// lowest is the least top of r + t lever for t from 0 to most, each of which must
// be a roof. The top is nearly piecewise linear in t, with its bends where the
// slope along an axis vanishes, so only those are tried.
func (f *frame) lowest(r, lever roof, most float64) float64 {
	quality := f.centre[qualityAxis]
	slopes := func(r roof) [3]float64 {
		return [3]float64{r.gain.x - r.loss.x/quality, r.gain.y - r.loss.y/quality, r.loss.level / (quality * quality)}
	}
	have, per := slopes(r), slopes(lever)
	have[qualityAxis] -= f.cost.slope
	least, _ := f.top(r)
	for axis := range have {
		if t := min(-have[axis]/per[axis], most); t > 0 {
			if value, _ := f.top(r.plus(lever, t)); value < least && !math.IsInf(value, 0) {
				least = value
			}
		}
	}
	return least
}
