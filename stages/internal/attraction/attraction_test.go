package attraction_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/stages"
	"github.com/emplace-geo/emplace/stages/internal/attraction"
	"github.com/emplace-geo/emplace/stages/solve"
)

func layer(name string, ids ...string) *stages.Layer {
	return &stages.Layer{Name: name, IDs: ids, Source: data.New(data.Texts("id", ids))}
}

func TestGuard(t *testing.T) {
	demand, stores := layer("towns", "a", "b", "c"), layer("shops", "x", "y")
	costs := solve.Costs{Rows: 3, Cols: 2, Values: []float64{4, 9, 0.5, 0, 6, math.Inf(1)}}
	keys, job := attraction.Keys{Decay: solve.Decay{Form: solve.Power, Rate: 2}}, &stages.Job{}
	err := keys.Guard(job, demand, stores, costs)
	if !errors.Is(err, solve.ErrData) || !strings.Contains(err.Error(), `"y" of shops`) || !strings.Contains(err.Error(), "min_distance, to 2 ") {
		t.Errorf("without a floor: %v", err)
	}
	keys.Decay.Floor, keys.Unit = 1, "km"
	if err := keys.Guard(job, demand, stores, costs); err != nil {
		t.Fatal(err)
	}
	if w := job.Warnings(); len(w) != 1 || w[0].String() != "towns: min_distance raised 2 distances to 1 km, between shops and 1 point (id b)" || w[0].Count != 1 {
		t.Errorf("with a floor: %+v", w)
	}
}

func TestAnExponentialDecayIsToldWithItsUnit(t *testing.T) {
	keys := attraction.Keys{Decay: solve.Decay{Form: solve.Exponential, Rate: 0.3}, Unit: "m"}
	if got := keys.Sentence(); got != " With this decay, pull halves every 2.31 m." {
		t.Errorf("got %q", got)
	}
	if keys.Decay.Form = solve.Power; keys.Sentence() != "" {
		t.Errorf("a power has no unit, but gives %q", keys.Sentence())
	}
}
