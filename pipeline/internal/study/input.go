package study

import (
	"slices"
	"strings"
	"unicode"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/data/formats"
	"github.com/emplace-geo/emplace/internal/setting"
	"github.com/emplace-geo/emplace/internal/suggest"
	"github.com/emplace-geo/emplace/internal/supply"
	"github.com/emplace-geo/emplace/stages"
)

// Input is one entry of `inputs`.
type Input struct {
	Name   string
	Source formats.Source
	// Mappings leaves out the coordinates, which Source has.
	Mappings map[string]supply.Mapping
	Credit   string
	// Layers are the uses that stages make of it.
	Layers []*stages.Layer
	// Node is the entry as typed.
	Node *setting.Node
}

// Input finds an input by its name; nil if there is none.
func (s *Study) Input(name string) *Input {
	if i := slices.IndexFunc(s.Inputs, func(in *Input) bool { return in.Name == name }); i >= 0 {
		return s.Inputs[i]
	}
	return nil
}

// Recipe is all that the study says about how to read the input, apart from where its files are.
func (in *Input) Recipe() string {
	how := &setting.Node{Type: setting.MapNode, Pairs: slices.DeleteFunc(slices.Clone(in.Node.Pairs), func(p setting.Pair) bool {
		return p.Key == "path" || p.Key == "credit"
	})}
	return how.Canonical()
}

func (s *Study) takeInputs(entries []setting.Entry[typedInput]) error {
	for _, entry := range entries {
		if err := checkName(entry.Pair, "an input"); err != nil {
			return err
		}
		keys := entry.Decoded
		in := &Input{Name: entry.Key, Node: entry.Value, Mappings: map[string]supply.Mapping{}}
		in.Source = formats.Source{Layer: keys.layer, Encoding: keys.encoding, Decimal: keys.decimal}
		if !slices.Contains([]string{"", "point", "comma"}, keys.decimal) {
			return in.Node.Nearest("decimal").Errorf("decimal: write point or comma")
		}
		if in.Node.Has("credit") {
			in.Credit = s.Secrets.Hide(in.Node.Get("credit").Typed)
		}
		if err := s.takePaths(in, keys.paths); err != nil {
			return err
		}
		if keys.crs != "" {
			var err error
			if in.Source.CRS, err = usableCRS(in.Node.Get("crs")); err != nil {
				return err
			}
		}
		if err := in.takeWhere(keys.where); err != nil {
			return err
		}
		for _, field := range keys.fields {
			if err := in.takeField(field); err != nil {
				return err
			}
		}
		s.Inputs = append(s.Inputs, in)
	}
	return nil
}

func (s *Study) takePaths(in *Input, paths []string) error {
	at := in.Node.Nearest("path")
	if len(paths) == 0 || slices.Contains(paths, "") {
		return at.Errorf("%s: give the path of a file", in.Name)
	}
	for _, path := range paths {
		if strings.Contains(path, "://") {
			return at.Errorf("%s: a URL cannot be read; fetch the file first, and give its path", in.Name)
		}
		if strings.ContainsFunc(path, unicode.IsControl) {
			return at.Errorf(`%s: in double quotes, a \ escapes the next letter; write paths with /`, in.Name)
		}
		in.Source.Paths = append(in.Source.Paths, s.resolve(path))
	}
	return nil
}

func (in *Input) takeWhere(conditions []setting.Entry[[]string]) error {
	for _, condition := range conditions {
		if len(condition.Decoded) == 0 {
			return condition.At.Errorf("%s: give the value that rows must have, or a list of them", condition.Key)
		}
		if in.Source.Where == nil {
			in.Source.Where = map[string][]string{}
		}
		in.Source.Where[condition.Key] = condition.Decoded
	}
	return nil
}

// coordinateFields are read by the formats, not by a stage.
var coordinateFields = []string{"x", "y", "lon", "lat", "wkt"}

func (in *Input) takeField(field setting.Entry[typedField]) error {
	mapping, err := mappingOf(field)
	if err != nil {
		return err
	}
	if mapping.Constant != nil && (field.Key == "id" || slices.Contains(coordinateFields, field.Key)) {
		return field.Value.At.Errorf("%s: this differs from row to row, so it cannot be a constant; quote a column's name if it is a number", field.Key)
	}
	switch field.Key {
	case "x", "lon":
		in.Source.X = mapping.Column
	case "y", "lat":
		in.Source.Y = mapping.Column
	case "wkt":
		in.Source.WKT = mapping.Column
	default:
		in.Mappings[field.Key] = mapping
	}
	return nil
}

func mappingOf(field setting.Entry[typedField]) (supply.Mapping, error) {
	node := field.Value
	number, isNumber := setting.ParseNumber(field.Decoded.column)
	switch {
	case node.Has("constant") && node.Has("column"):
		return supply.Mapping{}, node.At.Errorf("%s: give `column` or `constant`, not both", field.Key)
	case node.Has("constant"):
		return supply.Mapping{Constant: &field.Decoded.constant}, nil
	case node.Type != setting.ScalarNode || node.Quoted || !isNumber:
		return supply.Mapping{Column: field.Decoded.column}, nil
	}
	constant := data.FormatNumber(number)
	// The record of the study must read back as a number, which ".5" in JSON would not.
	if node.Typed == node.Text {
		node.Typed = constant
	}
	return supply.Mapping{Constant: &constant}, nil
}

// twinFields are one idea, which each model names as its paper does.
var twinFields = map[string]string{"attractiveness": "quality", "quality": "attractiveness"}

// checkMappedFields refuses a misspelt field, which would otherwise silently take its
// default. It also tells the readers which columns are text, so that "007" stays so.
func (s *Study) checkMappedFields(kinds []stages.Kind) error {
	declared := append([]string{"id", "name"}, coordinateFields...)
	for _, kind := range kinds {
		for _, use := range Uses(kind.New().Settings()) {
			for _, field := range use.Layer.Use.Fields {
				declared = append(declared, field.Name)
			}
		}
	}
	for _, in := range s.Inputs {
		read := []string{"id"}
		in.keepText("id")
		for _, layer := range in.Layers {
			for _, field := range layer.Use.Fields {
				if read = append(read, field.Name); field.Text {
					in.keepText(field.Name)
				}
			}
		}
		slices.Sort(in.Source.Text)
		in.Source.Text = slices.Compact(in.Source.Text)
		if !in.Node.Has("fields") || len(in.Layers) == 0 {
			continue
		}
		for _, pair := range in.Node.Get("fields").Pairs {
			if twin := twinFields[pair.Key]; !slices.Contains(read, pair.Key) && slices.Contains(read, twin) && in.Node.Get("fields").Get(twin) == nil {
				return pair.At.Errorf("fields: the stages that use %s call this field %q, not %q; rename it", in.Name, twin, pair.Key)
			}
			if !slices.Contains(read, pair.Key) && !slices.Contains(declared, pair.Key) {
				return pair.At.Errorf("fields: no stage reads a field %q; %s", pair.Key, suggest.Among(pair.Key, slices.Compact(slices.Sorted(slices.Values(read)))))
			}
		}
	}
	return nil
}

func (in *Input) keepText(field string) {
	if mapping, ok := in.Mappings[field]; ok {
		field = mapping.Column
	}
	if field != "" {
		in.Source.Text = append(in.Source.Text, field)
	}
}
