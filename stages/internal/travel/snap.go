package travel

import (
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/paulmach/orb"

	"github.com/emplace-geo/emplace/geo/road"
	"github.com/emplace-geo/emplace/internal/fault"
	"github.com/emplace-geo/emplace/internal/parallel"
	"github.com/emplace-geo/emplace/stages"
)

// In metres: the default of max_snap, and the offset from which it is worth a warning.
const (
	usualMaxSnap = 5000
	farOffset    = 1000
)

// reach is max_snap in the graph's unit.
func (t *Travel) reach(job *stages.Job) float64 {
	switch {
	case t.maxSnap > 0:
		return t.maxSnap * job.Plane.Unit.Metres()
	case job.Plane.CRS == nil:
		return math.Inf(1)
	}
	return usualMaxSnap
}

// snapped is a layer's points, in the graph's coordinates, and their places on it.
type snapped struct {
	points []orb.Point
	spots  []road.Spot
}

func (t *Travel) snap(ctx context.Context, job *stages.Job, graph *road.Graph, layer *stages.Layer) (s snapped, err error) {
	if s.points = layer.Points; job.Plane.CRS != nil {
		if s.points, err = layer.LonLat(); err != nil {
			return s, err
		}
	}
	if s.spots, err = t.snapPoints(ctx, job, graph, s.points); err != nil {
		return s, err
	}
	return s, t.reportSnaps(ctx, job, graph, layer, s)
}

func (t *Travel) snapPoints(ctx context.Context, job *stages.Job, graph *road.Graph, points []orb.Point) ([]road.Spot, error) {
	spots := make([]road.Spot, len(points))
	return spots, parallel.For(ctx, job.Threads, len(points), func(_, i int) error {
		spots[i] = graph.Snap(points[i], t.reach(job))
		return nil
	})
}

// reportSnaps warns of points far from any road. A layer that has no others is an
// error, unless the study's own max_snap is all that excludes them.
func (t *Travel) reportSnaps(ctx context.Context, job *stages.Job, graph *road.Graph, layer *stages.Layer, s snapped) error {
	length := func(metres float64) string {
		return strings.TrimSpace(fmt.Sprintf("%.6g %s", math.Round(metres/job.Plane.Unit.Metres()*1000)/1000, job.Plane.Unit))
	}
	var off, far []int
	var mirrored []orb.Point
	nearest, furthest := math.Inf(1), 0.0
	for row, spot := range s.spots {
		switch {
		case !spot.OnRoad:
			off, nearest = append(off, row), min(nearest, spot.Offset)
			mirrored = append(mirrored, orb.Point{s.points[row][1], s.points[row][0]})
		case spot.Offset > farOffset && t.maxSnap == 0 && job.Plane.CRS != nil:
			far, furthest = append(far, row), max(furthest, spot.Offset)
		}
	}
	if len(far) > 0 && !t.addOffsets {
		job.Add(layer.Warning("far-from-road", far, "some points are far from any road of %s, up to %s, and the way there is not counted; set `add_offsets` to count it, or `max_snap` to say how far is near enough",
			t.Roads.Name, length(furthest)))
	}
	if len(off) == 0 {
		return nil
	}
	spots, err := t.snapPoints(ctx, job, graph, mirrored)
	if err != nil {
		return err
	}
	var swapped []int
	for i, spot := range spots {
		// On a plane, or near the diagonal, a mirror image may meet a road by chance.
		if spot.OnRoad && job.Plane.CRS != nil && s.spots[off[i]].Offset > 10*usualMaxSnap {
			swapped = append(swapped, off[i])
		}
	}
	switch all := len(off) == layer.Len(); {
	case all && 2*len(swapped) > len(off):
		return fault.Dataf("%s: no point is near a road of %s, but they would be if latitude and longitude were swapped; exchange the two in whichever input has them the wrong way round, as with fields: {x: COLUMN, y: COLUMN}",
			layer.Source.Origin.Name, t.Roads.Name)
	case all && t.maxSnap == 0:
		return fault.Dataf("%s: every point is far from any road of %s, the nearest by %s; check that both cover the same area and have the right `crs`, or raise `max_snap`",
			layer.Source.Origin.Name, t.Roads.Name, length(nearest))
	case len(swapped) > 0:
		warning := layer.Warning("swapped-point", swapped, "some points seem to have latitude and longitude swapped, as they would then be near a road; exchange the two")
		warning.Repair = true
		job.Add(warning)
	}
	job.Add(layer.Warning("beyond-max-snap", off, "some points are unreachable, as they are too far from any road of %s: %s or more, where `max_snap` is %s; move them, or raise it",
		t.Roads.Name, length(nearest), length(t.reach(job))))
	return nil
}
