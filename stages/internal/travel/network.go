package travel

import (
	"context"
	"errors"

	"github.com/emplace-geo/emplace/geo/road"
	"github.com/emplace-geo/emplace/internal/fault"
	"github.com/emplace-geo/emplace/stages"
)

type network struct {
	graph *road.Graph
	// timed is set if every road has a speed.
	timed bool
}

// graphKeys is the travel with only the keys that shape the graph.
func (t *Travel) graphKeys() *Travel {
	keys := *t
	keys.maxSnap, keys.addOffsets = 0, false
	if !t.ByTime() {
		keys.by = byDistance
	}
	return &keys
}

func (t *Travel) network(ctx context.Context, job *stages.Job) (network, error) {
	return share(job, "graph", t.graphKeys(), nil, func(job *stages.Job) (network, error) {
		if t.Roads.Len() == 0 {
			return network{}, fault.Dataf("%s is an empty network: it has no lines; check the file, and its `layer` and `where`", t.Roads.Name)
		}
		Report(job, "joining roads", 0, 1)
		r, err := t.readLines(job)
		if err != nil {
			return network{}, err
		}
		graph, err := road.Build(ctx, r.lines, road.Options{
			Fastest: t.ByTime(), Planar: job.Plane.CRS == nil, Tolerance: t.tolerance * job.Plane.Unit.Metres(), Bans: r.bans,
		})
		switch {
		case ctx.Err() != nil:
			return network{}, ctx.Err()
		case errors.Is(err, road.ErrEmpty):
			return network{}, fault.Dataf("%s is an empty network: each of its lines is closed or has no length; check its geometry and `oneway`", t.Roads.Name)
		case err != nil:
			return network{}, fault.Dataf("%s: %w; check its `crs` and speeds", t.Roads.Name, err)
		}
		t.warnOfPieces(job, graph.Summary().Pieces)
		return network{graph, r.timed}, nil
	})
}

func (t *Travel) warnOfPieces(job *stages.Job, pieces []float64) {
	// Every real map has scraps at its border, which are not worth a warning.
	const soundShare = 0.95
	total := 0.0
	for _, length := range pieces {
		total += length
	}
	if share := pieces[0] / total; share < soundShare {
		job.Warn("network-pieces", "%s falls into %d pieces, and the largest has only %.0f%% of its length; no route joins two pieces. Lines join at shared vertices: if their ends only nearly meet, set `tolerance`",
			t.Roads.Name, len(pieces), 100*share)
	}
}

// searchesPerContraction is about how many searches of a whole graph take as long as contracting it.
const searchesPerContraction = 50

// router returns the graph, contracted if that pays for so many searches. The
// choice ignores what is stored, so that a cache cannot change which of two equal routes is drawn.
func (t *Travel) router(ctx context.Context, job *stages.Job, n network, searches int) (*road.Graph, error) {
	if searches <= searchesPerContraction {
		return n.graph, nil
	}
	return share(job, "hierarchy", t.graphKeys(), nil, func(job *stages.Job) (*road.Graph, error) {
		Report(job, "contracting", 0, 1)
		defer Report(job, "contracting", 1, 1)
		if job.Reuse.Store == nil {
			return n.graph.Contract(ctx, job.Threads)
		}
		key := "road-hierarchy-" + n.graph.Fingerprint()
		if stored, ok := job.Reuse.Store.Load(key); ok {
			if graph, err := n.graph.WithHierarchy(stored); err == nil {
				return graph, nil
			}
		}
		graph, err := n.graph.Contract(ctx, job.Threads)
		if err == nil {
			job.Reuse.Store.Save(key, graph.Hierarchy())
		}
		return graph, err
	})
}
