package vet

import (
	"errors"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/emplace-geo/emplace/internal/fault"
	"github.com/emplace-geo/emplace/stages"
)

// Refer finds the row of another layer whose id stands in a row's field.
func Refer(layer *stages.Layer, row int, field string, to *stages.Layer) (int, error) {
	id := layer.Texts(field)[row]
	if found, ok := to.Row(id); ok {
		return found, nil
	}
	if i := slices.IndexFunc(to.IDs, func(known string) bool { return strings.TrimLeft(known, "0") == strings.TrimLeft(id, "0") }); i >= 0 && id != "" {
		return 0, layer.Errorf(row, "%s: %s has no id %q, but has %q; a spreadsheet may have dropped leading zeros, so save that column as text", field, to.Name, id, to.IDs[i])
	}
	return 0, layer.Errorf(row, "%s: %s has no id %q; add it there or remove this row, and mind that ids compare as text", field, to.Name, id)
}

// Filled fails if a layer has no rows, as may happen to points that come from another stage.
func Filled(layer *stages.Layer) error {
	if layer.Len() == 0 {
		return fault.Dataf("%s has no rows; give at least one point", layer.Name)
	}
	return nil
}

// Polygons gathers the polygons of a layer's rows.
func Polygons(layer *stages.Layer) orb.MultiPolygon {
	return appendPolygons(nil, orb.Collection(layer.Geometry))
}

func appendPolygons(polygons orb.MultiPolygon, g orb.Geometry) orb.MultiPolygon {
	switch g := g.(type) {
	case orb.Polygon:
		polygons = append(polygons, g)
	case orb.MultiPolygon:
		polygons = append(polygons, g...)
	case orb.Collection:
		for _, part := range g {
			polygons = appendPolygons(polygons, part)
		}
	}
	return polygons
}

// Locate restates an error of [Errorf] or [Breaks] in the terms of the layer's file. Others pass unchanged.
func Locate(err error, layers map[string]*stages.Layer) error {
	e, ok := errors.AsType[rowError](err)
	switch layer := layers[e.input]; {
	case !ok || layer == nil:
		return err
	case e.row == allRows:
		return fault.Dataf("%s: %s", layer.Name, e.message)
	default:
		return layer.Errorf(e.row, "%s", e.message)
	}
}
