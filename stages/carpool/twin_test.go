package carpool

import (
	"cmp"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/paulmach/orb"
)

// The slow twin lists every pool that Evaluate accepts, and works on that list.

type listed struct {
	Pool
	set     uint
	savings []float64 // by participant
	total   float64
}

func listPools(p Problem) (all []listed) {
	for set := uint(1); set < 1<<len(p.Participants); set++ {
		if size := bits.OnesCount(set); size < 2 || size > p.MaxSize {
			continue
		}
		var members []int
		for rest := set; rest != 0; rest &= rest - 1 {
			members = append(members, bits.TrailingZeros(rest))
		}
		for hub := NoHub; hub < p.destination(); hub++ {
			pool := listed{Pool: Pool{members, hub}, set: set}
			if p.checkPool(pool.Pool) != nil {
				continue
			}
			outcome, err := p.evaluate([]Pool{pool.Pool})
			// Evaluate forgives twice the margin that makes a pool acceptable.
			if err == nil && !slices.ContainsFunc(members, func(k int) bool {
				m, who := outcome.Members[k], p.Participants[k]
				return m.Detour > who.MaxDetour+p.margin(k) || m.Saving < who.MinSaving-p.margin(k)
			}) {
				for _, m := range outcome.Members {
					pool.savings = append(pool.savings, m.Saving)
				}
				pool.total = outcome.Saving
				all = append(all, pool)
			}
		}
	}
	return all
}

func bestBySubsets(n int, pools []listed) float64 {
	best := make([]float64, 1<<n)
	for set := uint(1); set < 1<<n; set++ {
		best[set] = best[set&(set-1)]
		for _, pool := range pools {
			if pool.set&set == pool.set && pool.set&set&-set != 0 {
				best[set] = max(best[set], pool.total+best[set&^pool.set])
			}
		}
	}
	return best[len(best)-1]
}

// tieAmong is how near two savings are if they count as equal.
func tieAmong(pools []listed) (tie float64) {
	for _, pool := range pools {
		tie = max(tie, 1e-9*slices.Max(pool.savings))
	}
	return tie
}

func organiseByList(p Problem, pools []listed) (plan []Pool) {
	tie := tieAmong(pools)
	for pools = slices.Clone(pools); len(pools) > 0; {
		levels := make([][]float64, len(p.Participants))
		for _, pool := range pools {
			for _, k := range pool.Members {
				if !slices.ContainsFunc(levels[k], func(s float64) bool { return math.Abs(s-pool.savings[k]) <= tie }) {
					levels[k] = append(levels[k], pool.savings[k])
				}
			}
		}
		score := func(pool listed) float64 {
			sum, worst := 0, 0
			for _, k := range pool.Members {
				rank := 1
				for _, s := range levels[k] {
					if s > pool.savings[k]+tie {
						rank++
					}
				}
				sum, worst = sum+rank, max(worst, rank)
			}
			if p.Impasse == Minimax {
				return float64(worst)
			}
			return float64(sum) / float64(len(pool.Members))
		}
		slices.SortFunc(pools, func(a, b listed) int {
			larger := 0
			if math.Abs(a.total-b.total) > tie {
				larger = cmp.Compare(b.total, a.total)
			}
			return cmp.Or(cmp.Compare(score(a), score(b)), larger, slices.Compare(a.Members, b.Members), a.Hub-b.Hub)
		})
		taken := uint(0)
		for i, pool := range pools {
			if pool.set&taken == 0 && (i == 0 || score(pool) == 1) {
				plan, taken = append(plan, pool.Pool), taken|pool.set
			}
		}
		pools = slices.DeleteFunc(pools, func(pool listed) bool { return pool.set&taken != 0 })
	}
	slices.SortFunc(plan, func(a, b Pool) int { return a.Members[0] - b.Members[0] })
	return plan
}

func blockingByList(pools []listed, members []Member) (blocking float64) {
	tie := tieAmong(pools)
	for _, pool := range pools {
		if !slices.ContainsFunc(pool.Members, func(k int) bool { return pool.savings[k] <= members[k].Saving+tie }) {
			blocking++
		}
	}
	return blocking
}

// randomProblem draws from every variant of the model. Its costs may be tied,
// one-way, missing, and far from the triangle inequality.
func randomProblem(random *rand.Rand, homes int) Problem {
	hubs, points := []Hubs{HubsNone, HubsRequired, HubsOptional}[random.IntN(3)], 0
	if hubs != HubsNone {
		points = random.IntN(3)
	}
	grid := random.IntN(3) == 0
	places := make([]orb.Point, homes+points, homes+points+1)
	for i := range places {
		if places[i] = (orb.Point{8 + 4*random.Float64(), 4 * random.Float64()}); grid {
			places[i] = orb.Point{math.Round(places[i][0] / 2), math.Round(places[i][1] / 2)}
		}
	}
	p := onPlane(append(places, orb.Point{}), points, []Trip{ToFrom, PickUp}[random.IntN(2)], hubs, 2+random.IntN(4))
	p.Impasse = []Impasse{Mean, Minimax}[random.IntN(2)]
	if roughness := random.IntN(3); roughness > 0 {
		for i := range p.Costs.Values {
			if p.Costs.Values[i] *= 1 + random.Float64()*float64(roughness*roughness)/2; random.IntN(25) == 0 {
				p.Costs.Values[i] = math.Inf(1)
			} else if grid {
				p.Costs.Values[i] = math.Round(p.Costs.Values[i])
			}
		}
	}
	alike := random.IntN(3) == 0
	for k := range p.Participants {
		who := &p.Participants[k]
		who.MinSaving, who.MaxDetour = float64(random.IntN(6)), []float64{0, 2, 4, 6, 9, math.Inf(1)}[random.IntN(6)]
		if !alike {
			who.Passengers, who.Seats = []int{0, 1, 1, 1, 2, 3}[random.IntN(6)], 2+random.IntN(5)
		}
	}
	return p
}
