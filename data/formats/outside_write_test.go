package formats_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/data/formats"
	"github.com/emplace-geo/emplace/data/internal/wellknown"
	"github.com/emplace-geo/emplace/geo/crs"
	"github.com/emplace-geo/emplace/internal/testenv"
)

// run returns what a program prints, and fails if it complains.
func run(tb testing.TB, program string, args ...string) string {
	tb.Helper()
	var complaints strings.Builder
	command := exec.CommandContext(tb.Context(), testenv.Program(tb, program), args...)
	command.Stderr = &complaints
	printed, err := command.Output()
	if err != nil || complaints.Len() > 0 {
		tb.Fatalf("%s: %v\n%s%s", program, err, printed, &complaints)
	}
	return string(printed)
}

// duckDB returns the rows of each query as a line of JSON. FILE stands for the path.
func duckDB(t *testing.T, path string, queries ...string) []string {
	t.Helper()
	args := []string{"../../tools/js/query.js"}
	for _, query := range queries {
		args = append(args, strings.ReplaceAll(query, "FILE", "'"+path+"'"))
	}
	return strings.Split(strings.TrimSpace(run(t, "node", args...)), "\n")
}

func TestOutsideDuckDBReadsOurParquet(t *testing.T) {
	path := filepath.Join(t.TempDir(), "t.parquet")
	must(t, formats.Write(t.Context(), path, everyType(t)))
	got := duckDB(t, path,
		"SELECT id, open, small, large, share, day, local, epoch_ms(seen), ST_AsText(geometry) FROM FILE",
		"SELECT id FROM FILE WHERE bbox.xmin > 100",
		"SELECT ST_CRS(geometry)::JSON->>'$.id.code' FROM FILE LIMIT 1",
	)
	equal(t, got[0], `[["01001",true,-1,"9223372036854775807",0.3333333333333333,"1969-12-31","2024-02-29 10:11:12","1709201472500","POINT (0.1 -7)"],`+
		`[null,null,null,null,null,null,null,null,null],`+
		`["1001",false,0,"9223372036854775806",2e-300,"2024-02-29","2024-02-29 10:11:12","1709201472500","POINT (1000000 2000000)"]]`)
	equal(t, got[1:], []string{`[["1001"]]`, `[["2233"]]`})

	_, err := formats.WriteStream(t.Context(), path, matrix(1100, 1000, 70)) // more than a row group
	must(t, err)
	equal(t, duckDB(t, path, `SELECT count(*), count(DISTINCT (from_id, to_id)),
		count(*) FILTER (distance = sqrt(from_id[2:]::INT * 1000 + to_id[2:]::INT) AND minutes = distance / 0.9) FROM FILE`),
		[]string{`[["1100000","1100000","1100000"]]`})
}

func TestOutsideGeoKeyPassesTheSchema(t *testing.T) {
	compiler := jsonschema.NewCompiler()
	// PROJ's own schema stands in for the one on its web site.
	projjson, err := jsonschema.UnmarshalJSON(strings.NewReader(contentOf(t, "/usr/share/proj/projjson.schema.json")))
	must(t, err)
	must(t, compiler.AddResource("https://proj.org/schemas/v0.7/projjson.schema.json", projjson))
	schema, err := compiler.Compile(testenv.Path(t, "data/formats/geoparquet/1.1.0/schema.json"))
	must(t, err)

	areas, _ := read(t, testenv.Path(t, "data/colorado/sw_protected_areas.shp"))
	mixed := data.WithGeometry(data.New(), data.Mixed, []orb.Geometry{orb.Point{1, 2}, orb.Polygon{box(0, 0, 1)}})
	custom := everyType(t)
	custom.CRS = crs.Equidistant(orb.Point{-75.5, 39})
	for want, table := range map[string]*data.Table{
		`["MultiPolygon"] "WGS 84"`:                    areas,
		`["Point"] "NAD83 / Colorado South (ftUS)"`:    everyType(t).Take(nil),
		`["Point","Polygon"] `:                         mixed,
		fmt.Sprintf(`["Point"] %q`, custom.CRS.Name()): custom,
	} {
		path := filepath.Join(t.TempDir(), "t.parquet")
		must(t, formats.Write(t.Context(), path, table))
		got := duckDB(t, path, "SELECT decode(value) FROM parquet_kv_metadata(FILE) WHERE key = 'geo'", "SELECT count(*) FROM FILE")
		equal(t, got[1], fmt.Sprintf(`[["%d"]]`, table.Len()))
		var rows [1][1]string
		must(t, json.Unmarshal([]byte(got[0]), &rows))
		key, err := jsonschema.UnmarshalJSON(strings.NewReader(rows[0][0]))
		must(t, err)
		must(t, schema.Validate(key))

		var geo struct {
			Columns map[string]struct {
				Types json.RawMessage `json:"geometry_types"`
				CRS   struct{ Name json.RawMessage }
			}
		}
		must(t, json.Unmarshal([]byte(rows[0][0]), &geo))
		equal(t, fmt.Sprintf("%s %s", geo.Columns["geometry"].Types, geo.Columns["geometry"].CRS.Name), want)
	}
}

