package formats

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"strings"

	"github.com/paulmach/orb"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/data/internal/layer"
	"github.com/emplace-geo/emplace/data/internal/sheet"
	"github.com/emplace-geo/emplace/data/internal/wellknown"
	"github.com/emplace-geo/emplace/geo/crs"
	"github.com/emplace-geo/emplace/internal/fault"
)

// Read reads a table. Null and empty geometry is nil, Z and M are dropped, and invalid
// polygons stay as they are (see [Mend]). Columns that hold coordinates become the
// geometry. The CRS is nil if the files state none. Warnings about features carry their rows.
func Read(ctx context.Context, source Source) (*data.Table, []data.Warning, error) {
	paths, err := source.expand()
	if err != nil {
		return nil, nil, err
	}
	parts := make([]*layer.Layer, len(paths))
	for i, path := range paths {
		if parts[i], err = readFile(ctx, source, path); err != nil {
			return nil, nil, err
		}
	}
	table, warnings, err := join(parts, strings.Join(source.Paths, ", "))
	if err != nil || len(source.Where) == 0 {
		return table, warnings, err
	}
	return filter(table, warnings, source.Where)
}

// readFile reads one layer, whose table then knows its CRS and its origin.
func readFile(ctx context.Context, source Source, path string) (*layer.Layer, error) {
	f, err := formatOf(path)
	if err != nil {
		return nil, err
	}
	name, request := path, source.request(path)
	l, err := f.read(ctx, request)
	if err == nil {
		if f.layers != nil && source.Layer != "" {
			name += ", layer " + l.Name
		}
		err = complete(l, request, source.CRS)
	}
	if err != nil {
		return nil, blame(ctx, name, err)
	}
	if f.layers == nil && source.Layer != "" && !strings.EqualFold(source.Layer, l.Name) {
		l.Note("layer-ignored", "the file holds one table only, so `layer` has no effect")
	}
	l.Table.Origin = data.Origin{Name: name, Locate: func(row int) string { return name + ", " + l.Locate(row) }}
	for i := range l.Warnings {
		l.Warnings[i].Message = name + ": " + l.Warnings[i].Message
	}
	return l, nil
}

// blame names the file in an error, and classes it as bad data unless the system is at fault.
func blame(ctx context.Context, name string, err error) error {
	var system *fs.PathError
	var placed *layer.PlacedError
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case errors.As(err, &system) && !errors.Is(err, fs.ErrNotExist):
		return err
	case errors.As(err, &placed) && placed.Error() == err.Error():
		return fault.Dataf("%s, %w", name, err)
	}
	return fault.Dataf("%s: %w", name, err)
}

// complete does what is the same for all formats.
func complete(l *layer.Layer, request layer.Request, stated *crs.CRS) (err error) {
	t := &l.Table
	nameColumns(l)
	namesColumns := request.X != "" || request.Y != "" || request.WKT != ""
	if t.Shape == data.NoShape || namesColumns {
		if t.Shape != data.NoShape {
			l.CRS = nil // it was that of the geometry which the columns replace
		}
		if err := sheet.FindGeometry(l, request); err != nil {
			return err
		}
	}
	if l.Flattened {
		l.Note("heights-dropped", "only x and y were read, without the heights (Z) or measures (M)")
	}
	for i, column := range t.Columns {
		if request.KeepsText(column.Name) {
			t.Columns[i] = asText(column)
		}
	}
	if found := data.ShapeOf(t.Geometry...); found != data.NoShape {
		t.Shape = found
	}
	for row, g := range t.Geometry {
		if !finite(g) {
			return layer.Errorf(l.Locate(row), "a coordinate is not a finite number; correct or remove the feature")
		}
	}
	if t.CRS = stated; stated == nil {
		t.CRS, err = parseCRS(l.CRS)
	}
	return err
}

// nameColumns gives each column a name of its own.
func nameColumns(l *layer.Layer) {
	names, seen := layer.NamesOf(l.Table.Names()...), map[string]bool{}
	for i := range l.Table.Columns {
		column := &l.Table.Columns[i]
		switch column.Name = strings.ToValidUTF8(column.Name, "\uFFFD"); {
		case column.Name == "":
			column.Name = names.Claim(fmt.Sprint("field_", i+1))
		case seen[column.Name]:
			renamed := names.Claim(column.Name)
			l.Repair("repeated-column", nil, "there are two columns %q; the later one is now %q", column.Name, renamed)
			column.Name = renamed
		}
		seen[column.Name] = true
	}
}

func asText(column data.Column) data.Column {
	if column.Values.DataType().ID() == layer.Text.ID() {
		return column
	}
	texts := make([]string, column.Len())
	for row := range texts {
		texts[row] = column.Text(row)
	}
	return data.Texts(column.Name, texts)
}

func finite(g orb.Geometry) bool {
	all := true
	wellknown.EachRun(g, func(points []orb.Point) {
		for _, p := range points {
			all = all && math.Abs(p[0]) <= math.MaxFloat64 && math.Abs(p[1]) <= math.MaxFloat64
		}
	})
	return all
}

// parseCRS reads the first of a file's definitions that we understand.
func parseCRS(definitions []string) (system *crs.CRS, err error) {
	for _, definition := range definitions {
		if system, err = crs.Parse(definition); err == nil {
			return system, nil
		}
	}
	if err != nil {
		// Not wrapped, so that only one class of error is in the chain.
		return nil, fmt.Errorf("its CRS cannot be read: %s; set `crs` to overrule it", err.Error())
	}
	return nil, nil
}
