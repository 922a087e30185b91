package parking

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/emplace-geo/emplace/internal/fault"
	"github.com/emplace-geo/emplace/stages/internal/vet"
)

// mostVisits limits the work of trying the firm's moves, in visits to a zone.
// It is enough for all the moves of twelve sites with three levels, in 100 zones.
const mostVisits = 400_000_000

// addDeviations tries the other moves of each player.
func (s *state) addDeviations(e *Evaluation) {
	if len(s.sites) == 0 {
		return
	}
	s.addRivalDeviations(e)
	switch {
	case s.sitesPlay():
		for f, i := range s.sites {
			for _, level := range s.levels() {
				if level != s.qualities[f] && (s.Game == Facility || within(e.Entrant.Cost+s.QualityCost*(level-s.qualities[f]), s.Budget)) {
					e.Sites[i].Deviation = max(e.Sites[i].Deviation, s.gainAlone(f, level))
				}
			}
			e.Entrant.Deviation = max(e.Entrant.Deviation, e.Sites[i].Deviation)
		}
	case s.Game != Leader && s.Game != Static:
		e.Entrant.Deviation = s.firmsDeviation(e)
	}
}

func (s *state) addRivalDeviations(e *Evaluation) {
	for k, rival := range s.Rivals {
		for _, z := range s.upgrades(rival) {
			if z != s.plan.Upgrades[k] {
				e.Rivals[k].Deviation = max(e.Rivals[k].Deviation, s.gainAlone(len(s.sites)+k, rival.Quality+z))
			}
		}
	}
}

// growth is the factor by which a facility's pull grows at another quality.
func (s *state) growth(facility int, quality float64) float64 {
	return math.Pow(quality/s.qualities[facility], s.QualityExponent)
}

// gainAlone is what one facility adds to its own profit by taking another quality.
func (s *state) gainAlone(facility int, quality float64) float64 {
	growth, gain := s.growth(facility, quality), 0.0
	for j, share := range s.shares[facility] {
		gain += s.Weights[j] * (growth*share/(growth*share+(1-share)) - share)
	}
	return s.Income*gain - s.QualityCost*(quality-s.qualities[facility])
}

// firmsDeviation is the most that the firm adds to its profit by any other affordable levels on its sites.
func (s *state) firmsDeviation(e *Evaluation) float64 {
	// passOverhead is the cost of starting a pass over the zones, in zones.
	const passOverhead = 16
	levels, sites := s.levels(), len(s.sites)
	// own[f] is the firm's pull once the sites before f have their levels, where a zone's total was 1.
	own, rivals := make([][]float64, sites+1), make([]float64, len(s.Weights))
	for f := range own {
		own[f] = make([]float64, len(s.Weights))
	}
	for _, shares := range s.shares[sites:] {
		floats.Add(rivals, shares)
	}
	best, passes := noMove, 0
	// try changes exactly so many of the sites from f on. spent has those sites at the lowest level.
	var try func(f, changes int, spent float64)
	try = func(f, changes int, spent float64) {
		switch {
		case changes > sites-f || !within(spent, s.Budget) || passes*(len(rivals)+passOverhead) > mostVisits:
		case f == sites:
			sales := 0.0
			for j, pull := range own[f] {
				if pull > 0 {
					sales += s.Weights[j] * pull / (pull + rivals[j])
				}
			}
			best, passes = max(best, s.Income*sales-spent-e.Entrant.Profit()), passes+2
		default:
			for _, level := range levels {
				left := changes
				if level != s.qualities[f] {
					left--
				}
				if left >= 0 {
					passes++
					floats.AddScaledTo(own[f+1], own[f], s.growth(f, level), s.shares[f])
					try(f+1, left, spent+s.QualityCost*(level-levels[0]))
				}
			}
		}
	}
	least := e.Entrant.Cost - s.QualityCost*(floats.Sum(s.qualities[:sites])-float64(sites)*levels[0])
	for changes := 1; changes <= sites && len(levels) > 1; changes++ {
		try(0, changes, least)
	}
	return best
}

// checkStable fails if a player gains by deviating.
func (p Problem) checkStable(e Evaluation) error {
	// The search and the recheck round differently.
	limit := 2 * slack(p.worth())
	if e.Entrant.Deviation > limit {
		return fault.Infeasiblef("the plan is no equilibrium: other qualities gain %v", e.Entrant.Deviation)
	}
	for k, rival := range e.Rivals {
		if !(rival.Deviation <= limit) {
			return vet.Breaks(rivalsInput, k, "the plan is no equilibrium: another upgrade gains this rival %v", rival.Deviation)
		}
	}
	return nil
}
