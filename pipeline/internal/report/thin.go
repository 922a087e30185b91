package report

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/simplify"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/geo"
	"github.com/emplace-geo/emplace/internal/roadfield"
	"github.com/emplace-geo/emplace/internal/supply"
	"github.com/emplace-geo/emplace/internal/words"
	"github.com/emplace-geo/emplace/pipeline/internal/view"
	"github.com/emplace-geo/emplace/stages"
)

// What keeps a report small, and quick to open, however large the study.
const (
	// mapBytes is shared by all the layers of all the maps, and layerBytes is the most for one.
	mapBytes, layerBytes = 6 << 20, 1 << 20
	// mostFeatures is the most of a layer that can be clicked.
	mostFeatures = 4000
	// pathBytes is the most for one outline: the time to fill it grows faster than its length.
	pathBytes = 100 << 10
	// These are about what the markup takes for a point, another feature, a road and a vertex.
	pointBytes, shapeBytes, roadBytes, vertexBytes = 130, 70, 24, 9
	// Outlines are kept to within finest, in SVG units, or to a multiple if they do not fit.
	finest, coarsest = grain / 20, grain * 40
	// manyVertices is where even the finest simplification is worth a note.
	manyVertices = 100_000
)

// shares divides mapBytes so that each layer gets what it needs, or else an equal part of the rest.
func shares(needs []int) []int {
	order := make([]int, len(needs))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(needs[a], needs[b]) })
	given, left := make([]int, len(needs)), mapBytes
	for done, i := range order {
		given[i] = min(needs[i], layerBytes, left/(len(needs)-done))
		left -= given[i]
	}
	return given
}

// need is ample for all of a layer.
func need(layer view.Drawn) int {
	const popUpBytes = 1000
	return (pointBytes+popUpBytes)*layer.Table.Len() + 10*vertexBytes*vertices(layer.Table.Geometry...) + popUpBytes
}

func vertices(geometry ...orb.Geometry) (count int) {
	for range geo.Vertices(geometry...) {
		count++
	}
	return count
}

// feature is a row that a map shows, in the map's units.
type feature struct {
	row    int
	popUp  string
	points []orb.Point
	// outlines are its lines and polygons, and paths are those as SVG.
	outlines []orb.Geometry
	paths    []string
}

func (f *feature) take(g orb.Geometry) {
	switch g := g.(type) {
	case orb.Point:
		f.points = append(f.points, g)
	case orb.MultiPoint:
		f.points = append(f.points, g...)
	case orb.Collection:
		for _, part := range g {
			f.take(part)
		}
	default:
		f.outlines = append(f.outlines, g)
	}
}

// plain reports whether a layer is only a background, whose features are not told apart.
func plain(layer view.Drawn) bool { return layer.Role == stages.Road && layer.Input }

// thin picks the features that fit in a number of bytes, and says what it left out.
func thin(ctx context.Context, layer view.Drawn, f frame, unit geo.Unit, popUp func(row int) string, bytes int) (kept []feature, note string, err error) {
	var notes []string
	rows, choice := ranked(layer)
	room := bytes
	if layer.Table.Shape != data.Points {
		room = bytes * 2 / 3 // the rest is for vertices
	}
	used, before, partial := 0, 0, false
	for _, row := range rows {
		if err := ctx.Err(); err != nil {
			return nil, "", err
		}
		if partial = used >= room || len(kept) == mostFeatures && !plain(layer); partial {
			break
		}
		g := layer.OnPlane(row)
		if g == nil {
			continue
		}
		if g = f.place(g); !g.Bound().Intersects(f.reach()) {
			continue
		}
		one := feature{row: row}
		one.take(g)
		if plain(layer) {
			used += roadBytes
		} else {
			one.popUp = popUp(row)
			used += (shapeBytes + markupLength(one.popUp)) * len(one.outlines)
		}
		each := pointBytes + markupLength(one.popUp)
		if layer.Radius.Name != "" {
			each += shapeBytes
		}
		if fit := min(mostFeatures, 1+max(0, room-used)/each); len(one.points) > fit {
			one.points, notes = one.points[:fit], append(notes[:0], "only some points of a multi-point")
		}
		used += each * len(one.points)
		kept, before = append(kept, one), before+vertices(layer.Table.Geometry[row])
	}
	if partial {
		notes = append(notes, fmt.Sprintf("%s %s of %s", choice, words.Number(float64(len(kept))), words.Count(len(rows), "feature")))
	}
	// The errors of the passes add up to less than twice the last.
	if after, tolerance := trace(kept, bytes-used); after < before && (tolerance > finest || before >= manyVertices) {
		notes = append(notes, fmt.Sprintf("%s of %s vertices, true to about %s",
			words.Number(float64(after)), words.Number(float64(before)), roughly(2*tolerance/f.scale, unit)))
	}
	return kept, strings.Join(notes, "; "), nil
}

