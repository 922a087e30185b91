package huff

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/emplace-geo/emplace/internal/fault"
	"github.com/emplace-geo/emplace/internal/setting"
	"github.com/emplace-geo/emplace/stages"
	"github.com/emplace-geo/emplace/stages/internal/attraction"
	"github.com/emplace-geo/emplace/stages/internal/vet"
	"github.com/emplace-geo/emplace/stages/solve"
)

func (s *stage) Prepare(ctx context.Context, job *stages.Job) (int64, error) {
	s.decay.Unit = s.travel.Unit(job)
	if err := s.takeFit(job); err != nil {
		return 0, err
	}
	if err := s.takeLayers(); err != nil {
		return 0, err
	}
	p := &s.problem
	if !s.travel.Straight() {
		if err := s.takeTravel(ctx, job); err != nil {
			return 0, err
		}
	}
	if err := cmp.Or(vet.Filled(&s.demand), p.check()); err != nil {
		return 0, vet.Locate(err, map[string]*stages.Layer{"demand": &s.demand, "rivals": &s.rivals, "own": &s.own, "candidates": &s.candidates, "stops": &s.stops})
	}
	if err := s.guardFloor(job); err != nil {
		return 0, err
	}
	s.warnOfOversights(job)
	return p.memory(), p.checkRequest(s.search.Method)
}

func (s *stage) takeFit(job *stages.Job) error {
	if !s.fit.Given() {
		return nil
	}
	fitted, err := attraction.ReadFitted(&s.fit)
	if err != nil {
		return err
	}
	if unit := s.travel.Unit(job); unit != "" && fitted.Unit != "" && unit != fitted.Unit {
		return setting.Errorf("fit", "%s was fitted to costs in %s, but this stage's are in %s; give both stages the same `travel`", s.fit.Name, fitted.Unit, unit)
	}
	if s.given.Has("min_distance") {
		fitted.Decay.Floor = s.decay.Decay.Floor
	}
	s.decay.Decay, s.exponent = fitted.Decay, fitted.Exponent
	return nil
}

// position is where a row lies. With costs from a table it may lie nowhere.
func position(layer *stages.Layer, row int) orb.Point {
	if layer.Points == nil {
		return orb.Point{}
	}
	return layer.Points[row]
}

// pull applies the exponent. A store of no attractiveness is closed, whatever that is.
func (s *stage) pull(attractiveness float64) float64 {
	if attractiveness == 0 {
		return 0
	}
	return max(math.Pow(attractiveness, s.exponent), math.SmallestNonzeroFloat64)
}

func (s *stage) takeLayers() (err error) {
	p := &s.problem
	p.Decay, p.Attractiveness = s.decay.Decay, s.pull(s.attractiveness)
	for row, weight := range s.demand.Numbers("weight") {
		p.Zones = append(p.Zones, Zone{position(&s.demand, row), weight})
	}
	stores := func(layer *stages.Layer) (stores []Store) {
		for row, attractiveness := range layer.Numbers("attractiveness") {
			if stores = append(stores, Store{position(layer, row), s.pull(attractiveness)}); err == nil && !attractive(stores[row].Attractiveness) {
				err = layer.Errorf(row, "attractiveness %v to the power %v is outside 1e-30 to 1e30; measure it in another unit", attractiveness, s.exponent)
			}
		}
		return stores
	}
	p.Rivals, p.Own = stores(&s.rivals), stores(&s.own)
	if p.opens() && s.candidates.Given() {
		if p.Candidates = stores(&s.candidates); len(p.Candidates) == 0 {
			return fault.Infeasiblef("%s has no candidates to open a store on; check the file, and any `layer` or `where` that filters it", s.candidates.Name)
		}
	}
	for row, attractiveness := range s.stops.Numbers("attractiveness") {
		p.Stops = append(p.Stops, Stop{position(&s.stops, row), s.stops.Texts("type")[row], attractiveness})
	}
	p.Region = vet.Polygons(&s.region)
	return err
}

// storeLayers are the inputs of the problem's given stores, in their order.
func (s *stage) storeLayers() []*stages.Layer {
	if len(s.problem.Candidates) == 0 {
		return []*stages.Layer{&s.rivals, &s.own}
	}
	return []*stages.Layer{&s.rivals, &s.own, &s.candidates}
}

