package congestion

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/emplace-geo/emplace/stages"
	"github.com/emplace-geo/emplace/stages/internal/solver"
	"github.com/emplace-geo/emplace/stages/internal/vet"
)

func (s *stage) Verify(ctx context.Context, _ *stages.Job, result *stages.Result) error {
	sites := result.Read("sites")
	numbers, rows := sites.Numbers("plan"), sites.Rows("id", &s.candidates)
	m, err := newMarket(s.problem)
	if err = cmp.Or(sites.Err(), err); err != nil || len(rows) == 0 {
		return cmp.Or(err, errors.New("the table sites is empty"))
	}
	open := map[float64][]int{}
	for k, row := range rows {
		open[numbers[k]] = append(open[numbers[k]], slices.Index(s.rows, row))
	}
	plans := make([]Plan, len(open))
	for k := range plans {
		plans[k].Sites = open[float64(k+1)]
		if plans[k].Evaluation, err = m.evaluate(plans[k].Sites); err != nil || ctx.Err() != nil {
			return fmt.Errorf("plan %d: %w", k+1, cmp.Or(err, ctx.Err()))
		}
		if k > 0 && (plans[k].Captured >= plans[k-1].Captured || plans[k].Wait >= plans[k-1].Wait) {
			return fmt.Errorf("plan %d does not trade capture for wait against the one before", k+1)
		}
	}
	return cmp.Or(
		solver.Recheck("objective", result.Objective, plans[0].Captured, solver.Rounding),
		solver.Recheck("least wait", result.Metrics["least_wait"], plans[len(plans)-1].Wait, solver.Rounding),
		vet.Same(result, s.tables(plans), Kind().Tables),
	)
}
