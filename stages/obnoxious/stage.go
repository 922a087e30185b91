package obnoxious

import (
	"context"

	"github.com/paulmach/orb"

	"github.com/emplace-geo/emplace/geo"
	"github.com/emplace-geo/emplace/internal/fault"
	"github.com/emplace-geo/emplace/internal/setting"
	"github.com/emplace-geo/emplace/stages"
	"github.com/emplace-geo/emplace/stages/internal/column"
	"github.com/emplace-geo/emplace/stages/internal/solver"
	"github.com/emplace-geo/emplace/stages/internal/vet"
)

type stage struct {
	areas, region, existing, roads stages.Layer
	problem                        Problem
	firstPoints                    string
	search                         solver.Search
	instance                       *instance
}

func (s *stage) Settings() []setting.Setting {
	p := &s.problem
	return append([]setting.Setting{
		stages.Input("areas", &s.areas, stages.Use{
			Need: stages.Shapes, Role: stages.Protected, Doc: "What to keep away from: polygons, lines or points.",
			Fields: []stages.Field{{Name: "name", Doc: "What the area is called.", Text: true, Optional: true}},
		}).Required().Example("areas"),
		stages.Input("region", &s.region, stages.Use{
			Need: stages.Polygons, Role: stages.Region, Doc: "Where sites may stand. Without it, anywhere in the box around the areas.",
		}).Example("region"),
		stages.Input("existing", &s.existing, stages.Use{
			Need: stages.Points, Role: stages.Landmark, Doc: "Facilities that are there already. Sites keep the separation from them, and they add to the cooperative nuisance.",
			Fields: []stages.Field{{Name: "weight", Doc: "How much nuisance it causes.", Range: stages.NotNegative, Default: new(1.0)}},
		}),
		setting.Choice("model", &p.Model, "maximin makes the least distance to an area great. cooperative makes the summed weight / distance² small at the worst point.", Maximin, Cooperative),
		setting.Int("count", &p.Count, "How many sites to place.").AtLeast(1).AtMost(maxCount).Example("6"),
		setting.Length("limit", &p.Limit, "In place of count: place the most sites that keep this clearance (maximin) or stay within this nuisance (cooperative, a bare number).").Above(0),
		setting.Length("separation", &p.Separation, "The least distance between two facilities. Without it sites may share a place.").Example("20km"),
		setting.Numbers("weights", &p.Weights, "In the cooperative model, each site's weight, or one for all. Without it they are 1.").Above(0),
		setting.Length("setback", &p.Setback, "The least distance from a site to any area."),
		setting.Group("near_roads", "Keeps every site near a road.",
			stages.Input("roads", &s.roads, stages.Use{Need: stages.Network, Role: stages.Road, Doc: "Any line layer, or an OpenStreetMap extract."}).Required(),
			setting.Length("within", &p.RoadReach, "The greatest straight distance from a site to a road.").Above(0).Required(),
		),
		setting.Flag("fill_holes", &p.FillHoles, "Protect the holes in the areas too."),
		setting.Choice("first_points", &s.firstPoints, "The points that method iterative starts from.", "vertices", "centroids"),
	}, s.search.Settings(defaultGap, iterative, vertex, centroid)...)
}

func (s *stage) Check(given *setting.Node) error {
	p := &s.problem
	p.FromCentroids = s.firstPoints == "centroids"
	if given.Has("first_points") && s.search.Method != iterative {
		return setting.Errorf("first_points", "only method iterative uses it; remove it, or set method: iterative")
	}
	if given.Has("limit") && p.Model == Cooperative {
		if _, bare := setting.ParseNumber(given.Get("limit").Text); !bare {
			return setting.Errorf("limit", "in the cooperative model this is a nuisance, weight / distance² in the study's units; write a bare number")
		}
	}
	if err := p.checkMethod(s.search.Method); err != nil {
		return setting.Errorf("method", "%v", err)
	}
	if key, err := p.checkSettings(); err != nil {
		return setting.Errorf(key, "%v", err)
	}
	return nil
}

func (s *stage) Prepare(ctx context.Context, job *stages.Job) (int64, error) {
	p := s.problem
	p.Areas, p.Region = s.areas.Geometry, s.region.Geometry
	for row, at := range s.existing.Points {
		p.Existing = append(p.Existing, Facility{at, s.existing.Numbers("weight")[row]})
	}
	if err := s.addRoads(ctx, job, &p); err != nil {
		return 0, err
	}
	in, err := newInstance(p)
	if err != nil {
		return 0, err
	}
	if row, area := in.swamped(); row >= 0 {
		return 0, s.existing.Errorf(row, "this facility is in or on %s, %s", s.areaName(area), swampedCure)
	}
	s.instance = in
	if !s.region.Given() {
		job.Warn("no-region", "no region is given, so sites may stand anywhere in the box around the areas, water and foreign land included; name one with `region`")
	}
	if p.Model != Cooperative && p.Count > 1 && p.Separation == 0 {
		job.Warn("no-separation", "without a `separation` all sites share the one best place")
	}
	const bytesPerEdge, search = 250, 50 << 20
	edges := in.ground.Areas.Len() + in.ground.Region.Len()
	if in.ground.Roads != nil {
		edges += in.ground.Roads.Len()
	}
	return search + bytesPerEdge*int64(edges), nil
}

// addRoads puts the roads on the plane, since a network is handed over as it was read.
func (s *stage) addRoads(ctx context.Context, job *stages.Job, p *Problem) error {
	if !s.roads.Given() {
		return nil
	}
	move, err := job.Plane.From(s.roads.Source.CRS)
	if err != nil {
		return fault.Dataf("%s: %w", s.roads.Name, err)
	}
	for row, road := range s.roads.Source.Geometry {
		if road, err = move(road); err != nil {
			return s.roads.Errorf(row, "%w", err)
		}
		if p.Roads = append(p.Roads, road); ctx.Err() != nil {
			break
		}
	}
	return ctx.Err()
}

func (s *stage) Run(ctx context.Context, job *stages.Job) (*stages.Result, error) {
	result, err := s.instance.solve(ctx, s.search.Options(job), job.Plane.Unit)
	if err != nil {
		return nil, err
	}
	inside := result.inside()
	if inside > 0 {
		job.Warn("site-inside-area", "method %s sees only some points of the areas, and put %d of the sites in or on one; use method auto", s.search.Method, inside)
	}
	metrics := map[string]float64{"count": float64(len(result.Sites)), "clearance": result.Clearance, "sites_inside": float64(inside)}
	if result.CountBound > 0 {
		metrics["count_bound"] = float64(result.CountBound)
	}
	answer := s.answer(result, job.Plane.Unit)
	if s.problem.Model == Cooperative {
		if s.problem.Separation == 0 {
			points := column.Each(result.Sites, func(site Site) orb.Point { return site.At })
			vet.WarnOfSharedSites(job, points, s.instance.ground.Size(), "give a `separation`")
		}
		if len(s.instance.existing) > 0 {
			already := s.instance.existing.Worst(s.instance.ground.Areas).Nuisance
			metrics["existing_nuisance"], answer = already, answer+existingSentence(already, result.Nuisance)
		}
	}
	return &stages.Result{Outcome: result.Outcome, ObjectiveUnit: s.objectiveUnit(job.Plane.Unit), Answer: answer, Metrics: metrics, Tables: s.tables(result)}, nil
}

func (s *stage) objectiveUnit(length geo.Unit) string {
	if s.problem.Model == Cooperative && length != geo.NoUnit {
		return "weight/" + string(length) + "²"
	}
	return string(length)
}
