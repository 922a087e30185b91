package parking

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/internal/words"
	"github.com/emplace-geo/emplace/stages"
	"github.com/emplace-geo/emplace/stages/internal/attraction"
	"github.com/emplace-geo/emplace/stages/internal/column"
	"github.com/emplace-geo/emplace/stages/solve"
)

func (s *stage) tables(plan Plan, e Evaluation) map[string]*data.Table {
	sites, rivals := plan.opened(), s.rivals.All()
	slices.SortStableFunc(sites, func(a, b int) int { return cmp.Compare(e.Sites[b].Revenue, e.Sites[a].Revenue) })
	return map[string]*data.Table{
		"sites": accountsTable(&s.candidates, sites, e.Sites, column.Numbers("quality", sites, func(i int) float64 { return plan.Qualities[i] })),
		"rivals": accountsTable(&s.rivals, rivals, e.Rivals, data.Numbers("upgrade", plan.Upgrades),
			column.Numbers("quality", rivals, func(k int) float64 { return s.problem.Rivals[k].Quality + plan.Upgrades[k] })),
		"demand": attraction.CapturedTable(&s.demand, &s.candidates, s.problem.Income, e.ZoneShares, e.MainSites),
	}
}

func accountsTable(layer *stages.Layer, rows []int, accounts []Accounts, first ...data.Column) *data.Table {
	return layer.PointTable(rows, append(first,
		column.Numbers("revenue", rows, func(i int) float64 { return accounts[i].Revenue }),
		column.Numbers("cost", rows, func(i int) float64 { return accounts[i].Cost }),
		column.Numbers("profit", rows, func(i int) float64 { return accounts[i].Profit() }),
		column.Numbers("deviation", rows, func(i int) float64 { return accounts[i].Deviation }))...)
}

func (s *stage) names(set Unsettled) string {
	return strings.Join(column.Each(set.Sites, func(site int) string { return s.candidates.IDs[site] }), ", ")
}

func (s *stage) addUnsettled(tables map[string]*data.Table, sets []Unsettled) {
	if len(sets) == 0 {
		return
	}
	var numbers []int
	var names []string
	var profits, rivalProfits []float64
	for n, set := range sets {
		mixed := cmp.Or(set.Mixed, &Mixed{Profit: math.NaN(), RivalProfit: math.NaN()})
		numbers, names = append(numbers, n+1), append(names, s.names(set))
		profits, rivalProfits = append(profits, mixed.Profit), append(rivalProfits, mixed.RivalProfit)
	}
	tables["unsettled"] = data.New(data.Ints("set", numbers), data.Texts("sites", names),
		column.Numbers("bound", sets, func(set Unsettled) float64 { return set.Bound }),
		data.Numbers("profit", profits), data.Numbers("rival_profit", rivalProfits))
	if mixed := s.mixedTable(sets); mixed.Len() > 0 {
		tables["mixed"] = mixed
	}
}

func (s *stage) mixedTable(sets []Unsettled) *data.Table {
	var numbers, moves []int
	var players, ids []string
	var chances, qualities []float64
	for n, set := range sets {
		if set.Mixed == nil {
			continue
		}
		add := func(player string, move int, chance float64, id string, quality float64) {
			numbers, players, moves = append(numbers, n+1), append(players, player), append(moves, move+1)
			chances, ids, qualities = append(chances, chance), append(ids, id), append(qualities, quality)
		}
		for move, levels := range set.Mixed.Qualities {
			for i, site := range set.Sites {
				add("entrant", move, set.Mixed.QualityChances[move], s.candidates.IDs[site], levels[i])
			}
		}
		for move, z := range set.Mixed.Upgrades {
			add("rival", move, set.Mixed.UpgradeChances[move], s.rivals.IDs[0], s.problem.Rivals[0].Quality+z)
		}
	}
	return data.New(data.Ints("set", numbers), data.Texts("player", players), data.Ints("move", moves),
		data.Numbers("chance", chances), data.Texts("id", ids), data.Numbers("quality", qualities))
}

