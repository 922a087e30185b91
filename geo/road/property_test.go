package road

import (
	"bytes"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"pgregory.net/rapid"

	"github.com/emplace-geo/emplace/internal/must"
)

func trips(g *Graph, from, to []Spot, threads int) [][]Trip {
	rows := make([][]Trip, len(from))
	if err := g.Matrix(context.Background(), from, to, threads, func(row int, t []Trip) { rows[row] = slices.Clone(t) }); err != nil {
		panic(err)
	}
	return rows
}

func snapAll(g *Graph, points ...orb.Point) []Spot {
	spots := make([]Spot, len(points))
	for i, p := range points {
		spots[i] = g.Snap(p, math.Inf(1))
	}
	return spots
}

func near(a, b float64) bool { return a == b || math.Abs(a-b) <= 1e-8*max(1, min(a, b)) }

// tangle draws a network with one-way roads, loops, parallel roads, banned turns
// and, as it lies on a small grid, many ties. Line i becomes edge i.
func tangle(t *rapid.T) ([]Line, Options, []orb.Point) {
	point := rapid.Custom(func(t *rapid.T) orb.Point {
		return orb.Point{float64(rapid.IntRange(0, 4).Draw(t, "x")), float64(rapid.IntRange(0, 4).Draw(t, "y"))}
	})
	nodes := rapid.SliceOfN(point, 2, 16).Draw(t, "nodes")
	lines := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) Line {
		a, b := rapid.IntRange(0, len(nodes)-1).Draw(t, "a"), rapid.IntRange(0, len(nodes)-1).Draw(t, "b")
		speeds := rapid.SampledFrom([][2]float64{{1, 1}, {1, 0}, {0, 2}, {2, 3}}).Draw(t, "speeds")
		corner := orb.Point{nodes[a][0], nodes[b][1]}
		if nodes[a] == nodes[b] {
			corner[0]++
		}
		return Line{orb.LineString{nodes[a], corner, nodes[b]}, speeds[0], speeds[1], int64(a + 1), int64(b + 1)}
	}), len(nodes), 3*len(nodes)).Draw(t, "lines")
	options := Options{Planar: true, Fastest: rapid.Bool().Draw(t, "fastest")}
	for i, a := range lines {
		for j, b := range lines {
			for _, via := range []int64{a.From, a.To} {
				if (via == b.From || via == b.To) && rapid.IntRange(0, 5).Draw(t, "ban") == 5 {
					options.Bans = append(options.Bans, Ban{i, j, via})
				}
			}
		}
	}
	points := rapid.SliceOfN(point, 1, 12).Draw(t, "points")
	for i := range points {
		points[i][i%2] += float64(rapid.IntRange(0, 3).Draw(t, "quarters")) / 4
	}
	return lines, options, points
}

// byLanes is the slow twin of everything: Bellman and Ford's method on the
// lines' directions and the turns between them.
func byLanes(lines []Line, options Options, from, to Spot) float64 {
	type lane struct {
		line            int
		tail, head      int64
		rate, length    float64
		fromAt, toAt, c float64
	}
	var lanes []lane
	for i, l := range lines {
		length := planar.Length(l.Points)
		for _, x := range []lane{
			{i, l.From, l.To, 1 / l.Forward, length, from.along, to.along, math.Inf(1)},
			{i, l.To, l.From, 1 / l.Backward, length, length - from.along, length - to.along, math.Inf(1)},
		} {
			if !math.IsInf(x.rate, 0) {
				if !options.Fastest {
					x.rate = 1
				}
				lanes = append(lanes, x)
			}
		}
	}
	node := func(s Spot) int64 {
		return map[float64]int64{0: lines[s.edge].From, planar.Length(lines[s.edge].Points): lines[s.edge].To}[s.along]
	}
	if node(from) != 0 && node(from) == node(to) {
		return 0
	}
	best := math.Inf(1)
	// enter notes that a lane can be travelled from a place on it, reached at a cost.
	enter := func(x *lane, at, c float64) {
		x.c = min(x.c, c+(x.length-at)*x.rate)
		if x.line == int(to.edge) && x.toAt >= at {
			best = min(best, c+(x.toAt-at)*x.rate)
		}
		if x.head == node(to) {
			best = min(best, x.c)
		}
	}
	for i := range lanes {
		if x := &lanes[i]; x.tail == node(from) {
			enter(x, 0, 0)
		} else if x.line == int(from.edge) && node(from) == 0 {
			enter(x, x.fromAt, 0)
		}
	}
	for before := []lane(nil); !slices.Equal(before, lanes); {
		before = slices.Clone(lanes)
		for _, x := range before {
			for i, y := range lanes {
				if x.head == y.tail && x.c < math.Inf(1) && !slices.Contains(options.Bans, Ban{x.line, y.line, x.head}) {
					enter(&lanes[i], 0, x.c)
				}
			}
		}
	}
	return best
}

