package osm

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/data/internal/layer"
	"github.com/emplace-geo/emplace/internal/roadfield"
)

// edge is a stretch of a way between junctions, and a row of the table.
type edge struct {
	*way
	// stretch is its part of the way's nodes.
	stretch []int64
	noTurns []string
}

func (e *edge) end(which int) int64 { return e.stretch[which*(len(e.stretch)-1)] }

func (m *roadMap) layer() *layer.Layer {
	edges, cut := m.edges()
	l := &layer.Layer{Name: "roads", CRS: []string{layer.LonLat}}
	l.Place = func(row int) string { return fmt.Sprint("way ", edges[row].id) }
	var odd []int64
	for _, w := range m.ways {
		if w.oddOneWay {
			odd = append(odd, w.id)
		}
	}
	warn(l, "missing-nodes", true, cut, "some ways have nodes that the file lacks, as at the border of an extract; the stretches to those nodes were left out")
	warn(l, "unknown-oneway", true, odd, "some ways have a `oneway` value that is not known, and were read as if they had none")
	warn(l, "unused-restrictions", false, m.banTurns(edges), "some turn restrictions were not applied, as they run along ways or name no single turn at a node")
	l.Table = *m.table(edges)
	return l
}

// warn names elements by their OpenStreetMap ids, since they may have no row.
func warn(l *layer.Layer, code string, repair bool, ids []int64, message string) {
	const mostIDs = 20
	warning := data.Warning{Code: code, Message: message, Count: len(ids), Repair: repair}
	for _, id := range ids[:min(len(ids), mostIDs)] {
		warning.IDs = append(warning.IDs, strconv.FormatInt(id, 10))
	}
	if len(ids) > 0 {
		l.Warnings = append(l.Warnings, warning)
	}
}

// edges divides the ways at shared nodes, barriers and missing nodes, and lists those that miss some.
func (m *roadMap) edges() (edges []edge, cut []int64) {
	uses := make([]uint8, len(m.ids))
	for i := range m.ways {
		w := &m.ways[i]
		w.nodes = slices.Compact(w.nodes)
		for _, n := range w.nodes {
			uses[n] = min(uses[n]+1, 2)
		}
	}
	for i := range m.ways {
		w, start, whole := &m.ways[i], 0, true
		add := func(end int) {
			if end <= start {
				return
			}
			// A loop is halved, so that a node tells which end of an edge is meant.
			if middle := (start + end) / 2; w.nodes[start] == w.nodes[end] {
				edges, start = append(edges, edge{way: w, stretch: w.nodes[start : middle+1]}), middle
			}
			edges, start = append(edges, edge{way: w, stretch: w.nodes[start : end+1]}), end
		}
		for k, n := range w.nodes {
			switch {
			case !onEarth(m.points[n]):
				add(k - 1)
				start, whole = k+1, false
			case uses[n] > 1 || m.barriers[n] || k == len(w.nodes)-1:
				add(k)
			}
		}
		if !whole {
			cut = append(cut, w.id)
		}
	}
	return edges, cut
}

// banTurns notes the banned turns on the edges, and lists the restrictions that it cannot apply.
func (m *roadMap) banTurns(edges []edge) (unused []int64) {
	// An edge's end is 2*row for its start, and one more for the other.
	meeting := map[int64][]int{}
	for _, r := range m.restrictions {
		for _, via := range r.via {
			meeting[via] = nil
		}
	}
	for end := range 2 * len(edges) {
		via := m.ids[edges[end/2].end(end%2)]
		if ends, wanted := meeting[via]; wanted {
			meeting[via] = append(ends, end)
		}
	}
	for _, r := range m.restrictions {
		if r.viaWay || len(r.via) != 1 {
			unused = append(unused, r.id)
			continue
		}
		var from, to, others []int
		for _, end := range meeting[r.via[0]] {
			e := &edges[end/2]
			if e.open[1-end%2] && slices.Contains(r.from, e.id) {
				from = append(from, end/2)
			}
			if e.open[end%2] && slices.Contains(r.to, e.id) {
				to = append(to, end/2)
			} else if e.open[end%2] {
				others = append(others, end/2)
			}
		}
		switch {
		case len(from) == 0 || len(to) == 0:
			// No car could make the turn, or it lies beyond the extract.
		case len(from) > len(r.from) || len(to) > len(r.to):
			unused = append(unused, r.id)
		case r.uTurn && slices.Equal(r.from, r.to) && !slices.Equal(from, to):
			// A one-way road runs through the node, and the turn that the members name is straight on.
			unused = append(unused, r.id)
		case r.only:
			ban(edges, from, others, r.via[0])
		default:
			ban(edges, from, to, r.via[0])
		}
	}
	return unused
}

func ban(edges []edge, from, to []int, via int64) {
	for _, row := range from {
		for _, next := range to {
			edges[row].noTurns = append(edges[row].noTurns, roadfield.Turn{Node: via, Edge: int64(next + 1)}.String())
		}
	}
}

var oneWayValues = map[[2]bool]string{{true, true}: "no", {true, false}: "yes", {false, true}: "-1"}

func (m *roadMap) table(edges []edge) *data.Table {
	n, vertices := len(edges), 0
	for _, e := range edges {
		vertices += len(e.stretch)
	}
	ways, numbers, ends := make([]int, n), make([]int, n), [2][]int{make([]int, n), make([]int, n)}
	names, classes, oneWay, turns := make([]string, n), make([]string, n), make([]string, n), make([]string, n)
	speeds, backSpeeds := make([]float64, n), make([]float64, n)
	lines, points := make([]orb.LineString, n), make([]orb.Point, 0, vertices)
	// Each side of a barrier gets a number that no node has, and so joins nothing.
	spare := int64(0)
	if len(m.ids) > 0 {
		spare = min(m.ids[0], 0)
	}
	for row, e := range edges {
		ways[row], numbers[row], names[row], classes[row] = int(e.id), row+1, e.name, e.highway
		oneWay[row], turns[row] = oneWayValues[e.open], strings.Join(e.noTurns, " ")
		switch speeds[row], backSpeeds[row] = e.speed[0], math.NaN(); {
		case !e.open[0]:
			speeds[row] = e.speed[1]
		case e.open[1] && e.speed[1] != e.speed[0]:
			backSpeeds[row] = e.speed[1]
		}
		for which := range ends {
			if ends[which][row] = int(m.ids[e.end(which)]); m.barriers[e.end(which)] {
				spare--
				ends[which][row] = int(spare)
			}
		}
		start := len(points)
		for _, node := range e.stretch {
			points = append(points, m.points[node])
		}
		lines[row] = points[start:len(points):len(points)]
	}
	return data.WithGeometry(data.New(
		data.Ints("osm_id", ways), data.Texts("name", names), data.Texts("highway", classes),
		data.Texts(roadfield.OneWay, oneWay), data.Numbers(roadfield.Speed, speeds), data.Numbers(roadfield.BackSpeed, backSpeeds),
		data.Ints(roadfield.Edge, numbers), data.Ints(roadfield.From, ends[0]), data.Ints(roadfield.To, ends[1]), data.Texts(roadfield.NoTurns, turns),
	), data.Lines, lines)
}
