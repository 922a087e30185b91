package marketentry

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/internal/words"
	"github.com/emplace-geo/emplace/stages"
	"github.com/emplace-geo/emplace/stages/internal/attraction"
	"github.com/emplace-geo/emplace/stages/internal/column"
	"github.com/emplace-geo/emplace/stages/marketentry/internal/duel"
	"github.com/emplace-geo/emplace/stages/solve"
)

// opened lists the sites that have a store.
func opened(levels []float64) (rows []int) {
	for row, level := range levels {
		if level > 0 {
			rows = append(rows, row)
		}
	}
	return rows
}

func (s *stage) tables(plan Plan, e Evaluation) map[string]*data.Table {
	p := s.problem
	tables := map[string]*data.Table{
		"sites":  storesTable(&s.candidates, p.Candidates, plan.Candidates, e.Revenues.Candidates),
		"demand": attraction.CapturedTable(&s.demand, &s.candidates, s.income, e.ZoneShares, e.MainSites),
		"rivals": s.rivals.PointTable(s.rivals.All(), data.Numbers("attractiveness", plan.Rivals), data.Numbers("revenue", e.Revenues.Rivals),
			data.Numbers("change", floats.SubTo(make([]float64, len(p.Rivals)), plan.Rivals, p.presentRivals()))),
	}
	if s.rivalCandidates.Given() {
		tables["rival_sites"] = storesTable(&s.rivalCandidates, p.RivalCandidates, plan.RivalCandidates, e.Revenues.RivalCandidates)
	}
	return tables
}

// storesTable lists the open sites, the one with most revenue first.
func storesTable(layer *stages.Layer, sites []Site, levels, revenues []float64) *data.Table {
	rows := opened(levels)
	slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(revenues[b], revenues[a]) })
	return layer.PointTable(rows,
		column.Numbers("attractiveness", rows, func(i int) float64 { return levels[i] }),
		column.Numbers("revenue", rows, func(i int) float64 { return revenues[i] }),
		column.Numbers("cost", rows, func(i int) float64 { return sites[i].cost(levels[i]) }),
		column.Numbers("profit", rows, func(i int) float64 { return revenues[i] - sites[i].cost(levels[i]) }))
}

func metricsOf(r Result) map[string]float64 {
	e := r.Evaluation
	metrics := map[string]float64{
		"count": float64(len(opened(r.Plan.Candidates))), "revenue": e.Entrant.Revenue, "share": e.Entrant.Share,
		"rival_share": e.Rival.Share, "rival_profit": e.Rival.Profit,
	}
	if naive := r.Naive; naive != nil {
		metrics["naive_expected_profit"], metrics["naive_profit"] = naive.Expected, naive.Evaluation.Entrant.Profit
		metrics["naive_rival_profit"] = naive.Evaluation.Rival.Profit
		metrics["anticipation_value"] = r.Objective - naive.Evaluation.Entrant.Profit
		metrics["edge_loss"] = r.EdgeLoss
	}
	return metrics
}

func (s *stage) answer(r Result) string {
	text := "Do not enter: no store earns its costs."
	if r.Status != solve.Optimal {
		text = "No plan that earns its costs was found."
	}
	if stores := len(opened(r.Plan.Candidates)); stores > 0 {
		text = fmt.Sprintf("Open %s, for a profit of %s and %s of the market.",
			words.Count(stores, "store"), words.Number(r.Objective), words.Percent(r.Evaluation.Entrant.Share))
		if s.problem.reacts() {
			text += " " + s.problem.describeReply(r.Plan)
		}
	}
	if r.Naive != nil && r.Naive.Expected > 0 {
		text += fmt.Sprintf(" A plan that ignored the rival's answer would count on %s and earn %s.",
			words.Number(r.Naive.Expected), words.Number(r.Naive.Evaluation.Entrant.Profit))
	}
	return text
}

func (p Problem) describeReply(plan Plan) string {
	var enlarged, shrunk, closed int
	for k, rival := range p.Rivals {
		switch level := plan.Rivals[k]; {
		case level > rival.Attractiveness:
			enlarged++
		case level == rival.Attractiveness:
		case level == 0:
			closed++
		default:
			shrunk++
		}
	}
	var deeds []string
	for i, count := range []int{len(opened(plan.RivalCandidates)), enlarged, shrunk, closed} {
		if count > 0 {
			deeds = append(deeds, []string{"opens ", "enlarges ", "shrinks ", "closes "}[i]+words.Count(count, "store"))
		}
	}
	last := len(deeds) - 1
	switch last {
	case -1:
		return "The rival stays as it is."
	case 0:
		return "The rival " + deeds[0] + "."
	}
	return "The rival " + strings.Join(deeds[:last], ", ") + " and " + deeds[last] + "."
}

func (s *stage) warn(job *stages.Job, r Result) {
	var cut []int
	for k, rival := range s.problem.Rivals {
		if r.Plan.Rivals[k] < rival.Attractiveness/2 {
			cut = append(cut, k)
		}
	}
	if len(cut) > 0 {
		job.Add(s.rivals.Warning("rival-cuts-back", cut, "the rival closes some stores, or cuts them by over half. Nobody stops buying in this model, so it does that also where we "+
			"are too far to compete; keep the study to the area that our stores would draw from"))
	}
	if r.EdgeLoss > 0 {
		job.Warn("deterrence-edge", "the plan sits where the rival changes its mind about a store: if the attractiveness is off by %s, %s of the profit of %s is lost; leave a margin, and do not round the plan",
			words.Percent(duel.EdgeMargin), words.Number(r.EdgeLoss), words.Number(r.Objective))
	}
}
