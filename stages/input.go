package stages

import (
	"slices"

	"github.com/emplace-geo/emplace/internal/setting"
)

// Need is the geometry that a stage wants of an input.
type Need string

// The needs.
const (
	// Points gives a point for each row; for a polygon, one inside it.
	Points Need = "points"
	// Places is Points, unless the stage's travel costs come from a table: then ids are enough.
	Places Need = "places"
	// Polygons refuses other shapes.
	Polygons Need = "polygons"
	// Lines refuses other shapes.
	Lines Need = "lines"
	// Shapes takes points, lines and polygons alike.
	Shapes Need = "any geometry"
	// Network is lines that are not projected, and have no ids: see [Layer.Source].
	Network Need = "roads"
	// Records is rows that need no geometry and no ids.
	Records Need = "table"
	// CostTable is Records that give the travel costs between the stage's Places.
	CostTable Need = "cost table"
)

// Use declares what a stage wants of an input.
type Use struct {
	Need Need
	// Role says how to draw the input; without one it is not drawn.
	Role   Role
	Doc    string
	Fields []Field
}

// Input declares a key that names an input or another stage's table. Before Prepare,
// the pipeline checks the rows against use and fills the layer.
func Input(key string, layer *Layer, use Use) setting.Setting {
	if layer.Use.Need == "" {
		layer.Use = use
		layer.Use.Fields = slices.Clone(use.Fields)
	}
	return setting.Reference(key, layer, use.Doc)
}

// Field declares a column that a stage reads from an input. It is required, and
// may have no blank, unless it says otherwise.
type Field struct {
	Name, Doc string
	// Text is set for a field that is not a number.
	Text bool
	// Whole refuses fractions.
	Whole bool
	Range setting.Range
	// Default stands in where the whole column is absent.
	Default *float64
	// Announced adds a warning when the default is used.
	Announced bool
	// Optional lets the column be absent and its cells blank. Those read as Default, or else NaN or "".
	Optional bool
}

// The usual ranges of a field.
var (
	NotNegative = setting.Range{Low: new(0.0)}
	Positive    = setting.Range{Low: new(0.0), Open: true}
	ZeroToOne   = setting.Range{Low: new(0.0), High: new(1.0)}
)

// Weight is the field that says how much a demand point counts.
func Weight(doc string) Field {
	return Field{Name: "weight", Doc: doc, Range: NotNegative, Default: new(1.0), Announced: true}
}
