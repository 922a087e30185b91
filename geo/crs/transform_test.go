package crs

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"pgregory.net/rapid"
)

func TestValuesFromPROJ(t *testing.T) {
	for _, c := range []struct {
		text         string
		lonlat, want orb.Point
	}{
		{"25831", orb.Point{2.17, 41.38}, orb.Point{430597.864, 4581274.377}},
		{"2233", orb.Point{-107.88, 37.275}, orb.Point{2307553.800, 1230328.334}},
		{"2154", orb.Point{2.35, 48.85}, orb.Point{652301.565, 6861302.726}},
		{"5070", orb.Point{-75.5, 39}, orb.Point{1745328.849, 1963889.500}},
		{"3035", orb.Point{14.42, 50.09}, orb.Point{4637115.454, 3007045.969}},
		{"3375", orb.Point{101.69, 3.14}, orb.Point{410417.833, 347499.340}},
		{"3395", orb.Point{-70, -33}, orb.Point{-7792364.356, -3872033.733}},
		{"3994", orb.Point{174, -41}, orb.Point{6226003.698, -3767131.992}},
		{"3857", orb.Point{139.7, 35.7}, orb.Point{15551332.864, 4259419.966}},
		{"3031", orb.Point{166.67, -77.85}, orb.Point{305467.163, -1289201.538}},
		{"5041", orb.Point{15.6, 78.2}, orb.Point{2353506.970, 733880.307}},
		{"27700", orb.Point{-3.19, 55.95}, orb.Point{325784.748, 673635.768}},    // by the shift EPSG:1314
		{"2056", orb.Point{9.52, 47.14}, orb.Point{2757870.359, 1223096.059}},    // by the shift EPSG:1676
		{"28992", orb.Point{4.9, 52.37}, orb.Point{121819.365, 487013.762}},      // by the shift EPSG:4833
		{"27572", orb.Point{2.35, 48.85}, orb.Point{600990.892, 2427961.512}},    // by the shift EPSG:1193
		{"4807", orb.Point{2.35, 48.85}, orb.Point{0.014993101, 54.277854707}},   // by the shift EPSG:1193
		{"4267", orb.Point{-105, 39.7}, orb.Point{-104.999427084, 39.700008069}}, // by the shift EPSG:1173
		{"2964", orb.Point{-150, 61.2}, orb.Point{702974.554, 4111019.629}},      // by the shift EPSG:1176
		{boundAiry, orb.Point{-3.19, 55.95}, move(t, WGS84(), mustParse(t, "4277"), orb.Point{-3.19, 55.95})},
		// An origin that is left out is on the equator.
		{
			`PROJCS["Oregon",` + esriWGS84 + `,PROJECTION["Lambert_Conformal_Conic_2SP"],PARAMETER["central_meridian",-120.54],
			PARAMETER["standard_parallel_1",42.71],PARAMETER["standard_parallel_2",45.57],UNIT["Meter",1]]`,
			orb.Point{-120.54, 42.71}, orb.Point{0, 5202525.288},
		},
	} {
		system := mustParse(t, c.text)
		there, back := move(t, WGS84(), system, c.lonlat), move(t, system, WGS84(), c.want)
		if !(apart(system, there, c.want) < centimetre && Distance(back, c.lonlat) < centimetre) {
			t.Errorf("%s: got %v and back %v, want %v and %v", system, there, back, c.want, c.lonlat)
		}
	}
}

const tenthOfAMillimetre = 1e-4

func TestRoundTrips(t *testing.T) {
	var trips [][2]*Transformer
	for _, c := range catalogue(t, 100) {
		if c.unusable == nil {
			trips = append(trips, [2]*Transformer{mustTransform(t, WGS84(), c), mustTransform(t, c, WGS84())})
		}
	}
	rapid.Check(t, func(t *rapid.T) {
		across, up := rapid.Float64Range(0.01, 0.99).Draw(t, "across"), rapid.Float64Range(0.01, 0.99).Draw(t, "up")
		for _, trip := range trips {
			area := trip[0].to.area()
			start := orb.Point{area.West + across*(eastOf(area.West, area.East)-area.West), area.South + up*(area.North-area.South)}
			if miss := roundTrip(t, trip[0], trip[1], start); !(miss < tenthOfAMillimetre) {
				t.Fatalf("%s: %v comes back %g m off", trip[0].to, start, miss)
			}
		}
	})
}

func roundTrip(t rapid.TB, there, back *Transformer, start orb.Point) float64 {
	p, err := there.Point(start)
	if err == nil {
		p, err = back.Point(p)
	}
	if err != nil {
		t.Fatal(err)
	}
	return Distance(start, p)
}

var anywhere = rapid.Custom(func(t *rapid.T) orb.Point {
	lon := rapid.OneOf(rapid.Float64Range(-180, 180), rapid.SampledFrom([]float64{-180, 0, 179.7, 180}))
	lat := rapid.OneOf(rapid.Float64Range(-90, 90), rapid.SampledFrom([]float64{-90, 0, 90}))
	return orb.Point{lon.Draw(t, "lon"), lat.Draw(t, "lat")}
})

func TestEquidistantHasNoSeamBeyondThePole(t *testing.T) {
	plane := Equidistant(orb.Point{-4e-9, 1})
	if miss := roundTrip(t, mustTransform(t, WGS84(), plane), mustTransform(t, plane, WGS84()), orb.Point{180, 1}); !(miss < tenthOfAMillimetre) {
		t.Errorf("it comes back %g m off", miss)
	}
}

