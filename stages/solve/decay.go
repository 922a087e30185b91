package solve

import (
	"math"

	"github.com/emplace-geo/emplace/internal/fault"
)

// DecayForm is the shape of a [Decay].
type DecayForm string

// The forms.
const (
	// Power is d^-Rate.
	Power DecayForm = "power"
	// Exponential is exp(-Rate d).
	Exponential DecayForm = "exponential"
)

// Decay says how the pull of a place fades with the distance or time d to it.
type Decay struct {
	Form DecayForm
	Rate float64
	// Floor is the least d: anything nearer counts as this far.
	Floor float64
}

// Check fails unless the form is known and the numbers are finite and not negative.
func (f Decay) Check() error {
	switch {
	case f.Form != Power && f.Form != Exponential:
		return fault.Studyf("decay: the form is %q; give %s or %s", f.Form, Power, Exponential)
	case !(f.Rate >= 0) || math.IsInf(f.Rate, 0):
		return fault.Studyf("decay: the rate is %v; give a finite number, 0 or more", f.Rate)
	case !(f.Floor >= 0) || math.IsInf(f.Floor, 0):
		return fault.Studyf("min_distance is %v; give a finite distance, 0 or more", f.Floor)
	}
	return nil
}

// At is the share of a place's pull that is left at d. It is 0 for an unreachable
// place (d = +Inf) at any rate, and +Inf at d = 0 if the decay is [Decay.Singular].
func (f Decay) At(d float64) float64 {
	if f.Form == Power && !math.IsInf(d, 1) {
		if d = max(d, f.Floor); f.Rate == 2 {
			return 1 / (d * d)
		}
		return math.Pow(d, -f.Rate)
	}
	return math.Exp(f.Log(d))
}

// Log is the logarithm of At. It stays finite where a steep decay makes At underflow.
func (f Decay) Log(d float64) float64 {
	switch {
	case math.IsInf(d, 1):
		return math.Inf(-1)
	case f.Rate == 0:
		return 0
	case f.Form == Power:
		return -f.Rate * math.Log(max(d, f.Floor))
	}
	return -f.Rate * max(d, f.Floor)
}

// Singular reports whether the decay divides by zero at d = 0.
func (f Decay) Singular() bool { return f.Form == Power && f.Rate > 0 && f.Floor == 0 }
