package choicerules

import "math"

// vast caps a curve, so that products of it stay finite. A pull or a cost that
// has been divided by it is 0 for every purpose.
const vast = 1e100

// curve is a rising function of the squared distance s = d²: either d^rate or
// exp(rate d). Bounds replace it by a line in s, since sums of such lines are
// quadratics in the site's place.
type curve struct {
	exponential bool
	rate        float64
	// square marks d², the usual case, which is a line in s already.
	square bool
}

func newCurve(exponential bool, rate float64) curve {
	return curve{exponential, rate, !exponential && rate == 2}
}

// line is base + slope s.
type line struct{ base, slope float64 }

func (l line) at(s float64) float64 { return l.base + l.slope*s }

// shifted is the curve times exp(shift), which stays in range where the two factors would not.
func (c curve) shifted(s, shift float64) float64 {
	switch {
	case c.exponential:
		shift += c.rate * math.Sqrt(s)
	case c.rate > 0:
		shift += c.rate / 2 * math.Log(s)
	}
	return min(math.Exp(shift), vast)
}

// under returns a line that lies under the curve between s0 and s1. at evaluates
// the curve, or any multiple of it. The line's error is of second order.
func (c curve) under(s0, s1 float64, at func(s float64) float64) line {
	switch {
	case s0 == s1:
		return line{base: at(s0)}
	case c.exponential: // a tangent in d, then the chord of d in s
		d0, d1 := math.Sqrt(s0), math.Sqrt(s1)
		middle := (d0 + d1) / 2
		value := at(middle * middle)
		slope := value * c.rate / (d0 + d1)
		return line{value*(1+c.rate*(d0-middle)) - slope*s0, slope}
	case c.rate >= 2:
		return c.tangent((s0+s1)/2, at)
	}
	return chord(s0, at(s0), s1, at(s1))
}

// over is under for a line that lies over the curve.
func (c curve) over(s0, s1 float64, at func(s float64) float64) line {
	switch {
	case s0 == s1:
		return line{base: at(s0)}
	case c.exponential: // the chord in d, then a tangent of d in s
		d0, d1 := math.Sqrt(s0), math.Sqrt(s1)
		inD, middle := chord(d0, at(s0), d1, at(s1)), (d0+d1)/2
		return line{inD.at(middle / 2), inD.slope / (2 * middle)}
	case c.rate <= 2:
		return c.tangent((s0+s1)/2, at)
	}
	return chord(s0, at(s0), s1, at(s1))
}

// tangent touches a power curve at s.
func (c curve) tangent(s float64, at func(s float64) float64) line {
	value := at(s)
	return line{value * (1 - c.rate/2), value * c.rate / (2 * s)}
}

// chord joins two points of a rising function. It is level, at the higher end, if
// they are too close for their slope to outweigh rounding.
func chord(x0, y0, x1, y1 float64) line {
	const tooClose = 1e-13
	if x1-x0 <= tooClose*x1 {
		return line{base: y1}
	}
	slope := max(y1-y0, 0) / (x1 - x0)
	return line{y0 - slope*x0, slope}
}
