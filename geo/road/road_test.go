package road

import (
	"errors"
	"math"
	"testing"

	"github.com/paulmach/orb"

	"github.com/emplace-geo/emplace/geo/crs"
	"github.com/emplace-geo/emplace/internal/must"
)

func street(xy ...float64) Line {
	line := Line{Forward: 1, Backward: 1}
	for i := 0; i < len(xy); i += 2 {
		line.Points = append(line.Points, orb.Point{xy[i], xy[i+1]})
	}
	return line
}

func oneWay(xy ...float64) Line {
	line := street(xy...)
	line.Backward = 0
	return line
}

func numbered(from, to int64, line Line) Line {
	line.From, line.To = from, to
	return line
}

func TestDistancesOnAPlane(t *testing.T) {
	none := math.Inf(1)
	ring := []Line{oneWay(0, 0, 100, 0), oneWay(100, 0, 100, 50, 0, 50, 0, 0)}
	//        4
	//        |
	//  1 --- 2 --- 3
	tee := []Line{numbered(1, 2, street(0, 0, 100, 0)), numbered(2, 3, street(100, 0, 130, 0)), numbered(2, 4, street(100, 0, 100, 100))}
	for name, c := range map[string]struct {
		lines       []Line
		options     Options
		within      float64
		a, b        orb.Point
		there, back float64
	}{
		"to the nearest point on an edge":  {lines: []Line{street(0, 0, 100, 0)}, a: orb.Point{20, 5}, b: orb.Point{70, -9}, there: 50, back: 50},
		"two points on a one-way edge":     {lines: ring, a: orb.Point{20, 1}, b: orb.Point{70, 1}, there: 50, back: 250},
		"a one-way edge with no way back":  {lines: ring[:1], a: orb.Point{20, 1}, b: orb.Point{70, 1}, there: 50, back: none},
		"both on one spot":                 {lines: []Line{oneWay(0, 0, 3, 1)}, a: orb.Point{0.9, 0.7}, b: orb.Point{1.1, 0.1}},
		"at a junction, any way out":       {lines: []Line{oneWay(0, 0, 9, 0), oneWay(0, 0, 0, 7)}, a: orb.Point{-1, -1}, b: orb.Point{0, 5}, there: 5, back: none},
		"a tiny stub is passed over":       {lines: []Line{street(0, 0, 1000, 0), street(300, 20, 305, 20)}, a: orb.Point{0, 0}, b: orb.Point{302, 21}, there: 302, back: 302},
		"a stub serves if nothing else":    {lines: []Line{street(0, 0, 1000, 0), street(300, 20, 305, 20)}, within: 5, a: orb.Point{301, 21}, b: orb.Point{304, 21}, there: 3, back: 3},
		"a real island is not":             {lines: []Line{street(0, 0, 1000, 0), street(300, 20, 500, 20)}, a: orb.Point{0, 0}, b: orb.Point{302, 21}, there: none, back: none},
		"a one-way trap is passed over":    {lines: []Line{street(0, 0, 500, 0, 1000, 0), oneWay(500, 0, 500, 5)}, a: orb.Point{0, 0}, b: orb.Point{501, 5}, there: 501, back: 501},
		"beyond the limit":                 {lines: ring, within: 3, a: orb.Point{20, 1}, b: orb.Point{70, 4}, there: none, back: none},
		"lines meet at interior vertices":  {lines: []Line{street(0, 0, 5, 0, 9, 0), street(5, -3, 5, 0, 5, 3)}, a: orb.Point{0, 0}, b: orb.Point{5, 3}, there: 8, back: 8},
		"lines that only cross do not":     {lines: []Line{street(0, 0, 9, 0), street(5, -3, 5, 3)}, a: orb.Point{0, 0}, b: orb.Point{5, 3}, there: none, back: none},
		"opposite lanes on the same line":  {lines: []Line{oneWay(0, 0, 5, 0, 9, 0), oneWay(9, 0, 5, 0, 0, 0)}, a: orb.Point{1, 0}, b: orb.Point{3, 0}, there: 2, back: 2},
		"other nodes at the same place":    {lines: []Line{numbered(1, 2, street(0, 0, 5, 0)), numbered(3, 4, street(5, 0, 9, 0))}, a: orb.Point{0, 0}, b: orb.Point{9, 0}, there: none, back: none},
		"a plain line joins numbered ones": {lines: []Line{street(5, 0, 5, 4), numbered(1, 2, street(0, 0, 5, 0, 9, 0))}, a: orb.Point{0, 0}, b: orb.Point{5, 4}, there: 9, back: 9},
		"a banned turn":                    {lines: tee, options: Options{Bans: []Ban{{0, 2, 2}}}, a: orb.Point{90, 0}, b: orb.Point{100, 10}, there: 80, back: 20},
		"ends that nearly meet":            {lines: []Line{street(0, 0, 5, 0), street(5.5, 0, 9, 0)}, options: Options{Tolerance: 0.6}, a: orb.Point{0, 0}, b: orb.Point{9, 0}, there: 9, back: 9},
		"ends that are too far apart":      {lines: []Line{street(0, 0, 5, 0), street(5.5, 0, 9, 0)}, options: Options{Tolerance: 0.4}, a: orb.Point{0, 0}, b: orb.Point{9, 0}, there: none, back: none},
		"dead ends short of a side":        {lines: []Line{street(0, 0, 9, 0), street(6, 0.5, 6, 4), street(2, -0.5, 2, -4)}, options: Options{Tolerance: 0.6}, a: orb.Point{2, -4}, b: orb.Point{6, 4}, there: 12, back: 12},
		"a ring that nearly closes":        {lines: []Line{oneWay(0.5, 0, 9, 0, 9, 9, 0, 9, 0, 0)}, options: Options{Tolerance: 0.6}, a: orb.Point{0, 1}, b: orb.Point{1, 0}, there: 2, back: 34},
	} {
		t.Run(name, func(t *testing.T) {
			c.options.Planar = true
			if c.within == 0 {
				c.within = math.Inf(1)
			}
			g := must.Get(Build(t.Context(), c.lines, c.options))
			spots := []Spot{g.Snap(c.a, c.within), g.Snap(c.b, c.within)}
			for _, graph := range []*Graph{g, must.Get(g.Contract(t.Context(), 1))} {
				if got := trips(graph, spots, spots, 1); !near(got[0][1].Metres, c.there) || !near(got[1][0].Metres, c.back) {
					t.Errorf("got %v and %v back, want %v and %v", got[0][1].Metres, got[1][0].Metres, c.there, c.back)
				}
			}
		})
	}
}

