package osm

import (
	"math"
	"strings"

	"github.com/paulmach/orb"
)

// block is one decoded PrimitiveBlock. The field numbers in this file are those of osmformat.proto.
type block struct {
	decoder
	strings []string
	groups  [][]byte
	// A coordinate is offset + granularity*value, in billionths of a degree.
	granularity, latOffset, lonOffset int64
	// Scratch space.
	keys, values []int64
	pairs        tags
}

// The fields of a PrimitiveGroup.
const (
	nodeField     = 1
	denseField    = 2
	wayField      = 3
	relationField = 4
)

func newBlock(message []byte) *block {
	b := &block{granularity: 100}
	for f := range b.fields(message) {
		switch f.number {
		case 1:
			for s := range b.fields(f.bytes) {
				b.strings = append(b.strings, string(s.bytes))
			}
		case 2:
			b.groups = append(b.groups, f.bytes)
		case 17:
			b.granularity = int64(f.value)
		case 19:
			b.latOffset = int64(f.value)
		case 20:
			b.lonOffset = int64(f.value)
		}
	}
	return b
}

// elements yields the fields of all groups.
func (b *block) elements(yield func(field) bool) {
	for _, group := range b.groups {
		for f := range b.fields(group) {
			if !yield(f) {
				return
			}
		}
	}
}

func (b *block) text(index int64) string {
	if index < 0 || index >= int64(len(b.strings)) {
		b.damaged = true
		return ""
	}
	return b.strings[index]
}

func (b *block) point(lat, lon int64) orb.Point {
	return orb.Point{float64(b.lonOffset+b.granularity*lon) / 1e9, float64(b.latOffset+b.granularity*lat) / 1e9}
}

func onEarth(p orb.Point) bool { return math.Abs(p[0]) <= 180 && math.Abs(p[1]) <= 90 }

type tag struct{ key, value string }

type tags []tag

// get returns the value of the first of the keys that is there.
func (t tags) get(keys ...string) string {
	for _, key := range keys {
		for _, pair := range t {
			if pair.key == key {
				return pair.value
			}
		}
	}
	return ""
}

// tags reads those of a node, way or relation. They are valid until the next call.
func (b *block) tags(message []byte) tags {
	b.keys, b.values, b.pairs = b.keys[:0], b.values[:0], b.pairs[:0]
	for f := range b.fields(message) {
		switch f.number {
		case 2:
			b.keys = b.plain(b.keys, f.bytes)
		case 3:
			b.values = b.plain(b.values, f.bytes)
		}
	}
	b.damaged = b.damaged || len(b.keys) != len(b.values)
	for i := 0; i < len(b.keys) && !b.damaged; i++ {
		b.pairs = append(b.pairs, tag{b.text(b.keys[i]), b.text(b.values[i])})
	}
	return b.pairs
}

type node struct {
	id      int64
	point   orb.Point
	barrier bool
}

// way is a road that cars may use.
type way struct {
	id int64
	profile
	nodes []int64
	// points is set only in files that keep locations on their ways.
	points []orb.Point
}

func (b *block) way(message []byte) (w way, ok bool) {
	if w.profile, ok = carProfile(b.tags(message)); !ok {
		return w, false
	}
	var lats, lons []int64
	for f := range b.fields(message) {
		switch f.number {
		case 1:
			w.id = int64(f.value)
		case 8:
			w.nodes = b.deltas(w.nodes, f.bytes)
		case 9:
			lats = b.deltas(lats, f.bytes)
		case 10:
			lons = b.deltas(lons, f.bytes)
		}
	}
	b.damaged = b.damaged || len(lats) != len(lons) || len(lats) > 0 && len(lats) != len(w.nodes)
	for i := 0; i < len(lats) && !b.damaged; i++ {
		w.points = append(w.points, b.point(lats[i], lons[i]))
	}
	return w, true
}

// restriction is a rule for cars about turns between ways.
type restriction struct {
	id       int64
	from, to []int64
	via      []int64
	// only makes the turn the only one allowed, rather than banned.
	only, viaWay bool
	uTurn        bool
}

func (b *block) restriction(message []byte) (r restriction, ok bool) {
	rule := turnRule(b.tags(message))
	if rule == "" {
		return r, false
	}
	r.only, r.uTurn = strings.HasPrefix(rule, "only_"), strings.HasSuffix(rule, "_u_turn")
	var roles, members, types []int64
	for f := range b.fields(message) {
		switch f.number {
		case 1:
			r.id = int64(f.value)
		case 8:
			roles = b.plain(roles, f.bytes)
		case 9:
			members = b.deltas(members, f.bytes)
		case 10:
			types = b.plain(types, f.bytes)
		}
	}
	b.damaged = b.damaged || len(roles) != len(members) || len(types) != len(members)
	const nodeType, wayType = 0, 1
	for i := 0; i < len(members) && !b.damaged; i++ {
		switch role, isWay := b.text(roles[i]), types[i] == wayType; {
		case role == "from" && isWay:
			r.from = append(r.from, members[i])
		case role == "to" && isWay:
			r.to = append(r.to, members[i])
		case role == "via" && isWay:
			r.viaWay = true
		case role == "via" && types[i] == nodeType:
			r.via = append(r.via, members[i])
		}
	}
	return r, true
}

func (b *block) node(message []byte) node {
	n := node{barrier: stopsCars(b.tags(message))}
	var lat, lon int64
	for f := range b.fields(message) {
		switch f.number {
		case 1:
			n.id = signed(f.value)
		case 8:
			lat = signed(f.value)
		case 9:
			lon = signed(f.value)
		}
	}
	n.point = b.point(lat, lon)
	return n
}

func (b *block) denseNodes(message []byte, visit func(node)) {
	const usualNodes = 8000
	ids, lats, lons := make([]int64, 0, usualNodes), make([]int64, 0, usualNodes), make([]int64, 0, usualNodes)
	// words has each node's keys and values in turn, then a zero.
	words := b.keys[:0]
	for f := range b.fields(message) {
		switch f.number {
		case 1:
			ids = b.deltas(ids, f.bytes)
		case 8:
			lats = b.deltas(lats, f.bytes)
		case 9:
			lons = b.deltas(lons, f.bytes)
		case 10:
			words = b.plain(words, f.bytes)
		}
	}
	b.keys = words
	b.damaged = b.damaged || len(lats) != len(ids) || len(lons) != len(ids)
	for i := 0; i < len(ids) && !b.damaged; i++ {
		for b.pairs = b.pairs[:0]; len(words) > 1 && words[0] != 0; words = words[2:] {
			b.pairs = append(b.pairs, tag{b.text(words[0]), b.text(words[1])})
		}
		words = words[min(1, len(words)):]
		visit(node{ids[i], b.point(lats[i], lons[i]), stopsCars(b.pairs)})
	}
}
