// Package travel is the `travel` setting that the kinds share: costs between
// places by straight lines, by road, or from a user's table.
//
// A stage holds a [Travel], lists its Setting, declares its layers as
// [stages.Places], and asks for Costs.
package travel

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/emplace-geo/emplace/stages/internal/column"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/internal/fault"
	"github.com/emplace-geo/emplace/internal/reuse"
	"github.com/emplace-geo/emplace/internal/setting"
	"github.com/emplace-geo/emplace/internal/words"
	"github.com/emplace-geo/emplace/stages"
	"github.com/emplace-geo/emplace/stages/solve"
)

// Travel says how places are joined. The zero value is straight lines on the study's plane.
type Travel struct {
	// Roads and Table are the inputs; at most one is given.
	Roads, Table stages.Layer

	// Each of these is zero unless the study gives it.
	by, speedUnit                    string
	maxSnap, tolerance, defaultSpeed float64
	addOffsets                       bool
}

const (
	byDistance = "distance"
	byTime     = "time"
)

// Setting declares the key `travel`.
func (t *Travel) Setting() setting.Setting {
	table := stages.Input("table", &t.Table, stages.Use{
		Need: stages.CostTable, Fields: tableFields,
		Doc: "Your own costs, or a matrix stage's `costs`: a row for each pair. Places then need ids, and no geometry.",
	})
	return setting.Group("travel", "How places are joined: by `roads`, or by a `table` of costs. Straight lines if absent.",
		append(t.RoadSettings(), table)...)
}

// RoadSettings declares the keys about roads, for a kind that has them as its own.
func (t *Travel) RoadSettings() []setting.Setting {
	return []setting.Setting{
		stages.Input("roads", &t.Roads, stages.Use{
			Need: stages.Network, Role: stages.Road, Fields: roadFields,
			Doc: "An OpenStreetMap PBF file, or any layer of lines, which join at the vertices they share.",
		}),
		unsetChoice("by", &t.by, "What a route makes least: its length, or its minutes.", byDistance, byTime),
		setting.Length("max_snap", &t.maxSnap, "A point further than this from any road is unreachable. 5 km if absent; no limit with crs: none.").Above(0),
		setting.Flag("add_offsets", &t.addOffsets, "Adds the straight way between each point and its road, at that road's speed."),
		setting.Length("tolerance", &t.tolerance, "Bridges gaps up to this wide between the ends of lines, and between a dead end and another line."),
		setting.Number("default_speed", &t.defaultSpeed, "The speed of lines that have none.").Above(0),
		unsetChoice("speed_unit", &t.speedUnit, "The unit of bare speeds in a line layer. With crs: none they are coordinate units an hour.", "km/h", "mph"),
	}
}

// unsetChoice is a choice that stays empty unless the study makes it.
func unsetChoice(key string, p *string, doc string, choices ...string) setting.Setting {
	defer func(was string) { *p = was }(*p)
	return setting.Choice(key, p, doc, choices...)
}

// Check applies the rules between the keys of `travel`. Call it in the stage's Check.
func (t *Travel) Check() error { return t.CheckKeys("travel.") }

// CheckKeys is Check for keys whose path begins otherwise.
func (t *Travel) CheckKeys(prefix string) error {
	switch {
	case t.Roads.Given() && t.Table.Given():
		return setting.Errorf(prefix+"table", "give `roads` or `table`, not both")
	case t.Roads.Given():
		return nil
	case t.ByTime() && t.Straight():
		return setting.Errorf(prefix+"by", "straight lines have no times; give `roads`")
	}
	for _, key := range []struct {
		name  string
		given bool
	}{
		{"max_snap", t.maxSnap > 0}, {"add_offsets", t.addOffsets}, {"tolerance", t.tolerance > 0},
		{"default_speed", t.defaultSpeed > 0}, {"speed_unit", t.speedUnit != ""},
	} {
		if key.given {
			return setting.Errorf(prefix+key.name, "this is about roads; give `roads`, or remove it")
		}
	}
	return nil
}

// Straight reports whether costs are distances between the layers' Points.
func (t *Travel) Straight() bool { return !t.Roads.Given() && !t.Table.Given() }

// ByTime reports whether costs are minutes.
func (t *Travel) ByTime() bool { return t.by == byTime }

// Unit names the unit of the costs, for [stages.Result.TravelUnit]. It is empty
// for bare coordinates, and for a table's `cost` unless `by` says what that is.
func (t *Travel) Unit(job *stages.Job) string {
	switch {
	case t.ByTime():
		return "min"
	case t.Table.Has("cost") && t.by == "":
		return ""
	}
	return string(job.Plane.Unit)
}

