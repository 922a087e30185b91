package choicerules

import (
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/emplace-geo/emplace/internal/fault"
	"github.com/emplace-geo/emplace/internal/setting"
	"github.com/emplace-geo/emplace/internal/suggest"
	"github.com/emplace-geo/emplace/stages"
	"github.com/emplace-geo/emplace/stages/internal/attraction"
	"github.com/emplace-geo/emplace/stages/internal/column"
	"github.com/emplace-geo/emplace/stages/internal/solver"
	"github.com/emplace-geo/emplace/stages/internal/vet"
	"github.com/emplace-geo/emplace/stages/solve"
)

type stage struct {
	demand, stores, mixes, region stages.Layer
	chain                         string
	quality                       []float64
	decay                         attraction.Keys
	search                        solver.Search
	problem                       Problem
}

func newStage() stages.Stage {
	return &stage{
		decay:   attraction.Keys{Decay: solve.Decay{Form: solve.Power, Rate: 2}},
		problem: Problem{Income: 1, Losses: true},
	}
}

var (
	demandUse = stages.Use{Need: stages.Points, Role: stages.Demand, Doc: "Where the customers live.", Fields: []stages.Field{
		stages.Weight("Its buying power."),
		{Name: "cost_offset", Optional: true, Default: new(0.0), Range: stages.NotNegative,
			Doc: "Keeps the location cost finite at this point. With `location_cost` it is required, and above 0."},
	}}
	storesUse = stages.Use{Need: stages.Points, Role: stages.Rival, Doc: "The stores that are open already, ours and our rivals'.", Fields: []stages.Field{
		{Name: "quality", Default: new(1.0), Range: stages.Positive, Doc: "How attractive it is, on the scale of the key `quality`."},
		{Name: "chain", Text: true, Optional: true, Doc: "Who owns it. A store without a chain is a rival by itself."},
	}}
	mixesUse = stages.Use{
		Need: stages.Records,
		Doc:  "A row for each way in which a point's customers may split over the three rules. A point without one has the mix of the paper's survey.",
		Fields: []stages.Field{
			{Name: "demand_id", Text: true, Doc: "The id of the demand point."},
			{Name: "deterministic", Range: stages.ZeroToOne, Doc: "The share who use the most attractive store only."},
			{Name: "probabilistic", Range: stages.ZeroToOne, Doc: "The share who spread over all stores."},
			{Name: "multi", Range: stages.ZeroToOne, Doc: "The share who spread over the best store of each chain. The three add up to 1."},
			{Name: "membership", Default: new(1.0), Range: stages.ZeroToOne, Doc: "How possible this mix is. A point's most possible one has 1."},
		},
	}
	regionUse = stages.Use{Need: stages.Polygons, Role: stages.Region, Doc: "Where the store may go. The box around demand and stores if absent."}
)

