package geo

import (
	"fmt"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"

	"github.com/emplace-geo/emplace/geo/crs"
)

// Plane is where models measure: a projected CRS, with its coordinates restated in
// Unit. The zero Plane takes coordinates as given.
type Plane struct {
	CRS  *crs.CRS
	Unit Unit
}

// Move carries a geometry to or from a plane, as a copy. It is safe for concurrent use.
type Move func(orb.Geometry) (orb.Geometry, error)

func stay(g orb.Geometry) (orb.Geometry, error) { return g, nil }

func (p Plane) transform(from, to *crs.CRS) (*crs.Transformer, error) {
	if p.CRS.Geographic() {
		return nil, fmt.Errorf("%s is in degrees, so it is no plane to measure on; choose a projected CRS", p.CRS)
	}
	return crs.Transform(from, to)
}

// From returns the move from a CRS on to the plane. Long edges get more vertices,
// so that they keep their course. A nil CRS is the plane itself.
func (p Plane) From(source *crs.CRS) (Move, error) {
	if p.CRS == nil || source == nil {
		return stay, nil
	}
	transformer, err := p.transform(source, p.CRS)
	if err != nil {
		return nil, err
	}
	units := p.Unit.Metres() / p.CRS.Metres()
	return func(g orb.Geometry) (orb.Geometry, error) {
		if g == nil {
			return nil, nil
		}
		moved, err := transformer.Densified(g)
		if err != nil {
			return nil, err
		}
		return project.Geometry(moved, func(v orb.Point) orb.Point { return orb.Point{v[0] / units, v[1] / units} }), nil
	}, nil
}

// To returns the move from the plane to a CRS, vertex by vertex.
func (p Plane) To(target *crs.CRS) (Move, error) {
	if p.CRS == nil || target == nil {
		return stay, nil
	}
	transformer, err := p.transform(p.CRS, target)
	if err != nil {
		return nil, err
	}
	units := p.Unit.Metres() / p.CRS.Metres()
	return func(g orb.Geometry) (orb.Geometry, error) {
		if g == nil {
			return nil, nil
		}
		return transformer.Geometry(project.Geometry(orb.Clone(g), func(v orb.Point) orb.Point { return orb.Point{v[0] * units, v[1] * units} }))
	}, nil
}

// Point moves a single point.
func (m Move) Point(p orb.Point) (orb.Point, error) {
	moved, err := m(p)
	p, _ = moved.(orb.Point)
	return p, err
}
