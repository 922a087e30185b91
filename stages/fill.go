package stages

import (
	"github.com/paulmach/orb"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/geo"
	"github.com/emplace-geo/emplace/internal/fault"
	"github.com/emplace-geo/emplace/internal/suggest"
	"github.com/emplace-geo/emplace/internal/supply"
)

// Fill checks a feed against the layer's use, and takes its rows. byID is set when
// the stage's travel costs come from a table. The pipeline calls it.
func (l *Layer) Fill(job *Job, feed supply.Feed, byID bool) error {
	l.Source, l.Digest, l.mappings, l.plane = feed.Table, feed.Digest, feed.Mappings, job.Plane
	l.numbers, l.texts, l.columns = map[string][]float64{}, map[string][]string{}, map[string]string{}
	need := l.Use.Need
	byID = byID && need == Places
	if need != Network && need != Records && need != CostTable {
		if err := l.takeIDs(feed, byID); err != nil {
			return err
		}
	}
	if need != Records && need != CostTable {
		if err := l.takeGeometry(job, feed, byID); err != nil {
			return err
		}
	}
	l.rows = make(map[string]int, len(l.IDs))
	for row, id := range l.IDs {
		l.rows[id] = row
	}
	feed.Table = l.Source
	for _, field := range l.Use.Fields {
		if err := l.takeField(job, feed, field); err != nil {
			return err
		}
	}
	return nil
}

func (l *Layer) takeIDs(feed supply.Feed, required bool) error {
	l.IDs = feed.IDs()
	column, ok := feed.Column("id")
	if !ok {
		if required && l.Len() > 0 {
			return fault.Dataf("%s has no id, which travel costs from a table need; name its column with fields: {id: COLUMN}", l.Source.Origin.Name)
		}
		return nil
	}
	l.columns["id"] = column.Name
	const cure = "mend it, name another column with fields: {id: COLUMN}, or number the rows with fields: {id: null}"
	first := make(map[string]int, len(l.IDs))
	for row, id := range l.IDs {
		if id == "" {
			return l.Errorf(row, "the id (%s) is blank; %s", column.Name, cure)
		}
		if earlier, seen := first[id]; seen {
			return l.Errorf(row, "the id (%s) is also that of %s; %s", column.Name, l.Source.Locate(earlier), cure)
		}
		first[id] = row
	}
	return nil
}

func (l *Layer) takeGeometry(job *Job, feed supply.Feed, optional bool) (err error) {
	if l.Source.Shape == data.NoShape {
		if optional || l.Len() == 0 {
			return nil
		}
		return fault.Dataf("%s has no geometry; give it the columns x and y, lon and lat, or wkt, or name yours with fields: {x: COLUMN, y: COLUMN}; it has %s",
			l.Source.Origin.Name, suggest.List(l.Source.Names()))
	}
	if l.Use.Need != Network {
		if l.Geometry, err = feed.OnPlane(); err != nil {
			return err
		}
	}
	var kept, empty []int
	for row, g := range l.Source.Geometry {
		if isEmpty(g) {
			empty = append(empty, row)
		} else {
			kept = append(kept, row)
		}
	}
	if len(empty) > 0 {
		if optional {
			return nil
		}
		warning := l.Warning("no-geometry", empty, "features without a geometry were skipped")
		warning.Repair = true
		job.Add(warning)
		l.keep(kept)
	}
	return l.takeShapes()
}

func isEmpty(g orb.Geometry) bool {
	for range geo.Vertices(g) {
		return false
	}
	return true
}

func (l *Layer) keep(rows []int) {
	l.Source = l.Source.Take(rows)
	if l.IDs != nil {
		l.IDs = pick(l.IDs, rows)
	}
	if l.Geometry != nil {
		l.Geometry = pick(l.Geometry, rows)
	}
}

// takeShapes refuses shapes that the need does not take, and finds the points of those that stand for one.
func (l *Layer) takeShapes() error {
	switch l.Use.Need {
	case Polygons:
		return l.requireShape(data.Polygons)
	case Lines, Network:
		return l.requireShape(data.Lines)
	case Points, Places:
		l.anchors = make([]orb.Point, l.Len())
		for row, g := range l.Source.Geometry {
			if several, ok := g.(orb.MultiPoint); ok && len(several) > 1 {
				return l.Errorf(row, "this is %d points where one is needed; split it into single parts", len(several))
			}
			if data.ShapeOf(g) == data.Lines {
				return l.Errorf(row, "this is a line where a point or a polygon is needed")
			}
			l.anchors[row] = l.anchor(g)
		}
		move, err := l.plane.From(l.Source.CRS)
		if err != nil {
			return fault.Dataf("%s: %w", l.Source.Origin.Name, err)
		}
		l.Points, err = l.moveAnchors(move)
		return err
	}
	return nil
}

// anchor is the point that stands for a geometry. One that spans the antimeridian is made whole first.
func (l *Layer) anchor(g orb.Geometry) orb.Point {
	if bound := g.Bound(); l.Source.CRS != nil && l.Source.CRS.Geographic() && bound.Max[0]-bound.Min[0] > 180 {
		g = geo.Eastward(g)
	}
	p, _ := geo.PointOn(g)
	if l.Source.CRS != nil && l.Source.CRS.Geographic() && p[0] > 180 {
		p[0] -= 360
	}
	return p
}

func (l *Layer) requireShape(shape data.Shape) error {
	for row, g := range l.Source.Geometry {
		parts := []orb.Geometry{g}
		if collection, ok := g.(orb.Collection); ok {
			parts = collection
		}
		if found := data.ShapeOf(parts...); found != shape {
			return l.Errorf(row, "%s are needed here, but this has %s; choose another layer, or filter it with `where`", shape, found)
		}
	}
	return nil
}
