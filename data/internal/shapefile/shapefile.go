// Package shapefile reads Esri shapefiles, loose or in a zip archive.
package shapefile

import (
	"archive/zip"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/emplace-geo/emplace/data/internal/layer"
	"github.com/emplace-geo/emplace/internal/text"
)

// extensions are those of the files that are read. GeoServer names the encoding in a .cst.
var extensions = []string{".shp", ".shx", ".dbf", ".prj", ".cpg", ".cst"}

// companion finds among names the file that has the stem of shp and the extension, in any letter case.
func companion(names []string, shp, extension string) (name string, found bool) {
	if extension == ".shp" {
		return shp, true
	}
	// Where two stems differ only in case, each has its own companions.
	for _, same := range []func(a, b string) bool{func(a, b string) bool { return a == b }, strings.EqualFold} {
		for _, name := range names {
			if same(stem(name), stem(shp)) && strings.EqualFold(path.Ext(name), extension) {
				return name, true
			}
		}
	}
	return "", false
}

func stem(name string) string { return strings.TrimSuffix(name, path.Ext(name)) }

func siblings(shp string) ([]string, error) {
	entries, err := os.ReadDir(filepath.Dir(shp))
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = entry.Name()
	}
	return names, err
}

// Files lists the .shp and those of its companions that exist.
func Files(shp string) ([]string, error) {
	names, err := siblings(shp)
	files := []string{shp}
	for _, extension := range extensions[1:] {
		if name, found := companion(names, filepath.Base(shp), extension); found {
			files = append(files, filepath.Join(filepath.Dir(shp), name))
		}
	}
	return files, err
}

// Read reads a .shp with its companions.
func Read(ctx context.Context, request layer.Request) (*layer.Layer, error) {
	files, err := Files(request.Path)
	if err != nil {
		return nil, err
	}
	shp, err := os.Open(request.Path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = shp.Close() }()
	info, err := shp.Stat()
	if err != nil {
		return nil, err
	}
	content := map[string][]byte{}
	for _, file := range files[1:] {
		if content[strings.ToLower(filepath.Ext(file))], err = os.ReadFile(file); err != nil {
			return nil, err
		}
	}
	return parse(ctx, io.NewSectionReader(shp, 0, info.Size()), content, request)
}

// archive is an open zip and the shapefiles in it.
type archive struct {
	*zip.ReadCloser
	names, shapefiles, layers []string
}

func openZip(name string) (*archive, error) {
	info, err := os.Stat(name)
	if err != nil {
		return nil, err
	}
	opened, err := zip.OpenReader(name)
	if errors.Is(err, fs.ErrPermission) {
		return nil, err
	} else if err != nil {
		return nil, layer.ErrCutShort
	}
	a := &archive{ReadCloser: opened}
	for _, member := range a.File {
		a.names = append(a.names, member.Name)
		// macOS adds a shadow of each file, which holds no shapes.
		if strings.EqualFold(path.Ext(member.Name), ".shp") && !strings.HasPrefix(path.Base(member.Name), "._") {
			a.shapefiles = append(a.shapefiles, member.Name)
			a.layers = append(a.layers, stem(path.Base(strings.ReplaceAll(member.Name, `\`, "/"))))
		}
	}
	if len(slices.Compact(slices.Sorted(slices.Values(a.layers)))) < len(a.layers) {
		for i, shp := range a.shapefiles {
			a.layers[i] = stem(shp) // only their folders tell them apart
		}
	}
	if err = layer.CheckZip(&a.Reader, info.Size()); err == nil && len(a.layers) == 0 {
		err = fmt.Errorf("the archive holds no shapefile, only [%s]; unpack it and name the file you want", layer.List(a.names))
	}
	if err != nil {
		return nil, errors.Join(err, a.Close())
	}
	return a, nil
}

// ZipLayers lists the shapefiles in an archive.
func ZipLayers(_ context.Context, name string) ([]string, error) {
	a, err := openZip(name)
	if err != nil {
		return nil, err
	}
	return a.layers, a.Close()
}

// ReadZip reads one shapefile of an archive, without unpacking it to disk.
func ReadZip(ctx context.Context, request layer.Request) (*layer.Layer, error) {
	a, err := openZip(request.Path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = a.Close() }()
	chosen, err := layer.Choose(a.layers, request.Layer)
	if err != nil {
		return nil, err
	}
	content := map[string][]byte{}
	for _, extension := range extensions {
		if name, found := companion(a.names, a.shapefiles[chosen], extension); found && ctx.Err() == nil {
			if content[extension], err = unpack(a.File[slices.Index(a.names, name)]); err != nil {
				return nil, fmt.Errorf("%s cannot be unpacked (%w); unpack the archive with another program, or copy it again", name, err)
			}
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	l, err := parse(ctx, inMemory(content[".shp"]), content, request)
	if err != nil {
		return nil, err
	}
	l.Name = a.layers[chosen]
	return l, nil
}

func unpack(member *zip.File) ([]byte, error) {
	r, err := member.Open()
	if err != nil {
		return nil, err
	}
	defer func() { _ = r.Close() }()
	return io.ReadAll(r)
}

func inMemory(file []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(file), 0, int64(len(file)))
}

// parse reads a .shp with the contents of its companions, which are keyed by extension.
func parse(ctx context.Context, shp *io.SectionReader, content map[string][]byte, request layer.Request) (*layer.Layer, error) {
	l := &layer.Layer{}
	records, err := findRecords(shp, content[".shx"], l)
	if err != nil {
		return nil, err
	}
	if _, found := content[".dbf"]; !found {
		l.Note("no-attributes", "there is no .dbf beside the shapes, so they have no fields")
	} else if records, err = readAttributes(ctx, content, records, request.Encoding, l); err != nil {
		return nil, err
	}
	prj, err := l.Decode(string(content[".prj"]), "")
	if err != nil {
		return nil, fmt.Errorf("its .prj: %w", err)
	}
	if prj = trim(prj); prj != "" {
		l.CRS = []string{prj}
	}
	return l, readShapes(ctx, shp, records, l)
}

func trim(sidecar string) string { return strings.Trim(sidecar, " \t\r\n\x00\uFEFF") }

// encodingName reads a .cpg, which PowerShell writes as UTF-16.
func encodingName(file []byte) string {
	name, err := text.DecodeAs(string(file), "")
	if err != nil {
		name = string(file) // it is then reported as unknown
	}
	return trim(name)
}

// readAttributes gives the layer its columns, and returns the shapes that are not deleted.
func readAttributes(ctx context.Context, content map[string][]byte, shapes []span, encoding string, l *layer.Layer) ([]span, error) {
	table, err := parseDBF(content[".dbf"])
	if err != nil {
		return nil, fmt.Errorf("its .dbf: %w", err)
	}
	if len(table.records) != len(shapes) {
		return nil, fmt.Errorf("there are %d shapes but %d rows in the .dbf, so they cannot be matched; export the shapefile again", len(shapes), len(table.records))
	}
	table.dropOpaque(l)
	live := table.dropDeleted(l)
	l.Place = func(row int) string { return layer.Feature(live[row]) }
	for row, record := range live {
		shapes[row] = shapes[record]
	}
	declared := cmp.Or(encodingName(content[".cpg"]), encodingName(content[".cst"]))
	return shapes[:len(live)], table.fill(ctx, l, encoding, declared)
}
