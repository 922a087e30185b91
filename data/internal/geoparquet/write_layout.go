package geoparquet

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/compress"
	"github.com/apache/arrow-go/v18/parquet/file"
	"github.com/apache/arrow-go/v18/parquet/schema"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/data/internal/layer"
	"github.com/emplace-geo/emplace/data/internal/wellknown"
)

// layout is what all row groups of a file have in common.
type layout struct {
	model      *data.Table
	root       *schema.GroupNode
	properties *parquet.WriterProperties

	kinds                 wellknown.Kinds
	declared              wellknown.Kind
	geometryName, boxName string
}

func newLayout(model *data.Table, kinds wellknown.Kinds) (l *layout, err error) {
	l = &layout{model: model, kinds: kinds, declared: kinds.Declared(model.Shape)}
	properties := []parquet.WriterProperty{
		parquet.WithCreatedBy("emplace"),
		parquet.WithRootName("schema"),
		parquet.WithCompression(compress.Codecs.Zstd),
		parquet.WithCompressionLevel(1),
		parquet.WithDictionaryDefault(false),
		parquet.WithBatchSize(chunkRows),
	}
	var fields schema.FieldList
	for _, column := range model.Columns {
		node, err := nodeOf(column)
		if err != nil {
			return nil, err
		}
		if fields = append(fields, node); column.Values.DataType().ID() == arrow.STRING {
			properties = append(properties, parquet.WithDictionaryFor(column.Name, true))
		}
	}
	if model.Shape != data.NoShape {
		names := layer.NamesOf(model.Names()...)
		for _, name := range model.Names() {
			// Readers that flatten structs could not tell a field "bbox.xmin" from our own.
			if group, side, _ := strings.Cut(strings.ToLower(name), "."); slices.Contains(sides[:], side) {
				names[group] = true
			}
		}
		l.geometryName, l.boxName = names.Claim("geometry"), names.Claim("bbox")
		var box schema.FieldList
		for _, side := range sides {
			box = append(box, schema.NewFloat64Node(side, parquet.Repetitions.Required, -1))
		}
		fields = append(fields,
			schema.NewByteArrayNode(l.geometryName, parquet.Repetitions.Optional, -1),
			schema.MustGroup(schema.NewGroupNode(l.boxName, parquet.Repetitions.Optional, box, -1)))
		properties = append(properties, parquet.WithStatsFor(l.geometryName, false))
	}
	l.properties = parquet.NewWriterProperties(properties...)
	l.root, err = schema.NewGroupNode("schema", parquet.Repetitions.Required, fields, -1)
	return l, err
}

// start begins a file of this layout.
func (l *layout) start(out io.Writer) (*file.Writer, error) {
	return file.NewParquetWriterWithError(out, l.root, file.WithWriterProps(l.properties))
}

func nodeOf(column data.Column) (schema.Node, error) {
	var logical schema.LogicalType = schema.NoLogicalType{}
	var physical parquet.Type
	switch kind := column.Values.DataType().(type) {
	case *arrow.BooleanType:
		physical = parquet.Types.Boolean
	case *arrow.Int32Type:
		physical = parquet.Types.Int32
	case *arrow.Int64Type:
		physical = parquet.Types.Int64
	case *arrow.Float64Type:
		physical = parquet.Types.Double
	case *arrow.StringType:
		physical, logical = parquet.Types.ByteArray, schema.StringLogicalType{}
	case *arrow.Date32Type:
		physical, logical = parquet.Types.Int32, schema.DateLogicalType{}
	case *arrow.TimestampType:
		physical, logical = parquet.Types.Int64, schema.NewTimestampLogicalType(kind.TimeZone != "", timeUnits[kind.Unit])
	default:
		return nil, fmt.Errorf("column %q has the type %s, which GIS programs do not read", column.Name, kind)
	}
	return schema.NewPrimitiveNodeLogical(column.Name, parquet.Repetitions.Optional, logical, physical, -1, -1)
}

// timeUnits has no seconds, as Parquet has none.
var timeUnits = map[arrow.TimeUnit]schema.TimeUnitType{
	arrow.Second:      schema.TimeUnitMillis,
	arrow.Millisecond: schema.TimeUnitMillis,
	arrow.Microsecond: schema.TimeUnitMicros,
	arrow.Nanosecond:  schema.TimeUnitNanos,
}

func (l *layout) geo(extent wellknown.Box) geo {
	column := geoColumn{Encoding: "WKB", Types: []string{}, CRS: json.RawMessage("null"), Covering: &covering{Box: map[string][]string{}}}
	if l.model.CRS != nil {
		column.CRS = l.model.CRS.PROJJSON()
	}
	kinds := l.kinds.List()
	if l.declared != wellknown.Any {
		kinds = []wellknown.Kind{l.declared}
	}
	for _, kind := range kinds {
		column.Types = append(column.Types, kind.String())
	}
	if extent.Filled {
		column.Box = []float64{extent.Min[0], extent.Min[1], extent.Max[0], extent.Max[1]}
	}
	for _, side := range sides {
		column.Covering.Box[side] = []string{l.boxName, side}
	}
	return geo{Version: "1.1.0", Primary: l.geometryName, Columns: map[string]geoColumn{l.geometryName: column}}
}
