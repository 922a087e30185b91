package data_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"pgregory.net/rapid"

	"github.com/emplace-geo/emplace/data"
)

func Example() {
	towns := data.New(
		data.Texts("id", []string{"01001", "1001"}),
		data.Numbers("weight", []float64{2035, math.NaN()}),
	)
	towns = data.WithGeometry(towns, data.Points, []orb.Point{{-75.09, 38.55}, {-75.66, 39.63}})
	towns.Origin.Name = "towns"

	second := towns.Take([]int{1})
	weight, _ := second.Column("weight")
	fmt.Println(second.Locate(0), second.Geometry[0], weight.IsNull(0))
	// Output: towns, feature 2 [-75.66 39.63] true
}

func TestNumbersReadBackFromTheirText(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		v := rapid.Float64().Draw(t, "v")
		text := data.Numbers("", []float64{v}).Text(0)
		if got, err := data.Texts("", []string{text}).Number(0); got != v || err != nil {
			t.Fatalf("%v is %q, which reads as %v, %v", v, text, got, err)
		}
	})
}

func TestTextThatIsNoNumber(t *testing.T) {
	column := data.Texts("", []string{"0x10", "1_000", "NaN", "Inf", "1,5", "1e999", " "})
	for row := range column.Len() {
		if v, err := column.Number(row); !math.IsNaN(v) || (err == nil) != (column.Text(row) == " ") {
			t.Errorf("%q is %v, %v", column.Text(row), v, err)
		}
	}
}

func TestTakeKeepsTypesAndNulls(t *testing.T) {
	for want, column := range map[string]data.Column{
		`["" "" "a" "a"]`:            data.Texts("", []string{"a", ""}),
		`["" "" "-7" "-7"]`:          data.Ints("", []int{-7, data.NullInt}),
		`["" "" "0.5" "0.5"]`:        data.Numbers("", []float64{0.5, math.Inf(1)}),
		`["false" "" "true" "true"]`: data.Bools("", []bool{true, false}),
	} {
		taken := column.Take([]int{1, -1, 0, 0})
		got := fmt.Sprintf("%q", []string{taken.Text(0), taken.Text(1), taken.Text(2), taken.Text(3)})
		if got != want || !taken.IsNull(1) || taken.Values.DataType() != column.Values.DataType() {
			t.Errorf("got %s of type %s, want %s", got, taken.Values.DataType(), want)
		}
	}
}

func TestShapeOf(t *testing.T) {
	for _, c := range []struct {
		geometry []orb.Geometry
		want     data.Shape
	}{
		{[]orb.Geometry{nil}, data.NoShape},
		{[]orb.Geometry{orb.Point{}, nil, orb.MultiPoint{}}, data.Points},
		{[]orb.Geometry{orb.Polygon{}, orb.MultiPolygon{}}, data.Polygons},
		{[]orb.Geometry{orb.LineString{}, orb.Point{}}, data.Mixed},
		{[]orb.Geometry{orb.Collection{}}, data.Mixed},
	} {
		if got := data.ShapeOf(c.geometry...); got != c.want {
			t.Errorf("%v is %s, want %s", c.geometry, got, c.want)
		}
	}
}

func TestWarningsCountWhatTheyDoNotName(t *testing.T) {
	var got []string
	for _, w := range []data.Warning{{}, {Count: 2}, {Count: 2, IDs: []string{"a", "b"}}, {Count: 3, IDs: []string{"a"}}} {
		w.Message = "m"
		got = append(got, w.String())
	}
	if want := []string{"m", "m (2 in all)", "m (ids a; b)", "m (ids a; and 2 more)"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}