func (s *stage) takeTravel(ctx context.Context, job *stages.Job) (err error) {
	p := &s.problem
	p.Travel = &Travel{}
	errands := len(p.errandTypes()) > 0
	for sort, layer := range s.storeLayers() {
		legs := p.legs()[sort]
		if legs.Out, legs.Back, err = s.travel.BothWays(ctx, job, &s.demand, layer); err == nil && errands {
			legs.ToStops, legs.FromStops, err = s.travel.BothWays(ctx, job, layer, &s.stops)
		}
		if err != nil {
			return err
		}
		if errands && len(legs.FromStops.Values) == 0 {
			legs.FromStops = transposed(legs.ToStops)
		}
	}
	if !errands {
		return nil
	}
	stops := &p.Travel.Stops
	if stops.Out, stops.Back, err = s.travel.BothWays(ctx, job, &s.demand, &s.stops); err != nil {
		return err
	}
	// A table need list no legs between stops unless some trip has two.
	if stops.ToStops = solve.NewCosts(len(p.Stops), len(p.Stops)); slices.ContainsFunc(p.allTrips(), func(t Trip) bool { return len(t.Stops) > 1 }) {
		stops.ToStops, err = s.travel.Costs(ctx, job, &s.stops, &s.stops)
	}
	return err
}

func transposed(costs solve.Costs) solve.Costs {
	turned := solve.NewCosts(costs.Cols, costs.Rows)
	for cell, cost := range costs.Values {
		turned.Row(cell % costs.Cols)[cell/costs.Cols] = cost
	}
	return turned
}

func (s *stage) guardFloor(job *stages.Job) (err error) {
	first := 0
	for _, layer := range s.storeLayers() {
		stores := s.problem.places(first, layer.Len())
		cost := func(zone, store int) float64 { return s.problem.halfTour(zone, stores[store]) }
		err, first = cmp.Or(err, s.decay.GuardEach(job, &s.demand, layer.Name, layer.IDs, cost)), first+layer.Len()
	}
	return err
}

// warnOfOversights names settings that are allowed, but probably not what was meant.
func (s *stage) warnOfOversights(job *stages.Job) {
	if s.stops.Given() && len(s.problem.errandTypes()) == 0 {
		job.Warn("unused-stops", "no trip calls at a stop, so %s changes no share; list the errands under `trips`", s.stops.Name)
	}
	sized := slices.ContainsFunc(slices.Concat(s.rivals.Numbers("attractiveness"), s.own.Numbers("attractiveness")), func(a float64) bool { return a != 1 })
	switch key, field := s.given.Has("attractiveness"), s.candidates.Has("attractiveness"); {
	case !s.problem.opens():
	case key && field:
		job.Warn("unused-attractiveness", "%s has a field attractiveness, so the key of that name is not used", s.candidates.Name)
	case !key && !field && sized:
		job.Warn("default-attractiveness", "the open stores have an attractiveness but the new ones have none, so they count as 1; set `attractiveness` on the same scale")
	}
	var added []float64
	if s.problem.opens() {
		if added = s.candidates.Numbers("attractiveness"); len(added) == 0 {
			added = []float64{s.attractiveness}
		}
	}
	attraction.WarnOfMissingSizes(job, &s.rivals, "attractiveness", s.own.Numbers("attractiveness"), added)
	attraction.WarnOfMissingSizes(job, &s.own, "attractiveness", s.rivals.Numbers("attractiveness"))
	if s.rivals.Len() == 0 {
		attraction.WarnOfNoRivals(job)
	}
}

// memory is a rough count of the bytes of the costs, the table of utilities and the rows of markets.
func (p *Problem) memory() int64 {
	const rows = 40
	markets, columns := len(p.Zones)*len(p.allTrips()), len(p.Candidates)
	if p.inPlane() {
		columns = seedCount(markets)
	}
	floats := markets*(rows+4*p.Count) + 2*len(p.Zones)*len(p.Stops)
	for _, legs := range p.legs() {
		if legs != nil {
			floats += len(legs.Out.Values) + len(legs.Back.Values)
		}
	}
	return 8*int64(floats) + 4*int64(markets)*int64(columns)
}
