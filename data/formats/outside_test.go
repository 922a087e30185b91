package formats_test

import (
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkt"
	"github.com/paulmach/orb/planar"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/data/formats"
	"github.com/emplace-geo/emplace/data/internal/rings"
	"github.com/emplace-geo/emplace/data/internal/wellknown"
	"github.com/emplace-geo/emplace/internal/fault"
	"github.com/emplace-geo/emplace/internal/testenv"
)

// records reads a clean CSV file with the standard library, as rows keyed by heading.
func records(t *testing.T, path string) (rows []map[string]string) {
	t.Helper()
	lines, err := csv.NewReader(strings.NewReader(contentOf(t, path))).ReadAll()
	must(t, err)
	for _, line := range lines[1:] {
		row := map[string]string{}
		for i, heading := range lines[0] {
			row[heading] = line[i]
		}
		rows = append(rows, row)
	}
	return rows
}

// measures are the sums that expected.csv lists, keyed by its headings.
func measures(table *data.Table) map[string]float64 {
	box := wellknown.BoxOf(table.Geometry)
	m := map[string]float64{
		"features": float64(table.Len()), "null_or_empty": float64(table.Len() - len(table.Geometry)),
		"xmin": box.Min[0], "ymin": box.Min[1], "xmax": box.Max[0], "ymax": box.Max[1],
		"total_area": 0, "total_length": 0, "vertices": 0, "holes": 0,
	}
	for _, g := range table.Geometry {
		wellknown.EachRun(g, func(points []orb.Point) { m["vertices"] += float64(len(points)) })
		switch g := wellknown.Promote(g, wellknown.MultiPolygon).(type) {
		case nil:
			m["null_or_empty"]++
		case orb.LineString, orb.MultiLineString:
			m["total_length"] += planar.Length(g)
		case orb.MultiPolygon:
			for _, polygon := range g {
				m["total_area"] += math.Abs(rings.Area(polygon[0]))
				for _, hole := range polygon[1:] {
					m["total_area"] -= math.Abs(rings.Area(hole))
					m["holes"]++
				}
			}
		}
	}
	var invalid []int
	_, warnings := formats.Mend(table)
	for _, warning := range warnings {
		invalid = append(invalid, warning.Rows...)
	}
	slices.Sort(invalid)
	m["invalid"] = float64(len(slices.Compact(invalid)))
	return m
}

func TestOutsideRealFilesReadAsGDALReadsThem(t *testing.T) {
	unsupported := map[string]string{
		"curvepolygon": "CurvePolygon",
		"multipatch":   "MultiPatch",
		// Its index is damaged: GDAL follows it, and silently loses 16 of the 22 points.
		"3dpoints": "delete the .shx",
	}
	for _, folder := range []string{"data", "data/formats"} {
		for _, want := range records(t, testenv.Path(t, folder+"/expected.csv")) {
			t.Run(want["file"]+"/"+want["layer"], func(t *testing.T) {
				source := formats.Source{Paths: []string{testenv.Path(t, folder+"/"+want["file"])}, Layer: want["layer"]}
				table, _, err := formats.Read(t.Context(), source)
				if thing, refused := unsupported[want["layer"]]; refused {
					wantError(t, err, filepath.Base(want["file"]), thing)
					return
				}
				must(t, err)
				for name, got := range measures(table) {
					// The expected values have twelve digits.
					if value, err := strconv.ParseFloat(want[name], 64); err == nil && math.Abs(got-value) > 1e-10*math.Abs(value) {
						t.Errorf("%s is %v, want %v", name, got, value)
					}
				}
				if row, err := strconv.Atoi(want["non_ascii_row"]); err == nil {
					equal(t, texts(t, table, want["non_ascii_field"])[row], want["non_ascii_value"])
				}
				switch {
				case table.Shape == data.NoShape:
				case strings.HasPrefix(want["crs"], "EPSG:"):
					equal(t, table.CRS.String(), want["crs"])
				default:
					stated := want["crs_name"] != "" && want["crs_name"] != "Undefined SRS"
					equal(t, table.CRS != nil, stated)
				}
			})
		}
	}
}

