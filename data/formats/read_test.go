package formats_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/paulmach/orb"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/data/formats"
)

func TestPartsJoinAsOneTable(t *testing.T) {
	folder := filepath.Dir(save(t,
		"part1.csv", "id,n,lon,lat\na,1,1,2\n",
		"part2.csv", "lon,lat,ID,N,note\n3,4,b,2.5,x\n5,6,c,NA,y\n",
		"part3.json", feature(`"id":7,"note":8`, pointJSON),
		".part0.csv", "hidden"))
	table, warnings := read(t, filepath.Join(folder, "*part*"))
	equal(t, dump(t, table), []string{"id utf8: a|b|c|7", "n float64: 1|2.5|null|null", "note utf8: null|x|y|8"})
	equal(t, table.Geometry, []orb.Geometry{orb.Point{1, 2}, orb.Point{3, 4}, orb.Point{5, 6}, orb.Point{1, 2}})
	equal(t, table.Locate(2), filepath.Join(folder, "part2.csv")+", line 3")
	equal(t, warnings[0].Rows, []int{2})

	wantError(t, failure(t, at(filepath.Join(folder, "part1.csv"), save(t, "plane.csv", "x,y\n1,2\n"))), "part1.csv", "plane.csv", "`crs`")
}

func TestAPatternMissesNoPart(t *testing.T) {
	folder := filepath.Dir(save(t, "a.csv", "id\na\n", "b.CSV", "id\nb\n", "~$a.csv", "lock"))
	table, _ := read(t, filepath.Join(folder, "*.csv"))
	equal(t, texts(t, table, "id"), []string{"a", "b"})
	wantError(t, failure(t, at(filepath.Join(filepath.Dir(folder), "**", "*.csv"))), "** is not supported")
}

func TestHeightsAreNotDroppedSilently(t *testing.T) {
	for content, want := range map[string]string{
		"wkt\nPOINT Z (1 2 3)\n":                                            "heights-dropped",
		"wkt\n\"GEOMETRYCOLLECTION (POINT (1 2), POINT (3 4))\"\n":          "",
		"wkt\n01E9030000000000000000F03F00000000000000400000000000000840\n": "heights-dropped",
		"wkt\n0101000000000000000000F03F0000000000000040\n":                 "",
	} {
		_, warnings := read(t, save(t, "t.csv", content))
		equal(t, codes(warnings), want)
	}
	table, warnings := read(t, save(t, "t.json", `{"type":"Point","coordinates":[1,2,3,4]}`))
	equal(t, fmt.Sprint(table.Geometry, codes(warnings)), "[[1 2]]heights-dropped")
}

func TestWhere(t *testing.T) {
	path := save(t, "t.csv", "id,State,class,n\na,DE,1,NA\nb,MD,1,NA\nc,DE,2,3\nd,DE,3,NA\n")
	where := func(conditions map[string][]string) formats.Source {
		return formats.Source{Paths: []string{path}, Where: conditions}
	}
	table, warnings := readFrom(t, where(map[string][]string{"state": {"DE"}, "CLASS": {"2.0", "03", "4"}}))
	equal(t, texts(t, table, "id"), []string{"c", "d"})
	equal(t, table.Locate(1), path+", line 5")
	equal(t, codes(warnings), "missing-number unused-value")
	equal(t, warnings[0].Rows, []int{1})

	wantError(t, failure(t, where(map[string][]string{"stat": {"DE"}})), `"stat"`, "id, State, class, n")
	wantError(t, failure(t, where(map[string][]string{"state": {"de"}})), `"de"`, "DE, MD")
	wantError(t, failure(t, where(map[string][]string{"state": {"MD"}, "class": {"2"}})), "at once")
}

func TestPathsThatLeadNowhere(t *testing.T) {
	path := save(t, "old.xls", "", "notes.doc", "", "parks [1].csv", "a\nb\n")
	folder := filepath.Dir(path)
	must(t, os.Mkdir(filepath.Join(folder, "areas.gdb"), 0o700))
	wantError(t, failure(t, at(filepath.Join(folder, "areas*"))), "areas.gdb", "convert it to GeoPackage")
	for name, cause := range map[string]string{
		"absent.csv": "no such file", "*.shp": "no file fits", "": "*.csv", "old.xls": "save it as .xlsx", "notes.doc": ".csv",
	} {
		source := at(filepath.Join(folder, name))
		wantError(t, failure(t, source), name, cause)
		_, err := formats.Files(source)
		wantError(t, err, name, cause)
	}
	for _, name := range []string{"parks [1].csv", "parks [1]*"} {
		table, _ := read(t, filepath.Join(folder, name))
		equal(t, table.Len(), 1)
	}
}