func (s *stage) Settings() []setting.Setting {
	p := &s.problem
	s.search.GapNote = "If absent it is 1e-4, or 1e-6 with `crs: none`, where no site moves by reprojection."
	return slices.Concat([]setting.Setting{
		stages.Input("demand", &s.demand, demandUse).Required(),
		stages.Input("stores", &s.stores, storesUse).Required(),
		stages.Input("mixes", &s.mixes, mixesUse),
		stages.Input("region", &s.region, regionUse),
		setting.Text("chain", &s.chain, "Our chain, as the stores name it. If absent we are newcomers."),
		setting.Numbers("quality", &s.quality, "The least and the greatest quality of the new store. One number fixes it.").Above(0).Required().Example("[0.5, 5]"),
		setting.Choice("strategy", &p.Strategy, "How customers are taken to choose: by the fuzzy expectation over their mixes, by the most possible mix, or all by one rule.", strategies...),
		setting.Number("income", &p.Income, "What a unit of weight earns.").AtLeast(0),
		setting.Group("location_cost", "Makes land dear near customers: each point adds weight / (y + cost_offset). Land is free if absent.",
			setting.Number("exponent", &p.LocationCost.Exponent, "y is the distance to this power.").Above(0),
			setting.Length("length", &p.LocationCost.Length, "y is exp(distance / length) - 1 instead.").Above(0),
		),
		setting.Group("quality_cost", "The cost of quality a, which is exp(a / scale + base) - exp(base). Quality is free if absent.",
			setting.Number("scale", &p.QualityCost.Scale, "The smaller, the faster the cost rises.").Above(0).Required(),
			setting.Number("base", &p.QualityCost.Base, "The logarithm of the cost's size; 0 if absent."),
			setting.Number("exponent", &p.QualityCost.Exponent, "The cost is (a / scale)^exponent instead.").AtLeast(1),
		).Example("{scale: 8, base: 4}"),
		setting.Number("running_cost", &p.RunningCost, "What our present stores cost.").AtLeast(0),
		setting.Number("margin", &p.Margin, "The share by which the new store must out-pull the best rival to win the customers who use one store only. Without it a tie is ours.").AtLeast(0),
		setting.Flag("losses", &p.Losses, "Solves all five strategies, for the tables `losses` and `differences`."),
	}, s.decay.Settings(), s.search.Settings(driftGap, paperMethods...))
}

func (s *stage) Check(given *setting.Node) error {
	switch {
	case len(s.quality) < 1 || len(s.quality) > 2 || !slices.IsSorted(s.quality):
		return setting.Errorf("quality", "give [least, most], or one number")
	case given.Has("location_cost") && given.Has("location_cost.exponent") == given.Has("location_cost.length"):
		return setting.Errorf("location_cost", "give either `exponent` or `length`")
	case given.Has("quality_cost.base") && given.Has("quality_cost.exponent"):
		return setting.Errorf("quality_cost", "give `base` or `exponent`, not both")
	}
	if err := s.decay.Check(given, false); err != nil {
		return err
	}
	if !s.problem.LocationCost.free() {
		s.demand.Expect(stages.Field{Name: "cost_offset", Range: stages.Positive})
	}
	s.problem.MinQuality, s.problem.MaxQuality, s.problem.Decay = s.quality[0], s.quality[len(s.quality)-1], s.decay.Decay
	return s.problem.checkSettings()
}

func (s *stage) Prepare(_ context.Context, job *stages.Job) (int64, error) {
	p := &s.problem
	if err := vet.Filled(&s.demand); err != nil {
		return 0, err
	}
	s.decay.Unit = string(job.Plane.Unit)
	p.Drift, p.Region, p.Zones = job.Drift(), s.area(), make([]Zone, s.demand.Len())
	for i, at := range s.demand.Points {
		p.Zones[i] = Zone{At: at, Weight: s.demand.Numbers("weight")[i], CostOffset: s.demand.Numbers("cost_offset")[i]}
	}
	if err := s.readMixes(job); err != nil {
		return 0, err
	}
	if err := s.readStores(job); err != nil {
		return 0, err
	}
	const bytesPerPoint, bytesPerMix = 1000, 200
	return int64(bytesPerPoint*s.demand.Len() + bytesPerMix*s.mixes.Len()), vet.Locate(p.check(), map[string]*stages.Layer{"demand": &s.demand, "stores": &s.stores})
}

func (s *stage) area() orb.MultiPolygon {
	if !s.region.Given() {
		return orb.MultiPolygon{orb.MultiPoint(slices.Concat(s.demand.Points, s.stores.Points)).Bound().ToPolygon()}
	}
	return vet.Polygons(&s.region)
}

