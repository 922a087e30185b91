package weber

import (
	"cmp"
	"context"

	"github.com/emplace-geo/emplace/stages"
	"github.com/emplace-geo/emplace/stages/internal/solver"
	"github.com/emplace-geo/emplace/stages/internal/vet"
)

func (s *stage) Verify(_ context.Context, job *stages.Job, result *stages.Result) error {
	site, err := vet.OneSite(result.Read("sites"))
	if err != nil {
		return err
	}
	e, err := Evaluate(s.problem, site)
	return cmp.Or(err, solver.RecheckNear("weighted distance", result.Objective, e.Cost, solver.Rounding, job.Drift()*e.Weight))
}
