package congestion

import (
	"math"
	"slices"
	"sort"
)

// score is a plan's two objectives.
type score struct{ captured, wait float64 }

// alike is the share within which two objectives count as equal. Without it,
// rounding would put mirror images, or all plans of a market without rivals, on the front.
const alike = 1e-12

func (s score) covers(other score) bool {
	return s.captured >= other.captured*(1-alike) && s.wait <= other.wait*(1+alike)
}

func (s score) distance(other score) float64 {
	return math.Hypot(s.captured-other.captured, s.wait-other.wait)
}

// member is a plan on a front.
type member struct {
	score
	*choice
}

// choice is a set of candidates, in rising order.
type choice struct {
	sites []int
	depth depth
}

func newMember(s score, sites []int) member {
	return member{s, &choice{sites: slices.Sorted(slices.Values(sites))}}
}

// front holds plans of which none covers another, so both objectives rise along it.
type front []member

// reaching is the place of the first plan that captures as much as s.
func (f front) reaching(s score) int {
	least := s.captured * (1 - alike)
	return sort.Search(len(f), func(i int) bool { return f[i].captured >= least })
}

func (f front) covers(s score) bool {
	i := f.reaching(s)
	return i < len(f) && f[i].covers(s)
}

// add takes in a plan that nothing covers, and drops those that it covers.
func (f *front) add(m member) {
	if f.covers(m.score) {
		return
	}
	from := f.reaching(m.score)
	to := from
	for to < len(*f) && m.covers((*f)[to].score) {
		to++
	}
	for from > 0 && m.covers((*f)[from-1].score) {
		from--
	}
	*f = slices.Replace(*f, from, to, m)
}

// merge adds other fronts, in one pass.
func (f *front) merge(others ...front) {
	var news front
	for _, m := range slices.Concat(others...) {
		if !f.covers(m.score) {
			news.add(m)
		}
	}
	if len(news) == 0 {
		return
	}
	old := slices.DeleteFunc(*f, func(m member) bool { return news.covers(m.score) })
	merged := make(front, 0, len(old)+len(news))
	for _, m := range news {
		before := old.reaching(m.score)
		merged, old = append(append(merged, old[:before]...), m), old[before:]
	}
	merged = append(merged, old...)
	*f = merged
}

// along is how far a plan lies along the front, from 0 to 1, with each objective scaled to its range.
func (f front) along(i int) float64 {
	if i == 0 {
		return 0
	}
	first, last := f[0], f[len(f)-1]
	return ((f[i].captured-first.captured)/(last.captured-first.captured) + (f[i].wait-first.wait)/(last.wait-first.wait)) / 2
}

// spread picks n plans, both ends among them, at even steps along the front.
func (f front) spread(n int) front {
	if n == 0 || len(f) <= n {
		return f
	}
	picked := front{f[0]}
	for k, i := 1, 0; k < n-1; k++ {
		target := float64(k) / float64(n-1)
		for i++; i < len(f)-(n-k) && math.Abs(f.along(i+1)-target) <= math.Abs(f.along(i)-target); {
			i++
		}
		picked = append(picked, f[i])
	}
	return append(picked, f[len(f)-1])
}

// epsilon is the least e for which some plan is within a factor 1 + e of s in both objectives.
func (f front) epsilon(s score) float64 {
	short := func(i int) float64 {
		if s.captured <= f[i].captured {
			return 1
		}
		return s.captured / f[i].captured
	}
	// The shortfall falls along the front and the excess wait rises, so the best plan is where they cross.
	cross := sort.Search(len(f), func(i int) bool { return f[i].wait/s.wait >= short(i) })
	factor := math.Inf(1)
	for i := max(cross-1, 0); i <= min(cross, len(f)-1); i++ {
		factor = min(factor, max(short(i), f[i].wait/s.wait))
	}
	return factor - 1
}

// Metrics are the paper's measures of a front, on the unscaled objectives. Its fourth is the number of plans.
type Metrics struct {
	// GenerationalDistance is the mean distance to the nearest plan of a reference front; NaN without one.
	GenerationalDistance float64
	// Spacing is the standard deviation of the distance to the nearest other plan.
	Spacing float64
	// Diversity is the root of the sum of the distances to the farthest other plan.
	Diversity float64
}

func (f front) metrics(reference front) Metrics {
	var m Metrics
	n, gaps, meanGap := float64(len(f)), make([]float64, len(f)), 0.0
	for i, plan := range f {
		m.GenerationalDistance += reference.distance(plan.score) / n
		m.Diversity += max(plan.distance(f[0].score), plan.distance(f[len(f)-1].score))
		gaps[i] = min(f[:i].distance(plan.score), f[i+1:].distance(plan.score))
		meanGap += gaps[i] / n
	}
	if len(f) > 1 {
		for _, gap := range gaps {
			m.Spacing += (gap - meanGap) * (gap - meanGap) / (n - 1)
		}
	}
	m.Spacing, m.Diversity = math.Sqrt(m.Spacing), math.Sqrt(m.Diversity)
	if reference == nil {
		m.GenerationalDistance = math.NaN()
	}
	return m
}

// distance is that from s to the nearest plan.
func (f front) distance(s score) float64 {
	least, start := math.Inf(1), f.reaching(s)
	for i := start; i < len(f) && f[i].captured-s.captured < least; i++ {
		least = min(least, f[i].distance(s))
	}
	for i := start - 1; i >= 0 && s.captured-f[i].captured < least; i-- {
		least = min(least, f[i].distance(s))
	}
	return least
}
