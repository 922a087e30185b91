package formats_test

import (
	"archive/zip"
	"encoding/binary"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/emplace-geo/emplace/data/formats"
	"github.com/emplace-geo/emplace/geo/crs"
)

// polygonRecord encodes rings as they are; none make a null shape.
func polygonRecord(rings ...orb.Ring) []byte {
	if len(rings) == 0 {
		return make([]byte, 4)
	}
	le := binary.LittleEndian
	points := slices.Concat(rings...)
	record := le.AppendUint32(nil, 5)
	appendPoints := func(points ...orb.Point) {
		for _, p := range points {
			record = le.AppendUint64(le.AppendUint64(record, math.Float64bits(p[0])), math.Float64bits(p[1]))
		}
	}
	appendPoints(points.Bound().Min, points.Bound().Max)
	record = le.AppendUint32(le.AppendUint32(record, uint32(len(rings))), uint32(len(points)))
	start := 0
	for _, ring := range rings {
		record, start = le.AppendUint32(record, uint32(start)), start+len(ring)
	}
	appendPoints(points...)
	return record
}

// shapes makes a .shp of polygons and its .shx.
func shapes(records ...[]byte) (shp, shx string) {
	be := binary.BigEndian
	main, index := make([]byte, 100), make([]byte, 100)
	for i, record := range records {
		index = be.AppendUint32(be.AppendUint32(index, uint32(len(main)/2)), uint32(len(record)/2))
		main = append(be.AppendUint32(be.AppendUint32(main, uint32(i+1)), uint32(len(record)/2)), record...)
	}
	for _, file := range [][]byte{main, index} {
		be.PutUint32(file, 9994)
		be.PutUint32(file[24:], uint32(len(file)/2))
		binary.LittleEndian.PutUint32(file[28:], 1000)
		file[32] = 5
	}
	return string(main), string(index)
}

// attributes makes a .dbf with one field, "value", eight bytes wide. A cell after "deleted " is marked so.
func attributes(language, kind byte, cells ...string) string {
	header := make([]byte, 65)
	header[0], header[8], header[10], header[29] = 3, 65, 9, language
	binary.LittleEndian.PutUint32(header[4:], uint32(len(cells)))
	copy(header[32:], "value")
	header[43], header[48], header[64] = kind, 8, '\r'
	for _, cell := range cells {
		mark := " "
		if rest, deleted := strings.CutPrefix(cell, "deleted "); deleted {
			mark, cell = "*", rest
		}
		header = append(header, (mark + cell + "        ")[:9]...)
	}
	return string(header)
}

func clockwise(x, y, side float64) orb.Ring {
	ring := box(x, y, side)
	slices.Reverse(ring)
	return ring
}

func squares(n int) (shp, shx string) {
	records := make([][]byte, n)
	for i := range records {
		records[i] = polygonRecord(clockwise(float64(2*i), 0, 1))
	}
	return shapes(records...)
}

func TestNullShapesAndDeletedRowsShiftNothing(t *testing.T) {
	shp, shx := shapes(polygonRecord(clockwise(0, 0, 1)), polygonRecord(), polygonRecord(clockwise(2, 0, 1)), polygonRecord(clockwise(4, 0, 1)))
	dbf := attributes(0, 'C', "a", "b", "deleted c", "d")
	for _, path := range []string{
		save(t, "p.shp", shp, "p.shx", shx, "p.dbf", dbf),
		save(t, "P.SHP", shp, "p.Dbf", dbf),
		save(t, "p.zip", zipped(t, zip.Deflate, "in/p.shp", shp, "in/p.DBF", dbf, "__MACOSX/in/._p.shp", "shadow")),
	} {
		table, warnings := read(t, path)
		equal(t, texts(t, table, "value"), []string{"a", "b", "d"})
		equal(t, table.Geometry, []orb.Geometry{orb.Polygon{clockwise(0, 0, 1)}, nil, orb.Polygon{clockwise(4, 0, 1)}})
		equal(t, table.Locate(2), path+", feature 4")
		equal(t, codes(warnings), "deleted-rows")
	}
}

