package travel

import (
	"context"

	"github.com/paulmach/orb"

	"github.com/emplace-geo/emplace/stages"
)

// Routes draws a line through each list of stops, all on the plane. It follows the
// roads if there are any, and goes straight between a stop and its road and
// wherever there is no route. A list with no stops gives nil.
func (t *Travel) Routes(ctx context.Context, job *stages.Job, tours [][]orb.Point) ([]orb.LineString, error) {
	var starts, ends []orb.Point
	for _, stops := range tours {
		if len(stops) > 0 {
			starts, ends = append(starts, stops[:len(stops)-1]...), append(ends, stops[1:]...)
		}
	}
	legs := make([]orb.LineString, len(starts))
	if t.Roads.Given() && len(legs) > 0 {
		var err error
		if legs, err = t.roadLegs(ctx, job, starts, ends); err != nil {
			return nil, err
		}
	}
	lines := make([]orb.LineString, len(tours))
	for i, stops := range tours {
		for k, stop := range stops {
			if k > 0 {
				if stop != stops[k-1] {
					lines[i] = append(lines[i], legs[0]...)
				}
				legs = legs[1:]
			}
			lines[i] = append(lines[i], stop)
		}
		if len(stops) == 1 {
			lines[i] = append(lines[i], stops[0])
		}
	}
	return lines, nil
}

func (t *Travel) roadLegs(ctx context.Context, job *stages.Job, starts, ends []orb.Point) ([]orb.LineString, error) {
	n, err := t.network(ctx, job)
	if err != nil {
		return nil, err
	}
	// One route searches only a part of the graph.
	const routesPerSearch = 4
	graph, err := t.router(ctx, job, n, len(starts)/routesPerSearch)
	if err != nil {
		return nil, err
	}
	move, err := toGraph(job, nil)
	if err != nil {
		return nil, err
	}
	moved, err := move(orb.MultiPoint(append(starts, ends...)))
	if err != nil {
		return nil, err
	}
	points, _ := moved.(orb.MultiPoint)
	spots, err := t.snapPoints(ctx, job, graph, points)
	if err != nil {
		return nil, err
	}
	legs, err := graph.Routes(ctx, spots[:len(starts)], spots[len(starts):], job.Threads)
	if err != nil {
		return nil, err
	}
	if moved, err = ToPlane(job, orb.MultiLineString(legs)); err != nil {
		return nil, err
	}
	legs, _ = moved.(orb.MultiLineString)
	return legs, nil
}
