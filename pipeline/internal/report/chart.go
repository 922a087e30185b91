package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/internal/supply"
	"github.com/emplace-geo/emplace/internal/words"
	"github.com/emplace-geo/emplace/pipeline/internal/view"
	"github.com/emplace-geo/emplace/stages"
)

const (
	mostBars, mostDots = 12, 600
	// A plot's axes, in the pixels of its 380 by 200 box.
	plotLeft, plotRight, plotTop, plotBottom = 52.0, 364.0, 10.0, 160.0
)

// chart has either Bars or a plot.
type chart struct {
	Title, Note string
	// X and Y name the axes. Bars have only Y, their unit.
	X, Y string
	Bars []bar

	XTicks, YTicks []tick
	Line           string
	Dots           []dot
	Bins           []bin
}

// bar runs from From for Length, as percentages.
type bar struct{ Name, Value, From, Length, Colour string }

type tick struct{ At, Text string }

type dot struct{ X, Y, Text string }

type bin struct{ X, Y, Width, Height, Text string }

// series is a column of numbers with its declaration.
type series struct {
	stages.Column
	values []float64
}

func (s series) text(row int) string { return view.Rounded(s.values[row], s.Measure) }

func charts(study *view.Study, m view.Map) (all []chart) {
	for _, declared := range m.Stage.Kind.Charts {
		layer, ok := m.Stage.Layer(declared.Table)
		if !ok {
			continue
		}
		column, hasX := layer.Table.Column(declared.X)
		second, hasY := layer.Table.Column(declared.Y)
		if declared.Form == stages.Histogram {
			second, hasY = column, hasX
		}
		if !hasX || !hasY {
			continue
		}
		x, y := series{layer.Column(column.Name), view.Numbers(column)}, series{layer.Column(second.Name), view.Numbers(second)}
		var rows []int
		for row := range y.values {
			if !math.IsNaN(y.values[row]) && (declared.Form == stages.Bars || !math.IsNaN(x.values[row])) {
				rows = append(rows, row)
			}
		}
		if len(rows) < 2 {
			continue // one number needs no chart
		}
		c := chart{Title: declared.Title, X: study.Heading(m.Stage, x.Column), Y: study.Heading(m.Stage, y.Column)}
		switch declared.Form {
		case stages.Bars:
			c.Y = study.Unit(m.Stage, y.Column)
			c.bars(namer(layer.Table, column), colourer(m, layer), y, rows)
		case stages.Histogram:
			c.histogram(x, rows)
		default:
			c.plot(x, y, rows, declared.Form == stages.Line)
		}
		all = append(all, c)
	}
	return all
}

// namer names a bar by its column, but prefers a name to an id. Namesakes get both.
func namer(table *data.Table, column data.Column) func(row int) string {
	name, ok := supply.FindColumn(table, "name")
	if !ok || column.Name != "id" {
		return column.Text
	}
	return func(row int) string {
		if name.IsNull(row) {
			return column.Text(row)
		}
		for other := range name.Len() {
			if other != row && name.Text(other) == name.Text(row) {
				return name.Text(row) + " " + column.Text(row)
			}
		}
		return name.Text(row)
	}
}

// colourer gives a bar the colour that its row has on the map.
func colourer(m view.Map, layer view.Layer) func(row int) string {
	for _, d := range m.Layers {
		switch {
		case d.Table != layer.Table || d.Graded || d.Exclusive:
		case len(d.Classes) > 0:
			return d.ColourOf
		case d.Role == stages.Chosen || d.Role == stages.Rival:
			return func(int) string { return d.Symbol(data.Points).Colour }
		}
	}
	return func(int) string { return "" }
}

func (c *chart) bars(name, colour func(row int) string, y series, rows []int) {
	slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(y.values[b], y.values[a]) })
	if len(rows) > mostBars {
		c.Note, rows = fmt.Sprintf("the largest %d of %s", mostBars, words.Number(float64(len(rows)))), rows[:mostBars]
	}
	// Values that read the same stand in the order of the table.
	for first, end := 0, 0; first < len(rows); first = end {
		for end < len(rows) && y.text(rows[end]) == y.text(rows[first]) {
			end++
		}
		slices.Sort(rows[first:end])
	}
	low, high := y.span(rows)
	low, high = min(low, 0), max(high, 0)
	percent := func(v float64) string { return tenths(100 * v / cmp.Or(high-low, 1)) }
	for _, row := range rows {
		v := y.values[row]
		c.Bars = append(c.Bars, bar{clipped(name(row)), y.text(row), percent(min(v, 0) - low), percent(math.Abs(v)), colour(row)})
	}
}