func TestEveryMethodAgreesOnRandomNetworks(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		lines, options, points := tangle(t)
		g := must.Get(Build(t.Context(), lines, options))
		contracted := must.Get(g.Contract(t.Context(), 2))
		spots := snapAll(g, points...)
		want, fast := trips(g, spots, spots, 1), trips(contracted, spots, spots, 2)
		backwards := trips(g, spots, spots[:1], 2)
		for i, from := range spots {
			if !slices.Equal(want[i], fast[i]) || backwards[i][0] != want[i][0] {
				t.Fatalf("row %d: Dijkstra %v, hierarchy %v, backwards %v", i, want[i], fast[i], backwards[i])
			}
			for j, to := range spots {
				got := want[i][j].Metres
				if options.Fastest {
					got = want[i][j].Seconds
				}
				if slow := byLanes(lines, options, from, to); !near(got, slow) {
					t.Fatalf("%d to %d costs %v, and %v by the slow twin", i, j, got, slow)
				}
			}
			for _, graph := range []*Graph{g, contracted} {
				for j, line := range must.Get(graph.Routes(t.Context(), slices.Repeat(spots[i:i+1], len(spots)), spots, 1)) {
					length := math.Inf(1)
					if line != nil {
						length = planar.Length(line)
					}
					if !near(length, want[i][j].Metres) || line != nil && (line[0] != from.Point || line[len(line)-1] != spots[j].Point) {
						t.Fatalf("%d to %d is drawn as %v, but costs %v", i, j, line, want[i][j])
					}
				}
			}
		}
	})
}

func TestVectorStepsEqualPlainOnes(t *testing.T) {
	// Few values make many ties.
	ticks := rapid.SampledFrom([]uint64{0, 1, 2, 1 << 31, 1 << 32, 1 << totalBits})
	rapid.Check(t, func(t *rapid.T) {
		plain, place := make([]label, 4), rapid.Int32Range(0, 3)
		for i := range plain {
			for row := range sweepWidth {
				plain[i].major[row], plain[i].minor[row] = rapid.OneOf(ticks, rapid.Just[uint64](never)).Draw(t, "major"), ticks.Draw(t, "minor")
			}
		}
		steps := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) step {
			return step{cost{ticks.Draw(t, "major"), ticks.Draw(t, "minor")}, place.Draw(t, "from"), place.Draw(t, "to")}
		}), 0, 9).Draw(t, "steps")
		vector := slices.Clone(plain)
		takeSteps(vector, steps)
		if takeStepsPlain(plain, steps); !slices.Equal(vector, plain) {
			t.Fatalf("got %v, want %v", vector, plain)
		}
	})
}

// town is a grid of streets with one-way roads and missing blocks, and points in it.
func town(side, points int) ([]Line, []orb.Point) {
	random := rand.New(rand.NewPCG(1, 2))
	at := func(x, y float64) orb.Point { return orb.Point{9 + x/500, 47 + y/500} }
	var lines []Line
	for i := range side * side {
		x, y := float64(i%side), float64(i/side)
		for _, end := range []orb.Point{at(x+1, y), at(x, y+1)} {
			speed := float64(5 + 5*random.IntN(4))
			if kind := random.IntN(8); kind > 0 {
				lines = append(lines, Line{Points: orb.LineString{at(x, y), end}, Forward: speed, Backward: speed * float64(min(kind-1, 1))})
			}
		}
	}
	places := make([]orb.Point, points)
	for i := range places {
		places[i] = at(random.Float64()*float64(side), random.Float64()*float64(side))
	}
	return lines, places
}

func TestHierarchyIsTheSameOnAnyThreadsAndOnceStored(t *testing.T) {
	lines, points := town(40, 50)
	g := must.Get(Build(t.Context(), lines, Options{Fastest: true}))
	stored := must.Get(g.Contract(t.Context(), 1)).Hierarchy()
	if !bytes.Equal(stored, must.Get(g.Contract(t.Context(), 5)).Hierarchy()) {
		t.Fatal("one thread and five give different hierarchies")
	}
	spots := snapAll(g, points...)
	if !slices.EqualFunc(trips(g, spots, spots, 1), trips(must.Get(g.WithHierarchy(stored)), spots, spots, 3), slices.Equal) {
		t.Error("the stored hierarchy differs from Dijkstra")
	}
	if _, err := must.Get(Build(t.Context(), lines, Options{})).WithHierarchy(stored); err == nil {
		t.Error("a hierarchy for time was accepted for distance")
	}
	stored[len(stored)/2]++
	for _, damaged := range [][]byte{nil, stored[:100], stored} {
		if _, err := g.WithHierarchy(damaged); err == nil {
			t.Errorf("%d damaged bytes were accepted", len(damaged))
		}
	}
}

func TestSnapAgreesWithAScanOfEverySegment(t *testing.T) {
	lines, points := town(30, 200)
	g := must.Get(Build(t.Context(), lines, Options{Planar: true}))
	for _, p := range append(points, orb.Point{-100, 3}) {
		want := math.Inf(1)
		for _, e := range g.edges {
			if a, b := g.vertices[e.first], g.vertices[e.last]; !e.stub {
				want = min(want, planar.DistanceFromSegment(orb.Point(a[:2]), orb.Point(b[:2]), p))
			}
		}
		if got := g.Snap(p, math.Inf(1)).Offset; math.Abs(got-want) > 1e-12 {
			t.Fatalf("%v is snapped at %v, and is %v from a road", p, got, want)
		}
	}
}

func TestCancelledWorkStops(t *testing.T) {
	lines, points := town(5, 3)
	g := must.Get(Build(t.Context(), lines, Options{}))
	spots := snapAll(g, points...)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, build := Build(ctx, lines, Options{})
	_, contract := g.Contract(ctx, 1)
	_, routes := g.Routes(ctx, spots, spots, 1)
	for i, err := range []error{build, contract, routes, g.Matrix(ctx, spots, spots, 1, nil)} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("call %d returned %v", i, err)
		}
	}
}
