package huff

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/emplace-geo/emplace/stages/huff/internal/pick"
	"github.com/emplace-geo/emplace/stages/internal/cells"
	"github.com/emplace-geo/emplace/stages/internal/knee"
)

// highest maximises offset + margin.Score over all sites of the area, with a proof.
// It gives up after about the given work.
func (s *plane) highest(margin *knee.Margin, offset, gap, work float64) (cells.Result, error) {
	// A box takes five or six evaluations, and an ordinary proof about two thousand boxes.
	const evaluations, fewestBoxes, mostBoxes = 6, 5000, 2e5
	surveyors := perWorker(s.run, func() *surveyor { return s.newSurveyor(margin) })
	box := s.area.box
	return cells.Maximise(s.run, cells.Search{
		Root: cells.Box{Lo: cells.Point{box.Min[0], box.Min[1]}, Hi: cells.Point{box.Max[0], box.Max[1]}},
		Gap:  gap, Slack: pick.Negligible,
		Limit: int(min(max(work/evaluations/s.effort(), fewestBoxes), mostBoxes)),
		Examine: func(worker int, cell cells.Box, enough float64) (float64, cells.Sample) {
			box := orb.Bound{Min: orb.Point(cell.Lo[:2]), Max: orb.Point(cell.Hi[:2])}
			if !s.area.touches(box) {
				return math.Inf(-1), cells.None()
			}
			v := surveyors(worker)
			bound, middle := v.bound(box, enough-offset)
			// A centre that cannot beat the best site so far is not worth its evaluation.
			if bound += offset; bound <= enough || offset+middle < enough-max(gap*math.Abs(enough), pick.Negligible) {
				return bound, cells.None()
			}
			at := s.area.clamp(box.Center())
			score := margin.Score(v.utilityOf(s.newStore(at)))
			return bound, cells.Sample{At: cells.Point{at[0], at[1]}, Value: offset + score}
		},
	})
}

// surveyor bounds a store's score over a box. It is scratch space for one goroutine.
type surveyor struct {
	*probe
	margin *knee.Margin
	// legs has an entry for each zone and then each stop.
	legs []tangent
	// most is the utility with every leg at its shortest.
	most    []float64
	corners [4][]float64
	kinked  []bool
}

// tangent is a plane that lies below the distance to an anchor throughout a box.
type tangent struct {
	// It is centre at the box's centre, and x and y more at the far side in each direction.
	centre, x, y float64
	// least is the anchor's distance from the box.
	least float64
}

func (m *model) newSurveyor(margin *knee.Margin) *surveyor {
	v := &surveyor{probe: m.newProbe(), margin: margin, legs: make([]tangent, m.width+len(m.Stops)), most: make([]float64, len(m.weight))}
	v.kinked = make([]bool, len(m.weight))
	for c := range v.corners {
		v.corners[c] = make([]float64, len(m.weight))
	}
	return v
}

// bound returns a score that no site in the box exceeds, and a lower one that its centre does not.
//
// The simple bound shortens every leg to its least, and its error is proportional
// to the box's size. The better one has an error of second order. Distances are
// convex, so they lie above their tangent planes; with those for legs each tour's
// utility is convex in the site, and so are their maxima and sums. The score is
// concave in the utility, so it lies below its own tangent. Together they make a
// convex function above the score, which is largest at a corner.
func (v *surveyor) bound(box orb.Bound, enough float64) (whole, middle float64) {
	v.survey(box)
	v.utilityWith(v.most, tangent{least: 1})
	simple := v.margin.Score(v.most)
	if simple <= enough {
		return simple, simple
	}
	v.markKinks(distance(box.Min, box.Max))
	for c, side := range [4]orb.Point{{-1, -1}, {-1, 1}, {1, -1}, {1, 1}} {
		v.utilityWith(v.corners[c], tangent{centre: 1, x: side[0], y: side[1]})
	}
	var sums [4]float64
	common := 0.0
	for first := 0; first < len(v.most); first += v.width {
		for k := first; k < first+len(v.Zones); k++ {
			u := [4]float64{v.corners[0][k], v.corners[1][k], v.corners[2][k], v.corners[3][k]}
			sum := u[0] + u[1] + u[2] + u[3]
			// Each market may take either bound. The convex one fails at a kink
			// or where a utility was cut off, and is no use where it is the larger.
			if v.kinked[k] || sum >= pick.Overwhelming || sum/4 >= v.most[k] {
				score, _ := v.margin.At(k, v.most[k])
				common += score
				continue
			}
			score, slope := v.margin.At(k, sum/4)
			common += score
			for c := range sums {
				sums[c] += slope * (u[c] - sum/4)
			}
		}
	}
	return min(simple, common+max(sums[0], sums[1], sums[2], sums[3])), common
}

// markKinks finds the markets in which a tour may cross the floor within the box,
// with the legs at their least. Two legs touch the store, and the tangent of each
// stays within half a diagonal below its least and a whole one above.
func (v *surveyor) markKinks(diagonal float64) {
	if v.decay.Floor == 0 {
		return
	}
	clear(v.kinked)
	from, to := 2*(v.decay.Floor-diagonal), 2*v.decay.Floor+diagonal
	for t := range v.trips {
		for _, lengths := range v.tourLengths(t) {
			for i, length := range lengths {
				if length <= to && length >= from {
					v.kinked[t*v.width+i] = true
				}
			}
		}
	}
}

// survey sets the tangents for a box.
func (v *surveyor) survey(box orb.Bound) {
	centre, diagonal := box.Center(), distance(box.Min, box.Max)
	halfWidth, halfHeight := (box.Max[0]-box.Min[0])/2, (box.Max[1]-box.Min[1])/2
	for i := range v.legs {
		var anchor orb.Point
		if i < v.width {
			anchor = orb.Point{v.xs[i], v.ys[i]}
		} else {
			anchor = v.Stops[i-v.width].At
		}
		dx, dy := centre[0]-anchor[0], centre[1]-anchor[1]
		outX, outY := positive(box.Min[0]-anchor[0])+positive(anchor[0]-box.Max[0]), positive(box.Min[1]-anchor[1])+positive(anchor[1]-box.Max[1])
		d, least := math.Sqrt(dx*dx+dy*dy), math.Sqrt(outX*outX+outY*outY)
		if d <= diagonal/2 {
			// The tangent could turn negative, so a level plane takes its place.
			v.legs[i] = tangent{centre: least, least: least}
		} else {
			v.legs[i] = tangent{d, dx / d * halfWidth, dy / d * halfHeight, least}
		}
	}
}

// positive is max(x, 0), without a branch that could not be predicted.
func positive(x float64) float64 { return (x + math.Abs(x)) / 2 }

// utilityWith takes for each leg the sum of its tangent's parts, each times its part in the mix.
func (v *surveyor) utilityWith(into []float64, mix tangent) {
	length := func(t tangent) float64 { return mix.centre*t.centre + mix.x*t.x + mix.y*t.y + mix.least*t.least }
	for i, leg := range v.legs[:v.width] {
		v.storeOut[i] = length(leg)
	}
	for m, leg := range v.legs[v.width:] {
		v.toStore[m], v.fromStore[m] = length(leg), length(leg)
	}
	v.utility(into, v.Attractiveness)
}
