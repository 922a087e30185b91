package weber

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/emplace-geo/emplace/internal/fault"
	"github.com/emplace-geo/emplace/stages/internal/vet"
)

// Evaluation is what a site means for the demand.
type Evaluation struct {
	// Cost is the weighted sum of the distances, and Weight the sum of the weights.
	Cost, Weight float64
	// Distances has an entry for each point. Farthest is the greatest among those with any weight.
	Distances []float64
	Farthest  float64
}

// Evaluate measures the way from each demand point to a site.
func Evaluate(p Problem, site orb.Point) (Evaluation, error) {
	if err := p.check(); err != nil {
		return Evaluation{}, err
	}
	if !vet.Placed(site) {
		return Evaluation{}, fault.Infeasiblef("the site is at %v, which is no position", site)
	}
	e := Evaluation{Distances: make([]float64, len(p.Points))}
	for i, at := range p.Points {
		d := math.Hypot(at[0]-site[0], at[1]-site[1])
		if e.Distances[i] = d; p.Weights[i] > 0 {
			e.Cost, e.Weight, e.Farthest = e.Cost+p.Weights[i]*d, e.Weight+p.Weights[i], max(e.Farthest, d)
		}
	}
	return e, nil
}
