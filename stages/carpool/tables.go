package carpool

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/stages"
	"github.com/emplace-geo/emplace/stages/internal/column"
)

// The values of hub_type.
const (
	homeHub   = "home"
	publicHub = "meeting point"
)

func poolNumber(m Member) int {
	if m.Pool == Alone {
		return data.NullInt
	}
	return m.Pool + 1
}

func savingOf(m Member) float64 { return m.Saving }

func (s *stage) tables(r Result) map[string]*data.Table {
	columns := append(s.memberColumns(r.Plan), column.Texts("reason", r.Reasons, func(r Reason) string { return string(r) }))
	if s.problem.Matching == Central {
		columns = append(columns,
			column.Ints("self_organised_pool", r.SelfOrganised.Members, poolNumber),
			column.Numbers("self_organised_saving", r.SelfOrganised.Members, savingOf),
			data.Numbers("central_gain", s.centralGains(r)))
	}
	return map[string]*data.Table{
		"members": s.participants.PointTable(s.participants.All(), columns...),
		"pools":   data.New(s.poolColumns(r.Plan)...),
		"routes":  data.New(s.routeColumns(r.Plan)...),
	}
}

func (s *stage) memberColumns(plan Plan) []data.Column {
	return []data.Column{
		data.Texts("id", s.participants.IDs),
		column.Ints("pool", plan.Members, poolNumber),
		column.Texts("hub", plan.Members, func(m Member) string {
			if m.Pool == Alone {
				return ""
			}
			return s.hubID(plan.Pools[m.Pool])
		}),
		column.Numbers("baseline", plan.Members, func(m Member) float64 { return m.Baseline }),
		column.Numbers("saving", plan.Members, savingOf),
		column.Numbers("detour", plan.Members, func(m Member) float64 { return m.Detour }),
	}
}

func (s *stage) poolColumns(plan Plan) []data.Column {
	membersOf := func(p Pool) []Member { return column.Each(p.Members, func(k int) Member { return plan.Members[k] }) }
	return []data.Column{
		column.Ints("pool", plan.Pools, func(p Pool) int { return poolNumber(plan.Members[p.Members[0]]) }),
		column.Texts("members", plan.Pools, func(p Pool) string { return strings.Join(column.Each(p.Members, s.id), ", ") }),
		column.Texts("hub", plan.Pools, s.hubID),
		column.Texts("hub_type", plan.Pools, s.hubType),
		column.Numbers("saving", plan.Pools, func(p Pool) float64 { return totalSaving(membersOf(p)) }),
		column.Ints("size", plan.Pools, func(p Pool) int { return len(p.Members) }),
		column.Ints("passengers", plan.Pools, func(p Pool) int { return s.problem.car(p).Passengers }),
		column.Ints("seats", plan.Pools, func(p Pool) int { return s.problem.car(p).Seats }),
		column.Texts("pick_up_order", plan.Pools, func(p Pool) string { return strings.Join(column.Each(membersOf(p), s.outward), "; ") }),
	}
}

func (s *stage) routeColumns(plan Plan) []data.Column {
	turns := drivers(plan)
	return []data.Column{
		column.Ints("pool", turns, poolNumber),
		column.Texts("driver", turns, func(m Member) string { return s.id(m.Route[0]) }),
		column.Texts("outward", turns, s.outward),
		column.Texts("homeward", turns, s.homeward),
		column.Numbers("cost", turns, func(m Member) float64 { return s.problem.length(m.Route) }),
	}
}

// drivers lists the members pool by pool.
func drivers(plan Plan) (members []Member) {
	for _, pool := range plan.Pools {
		for _, k := range pool.Members {
			members = append(members, plan.Members[k])
		}
	}
	return members
}

func (s *stage) hubID(p Pool) string {
	if p.Hub == NoHub {
		return ""
	}
	return s.id(p.Hub)
}

func (s *stage) hubType(p Pool) string {
	switch {
	case p.Hub == NoHub:
		return ""
	case p.Hub < s.participants.Len():
		return homeHub
	}
	return publicHub
}

func (s *stage) outward(m Member) string  { return s.stops(m.Route[:s.arrival(m)+1]) }
func (s *stage) homeward(m Member) string { return s.stops(m.Route[s.arrival(m):]) }
func (s *stage) arrival(m Member) int     { return slices.Index(m.Route, s.problem.destination()) }
func (s *stage) stops(route []int) string { return strings.Join(column.Each(route, s.stop), " > ") }

// stop is a place's id, after its input's name if another place has that id too.
func (s *stage) stop(place int) string {
	own, row := s.place(place)
	for _, other := range s.layers() {
		if _, shared := other.Row(own.IDs[row]); shared && other != own && own != &s.participants {
			return own.Name + " " + own.IDs[row]
		}
	}
	return own.IDs[row]
}

// draw gives pools and routes their geometry, if every place has some.
func (s *stage) draw(ctx context.Context, job *stages.Job, plan Plan, tables map[string]*data.Table) error {
	if slices.ContainsFunc(s.layers(), func(l *stages.Layer) bool { return len(l.Points) < l.Len() }) {
		return nil
	}
	point := func(place int) orb.Point {
		layer, row := s.place(place)
		return layer.Points[row]
	}
	tables["pools"] = data.WithGeometry(tables["pools"], data.Points, column.Each(plan.Pools, func(p Pool) orb.Point {
		if p.Hub != NoHub {
			return point(p.Hub)
		}
		return point(slices.MinFunc(p.Members, func(a, b int) int { return cmp.Compare(plan.Members[a].Baseline, plan.Members[b].Baseline) }))
	}))
	lines, err := s.travel.Routes(ctx, job, column.Each(drivers(plan), func(m Member) []orb.Point { return column.Each(m.Route, point) }))
	if err == nil {
		tables["routes"] = data.WithGeometry(tables["routes"], data.Lines, lines)
	}
	return err
}
