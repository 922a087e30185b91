package formats

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/paulmach/orb"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/data/internal/layer"
	"github.com/emplace-geo/emplace/data/internal/wellknown"
	"github.com/emplace-geo/emplace/geo/crs"
	"github.com/emplace-geo/emplace/internal/fault"
	"github.com/emplace-geo/emplace/internal/words"
)

// Report describes a file. Its String is for people and its JSON for programs.
type Report struct {
	Path   string        `json:"path"`
	Format string        `json:"format"`
	Layers []LayerReport `json:"layers"`
}

// LayerReport describes one table of a file.
type LayerReport struct {
	Name string `json:"name,omitempty"`
	// Error says why the layer cannot be read, while others can. The rest is then empty.
	Error    string `json:"error,omitempty"`
	Features int    `json:"features"`
	// Geometry lists the types found, such as "MultiPolygon".
	Geometry []string `json:"geometry"`
	Vertices int      `json:"vertices"`
	// CRS is a code such as "EPSG:4326", a name if there is no code, and empty if unknown.
	CRS     string `json:"crs,omitempty"`
	CRSName string `json:"crs_name,omitempty"`
	// Extent is the least x and y, then the greatest.
	Extent []float64     `json:"extent,omitempty"`
	Fields []FieldReport `json:"fields"`
	// Problems name features by their place in the file.
	Problems []data.Warning `json:"problems"`
}

// FieldReport describes a column.
type FieldReport struct {
	Name string `json:"name"`
	// Type is text, integer, number, boolean, date or timestamp.
	Type    string `json:"type"`
	Nulls   int    `json:"nulls"`
	Example string `json:"example,omitempty"`
}

// Inspect describes each layer of a file, or the one that the source names.
// It fails only if none can be read.
func Inspect(ctx context.Context, source Source) (Report, error) {
	paths, err := source.expand()
	if err != nil {
		return Report{}, err
	}
	f, err := formatOf(paths[0])
	if err != nil {
		return Report{}, err
	}
	names := []string{source.Layer}
	if f.layers != nil && source.Layer == "" {
		if names, err = f.layers(ctx, paths[0]); err != nil {
			return Report{}, blame(ctx, paths[0], err)
		}
	}
	report := Report{Path: strings.Join(source.Paths, ", "), Format: f.name}
	failed := 0
	for _, name := range names {
		if len(names) > 1 {
			source.Layer = name
		}
		t, warnings, err := Read(ctx, source)
		if err == nil {
			report.Layers = append(report.Layers, describe(name, t, warnings))
			continue
		}
		if failed++; failed == len(names) || !errors.Is(err, fault.ErrData) {
			return Report{}, err
		}
		report.Layers = append(report.Layers, LayerReport{Name: name, Error: err.Error()})
	}
	return report, nil
}

var typeNames = map[arrow.Type]string{
	arrow.STRING: "text", arrow.INT32: "integer", arrow.INT64: "integer", arrow.FLOAT64: "number",
	arrow.BOOL: "boolean", arrow.DATE32: "date", arrow.TIMESTAMP: "timestamp",
}

func describe(name string, t *data.Table, warnings []data.Warning) LayerReport {
	report := LayerReport{Name: name, Features: t.Len(), Geometry: []string{}, Fields: []FieldReport{}}
	if t.CRS != nil {
		report.CRS, report.CRSName = t.CRS.String(), t.CRS.Name()
	}
	var kinds wellknown.Kinds
	var extent wellknown.Box
	for _, g := range t.Geometry {
		kinds.Add(g)
		wellknown.EachRun(g, func(points []orb.Point) {
			extent.AddPoints(points)
			report.Vertices += len(points)
		})
	}
	for _, kind := range kinds.List() {
		report.Geometry = append(report.Geometry, kind.String())
	}
	if extent.Filled {
		report.Extent = []float64{extent.Min[0], extent.Min[1], extent.Max[0], extent.Max[1]}
	}
	for _, column := range t.Columns {
		field := FieldReport{Name: column.Name, Type: typeNames[column.Values.DataType().ID()], Nulls: column.Values.NullN()}
		for row := 0; row < column.Len() && field.Example == ""; row++ {
			field.Example = column.Text(row)
		}
		report.Fields = append(report.Fields, field)
	}
	_, faults := Mend(t)
	report.Problems = placeRows(t, append(append(warnings, faults...), doubts(t)...))
	return report
}

