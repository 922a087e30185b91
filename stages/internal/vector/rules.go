package vector

import "math"

// Abreast is the number of demand points in a [Choosers].
const Abreast = lanes

// Choosers is demand points side by side, whose customers follow an uncertain mix of three
// rules. A new store has a weakness t there: the unit of the pulls over its own pull.
type Choosers struct {
	// Under the probabilistic rule its chain has the share (1 + Ours t) / (1 + All t).
	Ours, All [Abreast]float64
	// Under the multi rule it has 1 / (1 + Rivals t), or Before if that is more.
	Rivals, Before [Abreast]float64
	// Under the deterministic rule it has all if Grip t is at most 1, and otherwise nothing.
	Grip [Abreast]float64
	// Layers has the mixes. The share is the sum of Step times the greatest plus the least value so far.
	Layers []Layer
}

// Layer has the weights of the rules in one mix of each point.
type Layer struct{ Deterministic, Probabilistic, Multi, Step [Abreast]float64 }

// Won is a point's share under the deterministic rule.
func (c *Choosers) Won(point int, t float64) float64 {
	if c.Grip[point]*t <= 1 {
		return 1
	}
	return 0
}

// Chord returns the ends of a line that lies over one point's share from weakness t0 to t1,
// if its share under the deterministic rule is won. The greatest of some mixes is convex,
// and their least is at most the one that is least in the middle, which is convex too.
func (c *Choosers) Chord(point int, t0, t1, won float64) (at0, at1 float64) {
	spread := func(t float64) (probabilistic, multi float64) {
		return (1 + float64(c.Ours[point]*t)) / (1 + float64(c.All[point]*t)), max(1/(1+float64(c.Rivals[point]*t)), c.Before[point])
	}
	p0, m0 := spread(t0)
	p1, m1 := spread(t1)
	high0, high1, low0, low1 := 0.0, 0.0, math.Inf(1), math.Inf(1)
	for l := range c.Layers {
		mix := &c.Layers[l]
		sure := float64(mix.Deterministic[point] * won)
		v0 := sure + float64(mix.Probabilistic[point]*p0) + float64(mix.Multi[point]*m0)
		v1 := sure + float64(mix.Probabilistic[point]*p1) + float64(mix.Multi[point]*m1)
		high0, high1 = max(high0, v0), max(high1, v1)
		if v0+v1 < low0+low1 {
			low0, low1 = v0, v1
		}
		at0 += float64(mix.Step[point] * (high0 + low0))
		at1 += float64(mix.Step[point] * (high1 + low1))
	}
	return at0, at1
}

// Chords replaces the weaknesses t0 and t1 of every point by the ends of its chord, with
// what is won at t0. All values must be finite and not negative.
func Chords(t0, t1 []float64, groups []Choosers) {
	n := Abreast * len(groups)
	t0, t1 = t0[:n], t1[:n]
	for i := chordsFast(t0, t1, groups); i < n; i++ {
		c, point := &groups[i/Abreast], i%Abreast
		t0[i], t1[i] = c.Chord(point, t0[i], t1[i], c.Won(point, t0[i]))
	}
}
