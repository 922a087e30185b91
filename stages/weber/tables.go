package weber

import (
	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/emplace-geo/emplace/data"
)

func (s *stage) startsTable(found Result) (*data.Table, error) {
	starts := []orb.Point{found.Centroid, found.Estimate, found.Stretched}
	distances, costs := make([]float64, len(starts)), make([]float64, len(starts))
	for i, at := range starts {
		e, err := Evaluate(s.problem, at)
		if err != nil {
			return nil, err
		}
		distances[i], costs[i] = planar.Distance(found.Site, at), e.Cost
	}
	table := data.New(data.Texts("id", []string{"centroid", "estimate", "stretched"}),
		data.Numbers("distance", distances), data.Numbers("weighted_distance", costs))
	return data.WithGeometry(table, data.Points, starts), nil
}