// doubts are what would trouble a study, though the file is sound.
func doubts(t *data.Table) []data.Warning {
	var found layer.Layer
	var null, offEarth, atZero []int
	geographic := t.CRS != nil && t.CRS.Geographic()
	for row, g := range t.Geometry {
		var box wellknown.Box
		switch box.Add(g); {
		case g == nil:
			null = append(null, row)
		case geographic && !box.InDegrees():
			offEarth = append(offEarth, row)
		case geographic && box.Bound == orb.Bound{}:
			atZero = append(atZero, row)
		}
	}
	note := func(code string, rows []int, message string) {
		if len(rows) > 0 {
			found.Warnings = append(found.Warnings, data.Warning{Code: code, Message: t.Origin.Name + ": " + message, Count: len(rows), Rows: rows})
		}
	}
	note("no-geometry", null, "features have no geometry")
	note("not-degrees", offEarth, "coordinates cannot be longitude and latitude; the two may be swapped, or the CRS may be wrong")
	note("zero-point", atZero, "points lie at (0, 0), which usually means that their place is unknown")
	if t.Shape != data.NoShape && t.CRS == nil {
		found.Note("no-crs", "%s: the file states no CRS", t.Origin.Name)
	} else if t.CRS != nil {
		if _, err := crs.Transform(t.CRS, crs.WGS84()); err != nil {
			found.Note("unsupported-crs", "%s: %v", t.Origin.Name, err)
		}
	}
	return found.Warnings
}

// placeRows names the first features of each warning by their place in the file.
func placeRows(t *data.Table, warnings []data.Warning) []data.Warning {
	const most = 10
	placed := make([]data.Warning, len(warnings))
	for i, warning := range warnings {
		for _, row := range warning.Rows[:min(len(warning.Rows), most)] {
			warning.IDs = append(warning.IDs, strings.TrimPrefix(t.Locate(row), t.Origin.Name+", "))
		}
		placed[i] = warning
	}
	return placed
}

func (r Report) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%s: %s\n", r.Path, r.Format)
	for _, l := range r.Layers {
		line := func(label, value string) { fmt.Fprintf(&text, "  %-9s %s\n", label, value) }
		if l.Name != "" {
			fmt.Fprintf(&text, "\nLayer %s\n", l.Name)
		}
		if l.Error != "" {
			line("Error", l.Error)
			continue
		}
		line("Features", fmt.Sprint(l.Features))
		if len(l.Geometry) > 0 {
			line("Geometry", fmt.Sprintf("%s; %d vertices", strings.Join(l.Geometry, ", "), l.Vertices))
		}
		if l.CRS != l.CRSName {
			line("CRS", l.CRS+" ("+l.CRSName+")")
		} else if l.CRS != "" {
			line("CRS", l.CRS)
		}
		if e := l.Extent; e != nil {
			line("Extent", fmt.Sprintf("x %.10g to %.10g, y %.10g to %.10g", e[0], e[2], e[1], e[3]))
		}
		for i, row := range fieldLines(l.Fields) {
			line([]string{"Fields", ""}[min(i, 1)], row)
		}
		for _, problem := range l.Problems {
			said := problem.String()
			if len(problem.Rows) > 0 {
				said = fmt.Sprintf("%s (%s)", problem.Message, words.Some(problem.IDs, problem.Count))
			}
			line("Problem", strings.TrimPrefix(said, r.Path+": "))
		}
	}
	return text.String()
}

func fieldLines(fields []FieldReport) []string {
	width := 0
	for _, field := range fields {
		width = max(width, len([]rune(field.Name)))
	}
	lines := make([]string, len(fields))
	for i, field := range fields {
		lines[i] = fmt.Sprintf("%-*s  %-9s", width, field.Name, field.Type)
		if field.Example != "" {
			lines[i] += "  " + layer.Excerpt(field.Example)
		}
		if field.Nulls > 0 {
			lines[i] += fmt.Sprintf("  (%d null)", field.Nulls)
		}
	}
	return lines
}
