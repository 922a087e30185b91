package carpool

import (
	"fmt"
	"math"
	"slices"

	"github.com/emplace-geo/emplace/internal/fault"
)

// Alone is the pool of a participant who drives alone.
const Alone = -1

// Member is what a plan means for one participant.
type Member struct {
	// Pool is an index into the plan, or Alone.
	Pool int
	// Baseline is the cost of driving alone, +Inf if there is no way.
	Baseline float64
	// Saving is the baseline less the cost of an average day in the pool.
	Saving float64
	// Detour is the cost of its own turn less the baseline.
	Detour float64
	// Route is the places of its own turn in order, from home to home; nil if alone.
	Route []int
}

// Evaluation is what a plan means for the participants.
type Evaluation struct {
	// Saving is that of all members together.
	Saving float64
	// Members has an entry for each participant.
	Members []Member
}

// Evaluate works out a plan from the costs alone, trying every order of calls. It
// fails if a pool breaks a rule on size, hubs, seats, detour or saving.
func Evaluate(p Problem, plan []Pool) (Evaluation, error) {
	if err := p.check(); err != nil {
		return Evaluation{}, err
	}
	return p.evaluate(plan)
}

func (p *Problem) evaluate(plan []Pool) (Evaluation, error) {
	members := make([]Member, len(p.Participants))
	for k := range members {
		members[k] = Member{Pool: Alone, Baseline: p.baseline(k)}
	}
	for i, pool := range plan {
		if err := p.checkPool(pool); err != nil {
			return Evaluation{}, fault.Infeasiblef("pool %d %w", i+1, err)
		}
		for _, k := range pool.Members {
			if members[k].Pool != Alone {
				return Evaluation{}, fault.Infeasiblef("pool %d holds participant %d, who is in pool %d already", i+1, k+1, members[k].Pool+1)
			}
			m, who := p.turn(pool, k), p.Participants[k]
			// Twice the solver's margin, since it adds the same costs in another order.
			switch margin := 2 * p.margin(k); {
			case !reachable(m.Baseline):
				return Evaluation{}, fault.Infeasiblef("pool %d holds participant %d, who has no way to the destination and back", i+1, k+1)
			case m.Baseline == 0:
				return Evaluation{}, fault.Infeasiblef("pool %d holds participant %d, who has no drive to save", i+1, k+1)
			case m.Detour > who.MaxDetour+margin:
				return Evaluation{}, fault.Infeasiblef("pool %d gives participant %d a detour of %v, above its limit of %v", i+1, k+1, m.Detour, who.MaxDetour)
			case m.Saving < who.MinSaving-margin:
				return Evaluation{}, fault.Infeasiblef("pool %d saves participant %d only %v, below its limit of %v", i+1, k+1, m.Saving, who.MinSaving)
			}
			m.Pool = i
			members[k] = m
		}
	}
	return Evaluation{Saving: totalSaving(members), Members: members}, nil
}

func (p *Problem) checkPool(pool Pool) error {
	for _, k := range pool.Members {
		if k < 0 || k >= len(p.Participants) {
			return fmt.Errorf("holds participant %d, who does not exist", k+1)
		}
	}
	car := p.car(pool)
	public := pool.Hub >= len(p.Participants) && pool.Hub < p.destination()
	switch size := len(pool.Members); {
	case size < 2 || size > p.MaxSize:
		return fmt.Errorf("has %d members, but must have from 2 to %d", size, p.MaxSize)
	case car.Passengers > car.Seats:
		return fmt.Errorf("has %d passengers, but a car with %d seats", car.Passengers, car.Seats)
	case pool.Hub == NoHub && !p.allowsCalls():
		return fmt.Errorf("has no hub, but hubs are %s", HubsRequired)
	case pool.Hub != NoHub && !p.allowsHubs():
		return fmt.Errorf("has a hub, but hubs is %s", HubsNone)
	case pool.Hub != NoHub && !public && !slices.Contains(pool.Members, pool.Hub):
		return fmt.Errorf("meets at place %d, which is neither a member's home nor a meeting point", pool.Hub)
	}
	return nil
}

// car is all the passengers of a pool, and the seats of its smallest car.
func (p *Problem) car(pool Pool) Participant {
	car := Participant{Seats: math.MaxInt}
	for _, k := range pool.Members {
		car.Passengers, car.Seats = car.Passengers+p.Participants[k].Passengers, min(car.Seats, p.Participants[k].Seats)
	}
	return car
}

// turn works out one member's part in a pool.
func (p *Problem) turn(pool Pool, k int) Member {
	calls, rest := slices.Clone(pool.Members), 0.0
	if pool.Hub != NoHub {
		calls = []int{pool.Hub}
		rest = float64(len(pool.Members)-1) * p.length([]int{k, pool.Hub, k})
	}
	calls = slices.DeleteFunc(calls, func(place int) bool { return place == k })
	route := p.shortestRoute([]int{k}, calls, p.destination())
	if p.Trip == PickUp {
		route = append(route, k)
	} else {
		route = append(route, p.shortestRoute([]int{p.destination()}, calls, k)[1:]...)
	}
	baseline, day := p.baseline(k), p.length(route)
	detour := day - baseline
	if math.Abs(detour) <= p.margin(k) {
		detour = 0 // calls right on the way leave a trace of rounding
	}
	return Member{Baseline: baseline, Saving: baseline - (day+rest)/float64(len(pool.Members)), Detour: detour, Route: route}
}

// shortestRoute continues a route through every call to its end.
func (p *Problem) shortestRoute(route, calls []int, end int) (best []int) {
	if len(calls) == 0 {
		return append(slices.Clone(route), end)
	}
	for i, call := range calls {
		others := slices.Delete(slices.Clone(calls), i, i+1)
		if trial := p.shortestRoute(append(route, call), others, end); best == nil || p.length(trial) < p.length(best) {
			best = trial
		}
	}
	return best
}

func (p *Problem) length(route []int) (total float64) {
	for i := 1; i < len(route); i++ {
		total += p.cost(route[i-1], route[i])
	}
	return total
}

func totalSaving(members []Member) (total float64) {
	for _, m := range members {
		total += m.Saving
	}
	return total
}
