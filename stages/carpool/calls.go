package carpool

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"github.com/emplace-geo/emplace/internal/fault"
	"github.com/emplace-geo/emplace/stages/carpool/internal/offer"
	"github.com/emplace-geo/emplace/stages/internal/solver"
	"github.com/emplace-geo/emplace/stages/solve"
)

// Pools without a hub have to be listed, since each has its own route. A pool grows
// from its lowest member, and stops when seats or a detour run out, which more
// members cannot cure. A saving that is too small is no reason to stop.

const (
	// mostTrials limits the steps of route finding to some minutes of work.
	mostTrials = 1e11
	// The estimate follows so many random pools.
	probes = 400
)

// grower builds pools one member at a time. It is scratch space for one goroutine.
type grower struct {
	*terms
	actual *routes
	// least is on costs that no way through further homes undercuts. It may be actual.
	least   *routes
	members [maxSizeWithoutHub]int32
	savings [maxSizeWithoutHub]float64
	cars    [maxSizeWithoutHub + 1]offer.Car
	fitting [maxSizeWithoutHub][]int32
	found   []offer.Offer
}

// newGrower takes the costs of [terms.shortcuts], if there are any.
func (t *terms) newGrower(shortcuts *solve.Costs) *grower {
	g := &grower{terms: t, actual: &routes{costs: t.Costs, roundTrip: t.Trip != PickUp}}
	g.least, g.cars[0] = g.actual, offer.Empty
	if shortcuts != nil {
		g.least = &routes{costs: *shortcuts, roundTrip: t.Trip != PickUp}
	}
	return g
}

// put makes k the last of size members, and reports whether this pool or a larger one could be acceptable.
func (g *grower) put(k int32, size int) bool {
	g.members[size-1], g.cars[size] = k, g.cars[size-1].With(g.parties[k])
	if g.cars[size].Free() < 0 {
		return false
	}
	g.least.add(g.members[:size])
	for i, member := range g.members[:size] {
		if g.least.day(i, size) > g.longestTurn[member] {
			return false
		}
	}
	if g.actual != g.least {
		g.actual.add(g.members[:size])
	}
	return true
}

// acceptable works out the savings of the pool last put.
func (g *grower) acceptable(size int) bool {
	for i, k := range g.members[:size] {
		day := g.actual.day(i, size)
		g.savings[i] = g.baselines[k] - day/float64(size)
		if day > g.longestDay[k] || g.savings[i] < g.leastSaving[k] {
			return false
		}
	}
	return true
}

// try returns the candidates that fit as the last of size members, and calls accept at each acceptable pool.
func (g *grower) try(candidates []int32, size int, accept func(size int)) []int32 {
	fitting := g.fitting[size-1][:0]
	for _, k := range candidates {
		if g.put(k, size) {
			fitting = append(fitting, k)
			if g.acceptable(size) {
				accept(size)
			}
		}
	}
	g.fitting[size-1] = fitting
	return fitting
}

func (g *grower) grow(candidates []int32, size int, accept func(size int), stopped func() bool) {
	fitting := g.try(candidates, size, accept)
	for i := 0; size < g.largest && i+1 < len(fitting) && !stopped(); i++ {
		g.put(fitting[i], size)
		g.grow(fitting[i+1:], size+1, accept, stopped)
	}
}

// listCalls adds the pools without a hub to the lists of their leads, unless they take more than room bytes.
func (t *terms) listCalls(run *solver.Run, lists [][]offer.Offer, room float64) error {
	shortcuts, err := t.shortcuts(run)
	if err != nil {
		return err
	}
	growers, stores := make([]*grower, run.Threads), make([]offer.Store, run.Threads)
	var bytes atomic.Int64
	stopped := func() bool { return float64(bytes.Load()) > room || run.Err() != nil }
	err = run.Each(len(t.able), func(worker, i int) {
		if growers[worker] == nil {
			growers[worker] = t.newGrower(shortcuts)
		}
		g, lead := growers[worker], t.able[i]
		if stopped() || !g.put(lead, 1) {
			return
		}
		found := g.found[:0]
		g.grow(t.able[i+1:], 2, func(size int) {
			o := offer.Offer{Hub: NoHub, Size: int8(size), Members: g.members[:size], Savings: g.savings[:size]}
			found = append(found, stores[worker].Copy(o))
			bytes.Add(int64(offerBytes + placeBytes*size))
		}, stopped)
		g.found, lists[lead] = found, slices.Clone(found)
	})
	if err == nil && stopped() {
		return t.tooManyCalls("take more than the limit of %g GB", memoryLimit/1e9)
	}
	return err
}

// checkCalls estimates the pools without a hub from random ways down their tree
// (Knuth), and refuses what is well beyond the limits. It ignores the run's seed,
// so that a study is refused always or never.
func (t *terms) checkCalls(run *solver.Run, room float64) (bytes float64, err error) {
	g, random := t.newGrower(nil), rand.New(rand.NewPCG(1, 1))
	var pools, trials float64
	for probe := 0; probe < probes && len(t.able) > 0 && run.Err() == nil; probe++ {
		lead, weight := probe*len(t.able)/probes, float64(len(t.able))/probes
		candidates := t.able[lead+1:]
		g.put(t.able[lead], 1)
		for size := 2; size <= t.largest; size++ {
			trials += weight * float64(len(candidates)*size*size<<size) / 8
			fitting := g.try(candidates, size, func(size int) {
				pools, bytes = pools+weight, bytes+weight*float64(offerBytes+placeBytes*size)
			})
			if len(fitting) < 2 {
				break
			}
			// Early members have the most after them, so they are followed more often.
			n := len(fitting) - 1
			i := min(random.IntN(n), random.IntN(n))
			weight *= float64(n*n) / float64(2*(n-i)-1)
			g.put(fitting[i], size)
			candidates = fitting[i+1:]
		}
	}
	// Near the limit the estimate is too rough, and the listing itself finds out.
	const doubt = 1.5
	switch {
	case bytes > doubt*room:
		return 0, t.tooManyCalls("number about %.2g and take %.3g GB, above the limit of %g GB", pools, bytes/1e9, memoryLimit/1e9)
	case trials > mostTrials:
		return 0, t.tooManyCalls("take too long to find, with about %.2g routes to try", trials)
	}
	return bytes, run.Err()
}

func (t *terms) tooManyCalls(format string, figures ...any) error {
	cure := "lower max_detour, or set hubs: required"
	if t.largest > 2 {
		cure = fmt.Sprintf("lower max_size to %d or less, ", t.largest-1) + cure
	}
	return fault.Studyf("the pools without a hub would %s; %s", fmt.Sprintf(format, figures...), cure)
}
