package road

import (
	"context"
	"slices"

	"github.com/emplace-geo/emplace/internal/parallel"
)

// sweepWidth is how many rows share one pass over the arcs.
const sweepWidth = 8

// label is the costs to one place from each row of a sweep.
type label struct{ major, minor [sweepWidth]uint64 }

func (l *label) cost(row int) cost { return cost{l.major[row], l.minor[row]} }

func (l *label) lower(row int, c cost) {
	c = c.least(l.cost(row))
	l.major[row], l.minor[row] = c.major, c.minor
}

// step is an arc between two labels.
type step struct {
	cost     cost
	from, to int32
}

// takeStepsPlain follows the steps in order, for every row. It is the twin of the vector form.
func takeStepsPlain(labels []label, steps []step) {
	for _, s := range steps {
		from, to := &labels[s.from], &labels[s.to]
		for row := range sweepWidth {
			to.lower(row, from.cost(row).plus(s.cost))
		}
	}
}

// descent is the part of the hierarchy from which the targets can be reached going
// down, in such an order that one pass over it, with no queue, finds the costs to
// them all: the RPHAST algorithm of Delling, Goldberg and Werneck (2011).
type descent struct {
	steps []step
	// place is each node's label, or -1. The targets have the first labels.
	place  []int32
	places int
	// summit is the top of the hierarchy, which nearly every sweep climbs through, and
	// ascent its arcs going up. Taking them all is quicker than finding which are needed.
	summit []int32
	ascent []step
}

func (g *Graph) descentTo(to []Spot) descent {
	var last []step
	above := newWalk(g.down)
	for col := range to {
		for _, link := range g.arrivals(nil, &to[col]) {
			above.from(link.node)
			last = append(last, step{link.cost, link.node, int32(col)})
		}
	}
	d := descent{place: slices.Repeat([]int32{-1}, g.down.nodes()), places: len(to)}
	for _, node := range above.order {
		d.place[node] = int32(d.places)
		d.places++
		for _, a := range g.down.of(node) {
			d.steps = append(d.steps, step{a.cost, d.place[a.node], d.place[node]})
		}
	}
	for _, s := range last {
		d.steps = append(d.steps, step{s.cost, d.place[s.from], s.to})
	}
	d.summit = g.summit()
	d.places = assignPlaces(d.place, d.places, d.summit)
	d.ascent = g.appendAscent(nil, d.summit, d.place)
	return d
}

// summit lists the nodes that lie above several of a sample of nodes, the highest first.
// So it holds every node above any of its own.
func (g *Graph) summit() []int32 {
	const sample, several = 32, 3
	above, below := newWalk(g.up), map[int32]int{}
	var summit []int32
	for i := range sample {
		above.from(int32(i * g.up.nodes() / sample))
		for _, node := range above.order {
			if above.seen[node], below[node] = false, below[node]+1; below[node] == several {
				summit = append(summit, node)
			}
		}
		above.order = above.order[:0]
	}
	return summit
}

// assignPlaces gives a place to each node that has none, and returns how many there now are.
func assignPlaces(place []int32, places int, nodes []int32) int {
	for _, node := range nodes {
		if place[node] < 0 {
			place[node] = int32(places)
			places++
		}
	}
	return places
}

// appendAscent adds the upward arcs of some nodes, which are listed from the highest down.
func (g *Graph) appendAscent(steps []step, nodes, place []int32) []step {
	for _, node := range slices.Backward(nodes) {
		for _, a := range g.up.of(node) {
			steps = append(steps, step{a.cost, place[node], place[a.node]})
		}
	}
	return steps
}

// sweeper is the scratch space of one goroutine.
type sweeper struct {
	*Graph
	*Targets
	above *walk
	// place is that of the descent, and for now also of the other nodes above the rows.
	place  []int32
	labels []label
	steps  []step
	// trips holds the rows one after another.
	trips []Trip
}

func (t *Targets) sweeper() *sweeper {
	if s, ok := t.sweepers.Get().(*sweeper); ok {
		return s
	}
	s := &sweeper{Graph: t.graph, Targets: t, above: newWalk(t.graph.up), place: slices.Clone(t.descent.place), trips: make([]Trip, sweepWidth*len(t.to))}
	for _, node := range t.descent.summit {
		s.above.seen[node] = true
	}
	return s
}

func (m *matrix) sweep(ctx context.Context) error {
	return parallel.For(ctx, m.threads, (len(m.from)+sweepWidth-1)/sweepWidth, func(_, batch int) error {
		s, first := m.sweeper(), batch*sweepWidth
		defer m.sweepers.Put(s)
		rows := m.from[first:min(first+sweepWidth, len(m.from))]
		s.climb(rows)
		takeSteps(s.labels, m.descent.steps)
		for row := range rows {
			for _, col := range m.onEdge[rows[row].edge] {
				s.labels[col].lower(row, m.direct(&rows[row], &m.to[col]))
			}
		}
		s.readTrips()
		for row := range rows {
			m.visit(first+row, s.trips[row*len(m.to):][:len(m.to)])
		}
		return nil
	})
}

// readTrips takes a few targets at a time, whose labels stay in the nearest cache for all the rows.
func (s *sweeper) readTrips() {
	const few = 64
	cols, scale := len(s.to), s.scale
	for first := 0; first < cols; first += few {
		labels := s.labels[first:min(first+few, cols)]
		for row := range sweepWidth {
			trips := s.trips[row*cols+first:][:len(labels)]
			for i := range labels {
				trips[i] = scale.trip(labels[i].cost(row))
			}
		}
	}
}

// climb starts the labels afresh with the costs up the hierarchy, which has no
// cycle and so needs no queue either.
func (s *sweeper) climb(rows []Spot) {
	for _, node := range s.above.order {
		s.above.seen[node], s.place[node] = false, s.descent.place[node]
	}
	s.above.order, s.steps = s.above.order[:0], s.steps[:0]
	var links [sweepWidth][]arc
	for row := range rows {
		links[row] = s.departures(nil, &rows[row])
		for _, link := range links[row] {
			s.above.from(link.node)
		}
	}
	places := assignPlaces(s.place, s.descent.places, s.above.order)
	s.steps = s.appendAscent(s.steps, s.above.order, s.place)
	var blank label
	for row := range blank.major {
		blank.major[row] = never
	}
	s.labels = slices.Grow(s.labels[:0], places)[:places]
	for i := range s.labels {
		s.labels[i] = blank
	}
	for row := range rows {
		for _, link := range links[row] {
			s.labels[s.place[link.node]].lower(row, link.cost)
		}
	}
	takeSteps(s.labels, s.steps)
	takeSteps(s.labels, s.descent.ascent)
}
