package travel

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/geo"
	"github.com/emplace-geo/emplace/geo/crs"
	"github.com/emplace-geo/emplace/internal/must"
	"github.com/emplace-geo/emplace/internal/reuse"
	"github.com/emplace-geo/emplace/internal/supply"
	"github.com/emplace-geo/emplace/stages"
)

var none = math.Inf(1)

// texts makes a table of rows whose cells have commas between them. The first is the header.
func texts(rows ...string) *data.Table {
	table := data.New()
	for i, name := range strings.Split(rows[0], ",") {
		var cells []string
		for _, row := range rows[1:] {
			cells = append(cells, strings.Split(row, ",")[i])
		}
		table.Columns = append(table.Columns, data.Texts(name, cells))
	}
	return table
}

func fill(job *stages.Job, layer *stages.Layer, name string, table *data.Table) *stages.Layer {
	layer.Name, table.Origin.Name = name, name
	return must.Get(layer, layer.Fill(job, supply.OnPlane(table, name), true))
}

func named(job *stages.Job, ids ...string) *stages.Layer {
	return fill(job, &stages.Layer{Use: stages.Use{Need: stages.Places}}, strings.Join(ids, ""), data.New(data.Texts("id", ids)))
}

func placed(job *stages.Job, points ...orb.Point) *stages.Layer {
	table := data.WithGeometry(data.New(), data.Points, points)
	if job.Plane.CRS != nil {
		table.CRS = crs.WGS84()
	}
	return fill(job, &stages.Layer{Use: stages.Use{Need: stages.Points}}, fmt.Sprint(points), table)
}

func codes(job *stages.Job) string {
	var list []string
	for _, w := range job.Warnings() {
		list = append(list, w.Code)
	}
	return strings.Join(list, " ")
}