func TestLayersOfAGeoPackage(t *testing.T) {
	path := filepath.Join(t.TempDir(), "all.gpkg")
	plain := data.New(data.Numbers("lon", []float64{1}), data.Numbers("lat", []float64{2}))
	const odd = `a"; DROP TABLE {g} --`
	must(t, formats.WriteLayers(t.Context(), path, []formats.Layer{{Name: odd, Table: everyType(t)}, {Name: "plain", Table: plain}}))
	wantError(t, failure(t, at(path)), odd+", plain", "`layer`")
	wantError(t, failure(t, formats.Source{Paths: []string{path}, Layer: "roads"}), `"roads"`, "plain")

	table, _ := readFrom(t, formats.Source{Paths: []string{path}, Layer: "PLAIN"})
	equal(t, table.Geometry, []orb.Geometry{orb.Point{1, 2}})
	table, _ = readFrom(t, formats.Source{Paths: []string{path}, Layer: odd, Text: []string{"fid"}})
	equal(t, texts(t, table, "fid"), []string{"1", "2", "3"})
	left, _ := os.ReadDir(filepath.Dir(path))
	equal(t, len(left), 1)
}

func TestOurOwnFilesAreRefusedWhenCut(t *testing.T) {
	for _, extension := range writable[:3] {
		path := filepath.Join(t.TempDir(), "cut"+extension)
		must(t, formats.Write(t.Context(), path, everyType(t)))
		whole := contentOf(t, path)
		for size := 0; size < len(whole)-1; size += max(len(whole)/64, 1) {
			must(t, os.WriteFile(path, []byte(whole[:size]), 0o600))
			wantError(t, failure(t, at(path)), path)
		}
	}
}

func TestReadStopsWhenCancelled(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, extension := range writable {
		path := filepath.Join(t.TempDir(), "t"+extension)
		must(t, formats.Write(t.Context(), path, everyType(t)))
		if _, _, err := formats.Read(cancelled, at(path)); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: %v", extension, err)
		}
	}
}

func TestCheck(t *testing.T) {
	good, a, b := box(0, 0, 10), orb.Point{20, 0}, orb.Point{30, 0}
	bowTie := orb.Polygon{{{0, 0}, {2, 2}, {2, 0}, {0, 2}, {0, 0}}}
	for name, c := range map[string]struct {
		given, want orb.Geometry
		warnings    string
	}{
		"sound":            {orb.Polygon{good}, orb.Polygon{good}, ""},
		"null":             {nil, nil, ""},
		"unclosed":         {orb.Polygon{good[:4]}, orb.Polygon{good}, "unclosed-ring"},
		"open triangle":    {orb.Polygon{good[:3]}, orb.Polygon{{good[0], good[1], good[2], good[0]}}, "unclosed-ring"},
		"three-point part": {orb.MultiPolygon{{{a, b, a}}, {good}}, orb.MultiPolygon{{good}, {{a, b, b, a}}}, "collapsed-ring"},
		"two-point hole":   {orb.Polygon{good, {{1, 1}, {2, 2}}}, orb.Polygon{good}, "collapsed-ring"},
		"one-point shell":  {orb.Polygon{{a}, good}, orb.MultiPolygon{{good}, {{a, a, a, a}}}, "collapsed-ring"},
		"bow-tie":          {bowTie, bowTie, "invalid-polygon"},
		"overlap":          {orb.MultiPolygon{{good}, {box(5, 5, 10)}}, orb.MultiPolygon{{good}, {box(5, 5, 10)}}, "invalid-polygon"},
		"in a collection":  {orb.Collection{a, orb.Polygon{good[:4]}}, orb.Collection{a, orb.Polygon{good}}, "unclosed-ring"},
	} {
		t.Run(name, func(t *testing.T) {
			table := &data.Table{Shape: data.Mixed, Geometry: []orb.Geometry{orb.Polygon{good}, c.given}}
			checked, warnings := formats.Mend(table)
			equal(t, checked.Geometry[1], c.want)
			equal(t, codes(warnings), c.warnings)
			for _, warning := range warnings {
				equal(t, warning.Rows, []int{1})
			}
			equal(t, table.Geometry[1], c.given)
			equal(t, good, box(0, 0, 10))
		})
	}
}