func TestOutsideParquetTypesOfDuckDB(t *testing.T) {
	path := filepath.Join(t.TempDir(), "t.parquet")
	duckDB(t, path, `COPY (SELECT 7 AS id, -1.25::DECIMAL(9, 2) AS short, -1.25::DECIMAL(30, 2) AS long, 0.1::FLOAT AS single,
		4000000000::UINTEGER AS unsigned, 18446744073709551615::UBIGINT AS huge, TIME '10:11:12' AS opens,
		'00112233-4455-6677-8899-aabbccddeeff'::UUID AS key, {city: 'Dover', zip: {code: 19901}} AS address, ['a', 'b'] AS tags,
		MAP {'k': 1} AS extra, -75.5 AS lon, 39.25 AS lat) TO FILE`)
	table, _ := read(t, path)
	equal(t, dump(t, table), []string{
		"id utf8: 7", "short float64: -1.25", "long float64: -1.25", "single float64: 0.1", "unsigned int64: 4000000000",
		"huge utf8: 18446744073709551615", "opens utf8: 10:11:12", "key utf8: 00112233-4455-6677-8899-aabbccddeeff",
		"address.city utf8: Dover", "address.zip.code int32: 19901", `tags utf8: ["a","b"]`, `extra.key utf8: ["k"]`, "extra.value utf8: [1]",
	})
	equal(t, table.Geometry, []orb.Geometry{orb.Point{-75.5, 39.25}})
}

func TestOutsideGDALAcceptsOurGeoPackage(t *testing.T) {
	roads, _ := read(t, testenv.Path(t, "data/formats/geojson/tiger_roads.geojson")) // an index of three levels
	custom := everyType(t).Take([]int{0})
	custom.CRS, custom.Columns = crs.Equidistant(orb.Point{-75.5, 39}), nil
	path := filepath.Join(t.TempDir(), "t.gpkg")
	must(t, formats.WriteLayers(t.Context(), path, []formats.Layer{
		{Name: "roads", Table: roads}, {Name: "none", Table: roads.Take(nil)}, {Name: "custom", Table: custom},
		{Name: "plain", Table: data.New(everyType(t).Columns[:8]...)},
	}))
	run(t, testenv.Python(t), "-m", "osgeo_utils.samples.validate_gpkg", path)
	equal(t, strings.Contains(run(t, "ogrinfo", "-ro", "-so", path, "custom"), "Azimuthal Equidistant"), true)

	// The index rounds outwards to float32, which holds these sides exactly. So a box can
	// be rounded on to a side, but never across it.
	window, want := orb.Bound{Min: orb.Point{-74, 40.71875}, Max: orb.Point{-73.96875, 40.75}}, 0
	for _, g := range roads.Geometry {
		if b := g.Bound(); b.Max[0] > window.Min[0] && b.Min[0] < window.Max[0] && b.Max[1] > window.Min[1] && b.Min[1] < window.Max[1] {
			want++
		}
	}
	const check = `SELECT rtreecheck('rtree_roads_geom'), count(*) FROM rtree_roads_geom
		WHERE maxx > -74 AND minx < -73.96875 AND maxy > 40.71875 AND miny < 40.75`
	equal(t, run(t, "sqlite3", path, check), fmt.Sprintf("ok|%d\n", want))

	// The index must follow edits in a GIS.
	run(t, "ogrinfo", path, "-sql", "DELETE FROM roads WHERE fid % 3 = 0")
	run(t, "ogr2ogr", "-append", "-nln", "roads", path, testenv.Path(t, "data/formats/geojson/tiger_roads.geojson"))
	equal(t, run(t, "sqlite3", path, "SELECT rtreecheck('rtree_roads_geom'), count(*) FROM rtree_roads_geom"), fmt.Sprintf("ok|%d\n", 2*8333-8333/3))
}

