package view

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/internal/supply"
	"github.com/emplace-geo/emplace/stages"
)

// SizeFields are the fields of an input that say how big a place is.
var SizeFields = []string{"weight", "attractiveness", "quality"}

// Map is one stage's results over its inputs.
type Map struct {
	Stage Stage
	// Layers run from the bottom up.
	Layers []Drawn
	// Extent is the part of the plane to show. It has an area, unless Empty is set.
	Extent orb.Bound
	Empty  bool
}

// Drawn is a layer with its style worked out on its values. A column that the style
// does not use, or that holds nothing, has no name.
type Drawn struct {
	Layer
	Title string
	Role  stages.Role
	// Input is set for what the stage reads, and for a backdrop.
	Input  bool
	Hidden bool
	// Spare marks an input that has no role, or that a result shows again with more to say.
	Spare bool
	// Label is written beside features. Place names are Quiet, and give way to other labels.
	Label data.Column
	Quiet bool
	// Radius is in the unit of the plane.
	Radius data.Column
	Sizes  Sizes
	Colouring
}

// Maps lays out a map for each stage.
func (s *Study) Maps() []Map {
	maps := make([]Map, len(s.Stages))
	for i, stage := range s.Stages {
		layers := s.results(stage)
		inputs := s.inputsOf(stage, layers)
		layers = append(inputs, layers...)
		slices.SortStableFunc(layers, Under)
		shareSizes(layers)
		s.colour(stage, layers)
		maps[i] = Map{Stage: stage, Layers: layers}
		maps[i].Extent, maps[i].Empty = extent(layers)
	}
	return maps
}

// Under orders layers from the bottom up: polygons, lines, points, and then by role.
func Under(a, b Drawn) int {
	height := map[data.Shape]int{data.Polygons: 0, data.Mixed: 1, data.Lines: 2, data.Points: 3}
	return cmp.Or(cmp.Compare(height[a.Table.Shape], height[b.Table.Shape]), cmp.Compare(slices.Index(roles, a.Role), slices.Index(roles, b.Role)))
}

func (s *Study) results(stage Stage) []Drawn {
	var layers []Drawn
	for _, layer := range stage.Layers {
		if layer.Table.Shape != data.NoShape {
			layers = append(layers, s.draw(stage, layer, layer.Declared.Name))
		}
	}
	return layers
}

// inputsOf draws what a stage reads. A result that stands in for an input takes its sizes, if it has none.
func (s *Study) inputsOf(stage Stage, results []Drawn) []Drawn {
	var layers []Drawn
	add := func(layer Layer, title string, style stages.Style) {
		if slices.ContainsFunc(layers, func(d Drawn) bool { return d.Table == layer.Table }) {
			return
		}
		layer.Declared.Style = style
		d := s.draw(stage, layer, title)
		d.Input = true
		again := slices.IndexFunc(results, func(result Drawn) bool { return repeats(result, d) })
		d.Spare = style.Role == "" || again >= 0
		if again >= 0 && results[again].Sizes.Column.Name == "" {
			results[again].Sizes = s.sizes(stage, results[again], style.Size)
		}
		layers = append(layers, d)
	}
	for _, layer := range s.Inputs {
		if layer.Backdrop = layer.Backdrop || s.othersRegion(stage, layer.Declared.Name); layer.Backdrop {
			role := stages.Region
			if layer.Table.Shape == data.Lines {
				role = stages.Road
			}
			add(layer, layer.Declared.Name, stages.Style{Role: role})
		}
	}
	for _, use := range stage.Uses {
		if layer, ok := s.source(use.Source); ok && layer.Table.Shape != data.NoShape {
			add(layer, use.Source, stages.Style{Role: use.Role, Size: use.Size, Label: layer.Declared.Style.Label})
		}
	}
	return layers
}

// othersRegion reports whether an input is the region of some stage, and is not used by this one.
func (s *Study) othersRegion(stage Stage, input string) bool {
	region := func(use Use) bool { return use.Source == input && use.Role == stages.Region }
	return !slices.ContainsFunc(stage.Uses, func(use Use) bool { return use.Source == input }) &&
		slices.ContainsFunc(s.Stages, func(other Stage) bool { return slices.ContainsFunc(other.Uses, region) })
}

