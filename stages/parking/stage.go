package parking

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/emplace-geo/emplace/internal/setting"
	"github.com/emplace-geo/emplace/stages"
	"github.com/emplace-geo/emplace/stages/internal/attraction"
	"github.com/emplace-geo/emplace/stages/internal/solver"
	"github.com/emplace-geo/emplace/stages/internal/travel"
	"github.com/emplace-geo/emplace/stages/internal/vet"
	"github.com/emplace-geo/emplace/stages/solve"
)

// stage adapts a study's layers and keys to a Problem.
type stage struct {
	demand, candidates, rivals stages.Layer

	travel  travel.Travel
	decay   attraction.Keys
	search  solver.Search
	problem Problem
}

func (s *stage) Settings() []setting.Setting {
	p := &s.problem
	return slices.Concat([]setting.Setting{
		stages.Input(demandInput, &s.demand, stages.Use{
			Need: stages.Places, Role: stages.Demand, Doc: "The zones that customers want to reach, or come from.",
			Fields: []stages.Field{stages.Weight("Its demand in one period.")},
		}).Required(),
		stages.Input(candidatesInput, &s.candidates, stages.Use{
			Need: stages.Places, Role: stages.Candidate, Doc: "Where we may open.",
			Fields: []stages.Field{{Name: "fixed_cost", Range: stages.NotNegative, Doc: "The cost of opening it, for the same period as the demand."}},
		}).Required(),
		stages.Input(rivalsInput, &s.rivals, stages.Use{
			Need: stages.Places, Role: stages.Rival, Doc: "The facilities that are there already, each with an owner of its own.",
			Fields: []stages.Field{
				{Name: "quality", Range: stages.Positive, Default: new(1.0), Doc: "Its present quality."},
				{Name: "budget", Range: stages.NotNegative, Optional: true, Doc: "The most that it may spend on an upgrade; no limit if blank."},
			},
		}).Example(rivalsInput),
		setting.Number("budget", &p.Budget, "The most that we may spend on fixed costs and quality together.").AtLeast(0).Required().Example("2000"),
		setting.Number("quality_cost", &p.QualityCost, "What anyone pays for one unit of quality.").AtLeast(0).Required().Example("50"),
		setting.Number("income", &p.Income, "The money that one unit of weight brings to the facility that serves it.").Above(0).Example("50"),
		setting.Numbers("levels", &p.Levels, "The qualities that a new site may have.").Above(0),
		setting.Numbers("upgrades", &p.Upgrades, "The amounts by which a rival may raise its quality. It can always stay as it is.").AtLeast(0),
		setting.Number("max_quality", &p.MaxQuality, "No level or upgrade may take a facility above this. No limit if absent.").Above(0),
		setting.Number("quality_exponent", &p.QualityExponent, "The power of quality in a facility's pull.").AtLeast(0),
		gameSetting(&p.Game),
	}, s.decay.Settings(), []setting.Setting{s.travel.Setting()}, s.search.Settings(solver.DefaultGap, methods...))
}

func gameSetting(game *Game) setting.Setting {
	return setting.Choice("game", game, "Who chooses our qualities: the firm, as the rivals choose theirs; each facility for itself, heedless of the budget; "+
		"each within the shared budget; the firm as leader, before the rivals; or the firm against static rivals.", games...)
}

func (s *stage) Check(given *setting.Node) error {
	if err := cmp.Or(s.travel.Check(), s.decay.Check(given, s.travel.ByTime())); err != nil {
		return err
	}
	s.problem.Decay = s.decay.Decay
	return s.problem.checkSettings()
}

func (s *stage) Prepare(ctx context.Context, job *stages.Job) (memory int64, err error) {
	p := &s.problem
	p.Weights, p.FixedCosts, p.Rivals = s.demand.Numbers("weight"), s.candidates.Numbers("fixed_cost"), make([]Rival, s.rivals.Len())
	for k := range p.Rivals {
		if p.Rivals[k] = (Rival{s.rivals.Numbers("quality")[k], s.rivals.Numbers("budget")[k]}); math.IsNaN(p.Rivals[k].Budget) {
			p.Rivals[k].Budget = math.Inf(1)
		}
	}
	costs := []*solve.Costs{&p.ToCandidates, &p.ToRivals}
	for i, facilities := range []*stages.Layer{&s.candidates, &s.rivals} {
		if *costs[i], err = s.decay.Costs(ctx, job, &s.travel, &s.demand, facilities); err != nil {
			return 0, err
		}
		// A cost and a pull for each pair.
		memory += 2 * 8 * int64(len(costs[i].Values))
	}
	if err = p.check(); err == nil {
		_, err = p.market()
	}
	attraction.WarnOfMissingSizes(job, &s.rivals, "quality", p.Levels)
	return memory, s.locate(err)
}

func (s *stage) locate(err error) error {
	return vet.Locate(err, map[string]*stages.Layer{demandInput: &s.demand, candidatesInput: &s.candidates, rivalsInput: &s.rivals})
}

func (s *stage) Run(ctx context.Context, job *stages.Job) (*stages.Result, error) {
	result, err := Solve(ctx, s.problem, s.search.Options(job))
	if err != nil {
		return nil, s.locate(err)
	}
	s.warn(job, result)
	tables := s.tables(result.Plan, result.Evaluation)
	s.addUnsettled(tables, result.Unsettled)
	return &stages.Result{Outcome: result.Outcome, Answer: s.answer(result) + s.decay.Sentence(), Metrics: s.metrics(result), Tables: tables}, nil
}