func TestLengthsAndOffsetsAreOnTheGround(t *testing.T) {
	for name, line := range map[string]Line{
		"short":            street(9.5, 47.1, 9.503, 47.102),
		"100 km":           street(-105, 39, -104, 39.5),
		"the antimeridian": street(179.9, -17, -179.9, -17.1),
		"over the pole":    street(0, 89.9, 180, 89.9),
	} {
		g := must.Get(Build(t.Context(), []Line{line}, Options{}))
		spots := snapAll(g, line.Points...)
		if got, want := trips(g, spots, spots, 1)[0][1].Metres, crs.Distance(line.Points[0], line.Points[1]); !near(got, want) {
			t.Errorf("%s: %v m, want %v", name, got, want)
		}
	}
	equator := must.Get(Build(t.Context(), []Line{street(0, 0, 1, 0)}, Options{}))
	// A degree of latitude is 110,574.3 m at the equator.
	if spot := equator.Snap(orb.Point{0.3, 0.001}, 200); math.Abs(spot.Offset-110.5743) > 1e-3 || !spot.OnRoad {
		t.Errorf("snapped as %+v", spot)
	}
}

func TestAnEndOnALongSegmentIsBridged(t *testing.T) {
	g := must.Get(Build(t.Context(), []Line{street(0, 0, 1, 0), street(0.3, 0.000001, 0.3, 0.5)}, Options{Tolerance: 0.5}))
	if s := g.Summary(); len(s.Pieces) != 1 || s.Bridges != 1 {
		t.Errorf("got %+v", s)
	}
}

func TestBuildRefusesBadLines(t *testing.T) {
	good := street(0, 0, 1, 1)
	for _, lines := range [][]Line{nil, {street(1, 1, 1, 1)}, {{Points: good.Points}}, {{Forward: 1}}} {
		if _, err := Build(t.Context(), lines, Options{Tolerance: 1}); !errors.Is(err, ErrEmpty) {
			t.Errorf("%v: got %v", lines, err)
		}
	}
	for _, line := range []Line{
		street(0, 0, 1, 91), street(0, 0, math.NaN(), 1),
		{Points: good.Points, Forward: -1, Backward: 2}, {Points: good.Points, Forward: math.NaN()}, {Points: street(2, 2, 3, 3).Points, Forward: 1e-320},
	} {
		if _, err := Build(t.Context(), []Line{good, line}, Options{}); err == nil {
			t.Errorf("%v was accepted", line)
		}
	}
	if _, err := Build(t.Context(), []Line{good}, Options{Bans: []Ban{{0, 1, 7}}}); err == nil {
		t.Error("a ban on no line was accepted")
	}
}
