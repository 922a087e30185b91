package pipeline_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/emplace-geo/emplace/internal/studytest"
	"github.com/emplace-geo/emplace/pipeline"
)

const county = `{"type":"FeatureCollection","features":[{"type":"Feature","properties":{"weight":1},
"geometry":{"type":"Polygon","coordinates":[[[-75.8,38.4],[-75,38.4],[-75,39.9],[-75.8,39.9],[-75.8,38.4]]]}}]}`

var twoInputs = edited("stages:", "  county: county.geojson\nstages:") + "  other: {kind: centre, demand: county}\n"

func TestBadDataNamesItsPlaceAndCure(t *testing.T) {
	for name, c := range map[string]struct {
		study, towns string
		words        []string
	}{
		"missing file":     {edited("towns.csv", "tows.csv"), towns, []string{"tows.csv", "no such file"}},
		"empty layer":      {oneStage, "id,lon,lat\n", []string{"towns.csv", "no features"}},
		"filtered to none": {edited("towns.csv", "{path: towns.csv, where: {name: Paris}}"), towns, []string{"Paris", "Dover, Lewes"}},
		"blank weight":     {oneStage, strings.Replace(towns, "38.77,1", "38.77,", 1), []string{"line 3", `"1001"`, "weight is blank"}},
		"negative weight":  {oneStage, strings.Replace(towns, "38.77,1", "38.77,-1", 1), []string{"line 3", "at least 0"}},
		"text weight":      {edited("towns.csv", "{path: towns.csv, fields: {weight: name}}"), towns, []string{"line 2", "weight (name)", "Dover"}},
		"missing column":   {edited("towns.csv", "{path: towns.csv, fields: {weight: nam}}"), towns, []string{`did you mean "name"`}},
		"same id":          {oneStage, strings.Replace(towns, "01001", "1001", 1), []string{"line 3", "line 2", "id: null"}},
		"no coordinates":   {oneStage, "id,weight\na,1\n", []string{"no geometry", "lon and lat"}},
		"no crs":           {oneStage, "x,y\n450000,4330000\n", []string{"states no CRS", "`crs`"}},
		"latitude of 105":  {oneStage, "lon,lat\n39.7,-105\n", []string{"swapped"}},
		"all swapped":      {twoInputs, strings.Replace(towns, "lon,lat", "lat,lon", 1), []string{"towns", "swapped"}},
		"a line":           {oneStage, "wkt\n\"LINESTRING (0 1, 1 1)\"\n", []string{"line 2", "a line where a point"}},
	} {
		t.Run(name, func(t *testing.T) {
			study := folder(t, c.study, studytest.Files{"towns.csv": c.towns, "county.geojson": county})
			studytest.Fails(t, study, studytest.Toy(), pipeline.ExitData, c.words...)
		})
	}
}

func TestOddPointsAreNamedAndStrictRefusesThem(t *testing.T) {
	for code, row := range map[string]string{"zero-point": "0,0", "swapped-point": "39.1,-75.5", "far-point": "2.35,48.86", "no-geometry": ","} {
		t.Run(code, func(t *testing.T) {
			study := folder(t, oneStage, studytest.Files{"towns.csv": towns + "odd,Odd," + row + ",1\n"})
			results := studytest.Run(t, study, studytest.Toy())
			warning, _ := results.Warning("middle", code)
			if !slices.Equal(warning.IDs, []string{"odd"}) || warning.Count != 1 {
				t.Fatalf("warnings: %+v", results.Stages["middle"].Warnings)
			}
			if results.Plane.ScaleError > 1e-4 {
				t.Errorf("the odd point pulled the plane away: scale error %v", results.Plane.ScaleError)
			}
			// The second time round the results are cached, which must not get past --strict.
			for _, out := range []string{t.TempDir(), results.Dir} {
				_, err := pipeline.Run(t.Context(), study, pipeline.Options{Kinds: studytest.Toy(), Out: out, Strict: true})
				if refused := pipeline.ExitCode(err) == pipeline.ExitData; refused != (code != "far-point") {
					t.Errorf("strict: %v", err)
				}
			}
		})
	}
}

func TestRowsComeBackAsTheyWentIn(t *testing.T) {
	results := studytest.Run(t, folder(t, oneStage, studytest.Files{"towns.csv": strings.Replace(towns, "name", "distance", 1)}), studytest.Toy())
	table := results.Table("middle", "demand")
	if want := []string{"id", "distance", "input_distance", "weight"}; !slices.Equal(table.Names(), want) {
		t.Errorf("columns %v, want %v", table.Names(), want)
	}
	if ids := results.Texts("middle", "demand", "id"); !slices.Equal(ids, []string{"01001", "1001", "7"}) {
		t.Errorf("ids %v", ids)
	}
	if got := table.Geometry[0]; got != (orb.Point{-75.52, 39.16}) {
		t.Errorf("Dover moved to %v", got)
	}
}

