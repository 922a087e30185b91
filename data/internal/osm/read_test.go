package osm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/emplace-geo/emplace/data/internal/layer"
	"github.com/emplace-geo/emplace/internal/must"
)

func readBytes(file []byte) (*layer.Layer, error) {
	return read(context.Background(), bytes.NewReader(file), int64(len(file)))
}

// rows gives some columns of each row, with spaces between.
func rows(l *layer.Layer, names ...string) []string {
	lines := make([]string, l.Table.Len())
	for row := range lines {
		for _, name := range names {
			column, _ := l.Table.Column(name)
			lines[row] += column.Text(row) + " "
		}
		lines[row] = strings.TrimSpace(lines[row])
	}
	return lines
}

func warnings(l *layer.Layer) (list []string) {
	for _, w := range l.Warnings {
		list = append(list, fmt.Sprint(w.Code, w.IDs))
	}
	return list
}

func same(t *testing.T, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

// crossing is
//
//	      4
//	1 --- 2 --- 3 --- 6
//	      5
var crossing = []testNode{{1, -75.1, 39, ""}, {2, -75, 39, ""}, {3, -74.9, 39, ""}, {4, -75, 39.1, ""}, {5, -75, 38.9, ""}, {6, -74.8, 39.0000001, ""}}

const street = "highway=residential"

func crossingWays(d *draft) *draft {
	return d.way(10, "highway=primary,name=Main,maxspeed=70,maxspeed:backward=50", 1, 2, 3, 6).
		way(11, street+",oneway=-1", 4, 2, 5).way(12, "highway=footway", 3, 4)
}

func TestEveryEncodingGivesTheSameRoads(t *testing.T) {
	nodes, ways := new(draft).dense(crossing...).block(), crossingWays(new(draft)).block()
	reversed := slices.Clone(crossing)
	slices.Reverse(reversed)
	// The same nodes on a grid twice as fine, and moved by an offset.
	var shifted []testNode
	for _, n := range crossing {
		shifted = append(shifted, testNode{n.id, 2 * (n.lon - 1), 2 * (n.lat - 3), ""})
	}
	files := map[string][]byte{
		"ways first":      pbf("raw", ways, new(draft).dense(reversed...).block()),
		"one block":       pbf("raw", crossingWays(new(draft).single(crossing...)).block()),
		"joined extracts": slices.Concat(pbf("raw", nodes, ways), pbf("raw", nodes, ways)),
		"granularity":     pbf("raw", new(draft).dense(shifted...).block().number(17, 50).number(19, 3e9).number(20, 1e9), ways),
		"an unknown blob": append(pbf("raw", nodes, ways), frame("Index", message("?"))...),
	}
	for packer := range packers {
		files[packer] = pbf(packer, nodes, ways)
	}
	for name, file := range files {
		t.Run(name, func(t *testing.T) {
			l := must.Get(readBytes(file))
			same(t, rows(l, "osm_id", "osm_from", "osm_to", "oneway", "speed", "back_speed", "name"),
				"10 1 2 no 70 50 Main", "10 2 6 no 70 50 Main", "11 4 2 -1 25", "11 2 5 -1 25")
			same(t, warnings(l))
			if want := (orb.LineString{{-75, 39}, {-74.9, 39}, {-74.8, 39.0000001}}); !reflect.DeepEqual(l.Table.Geometry[1], want) {
				t.Errorf("got %v, want %v", l.Table.Geometry[1], want)
			}
		})
	}
}

func TestLocationsOnWays(t *testing.T) {
	way := message{}.number(1, 7).deltas(8, 1, 2).deltas(9, units(47), units(48)).deltas(10, units(9), units(8))
	l := must.Get(readBytes(pbf("raw", new(draft).add(3, way, street).block())))
	if want := []orb.Geometry{orb.LineString{{9, 47}, {8, 48}}}; !reflect.DeepEqual(l.Table.Geometry, want) {
		t.Errorf("got %v, want %v", l.Table.Geometry, want)
	}
}

func TestWaysAreDivided(t *testing.T) {
	bollard := slices.Clone(crossing)
	bollard[1].tags = "barrier=bollard"
	for name, c := range map[string]struct {
		draft          *draft
		rows, warnings []string
	}{
		"at a missing node, never bridged": {new(draft).dense(crossing...).way(1, street, 1, 2, 99, 3, 6, 98), []string{"1 2", "3 6"}, []string{"missing-nodes[1]"}},
		"a loop in two":                    {new(draft).dense(crossing...).way(1, street, 1, 4, 3, 5, 1), []string{"1 3", "3 1"}, nil},
		"a repeated node":                  {new(draft).dense(crossing...).way(1, street, 1, 2, 2, 3).way(2, street, 4).way(3, street), []string{"1 3"}, nil},
		"a barrier joins nothing":          {new(draft).dense(bollard...).way(1, street, 1, 2, 3), []string{"1 -1", "-2 3"}, nil},
		"an odd one-way value":             {new(draft).dense(crossing...).way(8, street+",oneway=maybe", 1, 2), []string{"1 2"}, []string{"unknown-oneway[8]"}},
	} {
		t.Run(name, func(t *testing.T) {
			l := must.Get(readBytes(pbf("raw", c.draft.block())))
			same(t, rows(l, "osm_from", "osm_to"), c.rows...)
			same(t, warnings(l), c.warnings...)
		})
	}
}

func TestTurnRestrictions(t *testing.T) {
	// The edges are 1: west, 2: east, 3: north and 4: south, of which the last two are the same way.
	arms := func() *draft {
		return new(draft).dense(crossing...).way(1, street, 1, 2).way(2, street, 2, 3).way(3, street, 4, 2, 5)
	}
	for name, c := range map[string]struct {
		draft            *draft
		banned, warnings []string
	}{
		"no":                      {arms().turn("restriction=no_straight_on", 1, 0, 2, 2), []string{"2>2", "", "", ""}, nil},
		"only":                    {arms().turn("restriction=only_straight_on", 2, 0, 2, 1), []string{"", "2>2 2>3 2>4", "", ""}, nil},
		"no U-turn":               {arms().turn("restriction=no_u_turn", 1, 0, 2, 1), []string{"2>1", "", "", ""}, nil},
		"beyond the extract":      {arms().turn("restriction=only_left_turn", 1, 0, 2, 77), []string{"", "", "", ""}, nil},
		"a way that runs through": {arms().turn("restriction=no_left_turn", 1, 0, 2, 3), []string{"", "", "", ""}, []string{"unused-restrictions[9]"}},
		"a U-turn is not straight on": {new(draft).dense(crossing...).way(1, street+",oneway=yes", 1, 2, 3).way(2, street, 2, 4).turn("restriction=no_u_turn", 1, 0, 2, 1),
			[]string{"", "", ""}, []string{"unused-restrictions[9]"}},
		"without a via":   {arms().turn("restriction=no_straight_on", 1, 2, 2, 2), []string{"", "", "", ""}, []string{"unused-restrictions[9]"}},
		"by way of a way": {arms().turn("restriction=no_u_turn", 1, 1, 3, 2), []string{"", "", "", ""}, []string{"unused-restrictions[9]"}},
	} {
		t.Run(name, func(t *testing.T) {
			l := must.Get(readBytes(pbf("raw", c.draft.block())))
			same(t, rows(l, "no_turns"), c.banned...)
			same(t, warnings(l), c.warnings...)
		})
	}
}

func TestBadFilesAreNamed(t *testing.T) {
	block := crossingWays(new(draft).dense(crossing...)).block()
	good, cutShort := pbf("zlib", block), layer.ErrCutShort.Error()
	withBlob := func(blob message) []byte { return append(pbf("raw"), frame("OSMData", blob)...) }
	for name, c := range map[string]struct {
		file []byte
		want string
	}{
		"empty":                 {nil, "not an OpenStreetMap PBF"},
		"XML":                   {[]byte(`<?xml version="1.0"?><osm></osm>`), "convert XML"},
		"history":               {fileHeader("HistoricalInformation"), "history file"},
		"an unknown feature":    {fileHeader("Teleports"), `"Teleports"`},
		"LZMA":                  {withBlob(message{}.bytes(4, block)), "none of zlib"},
		"cut short":             {good[:len(good)-9], cutShort},
		"larger than it says":   {withBlob(packers["zlib"](block).number(2, 10)), cutShort},
		"a word past the table": {pbf("raw", new(draft).add(3, message{}.plain(2, 5).plain(3, 6), "").block()), "block at byte"},
		"lists that differ":     {pbf("raw", new(draft).add(2, message{}.deltas(1, 1, 2).deltas(8, 1).deltas(9, 1, 2), "").block()), cutShort},
	} {
		if _, err := readBytes(c.file); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", name, err, c.want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := read(ctx, bytes.NewReader(good), int64(len(good))); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled read returned %v", err)
	}
}

// FuzzRead tries its input as a file, and as a block inside a sound one.
func FuzzRead(f *testing.F) {
	block := crossingWays(new(draft).dense(crossing[:4]...).single(crossing[4:]...)).turn("restriction=only_left_turn", 10, 0, 2, 11).block()
	f.Add([]byte(block))
	for packer := range packers {
		f.Add(pbf(packer, block))
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		for _, file := range [][]byte{content, pbf("raw", content)} {
			l, err := readBytes(file)
			if err != nil {
				// Parallel work reports a panic as an error.
				if strings.Contains(err.Error(), "internal error") {
					t.Fatal(err)
				}
				continue
			}
			for _, g := range l.Table.Geometry {
				if line := g.(orb.LineString); len(line) < 2 || slices.ContainsFunc(line, func(p orb.Point) bool { return !onEarth(p) }) {
					t.Fatalf("read the line %v", line)
				}
			}
		}
	})
}
