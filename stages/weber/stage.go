package weber

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/geo"
	"github.com/emplace-geo/emplace/internal/setting"
	"github.com/emplace-geo/emplace/internal/words"
	"github.com/emplace-geo/emplace/stages"
	"github.com/emplace-geo/emplace/stages/internal/column"
	"github.com/emplace-geo/emplace/stages/internal/solver"
	"github.com/emplace-geo/emplace/stages/internal/trajectory"
	"github.com/emplace-geo/emplace/stages/internal/vet"
)

type stage struct {
	demand  stages.Layer
	search  solver.Search
	problem Problem
}

func (s *stage) Settings() []setting.Setting {
	demand := stages.Input("demand", &s.demand, stages.Use{
		Need: stages.Points, Role: stages.Demand, Doc: "The places that the depot serves.",
		Fields: []stages.Field{stages.Weight("How much it counts: people, tonnes or trips.")},
	}).Required()
	return slices.Concat([]setting.Setting{demand},
		s.search.Settings(solver.DefaultGap, trajectory.Method, weiszfeld),
		trajectory.Settings(&s.problem.Integrator, &s.problem.Steps, "The number of steps of method trajectory. If absent, they are doubled until the end settles."))
}

func (s *stage) Check(*setting.Node) error { return nil }

func (s *stage) Prepare(context.Context, *stages.Job) (int64, error) {
	const bytesPerPoint = 100
	s.problem.Points, s.problem.Weights = s.demand.Points, s.demand.Numbers("weight")
	err := cmp.Or(vet.Filled(&s.demand), s.problem.check())
	return bytesPerPoint * int64(s.demand.Len()), vet.Locate(err, map[string]*stages.Layer{"demand": &s.demand})
}

func (s *stage) Run(ctx context.Context, job *stages.Job) (*stages.Result, error) {
	found, err := Solve(ctx, s.problem, s.search.Options(job))
	if err != nil {
		return nil, err
	}
	trajectory.Warn(job, found.Breakdown, "the depot is that of method auto")
	starts, err := s.startsTable(found)
	if err != nil {
		return nil, err
	}
	e := found.Evaluation
	mean := e.Cost / e.Weight
	site := data.New(data.Texts("id", []string{"depot"}), column.One("weight", e.Weight),
		column.One("mean_distance", mean), column.One("farthest", e.Farthest))
	return &stages.Result{
		Outcome: found.Outcome, ObjectiveUnit: objectiveUnit(job.Plane.Unit),
		Answer: fmt.Sprintf("The depot is %s from the demand on average, by weight, and %s from the farthest point.",
			words.Amount(mean, job.Plane.Unit), words.Amount(e.Farthest, job.Plane.Unit)),
		Metrics: map[string]float64{"mean_distance": mean},
		Tables: map[string]*data.Table{
			"sites":      data.WithGeometry(site, data.Points, []orb.Point{found.Site}),
			"demand":     s.demand.Table(s.demand.All(), data.Numbers("weight", s.problem.Weights), data.Numbers("distance", e.Distances)),
			"trajectory": trajectory.Table(found.Path),
			"starts":     starts,
		},
	}, nil
}

func objectiveUnit(length geo.Unit) string {
	if length == geo.NoUnit {
		return ""
	}
	return "weight×" + string(length)
}