func TestRingsFindTheirShell(t *testing.T) {
	first, second, hole, island := clockwise(0, 0, 10), clockwise(20, 0, 10), box(2, 2, 6), clockwise(3, 3, 4)
	touching := orb.Ring{{0, 0}, {4, 2}, {2, 4}, {0, 0}}
	for name, c := range map[string]struct {
		rings    []orb.Ring
		want     orb.Geometry
		warnings string
	}{
		"two shells, then a hole of the first": {[]orb.Ring{first, second, hole}, orb.MultiPolygon{{first, hole}, {second}}, ""},
		"the hole before its shell":            {[]orb.Ring{hole, first}, orb.Polygon{first, hole}, ""},
		"a hole that touches":                  {[]orb.Ring{first, touching}, orb.Polygon{first, touching}, ""},
		"a pond on an island in a lake":        {[]orb.Ring{first, island, box(4, 4, 1), hole}, orb.MultiPolygon{{first, hole}, {island, box(4, 4, 1)}}, ""},
		"both against the clock":               {[]orb.Ring{box(0, 0, 10), hole}, orb.Polygon{box(0, 0, 10), hole}, "ring-winding"},
		"both clockwise":                       {[]orb.Ring{first, island}, orb.Polygon{first, island}, "ring-winding"},
		"both reversed":                        {[]orb.Ring{box(0, 0, 10), island}, orb.Polygon{box(0, 0, 10), island}, "ring-winding"},
		"a hole outside is land":               {[]orb.Ring{second, hole}, orb.MultiPolygon{{second}, {hole}}, ""},
		"shells that overlap":                  {[]orb.Ring{first, clockwise(5, 5, 6)}, orb.MultiPolygon{{first}, {clockwise(5, 5, 6)}}, ""},
	} {
		t.Run(name, func(t *testing.T) {
			shp, _ := shapes(polygonRecord(c.rings...))
			table, warnings := read(t, save(t, "p.shp", shp, "p.dbf", attributes(0, 'C', "a")))
			equal(t, table.Geometry[0], c.want)
			equal(t, codes(warnings), c.warnings)
		})
	}
}

func TestShapefileEncodings(t *testing.T) {
	shp, _ := squares(1)
	for name, c := range map[string]struct {
		cpg, stated    string
		language       byte
		raw            string
		want, warnings string
	}{
		"a bare number":            {cpg: "1252", raw: "Caf\xe9", want: "Café"},
		"a .cpg in UTF-16":         {cpg: "\xff\xfe1\x002\x005\x000\x00", raw: "\xb3", want: "ł"},
		"language byte 3":          {language: 3, raw: "Caf\xe9", want: "Café"},
		"a DOS language byte":      {language: 2, raw: "Caf\x82", want: "Café"},
		"ArcGIS's Latin 2":         {cpg: "88592\r\n", raw: "\xb3", want: "ł"},
		"UTF-8 under the default":  {language: 0x57, raw: "Café", want: "Café"},
		"nothing declared":         {raw: "Caf\xe9", want: "Café", warnings: "guessed-encoding"},
		"a letter cut by the end":  {cpg: "UTF-8", raw: "ééé1\xc3", want: "ééé1"},
		"the user knows better":    {cpg: "UTF-8", stated: "windows-1251", raw: "\xcc\xe8\xf0", want: "Мир"},
		"Latin-1 fills its field":  {raw: "1234Caf\xe9", want: "1234Café", warnings: "guessed-encoding"},
		"an unknown but idle .cpg": {cpg: "System", raw: "Cafe", want: "Cafe"},
	} {
		t.Run(name, func(t *testing.T) {
			path := save(t, "p.shp", shp, "p.dbf", attributes(c.language, 'C', c.raw), "p.cpg", c.cpg)
			table, warnings := readFrom(t, formats.Source{Paths: []string{path}, Encoding: c.stated})
			equal(t, texts(t, table, "value"), []string{c.want})
			equal(t, codes(warnings), c.warnings)
		})
	}
	wantError(t, failure(t, at(save(t, "p.shp", shp, "p.dbf", attributes(0, 'C', "\xcc\xee\xf1\xea\xe2\xe0")))), "`encoding`")
	wantError(t, failure(t, at(save(t, "p.shp", shp, "p.dbf", attributes(0x6B, 'C', "\x98zmir")))), "code page 857")
	wantError(t, failure(t, at(save(t, "p.shp", shp, "p.dbf", attributes(0, 'C', "Caf\xe9"), "p.cpg", "UTF-8"))), "feature 1", "`encoding`")
}

func TestBlankAndStarredNumbersAreNull(t *testing.T) {
	shp, _ := squares(5)
	table, warnings := read(t, save(t, "p.shp", shp, "p.dbf", attributes(0, 'N', "      12", "", "    ****", "1,5", "12 km")))
	equal(t, dump(t, table), []string{"value float64: 12|null|null|1.5|null"})
	equal(t, codes(warnings), "unreadable-value")
	equal(t, warnings[0].Rows, []int{4})
}

func TestFieldsOfOtherDatabasePrograms(t *testing.T) {
	shp, _ := squares(1)
	with := func(dbf string) string { return save(t, "p.shp", shp, "p.dbf", dbf) }
	table, _ := read(t, with(attributes(0, 'B', string(binary.LittleEndian.AppendUint64(nil, math.Float64bits(2.5))))))
	equal(t, dump(t, table), []string{"value float64: 2.5"})

	table, warnings := read(t, with(attributes(0, 'M', "      17")))
	equal(t, fmt.Sprint(table.Len(), table.Names(), codes(warnings)), "1 []unsupported-field")

	littered := []byte(attributes(0, 'C', "12345678"))
	littered[49] = 1 // the decimals
	table, _ = read(t, with(string(littered)))
	equal(t, texts(t, table, "value"), []string{"12345678"})
	littered[11] = 1 // the record is 256 bytes longer too
	table, _ = read(t, with(string(littered)+strings.Repeat("9", 256)))
	equal(t, texts(t, table, "value"), []string{"12345678" + strings.Repeat("9", 256)})
}

