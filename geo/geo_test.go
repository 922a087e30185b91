package geo_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"pgregory.net/rapid"

	"github.com/emplace-geo/emplace/geo"
	"github.com/emplace-geo/emplace/geo/crs"
)

func ExamplePlane() {
	plane := geo.Plane{CRS: crs.Equidistant(orb.Point{-75.5, 39}), Unit: geo.Mile}
	project, _ := plane.From(crs.WGS84())
	north, _ := project.Point(orb.Point{-75.5, 40})
	limit, _ := plane.Unit.Parse("100km")
	fmt.Printf("%.1f miles north; the limit is %.1f\n", north[1], limit)
	// Output: 69.0 miles north; the limit is 62.1
}

func FuzzLength(f *testing.F) {
	for _, text := range []string{"20km", "1.5 MI", "1e3", "3,5", "1e308mi", "nan"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if length, err := geo.Foot.Parse(text); err == nil && (math.IsNaN(length) || math.IsInf(length, 0)) {
			t.Fatalf("%q reads as %v", text, length)
		}
	})
}

func TestPointOnLiesInsideARingWithAHole(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		radii := rapid.SliceOfN(rapid.Float64Range(2, 50), 6, 12).Draw(t, "radii")
		var shell orb.Ring
		for i, r := range append(radii, radii[0]) {
			sin, cos := math.Sincos(2 * math.Pi * float64(i%len(radii)) / float64(len(radii)))
			shell = append(shell, orb.Point{r * cos, r * sin})
		}
		polygon := orb.Polygon{shell, {{-1, -1}, {-1, 1}, {1, 1}, {1, -1}, {-1, -1}}}
		speck := orb.Polygon{{{90, 90}, {91, 90}, {90, 91}, {90, 90}}}
		if p, ok := geo.PointOn(orb.MultiPolygon{speck, polygon}); !ok || !planar.PolygonContains(polygon, p) {
			t.Fatalf("%v is outside", p)
		}
	})
}

func TestDegreesAreNoPlane(t *testing.T) {
	plane := geo.Plane{CRS: crs.WGS84(), Unit: geo.Kilometre}
	_, onTo := plane.From(crs.WGS84())
	_, offIt := plane.To(crs.WGS84())
	if onTo == nil || offIt == nil {
		t.Errorf("got %v and %v, want two errors", onTo, offIt)
	}
}