func (s *stage) readStores(job *stages.Job) error {
	if s.chain != "" && s.stores.Len() > 0 && !s.stores.Has("chain") {
		return fault.Dataf("%s has no field \"chain\" by which to find the stores of %q; name its column with fields: {chain: COLUMN}, or remove the key `chain`", s.stores.Name, s.chain)
	}
	names := s.stores.Texts("chain")
	numbers, rivals := map[string]int{s.chain: 0}, []string(nil)
	s.problem.Stores = make([]Store, s.stores.Len())
	for j, name := range names {
		if _, seen := numbers[name]; name == "" {
			numbers[name] = j + 1
		} else if !seen {
			numbers[name], rivals = j+1, append(rivals, name)
		}
		s.problem.Stores[j] = Store{s.stores.Points[j], s.stores.Numbers("quality")[j], numbers[name]}
	}
	if s.chain != "" && len(rivals) > 0 && !slices.Contains(names, s.chain) {
		job.Warn("no-own-store", "no store in %s belongs to the chain %q, so all are rivals; if that is not meant, %s", s.stores.Name, s.chain, suggest.Among(s.chain, rivals))
	}
	if !slices.ContainsFunc(s.problem.Stores, func(store Store) bool { return store.Chain != 0 }) {
		attraction.WarnOfNoRivals(job)
	}
	attraction.WarnOfMissingSizes(job, &s.stores, "quality", []float64{s.problem.MaxQuality})
	return s.decay.GuardEach(job, &s.demand, s.stores.Name, s.stores.IDs, func(i, j int) float64 {
		return planar.Distance(s.demand.Points[i], s.stores.Points[j])
	})
}

func (s *stage) readMixes(job *stages.Job) error {
	demand, value := s.problem.Zones, s.mixes.Numbers
	highest := make([]float64, len(demand))
	for row := range s.mixes.Len() {
		i, err := vet.Refer(&s.mixes, row, "demand_id", &s.demand)
		if err != nil {
			return err
		}
		mix := Mix{value("deterministic")[row], value("probabilistic")[row], value("multi")[row], value("membership")[row]}
		if sum := mix.blend(1, 1, 1); math.Abs(sum-1) > mixTolerance {
			return s.mixes.Errorf(row, "deterministic, probabilistic and multi add up to %.7g; make them add up to 1", sum)
		}
		demand[i].Mixes, highest[i] = append(demand[i].Mixes, mix), max(highest[i], mix.Membership)
	}
	var unlisted, rescaled []int
	for i, membership := range highest {
		switch {
		case len(demand[i].Mixes) == 0:
			unlisted = append(unlisted, i)
		case membership == 0:
			return s.demand.Errorf(i, "every mix of this point in %s has membership 0; give the most possible one a 1", s.mixes.Name)
		case membership < 1:
			rescaled = append(rescaled, i)
		}
	}
	if s.mixes.Given() && len(unlisted) > 0 {
		job.Add(s.demand.Warning("survey-mix", unlisted, "points with no row in %s were given the mix of the paper's survey", s.mixes.Name))
	}
	if len(rescaled) > 0 {
		warning := s.demand.Warning("rescaled-memberships", rescaled, "points with no membership of 1 in %s had theirs divided by the largest", s.mixes.Name)
		warning.Repair = true
		job.Add(warning)
	}
	return nil
}

func (s *stage) Run(ctx context.Context, job *stages.Job) (*stages.Result, error) {
	found, err := Solve(ctx, s.problem, s.search.Options(job))
	if err != nil {
		return nil, err
	}
	distances := column.Each(s.problem.Zones, func(z Zone) float64 { return planar.Distance(z.At, found.Plan.At) })
	// With a floor the guard cannot fail. Without one, a store on a demand point takes the limit.
	if s.problem.Decay.Floor > 0 {
		_ = s.decay.GuardEach(job, &s.demand, "the new store", []string{"new"}, func(i, _ int) float64 { return distances[i] })
	}
	before, after := s.shares(found.Evaluation)
	result := &stages.Result{
		Outcome: found.Outcome, Answer: answer(found, before, after), Tables: s.tables(found, distances),
		Metrics: map[string]float64{"gain": found.Evaluation.Gain, "share": after, "share_before": before},
	}
	if len(found.Losses) > 0 {
		addLosses(result, found.Losses)
	}
	result.Answer += s.decay.Sentence()
	return result, nil
}
