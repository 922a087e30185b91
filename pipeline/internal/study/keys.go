package study

import (
	"github.com/emplace-geo/emplace/geo"
	"github.com/emplace-geo/emplace/internal/setting"
)

// The output formats.
const (
	Parquet    = "parquet"
	GeoPackage = "gpkg"
	CSV        = "csv"
	GeoJSON    = "geojson"
)

// The values of `crs` that name no CRS.
const (
	autoCRS = "auto"
	noCRS   = "none"
)

// typed is the study file outside its stages, as the keys below fill it.
type typed struct {
	version   int
	name      string
	crs       string
	units     geo.Unit
	inputs    []setting.Entry[typedInput]
	dir       string
	formats   []string
	outputCRS string
}

type typedInput struct {
	paths                                 []string
	layer, crs, encoding, decimal, credit string
	where                                 []setting.Entry[[]string]
	fields                                []setting.Entry[typedField]
}

type typedField struct{ column, constant string }

func newTyped() *typed {
	return &typed{crs: autoCRS, dir: "out", formats: []string{Parquet, GeoPackage}}
}

// Keys declares the study file, apart from what is inside its stages.
func Keys() []setting.Setting { return newTyped().keys() }

func (t *typed) keys() []setting.Setting {
	formats := setting.List("formats", &t.formats, "The formats to write. The QGIS project needs gpkg; a matrix is always written as Parquet.", func(format *string) setting.Setting {
		return setting.Choice("", format, "", Parquet, GeoPackage, CSV, GeoJSON)
	})
	formats.Default = "[parquet, gpkg]"
	return []setting.Setting{
		setting.Int("version", &t.version, "The version of the study format: 1.").Required().Example("1"),
		setting.Text("name", &t.name, "The title of the report. Without it, the file's name."),
		setting.Text("crs", &t.crs, "The plane to measure on: auto (azimuthal equidistant, centred on the data), a projected CRS such as EPSG:26918, or none (coordinates as given, with no unit)."),
		setting.Choice("units", &t.units, "The unit of bare lengths, decay rates and results. Times are in minutes.", geo.Kilometre, geo.Metre, geo.Foot, geo.Mile),
		setting.Map("inputs", &t.inputs, "The files to read, each under a name that stages use. A bare path will do.", (*typedInput).keys).Required(),
		setting.Deferred("stages", "The work to do, each stage under its name, with `kind` and that kind's keys.").Required(),
		setting.Group("output", "Where and how to write the results.",
			setting.Text("dir", &t.dir, "The output folder, from the study file."),
			formats,
			setting.Text("crs", &t.outputCRS, "The CRS of the results. Without it, the study's, or longitude and latitude when that is auto."),
		),
	}
}

func (in *typedInput) keys() setting.Setting {
	return setting.Group("", "",
		setting.Texts("path", &in.paths, "A file, a glob or a list of them, from the study file. Several files are joined as one table.").Required(),
		setting.Text("layer", &in.layer, "The layer or sheet to read, in a file that has several."),
		setting.Map("where", &in.where, "Keep only the rows in which each of these fields has this value, or one of a list.", func(values *[]string) setting.Setting {
			return setting.Texts("", values, "")
		}),
		setting.Text("crs", &in.crs, "The CRS of the coordinates, where the file states none or a wrong one."),
		setting.Map("fields", &in.fields, "The column that holds each field. A number is a constant, and null ignores a column of the field's name.", (*typedField).keys),
		setting.Text("encoding", &in.encoding, "The text encoding, such as windows-1250, where the file does not say."),
		setting.Text("decimal", &in.decimal, "The decimal mark of a table, point or comma, where its numbers leave that open."),
		setting.Text("credit", &in.credit, "Whom to credit for the data, in the report."),
	).Shorthand("path")
}

func (f *typedField) keys() setting.Setting {
	return setting.Group("", "",
		setting.Text("column", &f.column, "The name of the column. A bare name will do, unless it is a number."),
		setting.Text("constant", &f.constant, "One text or number for every row."),
	).Shorthand("column")
}
