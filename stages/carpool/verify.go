package carpool

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/stages"
	"github.com/emplace-geo/emplace/stages/internal/solver"
	"github.com/emplace-geo/emplace/stages/internal/vet"
)

// Verify takes only who is in which pool, and the hubs, from the tables. It checks
// that plan against every rule, and the tables against what the plan gives.
func (s *stage) Verify(_ context.Context, _ *stages.Job, result *stages.Result) error {
	pools, err := s.readPools(result)
	if err != nil {
		return err
	}
	plan := Plan{Pools: pools}
	if plan.Evaluation, err = Evaluate(s.problem, pools); err != nil {
		return err
	}
	rebuilt := map[string]*data.Table{
		"members": data.New(s.memberColumns(plan)...), "pools": data.New(s.poolColumns(plan)...), "routes": data.New(s.routeColumns(plan)...),
	}
	if err := vet.Same(result, rebuilt, Kind().Tables); err != nil {
		return err
	}
	return solver.Recheck("total saving", result.Objective, plan.Saving, solver.Rounding)
}

func (s *stage) readPools(result *stages.Result) ([]Pool, error) {
	written := result.Read("pools")
	pools, types := make([]Pool, written.Len()), written.Texts("hub_type")
	for i, id := range written.Texts("hub") {
		hub, ok := NoHub, id == ""
		switch types[i] {
		case homeHub:
			hub, ok = s.participants.Row(id)
		case publicHub:
			hub, ok = s.meetingPoints.Row(id)
			hub += s.participants.Len()
		}
		if !ok {
			return nil, fmt.Errorf("pool %d meets at %q, which is no %s", i+1, id, cmp.Or(types[i], "hub"))
		}
		pools[i].Hub = hub
	}
	members := result.Read("members")
	rows, numbers := members.Rows("id", &s.participants), members.Numbers("pool")
	if err := cmp.Or(written.Err(), members.Err()); err != nil {
		return nil, err
	}
	for i, number := range numbers {
		switch {
		case math.IsNaN(number):
		case number < 1 || number > float64(len(pools)):
			return nil, fmt.Errorf("%q is in pool %v, which the table pools lacks", s.id(rows[i]), number)
		default:
			pool := &pools[int(number)-1]
			pool.Members = append(pool.Members, rows[i])
		}
	}
	return pools, nil
}
