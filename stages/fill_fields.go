package stages

import (
	"math"
	"slices"
	"strings"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/internal/fault"
	"github.com/emplace-geo/emplace/internal/suggest"
	"github.com/emplace-geo/emplace/internal/supply"
)

func (l *Layer) takeField(job *Job, feed supply.Feed, field Field) error {
	column, found := feed.Column(field.Name)
	constant := l.mappings[field.Name].Constant
	switch twin := l.cutAlike(field.Name, column); {
	case twin != "":
		return fault.Dataf("%s: the column %s, cut to ten characters, could be the field %s or %s; name each one's column with fields: {%s: COLUMN}",
			l.Source.Origin.Name, column.Name, field.Name, twin, field.Name)
	case found:
		l.columns[field.Name] = column.Name
	case constant != nil:
		l.columns[field.Name] = ""
		column = data.Texts(field.Name, slices.Repeat([]string{*constant}, l.Len()))
	case field.Default == nil && !field.Optional && l.Len() > 0:
		return fault.Dataf("%s has no field %q; %s; it has %s", l.Source.Origin.Name, field.Name, l.cureForAbsent(feed, field), suggest.List(l.Source.Names()))
	default:
		if field.Announced && l.Len() > 0 {
			job.Warn("default-"+field.Name, "%s has no field %q, so each row counts as %v; name a column with fields: {%s: COLUMN}", l.Name, field.Name, *field.Default, field.Name)
		}
		column, field.Optional = data.Texts(field.Name, make([]string, l.Len())), true
	}
	if field.Text {
		return l.takeTexts(column, field)
	}
	return l.takeNumbers(column, field)
}

func (l *Layer) cureForAbsent(feed supply.Feed, field Field) string {
	cure := "name its column with fields: {" + field.Name + ": COLUMN}"
	switch {
	case feed.Mappings == nil && strings.Contains(l.Name, "."):
		return "add that column to the input which the table comes from"
	case l.Use.Need == CostTable:
		return "costs need a row for each pair, not a grid; if they have that, " + cure
	case field.Text:
		return cure + ", or give one text for every row with fields: {" + field.Name + ": {constant: TEXT}}"
	}
	return cure + ", or give a number for every row"
}

// cutAlike names another field with as good a claim to a column that was found by a cut name, or is "".
func (l *Layer) cutAlike(field string, column data.Column) string {
	if _, mapped := l.mappings[field]; mapped || len(field) <= supply.ShortName || len(column.Name) != supply.ShortName {
		return ""
	}
	for _, other := range l.Use.Fields {
		if _, mapped := l.mappings[other.Name]; !mapped && other.Name != field && strings.EqualFold(supply.CutShort(other.Name), column.Name) {
			return other.Name
		}
	}
	return ""
}

const blankCell = "%s is blank; fill it in or remove the row"

func (l *Layer) takeTexts(column data.Column, field Field) error {
	values := make([]string, l.Len())
	for row := range values {
		if values[row] = strings.TrimSpace(column.Text(row)); values[row] == "" && !field.Optional {
			return l.Errorf(row, blankCell, label(column, field))
		}
	}
	l.texts[field.Name] = values
	return nil
}

func (l *Layer) takeNumbers(column data.Column, field Field) error {
	values := make([]float64, l.Len())
	for row := range values {
		v, err := column.Number(row)
		switch {
		case err != nil:
			return l.Errorf(row, "%s: %w; write plain numbers, with no unit or thousands separator", label(column, field), err)
		case math.IsNaN(v) && !field.Optional:
			return l.Errorf(row, blankCell, label(column, field))
		case math.IsNaN(v):
			if field.Default != nil {
				v = *field.Default
			}
		case math.IsInf(v, 0):
			return l.Errorf(row, "%s is infinite; give a number", label(column, field))
		case field.Whole && v != math.Trunc(v):
			return l.Errorf(row, "%s: %v is not a whole number", label(column, field), v)
		default:
			if err := field.Range.Check(v); err != nil {
				return l.Errorf(row, "%s: %w", label(column, field), err)
			}
		}
		values[row] = v
	}
	l.numbers[field.Name] = values
	return nil
}

// label names a field, and its column if that is called otherwise.
func label(column data.Column, field Field) string {
	if strings.EqualFold(column.Name, field.Name) {
		return field.Name
	}
	return field.Name + " (" + column.Name + ")"
}
