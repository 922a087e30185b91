package stages

import (
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/geo"
	"github.com/emplace-geo/emplace/geo/crs"
	"github.com/emplace-geo/emplace/internal/fault"
	"github.com/emplace-geo/emplace/internal/supply"
)

// Layer is an input as a stage sees it: checked, with ids, and on the plane.
// A layer that the study does not name has no rows.
type Layer struct {
	// Name is the input's name in the study, or STAGE.TABLE.
	Name string
	Use  Use
	// IDs are unique. They are nil where the need has none.
	IDs []string
	// Geometry is on the plane. It is nil if there is none, and for a Network.
	Geometry []orb.Geometry
	// Points is filled for Points, and for Places if every row has a geometry.
	Points []orb.Point
	// Source has the same rows as they were read. If its CRS is nil, it lies on the plane.
	Source *data.Table
	// Digest changes whenever the content, the field mappings or the plane do.
	Digest string

	mappings map[string]supply.Mapping
	numbers  map[string][]float64
	texts    map[string][]string
	// columns names the source column of each field that has one; "" for a constant.
	columns map[string]string
	rows    map[string]int
	// anchors are the Points in the source's own coordinates.
	anchors []orb.Point
	plane   geo.Plane
}

// Refer names the input. The study file's decoder calls it.
func (l *Layer) Refer(name string) { l.Name = name }

// Expect adds fields that depend on other settings, or replaces those of the same
// name. Call it in Check.
func (l *Layer) Expect(fields ...Field) {
	for _, field := range fields {
		l.Use.Fields = slices.DeleteFunc(l.Use.Fields, func(f Field) bool { return f.Name == field.Name })
		l.Use.Fields = append(l.Use.Fields, field)
	}
}

// Given reports whether the study names this input.
func (l *Layer) Given() bool { return l.Name != "" }

// Len is the number of rows.
func (l *Layer) Len() int {
	if l.Source == nil {
		return 0
	}
	return l.Source.Len()
}

// Has reports whether a declared field comes from a column or a constant, not from its default.
func (l *Layer) Has(field string) bool { _, ok := l.columns[field]; return ok }

// Numbers returns a declared field's values, which have passed its checks. Do not change them.
func (l *Layer) Numbers(field string) []float64 { return l.numbers[field] }

// Texts returns a declared text field's values.
func (l *Layer) Texts(field string) []string { return l.texts[field] }

// Row finds an id.
func (l *Layer) Row(id string) (int, bool) { row, ok := l.rows[id]; return row, ok }

// LonLat returns the Points as WGS 84 longitude and latitude. Those read from a file do
// not pass through the plane, so they are the same in every study. The plane must have a CRS.
func (l *Layer) LonLat() ([]orb.Point, error) {
	move, err := l.plane.To(crs.WGS84())
	if l.Source != nil && l.Source.CRS != nil {
		var direct *crs.Transformer
		direct, err = crs.Transform(l.Source.CRS, crs.WGS84())
		move = direct.Geometry
	}
	if err != nil {
		return nil, fault.Dataf("%s: %w", l.Name, err)
	}
	return l.moveAnchors(move)
}

func (l *Layer) moveAnchors(move geo.Move) ([]orb.Point, error) {
	points := make([]orb.Point, len(l.anchors))
	for row, anchor := range l.anchors {
		var err error
		if points[row], err = move.Point(anchor); err != nil {
			return nil, l.Errorf(row, "%w", err)
		}
	}
	return points, nil
}

// Errorf reports bad data in a row, naming the file, the line or feature, and the id.
func (l *Layer) Errorf(row int, format string, args ...any) error {
	place := l.Source.Locate(row)
	if l.Has("id") && row < len(l.IDs) && l.IDs[row] != "" {
		place += fmt.Sprintf(" (id %q)", l.IDs[row])
	}
	return fault.Dataf("%s: %w", place, fmt.Errorf(format, args...))
}

// Warning makes a warning about some rows, for [Job.Add].
func (l *Layer) Warning(code string, rows []int, format string, args ...any) data.Warning {
	warning := data.Warning{Code: code, Message: l.Name + ": " + fmt.Sprintf(format, args...), Rows: rows}
	return supply.Identify(warning, l.IDs)
}
