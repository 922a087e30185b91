package matrix

import (
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/data/formats"
	"github.com/emplace-geo/emplace/geo/crs"
	"github.com/emplace-geo/emplace/internal/must"
	"github.com/emplace-geo/emplace/internal/studytest"
	"github.com/emplace-geo/emplace/internal/testenv"
)

// withSciPy has the peer draw places on a map and solve the first rows. It returns a
// study of the same matrix in metres, and the peer's seconds.
func withSciPy(tb testing.TB, pbf, choice string, places, solved int) (study string, seconds float64) {
	study = studytest.Files{"study.yaml": `version: 1
units: m
output: {formats: [parquet]}
inputs:
  roads: {path: roads.fgb}
  origins: {path: from.csv, crs: "EPSG:4326"}
  destinations: {path: to.csv, crs: "EPSG:4326"}
stages:
  m: {kind: matrix, from: origins, to: destinations, roads: roads}
`}.Write(tb)
	peer := exec.CommandContext(tb.Context(), testenv.Python(tb), "../../bench/matrix_scipy.py", pbf, filepath.Dir(study), strconv.Itoa(places), strconv.Itoa(solved), choice)
	peer.Stderr = os.Stderr
	return study, must.Get(strconv.ParseFloat(strings.TrimSpace(string(must.Get(peer.Output()))), 64))
}

// withoutNodes converts a map, but for its node numbers. Delaware has distinct nodes at one
// place, which the peer cannot tell apart; like this, we join them too.
func withoutNodes(t *testing.T, pbf string) string {
	roads, _, err := formats.Read(t.Context(), formats.Source{Paths: []string{pbf}})
	must.Do(err)
	roads.Columns = slices.DeleteFunc(roads.Columns, func(c data.Column) bool { return strings.HasPrefix(c.Name, "osm_") })
	path := filepath.Join(t.TempDir(), "roads.parquet")
	return must.Get(path, formats.Write(t.Context(), path, roads))
}

func TestOutsideDistancesEqualThoseOfSciPy(t *testing.T) {
	const places = 100
	for name, c := range map[string]struct {
		file, choice string
		// asPBF has us read the map ourselves, which is fair where it has only main roads.
		asPBF bool
	}{
		"every line":         {"delaware/delaware.osm.pbf", "all", false},
		"our own PBF reader": {"delaware/main_roads.osm.pbf", "public", true},
	} {
		t.Run(name, func(t *testing.T) {
			pbf := testenv.Path(t, "data/"+c.file)
			study, _ := withSciPy(t, pbf, c.choice, places, places)
			var set []string
			if c.asPBF {
				set = append(set, "inputs.roads.path="+withoutNodes(t, pbf))
			}
			got, want := studytest.Run(t, study, kinds, set...).Numbers("m", "costs", "distance"), make([]float64, places*places)
			must.Get(binary.Decode(must.Get(os.ReadFile(filepath.Join(filepath.Dir(study), "metres.bin"))), binary.LittleEndian, want))
			worst, differ := 0.0, 0
			for i := range want {
				const centimetre = 0.01
				if gap := math.Abs(got[i] - want[i]); gap <= centimetre {
					worst = max(worst, gap)
				} else if differ++; differ <= 5 {
					t.Errorf("pair %d is %v m, and %v m by SciPy", i, got[i], want[i])
				}
			}
			t.Logf("%d pairs differ, and the rest by at most %.2g m", differ, worst)
		})
	}
}

func TestOutsideRealNetworksLoadAndJoinUp(t *testing.T) {
	for file, warning := range map[string]string{
		"osm/baltimore.osm.pbf": "", "osm/helsinki.osm.pbf": "missing-nodes", "osm/monaco.osm.pbf": "", "osm/monaco-lz4.osm.pbf": "",
		"delaware/delaware.osm.pbf": "unused-restrictions", "delaware/main_roads.osm.pbf": "", "liechtenstein/liechtenstein.osm.pbf": "", "colorado/highways.shp": "",
	} {
		t.Run(file, func(t *testing.T) {
			path := testenv.Path(t, "data/"+file)
			roads, warnings, err := formats.Read(t.Context(), formats.Source{Paths: []string{path}})
			if err != nil || warning != "" && !slices.ContainsFunc(warnings, func(w data.Warning) bool { return w.Code == warning }) {
				t.Fatalf("got the error %v and the warnings %v", err, warnings)
			}
			const n = 60
			var points []orb.Point
			places := "lon,lat\n"
			for i := range n {
				line := roads.Geometry[i*roads.Len()/n].(orb.LineString)
				points = append(points, line[len(line)/2])
				places += fmt.Sprintf("%v,%v\n", points[i][0], points[i][1])
			}
			files := onEarth("EPSG:4326", "", places, "add_offsets: true")
			r := studytest.Run(t, files.Write(t), kinds, "inputs.roads.path="+path, "units=m")
			var detours []float64
			for i, distance := range r.Numbers("m", "costs", "distance") {
				if straight := crs.Distance(points[i/n], points[i%n]); distance < straight*(1-1e-8) {
					t.Fatalf("pair %d is %v m by road, but %v m apart", i, distance, straight)
				} else if distance > 0 {
					detours = append(detours, distance/straight)
				}
			}
			slices.Sort(detours)
			if reached := float64(len(detours)) / (n * (n - 1)); reached < 0.8 || detours[len(detours)/2] > 2.2 {
				t.Errorf("%.0f%% of the pairs are joined, at the median by %.2f times the straight line", 100*reached, detours[len(detours)/2])
			}
		})
	}
}
