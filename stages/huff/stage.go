package huff

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/emplace-geo/emplace/internal/setting"
	"github.com/emplace-geo/emplace/stages"
	"github.com/emplace-geo/emplace/stages/internal/attraction"
	"github.com/emplace-geo/emplace/stages/internal/solver"
	"github.com/emplace-geo/emplace/stages/internal/trajectory"
	"github.com/emplace-geo/emplace/stages/internal/travel"
	"github.com/emplace-geo/emplace/stages/internal/vet"
	"github.com/emplace-geo/emplace/stages/solve"
)

type stage struct {
	demand, rivals, own, candidates, stops, region, fit stages.Layer

	travel                   travel.Travel
	decay                    attraction.Keys
	attractiveness, exponent float64
	count                    int
	search                   solver.Search

	given   *setting.Node
	problem Problem
}

func attractivenessField(doc string, otherwise float64) stages.Field {
	return stages.Field{Name: "attractiveness", Doc: doc, Range: stages.NotNegative, Default: &otherwise}
}

const candidateSize = "That of a store here. If the field is absent, the key `attractiveness` gives it."

func (s *stage) inputs() []setting.Setting {
	places := func(key string, layer *stages.Layer, role stages.Role, doc string, fields ...stages.Field) setting.Setting {
		return stages.Input(key, layer, stages.Use{Need: stages.Places, Role: role, Doc: doc, Fields: fields})
	}
	size := attractivenessField("Its pull, such as floor area.", 1)
	return []setting.Setting{
		places("demand", &s.demand, stages.Demand, "Where customers live.", stages.Weight("Its buying power.")).Required(),
		places("rivals", &s.rivals, stages.Rival, "Our rivals' stores.", size).Example("rivals"),
		places("own", &s.own, stages.Landmark, "Our stores that are open already.", size),
		places("candidates", &s.candidates, stages.Candidate, "The sites to choose from. If absent, new stores may stand anywhere.", attractivenessField(candidateSize, 1)),
		stages.Input("region", &s.region, stages.Use{
			Need: stages.Polygons, Role: stages.Region, Doc: "Where new stores may stand, without candidates. If absent, the box around demand and stops.",
		}),
		places("stops", &s.stops, stages.Landmark, "Shops that do not compete, which `trips` call at.",
			stages.Field{Name: "type", Text: true, Doc: "Its type, such as fuel."}, attractivenessField("Its pull among the stops of its type.", 1)),
	}
}

func (s *stage) Settings() []setting.Setting {
	trip := func(t *Trip) setting.Setting {
		return setting.Group("", "",
			setting.Texts("stops", &t.Stops, "The types of stop that it calls at, one of each.").Required(),
			setting.Number("share", &t.Share, "Its part of all trips.").AtLeast(0).AtMost(1).Required())
	}
	return slices.Concat(s.inputs(),
		[]setting.Setting{
			setting.List("trips", &s.problem.Trips, "The kinds of trip with errands. What their shares leave of 1 is trips with no stop. The decay's d is half the round tour.", trip),
			setting.Int("count", &s.count, "How many stores to open; 0 evaluates today's market.").AtLeast(0).Example("3"),
			setting.Number("target_share", &s.problem.TargetShare, "Instead of count: open the fewest stores that bring our share to this.").Above(0).AtMost(1),
			setting.Number("attractiveness", &s.attractiveness, "That of each new store, on the scale of the rivals'.").Above(0),
			setting.Number("attractiveness_exponent", &s.exponent, "A store's utility is its attractiveness to this power, times the decay.").AtLeast(0),
		},
		s.decay.Settings(),
		[]setting.Setting{
			stages.Input("fit", &s.fit, stages.Use{
				Need: stages.Records, Fields: attraction.FittedFields(),
				Doc: "Instead of decay and attractiveness_exponent: the STAGE.parameters of a huff-fit stage.",
			}),
			s.travel.Setting(),
		},
		s.search.Settings(solver.DefaultGap, trajectory.Method, multistart),
		trajectory.Settings(&s.problem.Integrator, &s.problem.Steps, fmt.Sprintf("The number of steps of a single store's trajectory; %d if absent.", defaultSteps)))
}

func (s *stage) Check(given *setting.Node) error {
	s.given = given
	if !given.Has("target_share") {
		s.problem.Count = s.count
	}
	switch {
	case given.Has("count") && given.Has("target_share"):
		return errCountAndTarget
	case s.own.Given() && s.own.Name == s.rivals.Name:
		return setting.Errorf("own", "these are the rivals too; make two inputs of the file, and filter each with `where`")
	case s.region.Given() && s.candidates.Given():
		return errRegionAndCandidates
	case !s.travel.Straight() && !s.candidates.Given() && s.problem.opens():
		return errTravelInPlane
	case !s.stops.Given() && len(s.problem.errandTypes()) > 0:
		return setting.Errorf("trips", "these call at stops; name the input that lists them with `stops`")
	}
	if s.fit.Given() {
		for _, key := range []string{"decay", "attractiveness_exponent"} {
			if given.Has(key) {
				return setting.Errorf(key, "`fit` gives this already; remove one of the two")
			}
		}
		// This stands in until the fit is read.
		s.decay.Decay.Form = solve.Exponential
	}
	s.candidates.Expect(attractivenessField(candidateSize, s.attractiveness))
	return cmp.Or(s.travel.Check(), s.decay.Check(given, s.travel.ByTime()))
}

func (s *stage) Run(ctx context.Context, job *stages.Job) (*stages.Result, error) {
	found, err := Solve(ctx, s.problem, s.search.Options(job))
	if err != nil {
		return nil, err
	}
	trajectory.Warn(job, found.Breakdown, "it was followed by climbing at each step instead")
	if sites := found.Plan.Sites; len(sites) > 0 {
		vet.WarnOfSharedSites(job, sites, s.problem.extent(), "give `candidates`, each of which takes one store")
		cost := func(zone, site int) float64 { return distance(s.problem.Zones[zone].At, sites[site]) }
		if err := s.decay.GuardEach(job, &s.demand, "the new stores", siteIDs(len(sites)), cost); err != nil {
			return nil, err
		}
	}
	var unserved []int
	for i, zone := range found.Evaluation.Zones {
		if zone.Unserved > 0 {
			unserved = append(unserved, i)
		}
	}
	if len(unserved) > 0 {
		job.Add(s.demand.Warning("unserved", unserved, "some zones have trips that reach no store, and that demand goes to nobody"))
	}
	return &stages.Result{
		Outcome: found.Outcome, ObjectiveUnit: string(stages.Share), Answer: s.answer(found) + s.decay.Sentence(),
		Metrics: metrics(found), Tables: s.tables(found), TravelUnit: s.travel.Unit(job),
	}, nil
}
