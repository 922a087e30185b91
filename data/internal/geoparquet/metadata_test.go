package geoparquet

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/file"
	"github.com/apache/arrow-go/v18/parquet/schema"
	"github.com/paulmach/orb"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/data/internal/wellknown"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func binaryNode(name string, logical schema.LogicalType) schema.Node {
	return must(schema.NewPrimitiveNodeLogical(name, parquet.Repetitions.Required, logical, parquet.Types.ByteArray, -1, -1))
}

// foreign makes a file of one row, with the same line in each column.
func foreign(key string, fields ...schema.Node) []byte {
	var content bytes.Buffer
	w := file.NewParquetWriter(&content, must(schema.NewGroupNode("schema", parquet.Repetitions.Required, fields, -1)))
	group := must(w.AppendRowGroupChecked())
	for range group.NumColumns() {
		column := must(group.NextColumn()).(*file.ByteArrayColumnChunkWriter)
		must(column.WriteBatch([]parquet.ByteArray{wellknown.AppendWKB(nil, orb.LineString{{0, 0}, {1, 1}})}, nil, nil))
	}
	must(0, group.Close())
	if key != "" {
		must(0, w.AppendKeyValueMetadata(geoKey, key))
	}
	must(0, w.Close())
	return content.Bytes()
}

func TestWhatAFileSaysOfItsGeometry(t *testing.T) {
	plain, typed := binaryNode("geom", schema.NoLogicalType{}), binaryNode("shape", schema.GeometryLogicalType{Crs: "srid:2233"})
	group := func(name string, field schema.Node) schema.Node {
		return must(schema.NewGroupNode(name, parquet.Repetitions.Required, schema.FieldList{field}, -1))
	}
	key := func(members string) string {
		return `{"version":"1.1.0","primary_column":"geom","columns":{"geom":{"encoding":"WKB","geometry_types":[]` + members + `}}}`
	}
	// Each case gives the CRS, the fields and the warnings.
	for name, c := range map[string]struct {
		file []byte
		want string
	}{
		"no CRS":             {foreign(key(`,"edges":"planar","epoch":2021.5,"bbox":[170,0,0,-170,1,9],"new":1`), plain), "[EPSG:4326] [] []"},
		"a null CRS":         {foreign(key(`,"crs":null`), plain), "[] [] []"},
		"geodesic edges":     {foreign(key(`,"edges":"karney"`), plain), "[EPSG:4326] [] [spherical-edges]"},
		"only a name":        {foreign("", plain), "[] [] []"},
		"a type over a name": {foreign("", plain, typed), "[EPSG:2233] [geom] []"},
		"two types":          {foreign("", typed, binaryNode("other", schema.GeographyLogicalType{})), "[EPSG:2233] [] [other-geometry]"},
		"a type in a struct": {foreign("", group("a", binaryNode("b", schema.GeometryLogicalType{})), typed), "[EPSG:2233] [a.b] []"},
		"a field named like the covering": {
			foreign(key(`,"covering":{"bbox":{"xmin":["bbox","xmin"]}}`), plain, binaryNode("bbox.xmin", schema.NoLogicalType{}), group("bbox", binaryNode("xmin", schema.NoLogicalType{}))),
			"[EPSG:4326] [bbox.xmin] []",
		},
	} {
		l := must(parse(t.Context(), bytes.NewReader(c.file), int64(len(c.file))))
		var codes []string
		for _, warning := range l.Warnings {
			codes = append(codes, warning.Code)
		}
		if got := fmt.Sprint(l.CRS, l.Table.Names(), codes); got != c.want || len(l.Table.Geometry) != 1 {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}

func TestARowHasABoxIfItHasAGeometry(t *testing.T) {
	content := written(t, data.Lines, orb.LineString{}, nil, orb.LineString{{0, 0}, {1, 1}})
	group := must(file.NewParquetReader(bytes.NewReader(content))).RowGroup(0)
	geometry := must(group.Column(1)).(*file.ByteArrayColumnChunkReader)
	_, geometries, err := geometry.ReadBatch(3, make([]parquet.ByteArray, 3), make([]int16, 3), nil)
	must(0, err)
	if boxes := must(must(group.MetaData().ColumnChunk(2)).Statistics()).NumValues(); geometries != 1 || boxes != 1 {
		t.Errorf("there are %d geometries and %d boxes", geometries, boxes)
	}
}

func TestTheCoveringAvoidsFlattenedFields(t *testing.T) {
	table := data.WithGeometry(data.New(data.Numbers("bbox.xmin", []float64{7})), data.Points, []orb.Point{{1, 2}})
	if name := must(newLayout(table, wellknown.Kinds{})).boxName; name != "bbox_2" {
		t.Errorf("the covering is called %s", name)
	}
}
