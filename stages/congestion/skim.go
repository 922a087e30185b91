package congestion

import (
	"math"
	"slices"

	"github.com/emplace-geo/emplace/stages/internal/solver"
)

// shortlist is how many replacements of each site a skim scores in full.
const shortlist = 5

// skimWork is the cost of skimming one plan, in multiplications.
func (m *market) skimWork() float64 {
	const perSite, perSwap = 8, 200
	return m.planWork()*float64(len(m.Candidates)+2*shortlist*m.Count) +
		float64(m.Count*(len(m.Candidates)-m.Count)*(perSite*m.Count+perSwap))
}

// response is a site's wait as a parabola in the factor by which its load grows, less 1.
type response struct{ load, wait, slope, bend float64 }

func (m *market) waitAt(j int, load float64) float64 {
	stay, _ := m.queue.serve(load / m.Candidates[j].ServiceRate)
	return stay / m.Candidates[j].ServiceRate
}

func (m *market) response(j int, load float64) response {
	const step = 0.05
	below, at, above := m.waitAt(j, load*(1-step)), m.waitAt(j, load), m.waitAt(j, load*(1+step))
	return response{load, at, (above - below) / (2 * step), (above + below - 2*at) / (2 * step * step)}
}

// respond adds up the sites' loads and waits when each load grows by two factors of its own, and by a common one.
func respond(responses []response, first, second []float64, common float64) (sum score) {
	first, second = first[:len(responses)], second[:len(responses)]
	for k := range responses {
		r, factor := &responses[k], first[k]*second[k]*common
		sum.captured += r.load * factor
		sum.wait += r.wait + (factor-1)*(r.slope+(factor-1)*r.bend)
	}
	return sum
}

// skim scores only the most promising swaps of a plan. It finds what each drop and
// each add alone does to the loads, and guesses that a swap does the product, corrected
// so that it is exact for one demand point. A guess takes no pass over the demand, and
// never enters the front.
//
// Guesses err mostly along the front, so they are ranked against its trend and not its steps.
func (s *scorer) skim(run *solver.Run, sites []int, trend, known front, found *front) {
	s.whole(sites)
	responses := make([]response, len(sites))
	for k, j := range sites {
		responses[k] = s.response(j, max(s.loads[k], nobody))
	}
	// added has, for each closed site, the factors on the plan's loads and then its own load.
	closed, added := s.closed(sites), make([][]float64, len(s.Candidates))
	meanAdded := make([]float64, len(s.Candidates))
	space := make([]float64, 0, len(closed)*(len(sites)+1))
	s.fix(sites)
	for _, j := range closed {
		if run.Stopped() {
			return
		}
		added[j] = s.offer(space, j)
		space = added[j][len(sites)+1:]
		for k, r := range responses {
			added[j][k] /= r.load
			meanAdded[j] += added[j][k] / float64(len(sites))
		}
	}
	for drop := range sites {
		kept := without(sites, drop)
		s.whole(kept)
		dropped, meanFactor := slices.Insert(slices.Clone(s.loads), drop, 0), 0.0
		for k, r := range responses {
			dropped[k] /= r.load
			meanFactor += dropped[k] / float64(len(kept))
		}
		fixed := s.fixedCost(kept)
		others := slices.Clone(responses)
		others[drop] = response{}
		promising := lowest(closed, shortlist, func(j int) float64 {
			// The changes to the total pull add up, and the factors are its inverses.
			common := 1 / max(meanFactor+meanAdded[j]*(1-meanFactor), nobody)
			load := added[j][len(sites)] * meanFactor * common
			if load < s.Candidates[j].MinLoad || !s.affords(fixed+s.Candidates[j].FixedCost) {
				return math.Inf(1)
			}
			guess := respond(others, dropped, added[j], common)
			return (guess.wait + s.waitAt(j, load)) / trend.waitAt(guess.captured+load)
		})
		s.fix(kept)
		s.complete(run, promising, known, found)
	}
}

// waitAt interpolates between the plans of a front, and extends its ends.
func (f front) waitAt(captured float64) float64 {
	if len(f) == 1 {
		return f[0].wait
	}
	i := min(max(f.reaching(score{captured: captured}), 1), len(f)-1)
	a, b := f[i-1], f[i]
	return max(a.wait+(b.wait-a.wait)*(captured-a.captured)/(b.captured-a.captured), nobody)
}
