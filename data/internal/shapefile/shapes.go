package shapefile

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/emplace-geo/emplace/data/internal/layer"
	"github.com/emplace-geo/emplace/data/internal/rings"
	"github.com/emplace-geo/emplace/data/internal/wellknown"
	"github.com/emplace-geo/emplace/internal/parallel"
)

// Sizes in bytes, from the ESRI Shapefile Technical Description (1998).
const (
	fileHeader   = 100
	recordHeader = 8
	boxSize      = 32
	pointSize    = 16
	fileCode     = 9994
)

// Shape types. Those with Z and with M are 10 and 20 higher, and begin alike.
const (
	nullShape       = 0
	pointShape      = 1
	lineShape       = 3
	polygonShape    = 5
	multiPointShape = 8
	multiPatchShape = 31
)

var errBadShape = errors.New("the shape is damaged; export the shapefile again")

func readShapes(ctx context.Context, shp *io.SectionReader, records []span, l *layer.Layer) error {
	l.Table.Geometry = make([]orb.Geometry, len(records))
	rewound := make([]bool, len(records))
	// Neighbours go to one worker, whose window then holds them.
	const blocks, mostRows = 64, 1024
	rows := min(1+len(records)/blocks, mostRows)
	windows := slices.Repeat([]window{{file: shp}}, parallel.Workers(0))
	err := parallel.For(ctx, len(windows), (len(records)+rows-1)/rows, func(worker, block int) error {
		for row := block * rows; row < min((block+1)*rows, len(records)); row++ {
			record, err := windows[worker].read(records[row])
			if err == nil {
				l.Table.Geometry[row], rewound[row], err = parseShape(record)
			}
			if err != nil {
				return layer.Errorf(l.Locate(row), "%w", err)
			}
		}
		return nil
	})
	if rows := layer.Rows(rewound); len(rows) > 0 {
		l.Repair("ring-winding", rows, "rings wind the wrong way, so holes were told from shells by which lies within which")
	}
	return err
}

func parseShape(record []byte) (g orb.Geometry, rewound bool, err error) {
	code, body := binary.LittleEndian.Uint32(record), record[4:]
	switch kind := code % 10; {
	case code == nullShape:
		return nil, false, nil
	case code == multiPatchShape:
		return nil, false, errors.New("MultiPatch surfaces are not supported; export their footprints as polygons")
	case code > multiPatchShape:
	case kind == pointShape && len(body) >= pointSize:
		return parsePoint(body), false, nil
	case kind == multiPointShape && len(body) >= boxSize+4:
		points, err := parsePoints(body[boxSize+4:], binary.LittleEndian.Uint32(body[boxSize:]))
		if len(points) == 0 {
			return nil, false, err
		}
		return orb.MultiPoint(points), false, nil
	case (kind == lineShape || kind == polygonShape) && len(body) >= boxSize+8:
		parts, err := parseParts(body[boxSize:])
		if len(parts) == 0 {
			return nil, false, err
		}
		if kind == lineShape {
			return linesOf(parts), false, nil
		}
		polygons, rewound := rings.Assemble(parts)
		if len(polygons) == 1 {
			return polygons[0], rewound, nil
		}
		return polygons, rewound, nil
	}
	return nil, false, fmt.Errorf("%w (type %d)", errBadShape, code)
}

func pointAt(b []byte) orb.Point {
	return orb.Point{math.Float64frombits(binary.LittleEndian.Uint64(b)), math.Float64frombits(binary.LittleEndian.Uint64(b[8:]))}
}

func parsePoint(b []byte) orb.Geometry {
	const noData = -1e38 // anything below it
	p := pointAt(b)
	if p[0] < noData && p[1] < noData {
		return nil
	}
	return wellknown.PointOf(p)
}

func parsePoints(b []byte, count uint32) ([]orb.Point, error) {
	if uint64(count)*pointSize > uint64(len(b)) {
		return nil, errBadShape
	}
	points := make([]orb.Point, count)
	for i := range points {
		points[i] = pointAt(b[i*pointSize:])
	}
	return points, nil
}

// parseParts reads the parts of a line or a polygon that have any points.
func parseParts(b []byte) ([]orb.Ring, error) {
	count, starts := binary.LittleEndian.Uint32(b), b[8:]
	if uint64(count)*4 > uint64(len(starts)) {
		return nil, errBadShape
	}
	points, err := parsePoints(starts[4*int(count):], binary.LittleEndian.Uint32(b[4:]))
	if err != nil {
		return nil, err
	}
	parts, start := make([]orb.Ring, 0, count), uint32(0)
	for i := 1; i <= max(int(count), 1); i++ {
		end := uint32(len(points))
		if i < int(count) {
			end = binary.LittleEndian.Uint32(starts[4*i:])
		}
		if end < start || end > uint32(len(points)) {
			return nil, errBadShape
		}
		if end > start {
			parts = append(parts, points[start:end:end])
		}
		start = end
	}
	return parts, nil
}

func linesOf(parts []orb.Ring) orb.Geometry {
	if len(parts) == 1 {
		return orb.LineString(parts[0])
	}
	lines := make(orb.MultiLineString, len(parts))
	for i, part := range parts {
		lines[i] = orb.LineString(part)
	}
	return lines
}
