package stages

import (
	"fmt"
	"math"

	"github.com/paulmach/orb"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/stages/solve"
)

// Result is what a stage found. Its geometry lies on the job's plane.
type Result struct {
	solve.Outcome
	// Answer is a plain sentence or two for a planner, with units. The pipeline adds how sure it is.
	Answer string
	// ObjectiveUnit is the unit of the objective and its bound, such as "km", or "share" for 0 to 1; "" if it has none.
	ObjectiveUnit string
	// Metrics holds declared metrics. One that is not finite is written as null.
	Metrics map[string]float64
	// Tables holds declared tables; those that do not apply are left out.
	Tables map[string]*data.Table
	// Streams holds declared tables, without geometry, that may not fit in memory.
	// They are read after Run returns. Verify finds them in Tables, unless they are too large.
	Streams map[string]data.Stream
	// TravelUnit is the unit of the columns measured as [Travel], such as "km" or "min".
	TravelUnit string
}

// Read starts reading one of the result's tables, for Verify.
func (r *Result) Read(table string) *Reader {
	reader := &Reader{name: table, table: r.Tables[table]}
	if reader.table == nil {
		reader.table, reader.err = &data.Table{}, fmt.Errorf("the table %s is missing", table)
	}
	return reader
}

// Reader gives the columns of a written table. Every slice has Len values, but they
// mean nothing unless Err is nil afterwards.
type Reader struct {
	name  string
	table *data.Table
	err   error
}

// Len is the number of rows.
func (r *Reader) Len() int { return r.table.Len() }

// Err is the first thing that could not be read.
func (r *Reader) Err() error { return r.err }

func (r *Reader) fail(err error) {
	if r.err == nil {
		r.err = fmt.Errorf("table %s: %w", r.name, err)
	}
}

func readColumn[T string | float64](r *Reader, name string, value func(data.Column, int) (T, error)) []T {
	values := make([]T, r.Len())
	column, ok := r.table.Column(name)
	if !ok && len(values) > 0 {
		r.fail(fmt.Errorf("the column %s is missing", name))
		return values
	}
	for row := range values {
		var err error
		if values[row], err = value(column, row); err != nil {
			r.fail(fmt.Errorf("row %d, %s: %w", row+1, name, err))
		}
	}
	return values
}

// Numbers reads a column, with NaN for null.
func (r *Reader) Numbers(column string) []float64 { return readColumn(r, column, data.Column.Number) }

// Texts reads a column, with "" for null.
func (r *Reader) Texts(column string) []string {
	return readColumn(r, column, func(c data.Column, row int) (string, error) { return c.Text(row), nil })
}

// Rows reads a column of ids as rows of the layer that they come from.
func (r *Reader) Rows(column string, of *Layer) []int {
	rows := make([]int, r.Len())
	for i, id := range r.Texts(column) {
		var ok bool
		if rows[i], ok = of.Row(id); !ok {
			r.fail(fmt.Errorf("row %d, %s: %s has no id %q", i+1, column, of.Name, id))
		}
	}
	return rows
}

// Points reads the geometry of a table of points.
func (r *Reader) Points() []orb.Point {
	points := make([]orb.Point, r.Len())
	for row := range points {
		ok := row < len(r.table.Geometry)
		if ok {
			points[row], ok = r.table.Geometry[row].(orb.Point)
		}
		if !ok || math.IsNaN(points[row][0]+points[row][1]) {
			r.fail(fmt.Errorf("row %d has no point", row+1))
		}
	}
	return points
}