func TestFieldsAreFoundMappedOrDefaulted(t *testing.T) {
	for name, c := range map[string]struct {
		header, input string
		total         float64
		warned        bool
	}{
		"any case": {"WEIGHT", "towns.csv", 6, false},
		"mapped":   {"people", "{path: towns.csv, fields: {weight: People}}", 6, false},
		"constant": {"weight", "{path: towns.csv, fields: {weight: .5}}", 1.5, false},
		"quoted":   {"2020", `{path: towns.csv, fields: {weight: "2020"}}`, 6, false},
		"ignored":  {"weight", "{path: towns.csv, fields: {weight: null}}", 3, true},
		"absent":   {"people", "towns.csv", 3, true},
	} {
		t.Run(name, func(t *testing.T) {
			study := folder(t, edited("towns.csv", c.input), studytest.Files{"towns.csv": strings.Replace(towns, "weight", c.header, 1)})
			results := studytest.Run(t, study, studytest.Toy())
			_, warned := results.Warning("middle", "default-weight")
			if total := results.Numbers("middle", "sites", "weight")[0]; total != c.total || warned != c.warned {
				t.Errorf("total %v, warned %v", total, warned)
			}
		})
	}
}

func TestLengthsAreTrueOnAnyPlane(t *testing.T) {
	// Two points on the equator, a degree apart across the antimeridian.
	const halfDegreeKm = 6378.137 * math.Pi / 360
	study := folder(t, oneStage, studytest.Files{"towns.csv": "lon,lat,weight\n179.5,0,1\n-179.5,0,1\n"})
	for set, want := range map[string]float64{"units=km": halfDegreeKm, "units=mi": halfDegreeKm / 1.609344, "output.crs=EPSG:3857": halfDegreeKm} {
		if got := studytest.Run(t, study, studytest.Toy(), set).Value("middle", "objective"); math.Abs(got-want) > 1e-6 {
			t.Errorf("%s: %v, want %v", set, got, want)
		}
	}
	metres := studytest.Run(t, folder(t, oneStage), studytest.Toy()).Value("middle", "objective")
	feet := studytest.Run(t, folder(t, oneStage), studytest.Toy(), "crs=EPSG:2235")
	if got := feet.Value("middle", "objective"); math.Abs(got/metres-1) > 1e-4 || feet.Table("middle", "sites").CRS.EPSG() != 2235 {
		t.Errorf("in state plane feet %v km, on the automatic plane %v km", got, metres)
	}
}

func TestWebMercatorIsWarnedOf(t *testing.T) {
	results := studytest.Run(t, folder(t, oneStage), studytest.Toy(), "crs=EPSG:3857")
	if _, warned := results.Warning("middle", "scale-error"); !warned || math.Abs(results.Plane.ScaleError-0.3) > 0.01 {
		t.Errorf("scale error %v, warnings %v", results.Plane.ScaleError, results.Warnings)
	}
}

func TestEveryFormatAloneCanBeVerified(t *testing.T) {
	for _, format := range []string{"parquet", "gpkg", "csv", "geojson"} {
		for _, plane := range []string{"auto", "none", "EPSG:26918"} {
			results := studytest.Run(t, folder(t, oneStage), studytest.Toy(), "output.formats="+format, "crs="+plane)
			if sites := results.Stages["middle"].Tables["sites"]; sites.Files[format] == "" && sites.Layer != "middle_sites" {
				t.Errorf("%s on %s: %+v", format, plane, sites)
			}
		}
	}
}

func TestEachWayToMapAField(t *testing.T) {
	const years = "lon,lat,2020,people\n-75.5,39.1,1,10\n-75.1,38.7,2,20\n"
	for mapping, want := range map[string]float64{
		"people": 30, "{column: people}": 30, `"2020"`: 3, "{column: 2020}": 3, "2020": 4040, ".5": 1, "{constant: 4}": 8, "null": 2,
	} {
		study := folder(t, edited("towns.csv", "{path: towns.csv, fields: {weight: "+mapping+"}}"), studytest.Files{"towns.csv": years})
		if got := studytest.Run(t, study, studytest.Toy()).Numbers("middle", "sites", "weight")[0]; got != want {
			t.Errorf("weight: %s sums to %v, want %v", mapping, got, want)
		}
	}
	for fields, words := range map[string]string{
		"weight: {constant: 1, column: a}": "not both", "id: {constant: a}": "cannot be a constant", "x: 3": "cannot be a constant", "weight: {value: 1}": "constant",
	} {
		studytest.Fails(t, folder(t, edited("towns.csv", "{path: towns.csv, fields: {"+fields+"}}"), nil), studytest.Toy(), pipeline.ExitStudy, words)
	}
	study := folder(t, edited("towns.csv", "{path: towns.csv, fields: {weight: {constant: many}}}"), nil)
	studytest.Fails(t, study, studytest.Toy(), pipeline.ExitData, "many")
}
