package formats_test

import (
	"math"
	"math/rand/v2"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/paulmach/orb"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/data/formats"
	"github.com/emplace-geo/emplace/geo/crs"
)

// outline is a ragged clockwise ring, with coordinates of seven decimals as surveys have them.
func outline(random *rand.Rand, centre orb.Point, radius float64, vertices int) orb.Ring {
	ring := make(orb.Ring, vertices+1)
	for i := range vertices {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(vertices))
		reach := radius * (1 + 0.1*math.Sin(40*sin) + 3*random.Float64()/float64(vertices))
		ring[i] = orb.Point{math.Round((centre[0]+reach*sin)*1e7) / 1e7, math.Round((centre[1]+reach*cos)*1e7) / 1e7}
	}
	ring[vertices] = ring[0]
	return ring
}

// parcels has polygons with so many vertices each, and three fields.
func parcels(rows, vertices int) *data.Table {
	random := rand.New(rand.NewPCG(1, 2))
	names, classes, areas, polygons := make([]string, rows), make([]int, rows), make([]float64, rows), make([]orb.Polygon, rows)
	for i := range rows {
		names[i], classes[i], areas[i] = "Parcel "+strconv.Itoa(i), random.IntN(9), random.Float64()
		polygons[i] = orb.Polygon{outline(random, orb.Point{-109 + 7*random.Float64(), 37 + 4*random.Float64()}, 1e-6*float64(vertices)+0.002, vertices)}
	}
	table := data.WithGeometry(data.New(data.Texts("name", names), data.Ints("class", classes), data.Numbers("area", areas)), data.Polygons, polygons)
	table.CRS = crs.WGS84()
	return table
}

// BenchmarkWriteMatrix writes a batch of a million costs over and over, so that making them takes no time.
func BenchmarkWriteMatrix(b *testing.B) {
	var batch *data.Table
	for first, err := range matrix(333, 3000, 333) {
		must(b, err)
		batch = first
	}
	for _, c := range []struct {
		name, extension string
		batches         int
	}{{"9M", ".parquet", 9}, {"100M", ".parquet", 100}, {"9M-csv", ".csv", 9}} {
		b.Run(c.name, func(b *testing.B) {
			path := filepath.Join(b.TempDir(), "costs"+c.extension)
			for b.Loop() {
				_, err := formats.WriteStream(b.Context(), path, func(yield func(*data.Table, error) bool) {
					for i := 0; i < c.batches && yield(batch, nil); {
						i++
					}
				})
				must(b, err)
			}
		})
	}
}

// BenchmarkCheck checks a million vertices.
func BenchmarkCheck(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 2))
	lakes := orb.Polygon{outline(random, orb.Point{}, 2, 500_000)}
	var islands orb.MultiPolygon
	for i := range 10_000 {
		centre := orb.Point{float64(i%100)/50 - 1, float64(i/100)/50 - 1}
		lakes = append(lakes, outline(random, centre, 0.005, 50))
		islands = append(islands, orb.Polygon{outline(random, centre, 0.005, 100)})
	}
	one := func(g orb.Geometry) *data.Table {
		return data.WithGeometry(data.New(), data.Polygons, []orb.Geometry{g})
	}
	for _, c := range []struct {
		name  string
		table *data.Table
	}{{"parcels", parcels(10_000, 100)}, {"coast", parcels(1, 1_000_000)}, {"lakes", one(lakes)}, {"islands", one(islands)}} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				_, warnings := formats.Mend(c.table)
				equal(b, warnings, nil)
			}
		})
	}
}

func BenchmarkWriteGeoPackage(b *testing.B) {
	table, path := parcels(100_000, 10), filepath.Join(b.TempDir(), "parcels.gpkg")
	for b.Loop() {
		must(b, formats.Write(b.Context(), path, table))
	}
}