// markupLength allows for the characters that HTML spells out.
func markupLength(text string) int {
	length := len(text)
	for _, c := range []byte(text) {
		if strings.IndexByte(`"&'+<>`, c) >= 0 {
			length += len("&amp")
		}
	}
	return length
}

func roughly(length float64, unit geo.Unit) string {
	if smaller, ok := map[geo.Unit]geo.Unit{geo.Kilometre: geo.Metre, geo.Mile: geo.Foot}[unit]; ok && length < 0.5 {
		length, unit = length*unit.Metres()/smaller.Metres(), smaller
	}
	power := math.Pow(10, math.Floor(math.Log10(length)))
	return words.Amount(math.Ceil(length/power)*power, unit)
}

// ranked orders a layer's rows by their claim to be shown, and names those that come first.
func ranked(layer view.Drawn) (rows []int, choice string) {
	table := layer.Table
	rows = rand.New(rand.NewPCG(1, 1)).Perm(table.Len())
	claims := make([]float64, len(rows))
	speed, hasSpeed := supply.FindColumn(table, roadfield.Speed)
	switch {
	case table.Shape == data.Points:
		return rows, "a random sample of"
	case plain(layer) && hasSpeed && speed.Numeric():
		claims, choice = view.Numbers(speed), "the fastest"
	default:
		choice = "the largest"
		for row, g := range table.Geometry {
			if g != nil {
				claims[row] = planar.Distance(g.Bound().Min, g.Bound().Max)
			}
		}
	}
	slices.SortFunc(rows, func(a, b int) int { return cmp.Or(cmp.Compare(claims[b], claims[a]), cmp.Compare(a, b)) })
	return rows, choice
}

// trace writes the features' paths, ever coarser until they fit, and counts their vertices.
func trace(features []feature, bytes int) (after int, tolerance float64) {
	var path []byte
	for tolerance = finest; ; tolerance *= 2 {
		total, longest := 0, 0
		after = 0
		for i := range features {
			f := &features[i]
			f.paths = f.paths[:0]
			for j := range f.outlines {
				f.outlines[j] = simplified(f.outlines[j], tolerance)
				path = appendPath(path[:0], f.outlines[j])
				f.paths, total, longest = append(f.paths, string(path)), total+len(path), max(longest, len(path))
			}
			after += len(f.points) + vertices(f.outlines...)
		}
		if total <= bytes && longest <= pathBytes || tolerance > coarsest {
			return after, tolerance
		}
	}
}

// simplified works in place. Parts smaller than the tolerance go, but for a feature's first.
func simplified(g orb.Geometry, tolerance float64) orb.Geometry {
	switch g := g.(type) {
	case orb.LineString:
		return simplifiedLine(g, tolerance)
	case orb.Ring:
		return orb.Ring(simplifiedLine(orb.LineString(g), tolerance))
	case orb.MultiLineString:
		return orb.MultiLineString(simplifiedParts(g, tolerance))
	case orb.Polygon:
		return orb.Polygon(simplifiedParts(g, tolerance))
	case orb.MultiPolygon:
		return orb.MultiPolygon(simplifiedParts(g, tolerance))
	}
	return g
}

func simplifiedParts[G orb.Geometry](parts []G, tolerance float64) []G {
	kept := parts[:0]
	for i, part := range parts {
		if bound := part.Bound(); i == 0 || planar.Distance(bound.Min, bound.Max) > tolerance {
			kept = append(kept, simplified(part, tolerance).(G))
		}
	}
	return kept
}

// simplifiedLine goes piece by piece, because Douglas and Peucker can take quadratic time.
func simplifiedLine(line orb.LineString, tolerance float64) orb.LineString {
	const piece = 128
	simplifier := simplify.DouglasPeucker(tolerance)
	if len(line) <= piece {
		return simplifier.LineString(line)
	}
	kept := line[:1]
	for from := 0; from < len(line)-1; from += piece {
		kept = append(kept, simplifier.LineString(slices.Clone(line[from:min(from+piece+1, len(line))]))[1:]...)
	}
	return kept
}