// repeats reports whether a result shows every feature of an input, in the same role.
func repeats(result, input Drawn) bool {
	if result.Hidden || result.Role != input.Role || result.Table.Shape != input.Table.Shape || result.Table.Len() < input.Table.Len() {
		return false
	}
	shown := make(map[orb.Bound]bool, result.Table.Len())
	for _, g := range result.Table.Geometry {
		if g != nil {
			shown[g.Bound()] = true
		}
	}
	return !slices.ContainsFunc(input.Table.Geometry, func(g orb.Geometry) bool { return g != nil && !shown[g.Bound()] })
}

func (s *Study) draw(stage Stage, layer Layer, title string) Drawn {
	style := layer.Declared.Style
	d := Drawn{
		Layer: layer, Title: strings.ReplaceAll(title, "_", " "), Role: cmp.Or(style.Role, stages.Candidate), Hidden: style.Hidden || style.Role == "",
		Label: layer.filled(style.Label),
	}
	if column := layer.filled(style.Alternative); column.Name != "" {
		d.Colouring = alternatives(column, d.Symbol(layer.Table.Shape).Colour)
	}
	if name, ok := supply.FindColumn(layer.Table, "name"); ok && layer.Table.Shape == data.Points {
		switch {
		case style.Label == "id" && name.Values.NullN() == 0:
			d.Label = name
		case style.Label == "" && (d.Role == stages.Demand || d.Role == stages.Landmark || layer.Backdrop):
			d.Label, d.Quiet = layer.filled(name.Name), true
		}
	}
	if layer.Table.Shape == data.Points {
		d.Radius = layer.numbers(style.Radius)
	}
	d.Sizes = s.sizes(stage, d, style.Size)
	return d
}

// filled finds a column that holds a value.
func (l Layer) filled(name string) data.Column {
	if column, ok := l.Table.Column(name); ok && name != "" && column.Values.NullN() < column.Len() {
		return column
	}
	return data.Column{}
}

func (l Layer) numbers(name string) data.Column {
	if column := l.filled(name); column.Name != "" && column.Numeric() {
		return column
	}
	return data.Column{}
}

// Numbers lists a column's values, with NaN where there is no finite number.
func Numbers(column data.Column) []float64 {
	values := make([]float64, column.Len())
	for row := range values {
		if values[row], _ = column.Number(row); math.IsInf(values[row], 0) {
			values[row] = math.NaN()
		}
	}
	return values
}

// extent frames what the stage is about. Roads, backdrops and candidates may reach far
// beyond it, and so may protected areas where a region says where to look.
func extent(layers []Drawn) (bound orb.Bound, empty bool) {
	hasRegion := slices.ContainsFunc(layers, func(d Drawn) bool { return d.Role == stages.Region && !d.Backdrop })
	empty = true
	for _, d := range layers {
		if d.Hidden || d.Spare || d.Backdrop || d.Role == stages.Road || d.Role == stages.Protected && hasRegion || d.Role == stages.Candidate && d.Input {
			continue
		}
		for row := range d.Table.Len() {
			g := d.OnPlane(row)
			if g == nil || g.Bound().IsEmpty() {
				continue
			}
			own := g.Bound().Pad(d.RadiusOf(row))
			if empty {
				bound, empty = own, false
			}
			bound = bound.Union(own)
		}
	}
	const margin = 0.04
	side := max(bound.Right()-bound.Left(), bound.Top()-bound.Bottom())
	return bound.Pad(cmp.Or(margin*side, 1)), empty
}

// RadiusOf is the radius of a row's circle, or 0.
func (d Drawn) RadiusOf(row int) float64 {
	if d.Radius.Name == "" {
		return 0
	}
	if radius, _ := d.Radius.Number(row); radius > 0 && !math.IsInf(radius, 0) {
		return radius
	}
	return 0
}