func TestEquidistantHoldsTheWholeEarth(outer *testing.T) {
	rapid.Check(outer, func(t *rapid.T) {
		centre, offset := anywhere.Draw(t, "centre"), anywhere.Draw(t, "offset")
		plane := Equidistant(centre)
		there, back := mustTransform(outer, WGS84(), plane), mustTransform(outer, plane, WGS84())
		nearAntipode := orb.Point{centre[0] - math.Copysign(180-math.Abs(offset[0])/200, centre[0]), -centre[1]}
		for _, p := range []orb.Point{centre, offset, nearAntipode} {
			if miss := roundTrip(t, there, back, p); !(miss < tenthOfAMillimetre) {
				t.Fatalf("%v comes back %g m off", p, miss)
			}
		}
	})
}

func TestPointsBeyondTheDomain(t *testing.T) {
	for _, c := range []struct {
		from, to string
		point    orb.Point
		want     string
	}{
		{"4326", "2233", orb.Point{39, -105}, "longitude comes first"},
		{"4326", "4326", orb.Point{39, 105}, "beyond the pole"},
		{"4326", "3857", orb.Point{500000, 4300000}, "not a longitude and latitude"},
		{"4326", "3857", orb.Point{0, 90}, "no place on the map"},
		{"4326", "2233", orb.Point{0, -90}, "no place on the map"},
		{"4326", "32631", orb.Point{93, 0}, "no place on the map"},
		{"4326", "3035", orb.Point{-170, -52}, "no place on the map"},
		{"2233", "2233", orb.Point{math.NaN(), 0}, "finite"},
		{"3857", "4326", orb.Point{0, math.Inf(1)}, "finite"},
		{"3857", "4326", orb.Point{1e9, 0}, "off the map"},
		{"32631", "4326", orb.Point{32_500_000, 5e6}, "off the map"},
		{"32631", "4326", orb.Point{5e5, 5e7}, "off the map"},
		{"3035", "4326", orb.Point{2e7, 0}, "off the map"},
		{"5070", "4326", orb.Point{0, -3e7}, "off the map"},
		{"2154", "4326", orb.Point{7e5, 2e7}, "off the map"},
	} {
		_, err := mustTransform(t, mustParse(t, c.from), mustParse(t, c.to)).Point(c.point)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v from %s to %s: got %v, want %q", c.point, c.from, c.to, err, c.want)
		}
	}
	for _, centre := range []orb.Point{{0, 105}, {math.NaN(), 0}} {
		if _, err := Transform(WGS84(), Equidistant(centre)); err == nil {
			t.Errorf("a plane about %v is accepted", centre)
		}
	}
}

func TestWarning(t *testing.T) {
	for _, c := range []struct{ from, to, want string }{
		{"2233", "4326", ""},
		{"2056", "3035", ""},
		{"4267", "26713", ""}, // one datum
		{"9755", "4326", ""},  // a realisation of WGS 84
		{boundAiry, "4326", ""},
		{"4267", "4326", "about 10 m"},
		{"5132", "4326", "no shift is known"}, // Tokyo 1892 is 10″ from Tokyo, and must not borrow its shift
		{"4326", unknownAiry, `no shift is known from the datum "World Geodetic System 1984" to "Old survey"`},
	} {
		got := mustTransform(t, mustParse(t, c.from), mustParse(t, c.to)).Warning()
		if (got == "") != (c.want == "") || !strings.Contains(got, c.want) {
			t.Errorf("from %s to %s: got %q, want %q", c.from, c.to, got, c.want)
		}
	}
}

func TestTheShiftSuitsThePlace(t *testing.T) {
	const contiguousStates, alaska = 1173, 1176
	nad27 := mustParse(t, "4267")
	for _, c := range []struct {
		from, to *CRS
		want     int
	}{
		{nad27, WGS84(), contiguousStates},
		{nad27, mustParse(t, "3857"), contiguousStates},
		{nad27, Equidistant(orb.Point{-152, 64}), alaska},
		{mustParse(t, alaskaFeet), WGS84(), alaska},
	} {
		if got := c.from.datumBeside(c.to).operation; got != c.want {
			t.Errorf("from %s to %s goes by EPSG:%d, not %d", c.from, c.to, got, c.want)
		}
	}
}

func TestNoShiftKeepsEveryBit(t *testing.T) {
	p := orb.Point{-107.8801234, 37.2750001}
	if got := move(t, mustParse(t, "4269"), WGS84(), p); got != p {
		t.Errorf("got %v", got)
	}
}

func TestGeometryIsACopyOfTheSameShape(t *testing.T) {
	shapes := func(a, b, c orb.Point) orb.Collection {
		ring := orb.Ring{a, b, c, a}
		return orb.Collection{
			a, orb.MultiPoint{a, b}, orb.LineString{a, b}, orb.MultiLineString{{a, b}, {}}, ring,
			orb.Polygon{ring, ring}, orb.MultiPolygon{{ring}, {}}, orb.Collection{c},
		}
	}
	mercator := mustParse(t, "3857")
	transformer := mustTransform(t, WGS84(), mercator)
	a, b, c := orb.Point{1, 2}, orb.Point{30, 4}, orb.Point{5, 60}
	source := shapes(a, b, c)
	got, err := transformer.Geometry(source)
	want := shapes(move(t, WGS84(), mercator, a), move(t, WGS84(), mercator, b), move(t, WGS84(), mercator, c))
	if err != nil || !reflect.DeepEqual(got, want) || !reflect.DeepEqual(source, shapes(a, b, c)) {
		t.Errorf("got %v, %v from %v", got, err, source)
	}
	if got, err := transformer.Geometry(nil); got != nil || err != nil {
		t.Errorf("nil gives %v, %v", got, err)
	}
	if got, err := transformer.Geometry(shapes(a, b, orb.Point{0, 105})); got != nil || err == nil {
		t.Errorf("a bad vertex gives %v, %v", got, err)
	}
}
