package formats

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/paulmach/orb"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/data/internal/geopackage"
	"github.com/emplace-geo/emplace/data/internal/layer"
	"github.com/emplace-geo/emplace/data/internal/wellknown"
	"github.com/emplace-geo/emplace/geo/crs"
	"github.com/emplace-geo/emplace/internal/fault"
	"github.com/emplace-geo/emplace/internal/parallel"
)

// Convert reads a table and writes it at path, and returns how many rows it has.
// Coordinates and CRS stay as found if target is nil, and polygons are neither
// checked nor mended. A file already at path is replaced only once the new one is whole.
func Convert(ctx context.Context, source Source, path string, target *crs.CRS) (rows int, warnings []data.Warning, err error) {
	if err := cmp.Or(checkWritable(path), checkDestination(ctx, source, path)); err != nil {
		return 0, nil, err
	}
	t, warnings, err := Read(ctx, source)
	if err != nil {
		return 0, nil, err
	}
	if target != nil && t.Shape != data.NoShape {
		var more []data.Warning
		if t, more, err = reproject(ctx, t, target); err != nil {
			return 0, nil, err
		}
		warnings = append(warnings, more...)
	}
	warnings = append(warnings, doubts(t)...)
	if extensionOf(path) == ".csv" && t.CRS != nil && t.Shape != data.NoShape {
		warnings = append(warnings, data.Warning{Code: "crs-not-written", Message: path + ": CSV cannot state a CRS; the coordinates are in " + t.CRS.String() + ", so give that as `crs` to read it"})
	}
	return t.Len(), placeRows(t, warnings), writeAside(ctx, path, t)
}

// checkDestination refuses what would fail late, or destroy data.
func checkDestination(ctx context.Context, source Source, path string) error {
	if info, err := os.Stat(filepath.Dir(path)); errors.Is(err, fs.ErrNotExist) || err == nil && !info.IsDir() {
		return fault.Studyf("%s: there is no folder %s; create it first", path, filepath.Dir(path))
	}
	existing, _ := os.Stat(path)
	if existing == nil {
		return nil
	}
	if existing.IsDir() {
		return fault.Studyf("%s is a folder; name a file to write", path)
	}
	if log, _ := os.Stat(path + "-wal"); log != nil && log.Size() > 0 {
		return fault.Busyf("%s is open in another program; close it there, or write to another name", path)
	}
	inputs, _ := Files(source) // Read reports what is wrong with them
	for _, input := range inputs {
		if info, err := os.Stat(input); err == nil && os.SameFile(info, existing) {
			return fault.Studyf("%s is also the input; write to another name", path)
		}
	}
	// People expect a layer to be added to a GeoPackage, and would lose those that it has.
	if layers, _ := geopackage.Layers(ctx, path); len(layers) > 1 || len(layers) == 1 && layers[0] != layerName(path) {
		return fault.Studyf("%s would be replaced, and its layers lost (%s); remove it first, or write to another name", path, layer.List(layers))
	}
	return nil
}

func reproject(ctx context.Context, t *data.Table, target *crs.CRS) (*data.Table, []data.Warning, error) {
	var warnings []data.Warning
	from := t.CRS
	if from == nil {
		if extent := wellknown.BoxOf(t.Geometry); !extent.InDegrees() {
			return nil, nil, fault.Dataf("%s states no CRS, and its coordinates are not longitude and latitude; say which CRS they are in with `crs`", t.Origin.Name)
		}
		from = crs.WGS84()
		warnings = append(warnings, data.Warning{Code: "assumed-crs", Repair: true, Message: t.Origin.Name + ": the file states no CRS, and was taken as longitude and latitude"})
	}
	moved := *t
	if moved.CRS = target; from.Equal(target) {
		return &moved, warnings, nil
	}
	transformer, err := crs.Transform(from, target)
	if err != nil {
		return nil, nil, fault.Dataf("%s: %s", t.Origin.Name, err.Error())
	}
	if doubt := transformer.Warning(); doubt != "" {
		warnings = append(warnings, data.Warning{Code: "datum-shift", Message: t.Origin.Name + ": " + doubt})
	}
	moved.Geometry = make([]orb.Geometry, len(t.Geometry))
	err = parallel.For(ctx, 0, len(t.Geometry), func(_, row int) (err error) {
		if moved.Geometry[row], err = transformer.Geometry(t.Geometry[row]); err != nil {
			return fault.Dataf("%s: %s", t.Locate(row), err.Error())
		}
		return nil
	})
	return &moved, warnings, err
}

// writeAside writes in a hidden folder beside path, where the file can have its final name.
func writeAside(ctx context.Context, path string, t *data.Table) error {
	folder, err := os.MkdirTemp(filepath.Dir(path), ".emplace-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	aside := filepath.Join(folder, filepath.Base(path))
	if err := Write(ctx, aside, t); err != nil {
		return err
	}
	file, err := os.OpenFile(aside, os.O_RDWR, 0)
	if err != nil {
		return err
	}
	if err := errors.Join(file.Sync(), file.Close()); err != nil {
		return err
	}
	return os.Rename(aside, path)
}
