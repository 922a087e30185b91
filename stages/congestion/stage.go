package congestion

import (
	"context"
	"slices"

	"github.com/paulmach/orb"

	"github.com/emplace-geo/emplace/internal/setting"
	"github.com/emplace-geo/emplace/internal/words"
	"github.com/emplace-geo/emplace/stages"
	"github.com/emplace-geo/emplace/stages/internal/attraction"
	"github.com/emplace-geo/emplace/stages/internal/column"
	"github.com/emplace-geo/emplace/stages/internal/solver"
	"github.com/emplace-geo/emplace/stages/internal/travel"
	"github.com/emplace-geo/emplace/stages/internal/vet"
	"github.com/emplace-geo/emplace/stages/solve"
)

type stage struct {
	demand, candidates, rivals, serving stages.Layer
	visitRate                           float64
	queue                               string
	decay                               attraction.Keys
	travel                              travel.Travel
	search                              solver.Search

	problem Problem
	// rows has the row in the layer of each of the problem's candidates.
	rows []int
}

func newStage() stages.Stage {
	return &stage{visitRate: 1, problem: Problem{Capacity: 10, QualityExponent: 1, FrontSize: 20, Generations: generations}}
}

var (
	qualityField  = stages.Field{Name: "quality", Default: new(1.0), Range: stages.Positive, Doc: "How attractive it is."}
	demandUse     = stages.Use{Need: stages.Places, Role: stages.Demand, Doc: "Where the customers set out.", Fields: []stages.Field{stages.Weight("How many customers live there.")}}
	rivalsUse     = stages.Use{Need: stages.Places, Role: stages.Rival, Doc: "The rivals' outlets.", Fields: []stages.Field{qualityField}}
	candidatesUse = stages.Use{Need: stages.Places, Role: stages.Candidate, Doc: "Where an outlet may open, unless a rival is on the very spot.", Fields: []stages.Field{
		qualityField,
		{Name: "name", Text: true, Optional: true, Doc: "What the table `front` calls it."},
		{Name: "service_rate", Range: stages.Positive, Doc: "How many customers its server can serve in a unit of time, such as an hour. Waits are in that unit."},
		{Name: "min_load", Default: new(0.0), Range: stages.NotNegative, Doc: "The least rate of admitted customers at which it may be open."},
		{Name: "fixed_cost", Default: new(0.0), Range: stages.NotNegative, Doc: "What it costs to open."},
	}}
	servingUse = stages.Use{Need: stages.Records, Doc: "Serving costs, which count against the budget. A pair without a row costs nothing.", Fields: []stages.Field{
		{Name: "from_id", Text: true, Doc: "The id of a demand point."},
		{Name: "to_id", Text: true, Doc: "The id of a candidate."},
		{Name: "cost", Range: stages.NotNegative, Doc: "The cost of serving the whole point from there. An outlet pays in proportion to its share of the point."},
	}}
)

func (s *stage) Settings() []setting.Setting {
	p := &s.problem
	return slices.Concat([]setting.Setting{
		stages.Input("demand", &s.demand, demandUse).Required(),
		stages.Input("candidates", &s.candidates, candidatesUse).Required(),
		stages.Input("rivals", &s.rivals, rivalsUse).Example("rivals"),
		stages.Input("serving_costs", &s.serving, servingUse),
		setting.Int("count", &p.Count, "How many outlets to open.").AtLeast(1).Required().Example("3"),
		setting.Number("visit_rate", &s.visitRate, "How often a unit of weight visits, in the unit of time of `service_rate`.").Above(0),
		setting.Int("capacity", &p.Capacity, "The most customers in an outlet, the one being served included.").AtLeast(1).AtMost(maxCapacity),
		setting.Choice("queue", &s.queue, "M/M/1/k, or the form that the paper prints, which counts blocking twice.", "standard", "printed"),
		setting.Number("budget", &p.Budget, "The limit on fixed plus serving costs. None if absent.").Above(0),
		setting.Number("quality_exponent", &p.QualityExponent, "An outlet pulls with its quality to this power.").AtLeast(0),
	}, s.decay.Settings(), []setting.Setting{
		s.travel.Setting(),
		setting.Int("front_size", &p.FrontSize, "The most plans to write, evenly spread and with both ends. 0 writes all.").AtLeast(0),
		setting.Int("generations", &p.Generations, "How long the methods nsga2 and harmony run.").AtLeast(1),
		setting.Flag("reference", &p.Reference, "Measures the front of nsga2 or harmony against that of auto, which is then solved too."),
	}, s.search.Settings(solver.DefaultGap, methods...))
}

func (s *stage) Check(given *setting.Node) error {
	if s.problem.FrontSize == 1 {
		return setting.Errorf("front_size", "give 2 or more, to keep both ends, or 0 for all")
	}
	if err := s.decay.Check(given, s.travel.ByTime()); err != nil {
		return err
	}
	s.problem.Decay, s.problem.PrintedQueue = s.decay.Decay, s.queue == "printed"
	return s.travel.Check()
}