func (s series) span(rows []int) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, row := range rows {
		low, high = min(low, s.values[row]), max(high, s.values[row])
	}
	return low, high
}

// axis runs over whole steps, from first to last.
type axis struct {
	step, first, last float64
	from, to          float64
}

// axisOver covers the values in at most about so many round steps.
func axisOver(low, high, steps float64, whole bool, from, to float64) axis {
	// Values that agree to more digits than are shown count as equal.
	if size := max(math.Abs(low), math.Abs(high)); high-low <= size*0.005 {
		low, high = low-cmp.Or(size*0.005, 1), high+cmp.Or(size*0.005, 1)
	}
	step := view.RoundBelow(2.5 * (high/steps - low/steps))
	if whole {
		step = max(step, 1)
	}
	return axis{step, math.Floor(low / step), math.Ceil(high / step), from, to}
}

func (a axis) at(v float64) float64 {
	return a.from + (v/a.step-a.first)/(a.last-a.first)*(a.to-a.from)
}

func (a axis) ticks(measure stages.Measure) (ticks []tick) {
	for i := a.first; i <= a.last; i++ {
		v := i * a.step
		text := view.Rounded(v, measure)
		if a.step >= 1e5 && v != 0 {
			text = words.Number(v/1e6) + "M"
		}
		ticks = append(ticks, tick{tenths(a.at(v)), text})
	}
	return ticks
}

func (s series) whole(rows []int) bool {
	return s.Measure != stages.Share && !slices.ContainsFunc(rows, func(row int) bool { return s.values[row] != math.Trunc(s.values[row]) })
}

func (s series) axis(rows []int, from, to float64) axis {
	low, high := s.span(rows)
	return axisOver(low, high, 5, s.whole(rows), from, to)
}

func (c *chart) plot(x, y series, rows []int, joined bool) {
	across, up := x.axis(rows, plotLeft, plotRight), y.axis(rows, plotBottom, plotTop)
	c.XTicks, c.YTicks = across.ticks(x.Measure), up.ticks(y.Measure)
	slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(x.values[a], x.values[b]) })
	shown := min(len(rows), mostDots)
	if shown < len(rows) {
		c.Note = fmt.Sprintf("%d of %s", shown, words.Count(len(rows), "point"))
	}
	var line []string
	for i := range shown {
		row := rows[i*(len(rows)-1)/(shown-1)]
		p := orb.Point{across.at(x.values[row]), up.at(y.values[row])}
		line = append(line, tenths(p[0])+" "+tenths(p[1]))
		if !joined || shown <= 60 {
			c.Dots = append(c.Dots, dot{tenths(p[0]), tenths(p[1]), fmt.Sprintf("%s %s, %s %s", c.X, x.text(row), c.Y, y.text(row))})
		}
	}
	if joined {
		c.Line = "M" + strings.Join(line, " ")
	}
}

func (c *chart) histogram(x series, rows []int) {
	low, high := x.span(rows)
	across := x.axis(rows, plotLeft, plotRight)
	// Bins divide the steps of the axis evenly.
	parts := 2.0
	if len(rows) > 40 {
		parts = 4
	}
	width := across.step / parts
	if x.whole(rows) {
		if width != math.Trunc(width) {
			width = max(1, view.RoundBelow(width))
		}
		across = axisOver(low, high+width, 5, true, plotLeft, plotRight)
	}
	start := across.first * across.step
	counts := make([]int, int(math.Ceil((across.last-across.first)*across.step/width-1e-9)))
	for _, row := range rows {
		counts[min(max(int((x.values[row]-start)/width), 0), len(counts)-1)]++
	}
	up := axisOver(0, float64(slices.Max(counts)), 4, true, plotBottom, plotTop)
	c.Y, c.XTicks, c.YTicks = "count", across.ticks(x.Measure), up.ticks("")
	for i, count := range counts {
		from, top := start+float64(i)*width, up.at(float64(count))
		text := fmt.Sprintf("%s to %s: %d", view.Rounded(from, x.Measure), view.Rounded(from+width, x.Measure), count)
		if count > 0 {
			c.Bins = append(c.Bins, bin{tenths(across.at(from) + 0.5), tenths(top), tenths(across.at(from+width) - across.at(from) - 1), tenths(plotBottom - top), text})
		}
	}
}