func TestTheUnitOfAPrjBeatsItsCode(t *testing.T) {
	shp, _ := squares(1)
	metres := epsg(t, 26918).WKT()
	unit := strings.LastIndex(metres, `UNIT["metre"`)
	feet := metres[:unit] + `UNIT["US survey foot",0.304800609601219],AUTHORITY["EPSG","26918"]]`
	table, _ := read(t, save(t, "p.shp", shp, "p.prj", "\uFEFF"+feet+"\r\n"))
	if got := table.CRS.Metres(); math.Abs(got-1200.0/3937) > 1e-12 || table.CRS.EPSG() == 26918 {
		t.Errorf("%s has a unit of %v m", table.CRS, got)
	}

	source := at(save(t, "p.shp", shp, "p.prj", feet[:60]))
	wantError(t, failure(t, source), "p.shp", "`crs`")
	source.CRS = crs.WGS84()
	table, _ = readFrom(t, source)
	equal(t, table.CRS, crs.WGS84())
}

func TestEveryCutOfAShapefileIsRefused(t *testing.T) {
	shp, shx := squares(3)
	whole := []string{"p.shp", shp, "p.shx", shx, "p.dbf", attributes(0, 'C', "a", "b", "c")}
	for file := 1; file < len(whole); file += 2 {
		for size := 0; size < len(whole[file]); size += 4 {
			files := slices.Clone(whole)
			files[file] = files[file][:size]
			wantError(t, failure(t, at(save(t, files...))), "p.shp", "cut short")
		}
	}
	wantError(t, failure(t, at(save(t, "p.shp", shp, "p.dbf", attributes(0, 'C', "a")))), "3 shapes but 1 rows")
}

func TestFilesListsCompanions(t *testing.T) {
	path := save(t, "p.shp", "", "p.PRJ", "", "p.dbf", "", "p.qmd", "", "q.dbf", "")
	files, err := formats.Files(at(path, path))
	must(t, err)
	folder := filepath.Dir(path)
	equal(t, files, []string{path, filepath.Join(folder, "p.dbf"), filepath.Join(folder, "p.PRJ")})
}

func TestArchives(t *testing.T) {
	one, _ := squares(1)
	two, _ := squares(2)
	source := at(save(t, "all.zip", zipped(t, zip.Deflate, "part0-points.shp", one, "part0-polygons.shp", two)))
	wantError(t, failure(t, source), "part0-points, part0-polygons", "`layer`")
	source.Layer = "*-Polygons"
	table, _ := readFrom(t, source)
	equal(t, table.Len(), 2)

	wantError(t, failure(t, at(save(t, "all.zip", zipped(t, zip.Store, "inner.zip", "")))), "inner.zip", "unpack")

	var bomb strings.Builder
	archive := zip.NewWriter(&bomb)
	_, err := archive.CreateRaw(&zip.FileHeader{Name: "p.shp", Method: zip.Deflate, UncompressedSize64: 1 << 30})
	must(t, err)
	must(t, archive.Close())
	wantError(t, failure(t, at(save(t, "all.zip", bomb.String()))), fmt.Sprint(1000, " times its size"))
}

func TestWholeNumbersTooLongFor64BitsKeepTheirDigits(t *testing.T) {
	shp, _ := squares(3)
	header := []byte(attributes(0, 'N'))
	header[4], header[10], header[48] = 3, 21, 20
	dbf := fmt.Sprintf("%s%21s%21s%21s", header, "7", "36061000100100000001", "36061000100100000002")
	table, _ := read(t, save(t, "p.shp", shp, "p.dbf", dbf))
	equal(t, dump(t, table), []string{"value utf8: 7|36061000100100000001|36061000100100000002"})
}

// The file is read in pieces, which shapes straddle and outgrow.
func TestLargeShapefilesInAnyOrder(t *testing.T) {
	var records [][]byte
	var want []orb.Geometry
	for i := range 700 {
		ring := make(orb.Ring, 4+i%50+i/699*9000)
		for k := range ring {
			ring[k] = orb.Point{float64(i), float64(k)}
		}
		records, want = append(records, polygonRecord(ring)), append(want, orb.Polygon{ring})
	}
	shp, shx := shapes(records...)
	shortLength := shp[:24] + "\x00\x00\x00\x32" + shp[28:]
	for _, files := range [][]string{{"p.shp", shp, "p.shx", shx}, {"p.shp", shp + strings.Repeat("\x00", 20)}, {"p.shp", shortLength}} {
		table, _ := read(t, save(t, files...))
		equal(t, table.Geometry, want)
	}
	entries := slices.Collect(slices.Chunk([]byte(shx[100:]), 8))
	slices.Reverse(entries)
	slices.Reverse(want)
	table, _ := read(t, save(t, "p.shp", shp, "p.shx", shx[:100]+string(slices.Concat(entries...))))
	equal(t, table.Geometry, want)
}