func (s *stage) metrics(r Result) map[string]float64 {
	own, rivalProfit := r.Evaluation.Entrant, 0.0
	for _, rival := range r.Evaluation.Rivals {
		rivalProfit += rival.Profit()
	}
	return map[string]float64{
		"count": float64(len(r.Plan.opened())), "revenue": own.Revenue, "cost": own.Cost, "share": own.Revenue / s.problem.worth(),
		"rival_profit": rivalProfit, "deviation": own.Deviation, "equilibria": float64(r.Equilibria), "worst_profit": r.WorstProfit,
		"unsettled_sets": float64(len(r.Unsettled)),
	}
}

func (s *stage) answer(r Result) string {
	text := s.describePlan(r)
	best := Unsettled{Mixed: &Mixed{Profit: r.Objective}}
	for _, set := range r.Unsettled {
		if set.Mixed != nil && set.Mixed.Profit > best.Mixed.Profit {
			best = set
		}
	}
	if best.Sites != nil {
		text += fmt.Sprintf(" With %s open, qualities never settle, but drawing lots for them earns %s on average.", s.names(best), words.Number(best.Mixed.Profit))
	}
	return text
}

func (s *stage) describePlan(r Result) string {
	p, own := s.problem, r.Evaluation.Entrant
	if len(r.Plan.opened()) == 0 {
		return p.whyNothing(r)
	}
	text := fmt.Sprintf("Open %s at a cost of %s, for a profit of %s and %s of the demand.",
		words.Count(len(r.Plan.opened()), "site"), words.Number(own.Cost), words.Number(r.Objective), words.Percent(own.Revenue/p.worth()))
	upgrading := len(slices.DeleteFunc(slices.Clone(r.Plan.Upgrades), func(z float64) bool { return z == 0 }))
	switch {
	case p.Game == Static || len(p.Rivals) == 0:
		return text
	case upgrading == 0:
		return text + " No rival upgrades."
	}
	text += fmt.Sprintf(" Then %s of %d", words.Count(upgrading, "rival upgrades, out", "rivals upgrade, out"), len(p.Rivals))
	if anyway := p.upgradingAnyway(r.Plan); anyway > 0 {
		text += fmt.Sprintf("; an upgrade would pay %d of them even without us", anyway)
	}
	return text + "."
}

// upgradingAnyway counts the rivals that upgrade in a plan, and would gain by doing so in today's market too.
func (p Problem) upgradingAnyway(plan Plan) (count int) {
	today := p.stateOf(Plan{Qualities: make([]float64, len(p.FixedCosts)), Upgrades: make([]float64, len(p.Rivals))})
	e := today.accounts()
	today.addRivalDeviations(&e)
	for k, z := range plan.Upgrades {
		if z > 0 && e.Rivals[k].Deviation > 0 {
			count++
		}
	}
	return count
}

func (p Problem) whyNothing(r Result) string {
	if len(p.FixedCosts) == 0 {
		return "There is no site to open."
	}
	switch cheapest := slices.Min(p.FixedCosts) + p.QualityCost*p.levels()[0]; {
	case !within(cheapest, p.Budget):
		return fmt.Sprintf("The budget of %s affords no site: the cheapest costs %s.", words.Number(p.Budget), words.Number(cheapest))
	case r.Status == solve.Optimal:
		return "Do not enter: no equilibrium within the budget earns its costs."
	}
	return "No pure equilibrium that earns its costs was found."
}

func (s *stage) warn(job *stages.Job, r Result) {
	if r.Equilibria > 1 {
		job.Warn("several-equilibria", "the chosen sites have %d pure equilibria; the answer is our best, and the worst earns %s", r.Equilibria, words.Number(r.WorstProfit))
	}
	if len(r.Unsettled) > 0 {
		job.Warn("no-pure-equilibrium", "the game has no pure equilibrium on %s that might earn up to %s; see the table `unsettled`",
			words.Count(len(r.Unsettled), "set of sites", "sets of sites"), words.Number(r.Unsettled[0].Bound))
	}
	var above []int
	for k, rival := range s.problem.Rivals {
		if !s.problem.allows(rival.Quality) {
			above = append(above, k)
		}
	}
	if len(above) > 0 {
		job.Add(s.rivals.Warning("above-max-quality", above, "rivals that are above max_quality already stay as they are"))
	}
}