// MostCells is the largest table of costs that is held in memory: 2 GB.
const MostCells = 250_000_000

// Memory is the bytes that the costs between two layers take, or an error if they are too many.
func Memory(from, to *stages.Layer) (int64, error) {
	const cellBytes = 8
	cells := int64(from.Len()) * int64(to.Len())
	if cells > MostCells {
		return 0, fault.Dataf("%s (%d rows) by %s (%d rows) is %d travel costs, and at most %d are held in memory; merge nearby points, or split the study",
			from.Name, from.Len(), to.Name, to.Len(), cells, MostCells)
	}
	return cells * cellBytes, nil
}

// Costs gives the cost from each row of one layer to each row of another, in [Travel.Unit],
// and +Inf where there is no way. Stages share the result, so do not change it.
func (t *Travel) Costs(ctx context.Context, job *stages.Job, from, to *stages.Layer) (solve.Costs, error) {
	if err := t.Check(); err != nil {
		return solve.Costs{}, err
	}
	if _, err := Memory(from, to); err != nil {
		return solve.Costs{}, err
	}
	if from.Len() == 0 || to.Len() == 0 {
		return solve.NewCosts(from.Len(), to.Len()), nil
	}
	costs, err := share(job, "costs", t, []*stages.Layer{from, to}, func(job *stages.Job) (solve.Costs, error) {
		if t.Table.Given() {
			return t.tableCosts(ctx, job, from, to)
		}
		return t.measuredCosts(ctx, job, from, to)
	})
	if err == nil && t.Roads.Given() {
		warnOfUnreachable(job, from, to, costs)
	}
	return costs, err
}

// warnOfUnreachable also says how much of the demand is lost, where the places have weights.
func warnOfUnreachable(job *stages.Job, from, to *stages.Layer, costs solve.Costs) {
	unreachable := func(cost float64) bool { return math.IsInf(cost, 1) }
	pairs, rows := gaps(costs, unreachable)
	if pairs == 0 {
		return
	}
	lost := ""
	stranded := slices.DeleteFunc(rows, func(row int) bool { return !unreachable(slices.Min(costs.Row(row))) })
	if len(stranded) > 0 {
		lost = ", and " + words.Count(len(stranded), "place has", "places have") + " none at all"
		if weights := from.Numbers("weight"); floats.Sum(weights) > 0 {
			weight := floats.Sum(column.Each(stranded, func(row int) float64 { return weights[row] }))
			lost += ", with " + words.Percent(weight/floats.Sum(weights)) + " of the weight"
		}
	}
	job.Add(from.Warning("unreachable", stranded, "%d of the %d pairs with %s have no route%s; the `snaps` table of a matrix stage shows which points are cut off",
		pairs, len(costs.Values), to.Name, lost))
}

// share builds a value once for all stages with the same travel and layers, and gives each of them its warnings.
func share[T any](job *stages.Job, what string, t *Travel, layers []*stages.Layer, build func(*stages.Job) (T, error)) (T, error) {
	key := fmt.Sprint("travel ", what, t.by, t.speedUnit, t.maxSnap, t.tolerance, t.defaultSpeed, t.addOffsets)
	for _, layer := range append(layers, &t.Roads, &t.Table) {
		if layer.Digest == "" && layer.Len() > 0 {
			// Nothing tells this layer from another.
			return build(job)
		}
		key += fmt.Sprintf(" %q %q %d", layer.Name, layer.Digest, layer.Len())
	}
	type built struct {
		value    T
		warnings []data.Warning
	}
	shared, err := reuse.Once(job.Reuse, key, func() (built, error) {
		own := &stages.Job{Plane: job.Plane, Threads: job.Threads, Progress: job.Progress, Reuse: job.Reuse}
		value, err := build(own)
		return built{value, own.Warnings()}, err
	})
	for _, warning := range shared.warnings {
		job.Add(warning)
	}
	return shared.value, err
}

// gaps counts the pairs that a test picks, and lists the rows that have any.
func gaps(costs solve.Costs, picked func(float64) bool) (pairs int, rows []int) {
	for row := range costs.Rows {
		before := pairs
		for _, cost := range costs.Row(row) {
			if picked(cost) {
				pairs++
			}
		}
		if pairs > before {
			rows = append(rows, row)
		}
	}
	return pairs, rows
}

// Report tells the job's listener, if it has one, how far a phase has come.
func Report(job *stages.Job, phase string, done, total int) {
	if job.Progress != nil {
		job.Progress(phase, done, total)
	}
}
