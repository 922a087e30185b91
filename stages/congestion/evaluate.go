package congestion

import (
	"math"
	"slices"

	"github.com/emplace-geo/emplace/internal/fault"
)

// Evaluation is how a set of open outlets fares.
type Evaluation struct {
	// Outlets is in the order of the candidates.
	Outlets []Outlet
	// Captured is the rate of customers who choose us, those turned away included.
	// Wait is the sum of the outlets' waits. These two are the objectives.
	Captured, Wait float64
	// Admitted is the rate of customers served, and MeanWait the mean wait of one of them, NaN if there is none.
	Admitted, MeanWait float64
	// Share is Captured over all demand.
	Share float64
	// Cost is fixed plus serving costs.
	Cost float64
}

// Outlet is an open candidate.
type Outlet struct {
	Candidate int
	// Offered is the rate of customers who come, and Admitted of those who find room.
	Offered, Admitted float64
	// Blocking is the probability that it is full.
	Blocking float64
	// Occupancy is the mean number of customers in it, and Wait their mean stay, service included.
	Occupancy, Wait float64
}

// Evaluate works out a plan from the model's formulas, and fails if it breaks a
// rule. sites are the numbers of the open candidates, from 0.
func Evaluate(p Problem, sites []int) (Evaluation, error) {
	m, err := newMarket(p)
	if err != nil {
		return Evaluation{}, err
	}
	return m.evaluate(sites)
}

func (m *market) evaluate(sites []int) (Evaluation, error) {
	distinct := slices.Compact(slices.Sorted(slices.Values(sites)))
	if len(sites) != m.Count || len(distinct) != m.Count || distinct[0] < 0 || distinct[m.Count-1] >= len(m.Candidates) {
		return Evaluation{}, fault.Infeasiblef("a plan must open %d different candidates", m.Count)
	}
	var plan Evaluation
	offered, totals, demand := make([]float64, m.Count), slices.Clone(m.rivals), 0.0
	for _, rate := range m.Weights {
		demand += rate
	}
	for _, j := range distinct {
		for i, pull := range m.pull[j] {
			totals[i] += pull
		}
	}
	for s, j := range distinct {
		load, rates := 0.0, m.Weights
		for i, pull := range m.pull[j] {
			load += rates[i] * (pull / totals[i])
		}
		for i := 0; m.Serving.Values != nil && i < len(totals); i++ {
			plan.Cost += m.Serving.At(i, j) * (m.pull[j][i] / totals[i])
		}
		offered[s] = load
	}
	// The search keeps within slack, and this sum may differ from its own by less than that again.
	const allowed = 1 + 2*slack
	occupancy := 0.0
	for s, j := range distinct {
		c, o := m.Candidates[j], m.outlet(j, offered[s])
		if o.Admitted*allowed < c.MinLoad || o.Admitted > c.ServiceRate*allowed {
			return Evaluation{}, fault.Infeasiblef("candidate %d admits %v, outside its range of %v to %v", j+1, o.Admitted, c.MinLoad, c.ServiceRate)
		}
		plan.Outlets = append(plan.Outlets, o)
		plan.Captured += o.Offered
		plan.Wait += o.Wait
		plan.Admitted += o.Admitted
		plan.Cost += c.FixedCost
		occupancy += o.Occupancy
	}
	if plan.Cost > m.Budget*allowed {
		return Evaluation{}, fault.Infeasiblef("the plan costs %v, over the budget of %v", plan.Cost, m.Budget)
	}
	plan.MeanWait, plan.Share = occupancy/plan.Admitted, plan.Captured/demand
	return plan, nil
}

func (m *market) outlet(j int, offered float64) Outlet {
	rate := m.Candidates[j].ServiceRate
	utilisation := offered / rate
	if m.PrintedQueue {
		lo := 0.0
		for middle := utilisation / 2; lo < middle && middle < utilisation; middle = (lo + utilisation) / 2 {
			if room, _, _ := states(middle, m.Capacity); middle < offered/rate*room {
				lo = middle
			} else {
				utilisation = middle
			}
		}
	}
	room, full, occupancy := states(utilisation, m.Capacity)
	o := Outlet{Candidate: j, Offered: offered, Admitted: offered * room, Blocking: full, Occupancy: occupancy, Wait: 1 / rate}
	if o.Admitted > nobody*rate {
		o.Wait = occupancy / o.Admitted
	}
	return o
}

// states returns the probabilities that there is room and that there is none, and the mean number of customers.
func states(utilisation float64, capacity int) (room, full, mean float64) {
	likeliest := 0
	if utilisation > 1 {
		likeliest = capacity
	}
	for n := range capacity + 1 {
		room += full
		full = math.Pow(utilisation, float64(n-likeliest))
		mean += float64(n) * full
	}
	total := room + full
	return room / total, full / total, mean / total
}
