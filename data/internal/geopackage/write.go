package geopackage

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/paulmach/orb"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/data/internal/layer"
	"github.com/emplace-geo/emplace/data/internal/wellknown"
	"github.com/emplace-geo/emplace/geo/crs"
)

// MaxFields is SQLite's limit on columns, less the key and the geometry.
const MaxFields = 2000 - 2

// Write fills the empty file at path with a layer for each table, each with a spatial index.
func Write(ctx context.Context, path string, names []string, tables []*data.Table) (err error) {
	db, err := connect(path, "")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	if _, err := db.Exec(skeleton); err != nil {
		return err
	}
	w := writer{ctx: ctx}
	if w.tx, err = db.Begin(); err != nil {
		return err
	}
	w.crsID(crs.WGS84()) // every GeoPackage must define it
	for i, table := range tables {
		if w.layer(names[i], table); w.err != nil {
			return errors.Join(fmt.Errorf("layer %s: %w", names[i], w.err), w.tx.Rollback())
		}
	}
	return w.tx.Commit()
}

// writer does nothing after its first error.
type writer struct {
	ctx    context.Context
	tx     *sql.Tx
	custom []*crs.CRS
	err    error
}

func (w *writer) exec(statement string, args ...any) {
	if w.err == nil {
		_, w.err = w.tx.Exec(statement, args...)
	}
}

// insert adds rows to a table, with the values that fill appends for each.
func (w *writer) insert(table string, columns, rows int, fill func(values []any, row int) []any) {
	if w.err != nil {
		return
	}
	statement, err := w.tx.Prepare("INSERT INTO " + quote(table) + " VALUES (?" + strings.Repeat(", ?", columns-1) + ")")
	if w.err = err; err != nil {
		return
	}
	defer func() { _ = statement.Close() }()
	var values []any
	for row := 0; row < rows && w.err == nil; row++ {
		values = fill(values[:0], row)
		if _, w.err = statement.Exec(values...); w.err == nil {
			w.err = w.ctx.Err()
		}
	}
}

// crsID defines a CRS, if it is new, and returns its id.
func (w *writer) crsID(system *crs.CRS) int {
	const unknown, firstCustom = -1, 1_000_000 // above every EPSG code
	if system == nil {
		return unknown
	}
	id, organisation := system.EPSG(), "EPSG"
	if id == 0 {
		if !slices.ContainsFunc(w.custom, system.Equal) {
			w.custom = append(w.custom, system)
		}
		id, organisation = firstCustom+slices.IndexFunc(w.custom, system.Equal), "NONE"
	}
	w.exec("INSERT OR IGNORE INTO gpkg_spatial_ref_sys VALUES (?, ?, ?, ?, ?, NULL)", system.Name(), id, organisation, id, system.WKT())
	return id
}

var sqlTypes = map[arrow.Type]string{
	arrow.BOOL: "BOOLEAN", arrow.INT32: "MEDIUMINT", arrow.INT64: "INTEGER", arrow.FLOAT64: "REAL",
	arrow.STRING: "TEXT", arrow.DATE32: "DATE", arrow.TIMESTAMP: "DATETIME",
}

func (w *writer) layer(name string, t *data.Table) {
	names := layer.Names{}
	var fields []string
	for _, column := range t.Columns {
		fields = append(fields, quote(names.Claim(column.Name))+" "+sqlTypes[column.Values.DataType().ID()])
	}
	key, geometry := names.Claim("fid"), names.Claim("geom")
	create := func(first ...string) {
		definitions := slices.Concat([]string{quote(key) + " INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL"}, first, fields)
		w.exec("CREATE TABLE " + quote(name) + " (" + strings.Join(definitions, ", ") + ")")
	}
	if t.Shape == data.NoShape {
		create()
		w.exec("INSERT INTO gpkg_contents (table_name, data_type, identifier, last_change) VALUES (?, 'attributes', ?, ?)", name, name, lastChange)
		w.insert(name, 1+len(fields), t.Len(), func(values []any, row int) []any { return appendFields(append(values, row+1), t, row) })
		return
	}

	var kinds wellknown.Kinds
	kinds.Add(t.Geometry...)
	kind, id := kinds.Declared(t.Shape), w.crsID(t.CRS)
	kindName := strings.ToUpper(kind.String())
	create(quote(geometry) + " " + kindName)

	var entries []entry
	var extent wellknown.Box
	var blob []byte
	w.insert(name, 2+len(fields), t.Len(), func(values []any, row int) []any {
		g := wellknown.Promote(t.Geometry[row], kind)
		if g == nil {
			return appendFields(append(values, row+1, nil), t, row)
		}
		var box wellknown.Box
		if box.Add(g); box.Filled {
			entries = append(entries, entry{id: int64(row + 1), box: box.Bound})
			extent.AddPoints([]orb.Point{box.Min, box.Max})
		}
		blob = appendBlob(blob[:0], g, box, id)
		return appendFields(append(values, row+1, blob), t, row)
	})
	w.exec("INSERT INTO gpkg_contents (table_name, data_type, identifier, last_change, srs_id) VALUES (?, 'features', ?, ?, ?)", name, name, lastChange, id)
	if extent.Filled {
		w.exec("UPDATE gpkg_contents SET min_x = ?, min_y = ?, max_x = ?, max_y = ? WHERE table_name = ?", extent.Min[0], extent.Min[1], extent.Max[0], extent.Max[1], name)
	}
	w.exec("INSERT INTO gpkg_geometry_columns VALUES (?, ?, ?, ?, 0, 0)", name, geometry, kindName, id)
	w.exec("INSERT INTO gpkg_extensions VALUES (?, ?, 'gpkg_rtree_index', 'http://www.geopackage.org/spec120/#extension_rtree', 'write-only')", name, geometry)
	w.index(indexName(name, geometry), entries)
	w.exec(indexTriggers(name, key, geometry))
}

func appendFields(values []any, t *data.Table, row int) []any {
	for _, column := range t.Columns {
		values = append(values, sqlValue(column, row))
	}
	return values
}

func sqlValue(column data.Column, row int) any {
	if column.IsNull(row) {
		return nil
	}
	switch values := column.Values.(type) {
	case *array.Boolean:
		return values.Value(row)
	case *array.Int32:
		return int64(values.Value(row))
	case *array.Int64:
		return values.Value(row)
	case *array.Float64:
		return values.Value(row)
	case *array.Timestamp:
		kind, _ := values.DataType().(*arrow.TimestampType)
		// The standard knows only UTC, but a Z would move a local time. GDAL leaves it off too.
		layout := "2006-01-02T15:04:05.000"
		if kind.TimeZone != "" {
			layout += "Z"
		}
		return values.Value(row).ToTime(kind.Unit).Format(layout)
	}
	return column.Text(row)
}
