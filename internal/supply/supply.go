// Package supply is how the pipeline hands a table to a stage: its rows, and where each field comes from.
package supply

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/emplace-geo/emplace/data"
)

// Feed is an input or a stage's table, ready to fill layers.
type Feed struct {
	// Table is as it was read. If its CRS is nil, it lies on the plane.
	Table    *data.Table
	Mappings map[string]Mapping
	Digest   string
	// OnPlane returns the table's geometry on the plane.
	OnPlane func() ([]orb.Geometry, error)
}

// OnPlane makes a feed of a table that lies on the plane already.
func OnPlane(table *data.Table, digest string) Feed {
	return Feed{Table: table, Digest: digest, OnPlane: func() ([]orb.Geometry, error) { return table.Geometry, nil }}
}

// IDs returns each row's id as typed, or its number from 1. They are not checked.
func (f Feed) IDs() []string {
	ids := make([]string, f.Table.Len())
	column, ok := f.Column("id")
	for row := range ids {
		if ok {
			ids[row] = strings.TrimSpace(column.Text(row))
		} else {
			ids[row] = strconv.Itoa(row + 1)
		}
	}
	return ids
}

// Column finds the column that holds a field.
func (f Feed) Column(field string) (data.Column, bool) {
	if mapping, ok := f.Mappings[field]; ok {
		if field = mapping.Column; field == "" {
			return data.Column{}, false
		}
	}
	return FindColumn(f.Table, field)
}

// Mapping is a study's word on where a field comes from. With neither a column nor a
// constant, the field counts as absent even if a column has its name.
type Mapping struct {
	Column   string
	Constant *string
}

// ShortName is the most characters that a shapefile keeps of a field's name.
const ShortName = 10

// CutShort is a name as a shapefile keeps it.
func CutShort(name string) string { return name[:min(len(name), ShortName)] }

// FindColumn looks a column up as a study names it: exactly, else in any letter case,
// else cut short as by a shapefile.
func FindColumn(table *data.Table, name string) (data.Column, bool) {
	if column, ok := table.Column(name); ok {
		return column, true
	}
	for _, spelling := range []string{name, CutShort(name)} {
		for _, column := range table.Columns {
			if strings.EqualFold(column.Name, spelling) {
				return column, true
			}
		}
	}
	return data.Column{}, false
}

// mostIDs is how many features a warning names.
const mostIDs = 20

// Identify turns a warning's rows into a count and ids. Without ids, rows are numbered from 1.
func Identify(warning data.Warning, ids []string) data.Warning {
	warning.Count = max(warning.Count, len(warning.Rows))
	for _, row := range warning.Rows[:min(len(warning.Rows), mostIDs)] {
		if row < len(ids) {
			warning.IDs = append(warning.IDs, ids[row])
		} else {
			warning.IDs = append(warning.IDs, fmt.Sprint(row+1))
		}
	}
	warning.Rows = nil
	return warning
}
