package stages

import (
	"slices"
	"strings"

	"github.com/emplace-geo/emplace/data"
)

// All lists every row, for [Layer.Table].
func (l *Layer) All() []int {
	rows := make([]int, l.Len())
	for row := range rows {
		rows[row] = row
	}
	return rows
}

// Table makes a result table with a row for each of rows: `id`, the given columns,
// then the input's other columns, and its geometry if it has any. If one of the given
// columns is `id`, it keeps its place. An input column whose name is taken becomes input_NAME.
// Mapped fields come last under their own names, where a stage that is fed the table finds them.
func (l *Layer) Table(rows []int, columns ...data.Column) *data.Table {
	table := data.New(slices.Clone(columns)...)
	if _, ok := table.Column("id"); !ok {
		table.Columns = slices.Insert(table.Columns, 0, data.Texts("id", pick(l.IDs, rows)))
	}
	if l.Source == nil {
		return table
	}
	taken := func(name string) bool {
		return slices.ContainsFunc(table.Columns, func(c data.Column) bool { return strings.EqualFold(c.Name, name) })
	}
	for _, column := range l.Source.Columns {
		if field := strings.ToLower(column.Name); taken(field) && l.columns[field] == column.Name && l.repeats(table, field, rows) {
			continue
		}
		for taken(column.Name) {
			column.Name = "input_" + column.Name
		}
		table.Columns = append(table.Columns, column.Take(rows))
	}
	for _, field := range l.Use.Fields {
		switch _, mapped := l.mappings[field.Name]; {
		case !mapped || !l.Has(field.Name) || taken(field.Name):
		case field.Text:
			table.Columns = append(table.Columns, data.Texts(field.Name, pick(l.texts[field.Name], rows)))
		default:
			table.Columns = append(table.Columns, data.Numbers(field.Name, pick(l.numbers[field.Name], rows)))
		}
	}
	if l.Geometry == nil {
		return table
	}
	return data.WithGeometry(table, l.Source.Shape, pick(l.Geometry, rows))
}

// repeats reports whether a table already gives a field's values under the field's name.
func (l *Layer) repeats(table *data.Table, field string, rows []int) bool {
	written, ok := table.Column(field)
	if !ok || l.numbers[field] == nil {
		return ok
	}
	for i, row := range rows {
		if v, err := written.Number(i); err != nil || v != l.numbers[field][row] {
			return false
		}
	}
	return true
}

// PointTable is Table with each row's point as its geometry.
func (l *Layer) PointTable(rows []int, columns ...data.Column) *data.Table {
	table := l.Table(rows, columns...)
	if l.Points == nil {
		return table
	}
	return data.WithGeometry(table, data.Points, pick(l.Points, rows))
}

func pick[T any](values []T, rows []int) []T {
	picked := make([]T, len(rows))
	for i, row := range rows {
		picked[i] = values[row]
	}
	return picked
}
