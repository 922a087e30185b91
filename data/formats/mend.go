package formats

import (
	"context"
	"fmt"

	"github.com/paulmach/orb"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/data/internal/rings"
	"github.com/emplace-geo/emplace/geo"
	"github.com/emplace-geo/emplace/geo/crs"
	"github.com/emplace-geo/emplace/internal/parallel"
)

// Mend returns the table with polygons that are safe to compute with, and says what was
// wrong; t is not changed. Every ring is then closed and has at least four points. A hole
// with fewer than three corners is dropped; such a shell stays as a part without area,
// so distances to it still count. Bow-ties and other invalid polygons are only counted.
func Mend(t *data.Table) (*data.Table, []data.Warning) {
	if t.Shape != data.Polygons && t.Shape != data.Mixed {
		return t, nil
	}
	checked := *t
	checked.Geometry = make([]orb.Geometry, len(t.Geometry))
	faults := make([]rings.Faults, len(t.Geometry))
	_ = parallel.For(context.Background(), 0, len(faults), func(_, row int) error { // cannot fail
		checked.Geometry[row], faults[row] = rings.Mend(t.Geometry[row])
		if faults[row].Invalid != nil && validAcrossAntimeridian(t.CRS, checked.Geometry[row]) {
			faults[row].Invalid = nil
		}
		return nil
	})

	var warnings []data.Warning
	warn := func(code string, repair bool, has func(rings.Faults) bool, message func(first rings.Faults) string) {
		var rows []int
		for row, found := range faults {
			if has(found) {
				rows = append(rows, row)
			}
		}
		if len(rows) > 0 {
			text := t.Origin.Name + ": " + message(faults[rows[0]])
			warnings = append(warnings, data.Warning{Code: code, Message: text, Repair: repair, Count: len(rows), Rows: rows})
		}
	}
	warn("unclosed-ring", true, func(f rings.Faults) bool { return f.Unclosed }, func(rings.Faults) string {
		return "rings that did not end where they began were closed"
	})
	warn("collapsed-ring", true, func(f rings.Faults) bool { return f.Collapsed }, func(rings.Faults) string {
		return "rings with fewer than three corners enclose nothing; such holes were dropped, and such outlines count as lines"
	})
	warn("invalid-polygon", true, func(f rings.Faults) bool { return f.Invalid != nil }, func(first rings.Faults) string {
		return fmt.Sprintf("polygons are invalid, and are used as drawn; in the first, %v", first.Invalid)
	})
	return &checked, warnings
}

// validAcrossAntimeridian reports whether a polygon only seems to cross itself, because
// its edges from 179° to -179° run the long way round on a flat map.
func validAcrossAntimeridian(system *crs.CRS, g orb.Geometry) bool {
	if bound := g.Bound(); system == nil || !system.Geographic() || bound.Max[0]-bound.Min[0] <= 180 {
		return false
	}
	_, faults := rings.Mend(geo.Eastward(g))
	return faults.Invalid == nil
}
