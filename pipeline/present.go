package pipeline

import (
	"cmp"
	"context"
	"errors"
	"os"
	"slices"
	"sync"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/simplify"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/geo/crs"
	"github.com/emplace-geo/emplace/internal/supply"
	"github.com/emplace-geo/emplace/pipeline/internal/inputs"
	"github.com/emplace-geo/emplace/pipeline/internal/qgis"
	"github.com/emplace-geo/emplace/pipeline/internal/report"
	"github.com/emplace-geo/emplace/pipeline/internal/study"
	"github.com/emplace-geo/emplace/pipeline/internal/view"
	"github.com/emplace-geo/emplace/stages"
)

// presentation lists the files that show the results to people.
func presentation(ctx context.Context, results *view.Study, wanted study.Output) []output {
	maps := results.Maps()
	outputs := []output{made(report.FileName, func() ([]byte, error) { return report.Page(ctx, results, maps) })}
	if wanted.Has(study.GeoPackage) {
		outputs = append(outputs, made(qgis.ProjectFile, func() ([]byte, error) { return qgis.Project(results, maps) }))
	}
	for _, m := range maps {
		for _, layer := range m.Layers {
			if name := layer.Declared.Name; !layer.Input && results.Manifest.Stages[m.Stage.Name].Tables[name].Files[study.Parquet] != "" {
				outputs = append(outputs, made(tableFile(m.Stage.Name, name, "qml"), func() ([]byte, error) { return qgis.Style(results, layer) }))
			}
		}
	}
	return outputs
}

func made(name string, content func() ([]byte, error)) output {
	return output{name, func(path string) error {
		bytes, err := content()
		if err != nil {
			return err
		}
		return os.WriteFile(path, bytes, 0o666)
	}}
}

// viewInput declares an input by the first use that a stage makes of it, or else as a backdrop.
func (r *run) viewInput(ctx context.Context, results *view.Study, in *inputs.Input) (view.Layer, error) {
	source := in.Feed.Table
	layer := view.Layer{Declared: stages.Table{Name: in.Name}, Credit: in.Record.Credit, Backdrop: len(in.Layers) == 0}
	if !layer.Backdrop {
		layer.Declared.Doc = in.Layers[0].Use.Doc
	}
	if !r.study.AsGiven && (source.CRS == nil || results.CRS == nil) {
		return layer, errors.New("it has no CRS in common with the results; give the input a `crs`")
	}
	toOutput, err := direct(source.CRS, results.CRS)
	if err != nil {
		return layer, err
	}
	if layer.Table, err = r.moved(ctx, source, toOutput, results.CRS); err != nil {
		return layer, err
	}
	if slices.ContainsFunc(in.Layers, func(l *stages.Layer) bool { return l.Use.Need != stages.Network }) {
		// The stages have projected it already, unless they came from the cache.
		projected := sync.OnceValue(func() []orb.Geometry { all, _ := in.Feed.OnPlane(); return all })
		layer.OnPlane = func(row int) orb.Geometry {
			if all := projected(); row < len(all) {
				return all[row]
			}
			return nil
		}
		return layer, nil
	}
	// Roads may cover a continent, so only those that a map asks for are projected.
	toPlane, err := results.Plane.From(source.CRS)
	layer.OnPlane = func(row int) orb.Geometry {
		if g, err := toPlane(lightened(source.Geometry[row], source.CRS)); err == nil {
			return g
		}
		return nil
	}
	return layer, err
}

// lightened drops the vertices that move a line by less than two metres, which is cheaper than to project them.
func lightened(g orb.Geometry, system *crs.CRS) orb.Geometry {
	const metres, metresInDegree = 2.0, 111_320
	if system == nil || data.ShapeOf(g) != data.Lines {
		return g
	}
	return simplify.DouglasPeucker(metres / cmp.Or(system.Metres(), metresInDegree)).Simplify(orb.Clone(g))
}

// sizeColumn finds the column of an input that says how big each place is.
func (r *run) sizeColumn(use study.Use) string {
	if use.Input == nil {
		return ""
	}
	feed := r.inputs.Get(use.Input.Name).Feed
	for _, field := range use.Layer.Use.Fields {
		name := field.Name
		if !slices.Contains(view.SizeFields, name) {
			continue
		}
		if mapping, mapped := feed.Mappings[name]; mapped {
			name = mapping.Column
		}
		if column, ok := supply.FindColumn(feed.Table, name); ok && name != "" {
			return column.Name
		}
	}
	return ""
}
