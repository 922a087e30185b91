package travel

import (
	"context"
	"math"
	"strings"

	"github.com/emplace-geo/emplace/internal/fault"
	"github.com/emplace-geo/emplace/internal/suggest"
	"github.com/emplace-geo/emplace/internal/supply"
	"github.com/emplace-geo/emplace/stages"
	"github.com/emplace-geo/emplace/stages/solve"
)

var tableFields = []stages.Field{
	{Name: "from_id", Text: true, Doc: "The id of the place where the trip starts."},
	{Name: "to_id", Text: true, Doc: "The id of the place where it ends."},
	{Name: "cost", Optional: true, Range: stages.NotNegative,
		Doc: "The cost of the trip; blank, or no row, if it cannot be made. With no such column, `by` picks `distance` or `minutes`."},
}

// pollEvery is how many rows pass between looks at the context.
const pollEvery = 1 << 16

func (t *Travel) tableCosts(ctx context.Context, job *stages.Job, from, to *stages.Layer) (solve.Costs, error) {
	values, err := t.costColumn()
	if err != nil {
		return solve.Costs{}, err
	}
	starts, ends := t.Table.Texts("from_id"), t.Table.Texts("to_id")
	costs, listed, err := t.lookUp(ctx, from, to, starts, ends, values)
	if err == nil && listed == 0 {
		// A table of one direction serves for both, but a pair that is merely missing is never guessed.
		if costs, listed, err = t.lookUp(ctx, from, to, ends, starts, values); listed > 0 {
			job.Warn("reversed-costs", "%s has no costs from %s to %s, so those of the opposite direction were used", t.Table.Name, from.Name, to.Name)
		}
	}
	if err != nil {
		return solve.Costs{}, err
	}
	for row, id := range from.IDs {
		if col, same := to.Row(id); same && math.IsNaN(costs.At(row, col)) {
			costs.Row(row)[col] = 0
		}
	}
	missing, rows := gaps(costs, math.IsNaN)
	if listed == 0 && missing > 0 {
		return solve.Costs{}, t.noMatch(from, to)
	}
	if missing > 0 {
		job.Add(from.Warning("missing-costs", rows, "%s has no row for %d of the %d pairs with %s, so those are unreachable; write a blank cost where that is meant",
			t.Table.Name, missing, len(costs.Values), to.Name))
	}
	for i, cost := range costs.Values {
		if math.IsNaN(cost) {
			costs.Values[i] = math.Inf(1)
		}
	}
	return costs, nil
}

// costColumn has NaN where a cost is blank.
func (t *Travel) costColumn() ([]float64, error) {
	if t.Table.Has("cost") || t.Table.Len() == 0 {
		return t.Table.Numbers("cost"), nil
	}
	name := "distance"
	if t.ByTime() {
		name = "minutes"
	}
	column, ok := supply.FindColumn(t.Table.Source, name)
	if !ok {
		return nil, fault.Dataf("%s has no field \"cost\"; name its column with fields: {cost: COLUMN}; it has %s",
			t.Table.Source.Origin.Name, suggest.List(t.Table.Source.Names()))
	}
	if t.ByTime() && column.Values.NullN() == column.Len() {
		return nil, fault.Dataf("%s has no minutes at all; measure it on roads that have speeds, or remove by: time", t.Table.Name)
	}
	values := make([]float64, column.Len())
	for row := range values {
		var err error
		if values[row], err = column.Number(row); err != nil || values[row] < 0 {
			return nil, t.Table.Errorf(row, "%s is %q; write a number that is not negative, or leave it blank", name, column.Text(row))
		}
	}
	return values, nil
}

// lookUp leaves NaN where the table has no row, and counts the rows that join two different places.
func (t *Travel) lookUp(ctx context.Context, from, to *stages.Layer, starts, ends []string, values []float64) (costs solve.Costs, listed int, err error) {
	costs = solve.NewCosts(from.Len(), to.Len())
	for i := range costs.Values {
		costs.Values[i] = math.NaN()
	}
	for i, value := range values {
		if i%pollEvery == 0 && ctx.Err() != nil {
			return costs, 0, ctx.Err()
		}
		row, ok := from.Row(starts[i])
		if !ok {
			continue
		}
		col, ok := to.Row(ends[i])
		if !ok {
			continue
		}
		if math.IsNaN(value) {
			value = math.Inf(1)
		}
		if earlier := costs.At(row, col); !math.IsNaN(earlier) && earlier != value {
			return costs, 0, t.Table.Errorf(i, "an earlier row gives another cost for %q and %q; keep one row for each pair", starts[i], ends[i])
		}
		if costs.Row(row)[col] = value; starts[i] != ends[i] {
			listed++
		}
	}
	return costs, listed, nil
}

func (t *Travel) noMatch(from, to *stages.Layer) error {
	if t.Table.Len() == 0 {
		return fault.Dataf("%s has no rows; list the costs as from_id, to_id and cost", t.Table.Name)
	}
	cure := "Add those pairs, and mind that ids compare as text"
	if strings.Contains(t.Table.Name, ".") {
		cure = "Give `travel` the roads themselves, as {roads: ROADS}: it then measures every pair that it needs, and is no slower"
	}
	return fault.Dataf("%s has no cost from any of %s (ids such as %q) to any of %s (such as %q); its first row joins %q and %q. %s",
		t.Table.Source.Origin.Name, from.Name, from.IDs[0], to.Name, to.IDs[0], t.Table.Texts("from_id")[0], t.Table.Texts("to_id")[0], cure)
}
