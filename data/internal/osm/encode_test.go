package osm

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"math"
	"slices"
	"strings"

	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"

	"github.com/emplace-geo/emplace/internal/must"
)

// message is a protocol buffer in the making.
type message []byte

func (m message) number(field int, value uint64) message {
	return binary.AppendUvarint(binary.AppendUvarint(m, uint64(field)<<3), value)
}

func (m message) bytes(field int, value []byte) message {
	return append(binary.AppendUvarint(binary.AppendUvarint(m, uint64(field)<<3|2), uint64(len(value))), value...)
}

func (m message) plain(field int, values ...int64) message {
	var packed []byte
	for _, v := range values {
		packed = binary.AppendUvarint(packed, uint64(v))
	}
	return m.bytes(field, packed)
}

func (m message) deltas(field int, values ...int64) message {
	var packed []byte
	previous := int64(0)
	for _, v := range values {
		packed, previous = binary.AppendVarint(packed, v-previous), v
	}
	return m.bytes(field, packed)
}

// parseTags reads "key=value,key=value".
func parseTags(text string) (t tags) {
	for pair := range strings.SplitSeq(text, ",") {
		if key, value, ok := strings.Cut(pair, "="); ok {
			t = append(t, tag{key, value})
		}
	}
	return t
}

// draft is a PrimitiveBlock in the making, with a group for each element.
type draft struct {
	strings []string
	groups  message
}

func (d *draft) word(text string) int64 {
	if !slices.Contains(d.strings, text) {
		d.strings = append(d.strings, text)
	}
	return int64(slices.Index(d.strings, text) + 1)
}

func (d *draft) add(field int, element message, tagText string) *draft {
	var keys, values []int64
	for _, t := range parseTags(tagText) {
		keys, values = append(keys, d.word(t.key)), append(values, d.word(t.value))
	}
	if keys != nil {
		element = element.plain(2, keys...).plain(3, values...)
	}
	d.groups = d.groups.bytes(2, message{}.bytes(field, element))
	return d
}

type testNode struct {
	id       int64
	lon, lat float64
	tags     string
}

func units(degrees float64) int64 { return int64(math.Round(degrees * 1e7)) }

func (d *draft) dense(nodes ...testNode) *draft {
	var ids, lats, lons, words []int64
	for _, n := range nodes {
		ids, lats, lons = append(ids, n.id), append(lats, units(n.lat)), append(lons, units(n.lon))
		for _, t := range parseTags(n.tags) {
			words = append(words, d.word(t.key), d.word(t.value))
		}
		words = append(words, 0)
	}
	return d.add(2, message{}.deltas(1, ids...).deltas(8, lats...).deltas(9, lons...).plain(10, words...), "")
}

func (d *draft) single(nodes ...testNode) *draft {
	zigzag := func(v int64) uint64 { return uint64(v<<1 ^ v>>63) }
	for _, n := range nodes {
		d.add(1, message{}.number(1, zigzag(n.id)).number(8, zigzag(units(n.lat))).number(9, zigzag(units(n.lon))), n.tags)
	}
	return d
}

func (d *draft) way(id int64, tagText string, nodes ...int64) *draft {
	return d.add(3, message{}.number(1, uint64(id)).deltas(8, nodes...), tagText)
}

// turn adds restriction 9, whose via is a node, or with a viaType of 1 a way.
func (d *draft) turn(tagText string, from, viaType, via, to int64) *draft {
	members := message{}.number(1, 9).plain(8, d.word("from"), d.word("via"), d.word("to")).deltas(9, from, via, to).plain(10, 1, viaType, 1)
	return d.add(4, members, "type=restriction,"+tagText)
}

func (d *draft) block() message {
	table := message{}.bytes(1, nil)
	for _, s := range d.strings {
		table = table.bytes(1, []byte(s))
	}
	return append(message{}.bytes(1, table), d.groups...)
}

// packers make a Blob of a block.
var packers = map[string]func([]byte) message{
	"raw": func(plain []byte) message { return message{}.bytes(1, plain) },
	"zlib": func(plain []byte) message {
		var packed bytes.Buffer
		w := zlib.NewWriter(&packed)
		must.Get(w.Write(plain))
		must.Do(w.Close())
		return message{}.number(2, uint64(len(plain))).bytes(3, packed.Bytes())
	},
	"lz4": func(plain []byte) message {
		packed := make([]byte, lz4.CompressBlockBound(len(plain)))
		return message{}.number(2, uint64(len(plain))).bytes(6, packed[:must.Get(lz4.CompressBlock(plain, packed, nil))])
	},
	"zstd": func(plain []byte) message {
		return message{}.number(2, uint64(len(plain))).bytes(7, must.Get(zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1))).EncodeAll(plain, nil))
	},
}

func frame(kind string, blob message) []byte {
	header := message{}.bytes(1, []byte(kind)).number(3, uint64(len(blob)))
	return slices.Concat(binary.BigEndian.AppendUint32(nil, uint32(len(header))), header, blob)
}

func fileHeader(feature string) []byte {
	return frame("OSMHeader", packers["raw"](message{}.bytes(4, []byte("OsmSchema-V0.6")).bytes(4, []byte(feature))))
}

func pbf(packer string, blocks ...message) []byte {
	file := fileHeader("DenseNodes")
	for _, b := range blocks {
		file = append(file, frame("OSMData", packers[packer](b))...)
	}
	return file
}