// expect holds costs to want, or their error to a part of its message.
func expect(t *testing.T, got []float64, err error, want []float64, wantError string) {
	t.Helper()
	if wantError != "" || err != nil {
		if wantError == "" || err == nil || !strings.Contains(err.Error(), wantError) {
			t.Errorf("got the error %v, want %q", err, wantError)
		}
	} else if !slices.EqualFunc(got, want, func(a, b float64) bool { return a == b || math.Abs(a-b) < 1e-4*min(a, b) }) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestCostsFromATable(t *testing.T) {
	const header, matrix = "from_id,to_id,cost", "from_id,to_id,distance,minutes"
	for name, c := range map[string]struct {
		rows           []string
		by             string
		want           []float64
		warning, error string
	}{
		"a place is no way from itself": {rows: []string{header, "a,b,1", "a,c,2", "b,c,", "x,y,9"}, want: []float64{1, 2, 0, none}},
		"a missing pair is not guessed": {rows: []string{header, "a,b,1", "c,a,2", "b,c,3"}, want: []float64{1, none, 0, 3}, warning: "missing-costs"},
		"the opposite direction":        {rows: []string{header, "b,a,1", "c,a,2", "c,b,3"}, want: []float64{1, 2, 0, 3}, warning: "reversed-costs"},
		"a matrix stage's distance":     {rows: []string{matrix, "a,b,1,5", "a,c,2,6", "b,c,3,7"}, want: []float64{1, 2, 0, 3}},
		"a matrix stage's minutes":      {rows: []string{matrix, "a,b,1,5", "a,c,2,6", "b,c,3,7"}, by: byTime, want: []float64{5, 6, 0, 7}},
		"no minutes":                    {rows: []string{matrix, "a,b,1,"}, by: byTime, error: "no minutes at all"},
		"a negative distance":           {rows: []string{matrix, "a,b,-1,"}, error: "not negative"},
		"two costs for a pair":          {rows: []string{header, "a,b,1", "a,b,2"}, error: "another cost"},
		"ids that match nothing":        {rows: []string{header, "01,02,1"}, error: "ids compare as text"},
		"no cost":                       {rows: []string{"from_id,to_id,km", "a,b,1"}, error: "fields: {cost: COLUMN}"},
	} {
		t.Run(name, func(t *testing.T) {
			job, travel := &stages.Job{}, &Travel{by: c.by}
			travel.Setting()
			fill(job, &travel.Table, "costs", texts(c.rows...))
			costs, err := travel.Costs(t.Context(), job, named(job, "a", "b"), named(job, "b", "c"))
			if expect(t, costs.Values, err, c.want, c.error); codes(job) != c.warning {
				t.Errorf("got the warnings %q, want %q", codes(job), c.warning)
			}
		})
	}
}

func TestTheFieldsOfALineLayer(t *testing.T) {
	// Two lines lead from one point to the other, and are 12 and 18 long.
	lines := []orb.LineString{{{0, 0}, {12, 0}}, {{0, 0}, {0, 3}, {12, 3}, {12, 0}}}
	for name, c := range map[string]struct {
		rows        []string
		travel      Travel
		there, back float64
		error       string
	}{
		"no fields":             {rows: []string{"name", "", ""}, there: 12, back: 12},
		"OpenStreetMap's words": {rows: []string{"oneway", "YES", "-1"}, there: 12, back: 18},
		"N is no":               {rows: []string{"oneway", "N", "Y"}, there: 12, back: 12},
		"N is closed beside FT": {rows: []string{"oneway", "N", "FT"}, there: 18, back: none},
		"T is against beside B": {rows: []string{"oneway", "T", "B"}, there: 18, back: 12},
		"T alone is unclear":    {rows: []string{"oneway", "T", "F"}, error: "not a known value"},
		"a speed each way":      {rows: []string{"speed,back_speed", "60,10", "60,"}, travel: Travel{by: byTime}, there: 12, back: 18},
		"a default speed":       {rows: []string{"speed", "10", ""}, travel: Travel{by: byTime, defaultSpeed: 120}, there: 9, back: 9},
		"time with no speeds":   {rows: []string{"name", "", ""}, travel: Travel{by: byTime}, error: "default_speed"},
		"a speed in words":      {rows: []string{"speed", "fast", "9"}, error: "a number above zero"},
	} {
		t.Run(name, func(t *testing.T) {
			job := &stages.Job{}
			c.travel.Setting()
			fill(job, &c.travel.Roads, "roads", data.WithGeometry(texts(c.rows...), data.Lines, lines))
			ends := placed(job, orb.Point{0, 0}, orb.Point{12, 0})
			costs, err := c.travel.Costs(t.Context(), job, ends, ends)
			expect(t, costs.Values, err, []float64{0, c.there, c.back, 0}, c.error)
		})
	}
}

func TestStrandedDemandIsWeighed(t *testing.T) {
	job, travel := &stages.Job{}, &Travel{}
	travel.Setting()
	fill(job, &travel.Roads, "roads", data.WithGeometry(data.New(), data.Lines, []orb.LineString{{{0, 0}, {10, 0}}, {{0, 50}, {10, 50}}}))
	towns := data.WithGeometry(texts("id,weight", "mainland,6", "island,2"), data.Points, []orb.Point{{1, 0}, {1, 50}})
	demand := fill(job, &stages.Layer{Use: stages.Use{Need: stages.Places, Fields: []stages.Field{stages.Weight("")}}}, "demand", towns)
	must.Get(travel.Costs(t.Context(), job, demand, placed(job, orb.Point{9, 0})))
	said := fmt.Sprint(job.Warnings())
	if !strings.Contains(said, "1 place has none at all, with 25% of the weight") || !strings.Contains(said, "(id island)") {
		t.Error(said)
	}
}

func TestBannedTurnsAreReadFromTheirColumn(t *testing.T) {
	// A degree of the equator is 111.319 km. The roads are 1 -> 2 -> 3, with a spur from 2 to 4.
	const tenth = 11.1319
	lines := []orb.LineString{{{0, 0}, {0.1, 0}}, {{0.1, 0}, {0.2, 0}}, {{0.1, 0}, {0.1, 0.1}}}
	for turns, c := range map[string]struct {
		want  float64
		error string
	}{"": {want: 2 * tenth}, "2>2": {want: 2*tenth + 2*11.0574}, "2>2 2>3": {want: none}, "2>9": {want: 2 * tenth}, "left": {error: "NODE>EDGE"}} {
		job, travel := &stages.Job{Plane: geo.Plane{CRS: crs.Equidistant(orb.Point{}), Unit: geo.Kilometre}}, &Travel{}
		travel.Setting()
		roads := data.WithGeometry(texts("osm_edge,osm_from,osm_to,no_turns", "1,1,2,"+turns, "2,2,3,", "3,2,4,"), data.Lines, lines)
		roads.CRS = crs.WGS84()
		fill(job, &travel.Roads, "roads", roads)
		costs, err := travel.Costs(t.Context(), job, placed(job, orb.Point{0, 0}), placed(job, orb.Point{0.2, 0}))
		expect(t, costs.Values, err, []float64{c.want}, c.error)
	}
}

func TestStagesShareCostsAndTheirWarnings(t *testing.T) {
	shared := &reuse.Shared{}
	ask := func(maxSnap float64) (*float64, string) {
		job, travel := &stages.Job{Reuse: reuse.Scope{Shared: shared}}, &Travel{maxSnap: maxSnap}
		travel.Setting()
		fill(job, &travel.Roads, "roads", data.WithGeometry(data.New(), data.Lines, []orb.LineString{{{0, 0}, {9, 0}}}))
		ends := placed(job, orb.Point{0, 0}, orb.Point{9, 2})
		return &must.Get(travel.Costs(t.Context(), job, ends, ends)).Values[1], codes(job)
	}
	first, _ := ask(1)
	if second, warnings := ask(1); second != first || *second != none || warnings != "beyond-max-snap unreachable" {
		t.Errorf("the second stage got %v at %p, not %p, with the warnings %q", *second, second, first, warnings)
	}
	if other, warnings := ask(3); *other != 9 || warnings != "" {
		t.Errorf("another max_snap got %v, with the warnings %q", *other, warnings)
	}
}

func TestRoutesPassEveryStop(t *testing.T) {
	job, travel := &stages.Job{}, &Travel{}
	travel.Setting()
	fill(job, &travel.Roads, "roads", data.WithGeometry(data.New(), data.Lines, []orb.LineString{{{0, 0}, {8, 0}, {8, 8}}}))
	got := must.Get(travel.Routes(t.Context(), job, [][]orb.Point{nil, {{1, 1}}, {{2, 1}, {2, 1}, {9, 4}, {7, 6}}}))
	want := []orb.LineString{nil, {{1, 1}, {1, 1}}, {{2, 1}, {2, 1}, {2, 0}, {8, 0}, {8, 4}, {9, 4}, {8, 4}, {8, 6}, {7, 6}}}
	if !slices.EqualFunc(got, want, slices.Equal) {
		t.Errorf("got %v, want %v", got, want)
	}
}
