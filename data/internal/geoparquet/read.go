package geoparquet

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/file"
	"github.com/apache/arrow-go/v18/parquet/schema"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/data/internal/layer"
	"github.com/emplace-geo/emplace/data/internal/wellknown"
	"github.com/emplace-geo/emplace/internal/parallel"
)

// Read reads a Parquet file. Structs come out flat, as "address.city", and lists as JSON text.
func Read(ctx context.Context, request layer.Request) (*layer.Layer, error) {
	f, err := os.Open(request.Path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	info, err := f.Stat()
	if err != nil {
		return nil, err
	}
	return parse(ctx, f, info.Size())
}

// properties tie what the library allocates to the size of the file. By itself it
// allocates whatever length the footer claims for a column, and yet refuses the
// large pages that detailed outlines fill.
func properties(size int64) *parquet.ReaderProperties {
	p := parquet.NewReaderProperties(nil)
	p.BufferedStreamEnabled, p.BufferSize = true, 1<<16
	p.MaxCompressedPageSize, p.MaxUncompressedPageSize = size, layer.MostUnpacked(size)
	return p
}

// survive turns a panic into an error: the Parquet library panics on some damaged files.
func survive(err *error) {
	if cause := recover(); cause != nil {
		*err = damaged(fmt.Errorf("%v", cause))
	}
}

func damaged(cause error) error { return fmt.Errorf("%w (%w)", layer.ErrCutShort, cause) }

type reader struct {
	ctx   context.Context
	file  *file.Reader
	rows  int
	layer layer.Layer
}

func parse(ctx context.Context, source parquet.ReaderAtSeeker, size int64) (l *layer.Layer, err error) {
	defer survive(&err)
	r := reader{ctx: ctx}
	if r.file, err = file.NewParquetReader(source, file.WithReadProps(properties(size))); err != nil {
		return nil, damaged(err)
	}
	leaves := r.file.MetaData().Schema
	if r.rows = int(r.file.NumRows()); r.rows < 0 {
		return nil, layer.ErrCutShort
	}
	if err := layer.CheckSize(r.rows, leaves.NumColumns()); err != nil {
		return nil, err
	}
	meta, err := r.geo()
	if err != nil {
		return nil, err
	}

	var jobs []func() error
	if meta.Primary != "" {
		r.describe(meta.Columns[meta.Primary])
		jobs = append(jobs, func() error { return r.readGeometry(meta.Primary, meta.Columns[meta.Primary].Encoding) })
	}
	var fields []*layer.Values
	for _, leaf := range r.fieldLeaves(meta) {
		values := &layer.Values{Name: nameOf(leaves.Column(leaf))}
		fields, jobs = append(fields, values), append(jobs, func() error { return r.readField(leaf, values) })
	}
	err = parallel.For(ctx, 0, len(jobs), func(_, i int) (err error) {
		defer survive(&err)
		return jobs[i]()
	})
	if err != nil {
		return nil, err
	}
	r.layer.Table.Columns, err = layer.Columns(r.rows, fields...)
	return &r.layer, err
}

// geo describes the geometry columns by the footer's key, or else by Parquet's own
// geometry types, or else by a binary column with one of the usual names.
func (r *reader) geo() (meta geo, err error) {
	if value := r.file.MetaData().KeyValueMetadata().FindValue(geoKey); value != nil {
		if err := json.Unmarshal([]byte(*value), &meta); err != nil {
			return meta, fmt.Errorf("its GeoParquet metadata cannot be read (%w); export the file again", err)
		}
		return meta, nil
	}
	meta.Columns = map[string]geoColumn{}
	leaves, named := r.file.MetaData().Schema, ""
	for i := range leaves.NumColumns() {
		leaf, column := leaves.Column(i), geoColumn{Encoding: "WKB"}
		if len(leaf.ColumnPath()) > 1 {
			continue
		}
		switch kind := leaf.LogicalType().(type) {
		case schema.GeometryLogicalType:
			column.CRS = r.typeCRS(kind.CRS())
		case schema.GeographyLogicalType:
			column.CRS, column.Edges = r.typeCRS(kind.CRS()), "spherical"
		default:
			usual := []string{"geometry", "geom", "wkb", "wkb_geometry"}
			if leaf.PhysicalType() == parquet.Types.ByteArray && kind.IsNone() && slices.Contains(usual, strings.ToLower(leaf.Name())) {
				named = cmp.Or(named, leaf.Name())
			}
			continue
		}
		meta.Primary, meta.Columns[leaf.Name()] = cmp.Or(meta.Primary, leaf.Name()), column
	}
	if meta.Primary == "" && named != "" {
		meta.Primary, meta.Columns[named] = named, geoColumn{Encoding: "WKB", CRS: json.RawMessage("null")}
	}
	return meta, nil
}

// typeCRS resolves the CRS of Parquet's geometry type, which may point to a key of the footer.
func (r *reader) typeCRS(crs string) json.RawMessage {
	if key, ok := strings.CutPrefix(crs, "projjson:"); ok {
		if value := r.file.MetaData().KeyValueMetadata().FindValue(key); value != nil {
			crs = *value
		}
	}
	if code, ok := strings.CutPrefix(crs, "srid:"); ok {
		if code == "0" {
			return json.RawMessage("null")
		}
		crs = "EPSG:" + code
	}
	return json.RawMessage(crs)
}

func (r *reader) describe(column geoColumn) {
	definition := string(column.CRS)
	_ = json.Unmarshal(column.CRS, &definition) // before version 0.3 it was WKT in a string; anything else stays
	switch definition {
	case "":
		r.layer.CRS = []string{layer.LonLat}
	case "null":
	default:
		r.layer.CRS = []string{definition}
	}
	var kinds wellknown.Kinds
	for _, name := range column.Types {
		if kind, _ := wellknown.KindNamed(name); kind <= wellknown.Collection {
			kinds[kind] = true
		}
	}
	r.layer.Table.Shape = kinds.Declared(data.Mixed).Shape()
	if column.Edges != "" && column.Edges != "planar" && r.layer.Table.Shape != data.Points {
		r.layer.Note("spherical-edges", "the file's edges follow the curve of the Earth, and are read as straight lines between their vertices")
	}
}

// fieldLeaves lists the columns that are neither geometry nor its boxes.
func (r *reader) fieldLeaves(meta geo) (fields []int) {
	var boxes [][]string
	for _, column := range meta.Columns {
		if column.Covering != nil {
			for _, path := range column.Covering.Box {
				boxes = append(boxes, path)
			}
		}
	}
	var others []string
	leaves := r.file.MetaData().Schema
	for i := range leaves.NumColumns() {
		leaf := leaves.Column(i)
		name := leaf.ColumnPath()[0]
		isBox := slices.ContainsFunc(boxes, func(path []string) bool { return slices.Equal(path, leaf.ColumnPath()) })
		if _, isGeometry := meta.Columns[name]; !isGeometry && !isBox {
			fields = append(fields, i)
		} else if isGeometry && name != meta.Primary && !slices.Contains(others, name) {
			others = append(others, name)
		}
	}
	if len(others) > 0 {
		r.layer.Note("other-geometry", "only the main geometry column, %s, was read, not %s", meta.Primary, layer.List(others))
	}
	return fields
}

// nameOf joins the path to a leaf, without the levels that only spell out a list.
func nameOf(leaf *schema.Column) string {
	name, inList := "", false
	var path []schema.Node
	for node := leaf.SchemaNode(); node.Parent() != nil; node = node.Parent() {
		path = append(path, node)
	}
	for _, node := range slices.Backward(path) {
		repeated := node.RepetitionType() == parquet.Repetitions.Repeated && name != ""
		element := inList && (node.Name() == "element" || node.Name() == "item")
		if inList = repeated; !repeated && !element {
			name += "." + node.Name()
		}
	}
	return name[1:]
}
