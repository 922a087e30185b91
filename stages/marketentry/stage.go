package marketentry

import (
	"context"
	"math"
	"slices"
	"strings"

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
	demand, candidates, rivals, rivalCandidates stages.Layer

	travel  travel.Travel
	decay   attraction.Keys
	search  solver.Search
	income  float64
	problem Problem
}

var (
	unitCostField = stages.Field{Name: "unit_cost", Range: stages.NotNegative, Doc: "The cost of one unit of attractiveness."}
	capField      = stages.Field{Name: "max_attractiveness", Range: stages.NotNegative, Optional: true, Doc: "The most that the site can hold; no limit if blank."}
	siteFields    = []stages.Field{
		unitCostField, {Name: "fixed_cost", Range: stages.NotNegative, Doc: "The cost of having a store there at all."}, capField,
	}
	rivalFields = []stages.Field{
		{Name: "attractiveness", Range: stages.NotNegative, Default: new(1.0), Doc: "Its present attractiveness, such as its floor space."},
		{Name: "unit_cost", Range: stages.NotNegative, Optional: true, Doc: "Paid for each unit added, and refunded for each removed. Needed if the rival reacts."},
		capField,
		{Name: "closing_income", Range: stages.NotNegative, Optional: true, Default: new(0.0), Doc: "What closing it brings in, with reaction: full."},
	}
)

func (s *stage) Settings() []setting.Setting {
	s.search.GapNote = "If absent it is 1e-6, or 0.01 if the rival reacts."
	search := s.search.Settings(solver.DefaultGap, slices.Concat(staticMethods, reactingMethods)...)
	return slices.Concat([]setting.Setting{
		stages.Input(demandInput, &s.demand, stages.Use{
			Need: stages.Places, Role: stages.Demand, Doc: "The zones where customers live.",
			Fields: []stages.Field{stages.Weight("Its buying power in one period, or its people if `income` is given.")},
		}).Required(),
		stages.Input(candidatesInput, &s.candidates, stages.Use{
			Need: stages.Places, Role: stages.Candidate, Doc: "Where we may open. Costs are for the same period as buying power.", Fields: siteFields,
		}).Required(),
		stages.Input(rivalsInput, &s.rivals, stages.Use{
			Need: stages.Places, Role: stages.Rival, Doc: "The stores that are there already. If they react, they do so as one firm.", Fields: rivalFields,
		}).Example(rivalsInput),
		stages.Input(rivalCandidatesInput, &s.rivalCandidates, stages.Use{
			Need: stages.Places, Role: stages.Candidate, Doc: "Where the rival may open, with reaction: full.", Fields: siteFields,
		}),
		reactionSetting(&s.problem.Reaction),
		setting.Number("income", &s.income, "The money that one unit of weight brings to the store that serves it.").Above(0),
		setting.Number("outside_option", &s.problem.OutsideOption,
			"A pull on every zone that no store earns from, in units of attractiveness times decay. Only with reaction: none.").AtLeast(0),
	}, s.decay.Settings(), []setting.Setting{s.travel.Setting()}, search)
}

func reactionSetting(reaction *Reaction) setting.Setting {
	return setting.Choice("reaction", reaction,
		"What the rival does once it sees our plan: nothing, resize its stores, or also close them and open new ones.", None, Resize, Full)
}

func (s *stage) Check(given *setting.Node) error {
	p, methods := &s.problem, staticMethods
	if p.reacts() {
		methods = reactingMethods
		s.rivals.Expect(unitCostField)
	}
	switch {
	case s.rivalCandidates.Given() && p.Reaction != Full:
		return setting.Errorf(rivalCandidatesInput, "the rival opens stores only with reaction: full; set that, or remove this")
	case p.OutsideOption > 0 && p.reacts():
		return setting.Errorf("outside_option", "this is used only with reaction: none; remove it")
	case !s.rivals.Given() && !s.rivalCandidates.Given() && p.OutsideOption == 0:
		return setting.Errorf(rivalsInput, "with nothing to compete against, the smallest store would take the whole market; give `rivals`, or set outside_option")
	case s.search.Method != solver.Auto && !slices.Contains(methods, s.search.Method):
		return setting.Errorf("method", "%s does not apply to reaction: %s; use auto, %s", s.search.Method, p.Reaction, strings.Join(methods, ", "))
	}
	if err := s.travel.Check(); err != nil {
		return err
	}
	return s.decay.Check(given, s.travel.ByTime())
}

func (s *stage) Prepare(ctx context.Context, job *stages.Job) (memory int64, err error) {
	p := &s.problem
	p.Decay, p.Weights = s.decay.Decay, slices.Clone(s.demand.Numbers("weight"))
	for j := range p.Weights {
		p.Weights[j] *= s.income
	}
	p.Candidates, p.RivalCandidates, p.Rivals = sitesOf(&s.candidates), sitesOf(&s.rivalCandidates), rivalsOf(&s.rivals)
	costs := []*solve.Costs{&p.ToCandidates, &p.ToRivals, &p.ToRivalCandidates}
	for i, stores := range []*stages.Layer{&s.candidates, &s.rivals, &s.rivalCandidates} {
		if *costs[i], err = s.decay.Costs(ctx, job, &s.travel, &s.demand, stores); err != nil {
			return 0, err
		}
		// A cost and a pull for each pair.
		memory += 2 * 8 * int64(len(costs[i].Values))
	}
	if err := p.check(); err != nil {
		return 0, s.locate(err)
	}
	_, _, err = p.alone(ctx)
	return memory, s.locate(err)
}

func (s *stage) locate(err error) error {
	return vet.Locate(err, map[string]*stages.Layer{
		demandInput: &s.demand, candidatesInput: &s.candidates, rivalsInput: &s.rivals, rivalCandidatesInput: &s.rivalCandidates,
	})
}

func sitesOf(layer *stages.Layer) []Site {
	sites := make([]Site, layer.Len())
	for i := range sites {
		sites[i] = Site{layer.Numbers("unit_cost")[i], layer.Numbers("fixed_cost")[i], capOf(layer, i)}
	}
	return sites
}

func rivalsOf(layer *stages.Layer) []Rival {
	rivals := make([]Rival, layer.Len())
	for k := range rivals {
		rivals[k] = Rival{layer.Numbers("attractiveness")[k], layer.Numbers("unit_cost")[k], capOf(layer, k), layer.Numbers("closing_income")[k]}
	}
	return rivals
}

func capOf(layer *stages.Layer, row int) float64 {
	if limit := layer.Numbers(capField.Name)[row]; !math.IsNaN(limit) {
		return limit
	}
	return math.Inf(1)
}

func (s *stage) Run(ctx context.Context, job *stages.Job) (*stages.Result, error) {
	result, err := Solve(ctx, s.problem, s.search.Options(job))
	if err != nil {
		return nil, s.locate(err)
	}
	s.warn(job, result)
	attraction.WarnOfMissingSizes(job, &s.rivals, "attractiveness", slices.DeleteFunc(slices.Clone(result.Plan.Candidates), func(level float64) bool { return level == 0 }))
	return &stages.Result{Outcome: result.Outcome, Answer: s.answer(result) + s.decay.Sentence(), Metrics: metricsOf(result), Tables: s.tables(result.Plan, result.Evaluation)}, nil
}
