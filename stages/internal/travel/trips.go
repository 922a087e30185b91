package travel

import (
	"context"
	"math"

	"github.com/emplace-geo/emplace/geo/road"
	"github.com/emplace-geo/emplace/internal/parallel"
	"github.com/emplace-geo/emplace/stages"
	"github.com/emplace-geo/emplace/stages/solve"
)

// Trips is a matrix by road or in straight lines, from which any rows can be had.
type Trips struct {
	travel   *Travel
	job      *stages.Job
	network  network
	from, to snapped
	// targets are on the graph to search, which the first call of Fill chooses.
	targets *road.Targets
}

// Trips builds the graph and snaps both layers to it, if there are roads.
func (t *Travel) Trips(ctx context.Context, job *stages.Job, from, to *stages.Layer) (trips *Trips, err error) {
	trips = &Trips{travel: t, job: job, from: snapped{points: from.Points}, to: snapped{points: to.Points}}
	if !t.Roads.Given() {
		return trips, nil
	}
	if trips.network, err = t.network(ctx, job); err != nil {
		return nil, err
	}
	if trips.from, err = t.snap(ctx, job, trips.network.graph, from); err != nil {
		return nil, err
	}
	trips.to, err = t.snap(ctx, job, trips.network.graph, to)
	return trips, err
}

// Plain is some rows of the matrix, to be found without a hierarchy.
func (t *Trips) Plain(rows []int) *Trips {
	plain := &Trips{travel: t.travel, job: t.job, network: t.network, to: t.to}
	if t.network.graph != nil {
		plain.targets = t.network.graph.Targets(t.to.spots)
	}
	for _, row := range rows {
		if plain.from.points = append(plain.from.points, t.from.points[row]); t.from.spots != nil {
			plain.from.spots = append(plain.from.spots, t.from.spots[row])
		}
	}
	return plain
}

// Spots gives both layers' places on the roads, in the graph's coordinates and unit.
func (t *Trips) Spots() (from, to []road.Spot) { return t.from.spots, t.to.spots }

// Summary describes the graph, if there is one.
func (t *Trips) Summary() road.Summary {
	if t.network.graph == nil {
		return road.Summary{}
	}
	return t.network.graph.Summary()
}

// Fill writes the rows from first up to end, one after another, in the study's units
// and in minutes. Either slice may be nil. A value is +Inf where there is no
// route, and minutes are so too where there are no speeds.
func (t *Trips) Fill(ctx context.Context, first, end int, distance, minutes []float64) error {
	if !t.network.timed {
		for i := range minutes {
			minutes[i] = math.Inf(1)
		}
		minutes = nil
	}
	rows, cols := len(t.from.points), len(t.to.points)
	if t.network.graph == nil {
		return t.fillStraight(ctx, first, end, distance)
	}
	if t.targets == nil {
		// Searches from the columns are repeated in each call.
		calls := rows / max(end-first, 1)
		graph, err := t.travel.router(ctx, t.job, t.network, min(rows, cols*calls))
		if err != nil {
			return err
		}
		t.targets = graph.Targets(t.to.spots)
	}
	const secondsInMinute = 60
	unit := t.job.Plane.Unit.Metres()
	return t.targets.Matrix(ctx, t.from.spots[first:end], t.job.Threads, func(row int, trips []road.Trip) {
		if t.travel.addOffsets {
			t.addOffsets(first+row, trips)
		}
		if distance != nil {
			for col, out := 0, distance[row*cols:][:len(trips)]; col < len(out); col++ {
				out[col] = trips[col].Metres / unit
			}
		}
		if minutes != nil {
			for col, out := 0, minutes[row*cols:][:len(trips)]; col < len(out); col++ {
				out[col] = trips[col].Seconds / secondsInMinute
			}
		}
	})
}

func (t *Trips) fillStraight(ctx context.Context, first, end int, distance []float64) error {
	return parallel.For(ctx, t.job.Threads, end-first, func(_, row int) error {
		p, values := t.from.points[first+row], distance[row*len(t.to.points):]
		for col, q := range t.to.points {
			dx, dy := q[0]-p[0], q[1]-p[1]
			values[col] = math.Sqrt(dx*dx + dy*dy)
		}
		return nil
	})
}

func (t *Trips) addOffsets(row int, trips []road.Trip) {
	from := &t.from.spots[row]
	for col := range trips {
		// Nobody goes to the road and back to stay where they are.
		if to := &t.to.spots[col]; from.OnRoad && to.OnRoad && t.from.points[row] != t.to.points[col] {
			trips[col].Metres += from.Offset + to.Offset
			trips[col].Seconds += from.Offset/from.Speed + to.Offset/to.Speed
		}
	}
}

func (t *Travel) measuredCosts(ctx context.Context, job *stages.Job, from, to *stages.Layer) (solve.Costs, error) {
	trips, err := t.Trips(ctx, job, from, to)
	if err != nil {
		return solve.Costs{}, err
	}
	costs := solve.NewCosts(from.Len(), to.Len())
	if t.ByTime() {
		err = trips.Fill(ctx, 0, costs.Rows, nil, costs.Values)
	} else {
		err = trips.Fill(ctx, 0, costs.Rows, costs.Values, nil)
	}
	return costs, err
}