func TestOutsideParquetOfOtherWriters(t *testing.T) {
	root := testenv.Path(t, "data/formats/geoparquet")
	t.Run("each encoding gives its WKT", func(t *testing.T) {
		files, _ := filepath.Glob(root + "/1.1.0/test_data/*.parquet")
		equal(t, len(files), 12)
		for _, file := range files {
			stem, _, _ := strings.Cut(file, "encoding_")
			var want []orb.Geometry
			for _, row := range records(t, stem+"wkt.csv") {
				var g orb.Geometry
				if text := row["geometry"]; text != "" && !strings.HasSuffix(text, "EMPTY") {
					var err error
					g, err = wkt.Unmarshal(text)
					must(t, err)
				}
				want = append(want, g)
			}
			table, _ := read(t, file)
			equal(t, table.Geometry, want)
			equal(t, table.Names(), []string{"col"})
		}
	})
	t.Run("DuckDB", func(t *testing.T) {
		for _, name := range []string{"default", "geo2", "both", "pq2", "lz4"} {
			table, _ := read(t, root+"/duckdb/"+name+".parquet")
			equal(t, table.Len(), 5000)
			weights, _ := table.Column("weight")
			for i, g := range table.Geometry {
				weight, _ := weights.Number(i)
				if g != (orb.Point{float64(i) / 1000, 1}) || weight != math.Sqrt(float64(i)) {
					t.Fatalf("%s: row %d is %v with weight %v", name, i, g, weight)
				}
			}
		}
	})
	for file, want := range map[string]string{
		"1.0.0/example":                           "5 polygons EPSG:4326",
		"1.1.0/example":                           "5 polygons EPSG:4326",
		"geoarrow/example-crs_vermont-4326_geo":   "1 polygons EPSG:4326",
		"geoarrow/example-crs_vermont-crs84_geo":  "1 polygons EPSG:4326",
		"geoarrow/example-crs_vermont-custom_geo": "1 polygons unknown",
		"geoarrow/example-crs_vermont-utm_geo":    "1 polygons EPSG:32618",
		"geopandas/test_data_gdal390":             "2 polygons EPSG:4326",
		"geopandas/test_data_v0.4.0":              "2 polygons EPSG:4326",
		"geopandas/test_data_v1.0.0":              "2 polygons EPSG:4326",
	} {
		t.Run(file, func(t *testing.T) {
			table, _ := read(t, root+"/"+file+".parquet")
			equal(t, fmt.Sprint(table.Len(), " ", table.Shape, " ", table.CRS), want)
		})
	}
}

func TestOutsideTruncatedRealFilesAreRefused(t *testing.T) {
	for _, name := range []string{
		"flatgeobuf/countries.fgb", "flatgeobuf/unknown_feature_count.fgb", "geojson/NZ.geojson", "geojson/made_seq.geojsonl",
		"gpkg/world_land_robin.gpkg", "geoparquet/1.1.0/example.parquet", "shapefile/pyshp/REL.zip",
	} {
		whole := contentOf(t, testenv.Path(t, "data/formats/"+name))
		for _, size := range []int{0, 7, len(whole) / 3, len(whole) / 2, len(whole) / 8192 * 4096, len(whole) - 5} {
			path := filepath.Join(t.TempDir(), filepath.Base(name))
			must(t, os.WriteFile(path, []byte(whole[:size]), 0o600))
			_, _, err := formats.Read(t.Context(), formats.Source{Paths: []string{path}})
			if !errors.Is(err, fault.ErrData) || !strings.Contains(err.Error(), path) {
				t.Errorf("%s cut to %d bytes: %v", name, size, err)
			}
		}
	}
}