func (s *stage) Prepare(ctx context.Context, job *stages.Job) (int64, error) {
	p := &s.problem
	if err := vet.Filled(&s.demand); err != nil {
		return 0, err
	}
	memory, err := travel.Memory(&s.demand, &s.candidates)
	if err != nil {
		return 0, err
	}
	p.Weights, p.Rivals = make([]float64, s.demand.Len()), s.rivals.Numbers("quality")
	for i, weight := range s.demand.Numbers("weight") {
		p.Weights[i] = weight * s.visitRate
	}
	s.readCandidates(job)
	attraction.WarnOfMissingSizes(job, &s.candidates, "quality", s.rivals.Numbers("quality"))
	attraction.WarnOfMissingSizes(job, &s.rivals, "quality", s.candidates.Numbers("quality"))
	if err := s.readTravel(ctx, job); err != nil {
		return 0, err
	}
	if err := s.readServing(); err != nil {
		return 0, err
	}
	// The pulls take as much again as the costs.
	return 2 * memory, vet.Locate(vet.Renumber(p.check(), "candidates", s.rows), map[string]*stages.Layer{"demand": &s.demand, "candidates": &s.candidates, "rivals": &s.rivals})
}

func (s *stage) readCandidates(job *stages.Job) {
	spots := map[orb.Point]bool{}
	for _, at := range s.rivals.Points {
		spots[at] = true
	}
	var taken []int
	s.rows, s.problem.Candidates = nil, nil
	for row, id := range s.candidates.IDs {
		_, held := s.rivals.Row(id)
		if !s.travel.Table.Given() {
			held = spots[s.candidates.Points[row]]
		}
		if held {
			taken = append(taken, row)
			continue
		}
		value := func(field string) float64 { return s.candidates.Numbers(field)[row] }
		s.rows = append(s.rows, row)
		s.problem.Candidates = append(s.problem.Candidates, Candidate{value("quality"), value("service_rate"), value("min_load"), value("fixed_cost")})
	}
	if len(taken) > 0 {
		job.Add(s.candidates.Warning("rival-on-candidate", taken, "places where %s has an outlet are no candidates", s.rivals.Name))
	}
}

func (s *stage) readTravel(ctx context.Context, job *stages.Job) error {
	p := &s.problem
	costs, err := s.travel.Costs(ctx, job, &s.demand, &s.candidates)
	if err != nil {
		return err
	}
	p.ToCandidates, s.decay.Unit = s.ofCandidates(costs), s.travel.Unit(job)
	ids := column.Each(s.rows, func(row int) string { return s.candidates.IDs[row] })
	if err := s.decay.GuardEach(job, &s.demand, s.candidates.Name, ids, p.ToCandidates.At); err != nil {
		return err
	}
	p.ToRivals, err = s.decay.Costs(ctx, job, &s.travel, &s.demand, &s.rivals)
	return err
}

// ofCandidates keeps the columns of the problem's candidates.
func (s *stage) ofCandidates(all solve.Costs) solve.Costs {
	if len(s.rows) == all.Cols {
		return all
	}
	kept := solve.NewCosts(all.Rows, len(s.rows))
	for i := range all.Rows {
		for j, row := range s.rows {
			kept.Row(i)[j] = all.At(i, row)
		}
	}
	return kept
}

func (s *stage) readServing() error {
	if s.serving.Len() == 0 {
		return nil
	}
	costs, listed := solve.NewCosts(s.demand.Len(), s.candidates.Len()), make([]bool, s.demand.Len()*s.candidates.Len())
	for row, cost := range s.serving.Numbers("cost") {
		from, to := s.serving.Texts("from_id")[row], s.serving.Texts("to_id")[row]
		i, fromErr := vet.Refer(&s.serving, row, "from_id", &s.demand)
		j, toErr := vet.Refer(&s.serving, row, "to_id", &s.candidates)
		switch _, isRival := s.rivals.Row(to); {
		case fromErr != nil:
			return fromErr
		case toErr != nil && isRival:
			continue
		case toErr != nil:
			return toErr
		case listed[i*costs.Cols+j]:
			return s.serving.Errorf(row, "an earlier row has a cost for %q and %q; keep one row for each pair", from, to)
		}
		costs.Row(i)[j], listed[i*costs.Cols+j] = cost, true
	}
	s.problem.Serving = s.ofCandidates(costs)
	return nil
}

func (s *stage) Run(ctx context.Context, job *stages.Job) (*stages.Result, error) {
	found, err := Solve(ctx, s.problem, s.search.Options(job))
	if err != nil {
		return nil, err
	}
	if busiest := found.Front[0]; busiest.Admitted < busiest.Captured/2 {
		job.Warn("overloaded", "the busiest plan turns away %s of those who come; check that weight × visit_rate and service_rate are for one unit of time",
			words.Percent(1-busiest.Admitted/busiest.Captured))
	}
	exact := 0.0
	if found.Exact {
		exact = 1
	}
	return &stages.Result{
		Outcome: found.Outcome, Answer: answer(found) + s.decay.Sentence(), TravelUnit: s.travel.Unit(job),
		Metrics: map[string]float64{
			"front_size": float64(len(found.Front)), "front_found": float64(found.Found), "exact": exact,
			"least_wait": found.Front[len(found.Front)-1].Wait, "epsilon": found.Epsilon,
			"generational_distance": found.Metrics.GenerationalDistance, "spacing": found.Metrics.Spacing, "diversity": found.Metrics.Diversity,
		},
		Tables: s.tables(found.Front),
	}, nil
}
