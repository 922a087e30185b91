package carpool

import (
	"fmt"
	"math"

	"github.com/emplace-geo/emplace/internal/words"
	"github.com/emplace-geo/emplace/stages"
)

func (s *stage) metrics(r Result) map[string]float64 {
	baseline := 0.0
	for _, m := range r.Members {
		if reachable(m.Baseline) {
			baseline += m.Baseline
		}
	}
	metrics := map[string]float64{"baseline": baseline, "acceptable_pools": r.AcceptablePools}
	measure := func(prefix string, plan Plan) {
		var pooled, atHubs float64
		for _, pool := range plan.Pools {
			if pooled += float64(len(pool.Members)); pool.Hub != NoHub {
				atHubs += float64(len(pool.Members))
			}
		}
		all, pools := float64(len(plan.Members)), float64(len(plan.Pools))
		metrics[prefix+"saving_share"] = plan.Saving / baseline
		metrics[prefix+"pools"], metrics[prefix+"vehicles"] = pools, pools+all-pooled
		metrics[prefix+"participation"], metrics[prefix+"hub_use"] = pooled/all, atHubs/all
		metrics[prefix+"blocking_pools"] = plan.BlockingPools
	}
	measure("", r.Plan)
	if s.problem.Matching != Central {
		return metrics
	}
	measure(selfOrganisedPrefix, r.SelfOrganised)
	var gaining, losing float64
	for _, gain := range s.centralGains(r) {
		if gain > 0 {
			gaining++
		} else if gain < 0 {
			losing++
		}
	}
	metrics[selfOrganisedPrefix+"saving"] = r.SelfOrganised.Saving
	metrics["members_gaining"], metrics["members_losing"] = gaining, losing
	metrics["members_unchanged"] = float64(len(r.Members)) - gaining - losing
	return metrics
}

// centralGains is 0 where the two plans differ only by rounding.
func (s *stage) centralGains(r Result) []float64 {
	gains := make([]float64, len(r.Members))
	for k, m := range r.Members {
		if gain := m.Saving - r.SelfOrganised.Members[k].Saving; math.Abs(gain) > s.problem.margin(k) {
			gains[k] = gain
		}
	}
	return gains
}

func (s *stage) answer(r *stages.Result) string {
	all, metric := s.participants.Len(), r.Metrics
	pools, vehicles := int(metric["pools"]), int(metric["vehicles"])
	if pools == 0 {
		return fmt.Sprintf("No pool can form from %s; the column `reason` of `members` says why for each.", words.Count(all, "participant"))
	}
	answer := fmt.Sprintf("%s of %s ride in %s, so %s instead of %s.", words.Number(float64(all+pools-vehicles)), words.Count(all, "participant"),
		words.Count(pools, "pool"), words.Count(vehicles, "car arrives", "cars arrive"), words.Number(float64(all)))
	if metric["baseline"] == 0 {
		return answer
	}
	answer += fmt.Sprintf(" That saves %s a day, %s of all driving.", words.Amount(r.Objective, r.TravelUnit), words.Percent(metric["saving_share"]))
	switch {
	case s.problem.Matching != Central:
		return answer
	case int(metric["members_unchanged"]) == all:
		return answer + " Each would save just as much if people chose for themselves."
	}
	return answer + fmt.Sprintf(" Choosing for themselves they would save %s: against that, this plan is better for %s and worse for %s.",
		words.Percent(metric[selfOrganisedPrefix+"saving_share"]), words.Number(metric["members_gaining"]), words.Number(metric["members_losing"]))
}