// GDAL reads what we write and writes it in another format, which we read.
func TestOutsideRoundTripsThroughGDAL(t *testing.T) {
	table := everyType(t).Take([]int{0, 2})
	table.Columns = []data.Column{table.Columns[0], table.Columns[3]}
	for _, pair := range [][2]string{{".gpkg", ".fgb"}, {".geojson", ".gpkg"}, {".gpkg", ".xlsx"}, {".gpkg", ".shp.zip"}} {
		t.Run(pair[0][1:]+" to "+pair[1][1:4], func(t *testing.T) {
			ours, theirs := filepath.Join(t.TempDir(), "t"+pair[0]), filepath.Join(t.TempDir(), "t"+pair[1])
			must(t, formats.Write(t.Context(), ours, table))
			run(t, "ogr2ogr", theirs, ours)
			back, _ := read(t, theirs)
			if back.Columns[0].Text(0) != "01001" {
				back = back.Take([]int{1, 0}) // FlatGeobuf sorts by place
			}
			equal(t, texts(t, back, "id"), texts(t, table, "id"))
			equal(t, texts(t, back, "small"), texts(t, table, "small"))
			if pair[1] != ".xlsx" {
				equal(t, back.Geometry, table.Geometry)
				equal(t, back.CRS.String(), "EPSG:2233")
			}
		})
	}
}

func TestOutsideParquetRoundTripsThroughGDAL(t *testing.T) {
	ogr2ogr := cmp.Or(os.Getenv("EMPLACE_PARQUET_OGR2OGR"), "ogr2ogr")
	areas, _ := read(t, testenv.Path(t, "data/colorado/sw_protected_areas.shp"))
	for i, g := range areas.Geometry {
		areas.Geometry[i] = wellknown.Promote(g, wellknown.MultiPolygon)
	}
	for name, table := range map[string]*data.Table{"every type": everyType(t), "areas": areas} {
		ours := filepath.Join(t.TempDir(), "t.parquet")
		must(t, formats.Write(t.Context(), ours, table))
		for _, option := range []string{"GEOMETRY_ENCODING=WKB", "GEOMETRY_ENCODING=GEOARROW", "USE_PARQUET_GEO_TYPES=ONLY", "COMPRESSION=BROTLI"} {
			t.Run(name+"/"+option, func(t *testing.T) {
				theirs := filepath.Join(t.TempDir(), "t.parquet")
				run(t, ogr2ogr, "-lco", option, "-lco", "POLYGON_ORIENTATION=UNMODIFIED", theirs, ours)
				back, _ := read(t, theirs)
				equal(t, dump(t, back), dump(t, table))
				equal(t, back.Geometry, table.Geometry)
				equal(t, back.CRS.String(), table.CRS.String())
			})
		}
	}
}

func TestOutsideHeightsThatGDALWroteAreNoticed(t *testing.T) {
	source := save(t, "t.json", feature(`"n":1`, `{"type":"Point","coordinates":[1,2,3]}`))
	for _, extension := range []string{".shp", ".gpkg", ".fgb"} {
		for dimensions, want := range map[string]string{"XY": "", "XYZ": "heights-dropped", "XYM": "heights-dropped"} {
			path := filepath.Join(t.TempDir(), "t"+extension)
			run(t, "ogr2ogr", "-dim", dimensions, path, source)
			table, warnings := read(t, path)
			equal(t, fmt.Sprint(table.Geometry, codes(warnings)), "[[1 2]]"+want)
		}
	}
}

func TestOutsideGeoPackageTimesAreWrittenAsByGDAL(t *testing.T) {
	source := save(t, "t.csv", "seen,local\n2024-02-29T10:11:12.5Z,2024-02-29T10:11:12\n", "t.csvt", "DateTime,DateTime\n")
	ours, theirs := filepath.Join(t.TempDir(), "t.gpkg"), filepath.Join(t.TempDir(), "t.gpkg")
	run(t, "ogr2ogr", theirs, source)
	must(t, formats.Write(t.Context(), ours, data.New(everyType(t).Take([]int{0}).Columns[7:]...)))
	const query = "SELECT seen, local FROM t"
	equal(t, run(t, "sqlite3", ours, query), run(t, "sqlite3", theirs, query))
	equal(t, strings.Contains(run(t, "ogrinfo", "-ro", "-al", ours), "local (DateTime) = 2024/02/29 10:11:12\n"), true)
}
