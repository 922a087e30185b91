package obnoxious

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/emplace-geo/emplace/stages/solve"
)

var (
	experimentMaps   = flag.Int("maps", 2, "generated maps in TestPaperExperiment; the paper has 100")
	experimentCounts = flag.Int("counts", 1, "numbers of sites on each map, taken in turn from 2 to 10; the paper has all 9")
)

// TestPaperExperiment holds auto against the paper's methods on generated maps. With -v it prints a summary.
func TestPaperExperiment(t *testing.T) {
	rivals := []string{iterative, centroid}
	for _, model := range []Model{Maximin, Cooperative} {
		t.Run(string(model), func(t *testing.T) {
			var gaps []float64
			shortfalls := map[string][]float64{}
			for i := range *experimentMaps * *experimentCounts {
				seed, count := i / *experimentCounts, 2+i%9
				p := generated(uint64(seed), model, count)
				ours := mustSolve(t, p, solve.Options{})
				gaps = append(gaps, ours.Gap())
				for _, method := range rivals {
					short := shortfall(t, p, method, ours.Objective)
					// Both polish to about this, so a smaller lead is a tie.
					if short < -1e-6 {
						t.Errorf("map %d, %d sites: %s beats auto by %.2g%%", seed, count, method, -100*short)
					}
					shortfalls[method] = append(shortfalls[method], short)
				}
				t.Logf("map %d, %d sites: gap %.3g, iterative %.3g, centroid %.3g", seed, count, ours.Gap(), shortfalls[iterative][i], shortfalls[centroid][i])
			}
			t.Logf("auto: gap %s", summary(gaps, defaultGap))
			for _, method := range rivals {
				t.Logf("%s: worse by %s", method, summary(shortfalls[method], 0.001))
			}
		})
	}
}

func TestANearlyLevelRidgeIsClimbedToItsTop(t *testing.T) {
	p := generated(51, Maximin, 2)
	if short := shortfall(t, p, iterative, mustSolve(t, p, solve.Options{}).Objective); short < -1e-6 {
		t.Errorf("iterative beats auto by %.2g%%", -100*short)
	}
}

// shortfall is the share by which a method is worse than an objective; +Inf if it has no plan clear of the areas.
func shortfall(t *testing.T, p Problem, method string, objective float64) float64 {
	t.Helper()
	got, err := Solve(t.Context(), p, solve.Options{Method: method})
	if err != nil && !errors.Is(err, solve.ErrInfeasible) {
		t.Fatal(err)
	}
	if err != nil || got.Clearance == 0 {
		return math.Inf(1)
	}
	return (merit(p.Model, objective) - merit(p.Model, got.Objective)) / objective
}

func summary(shares []float64, near float64) string {
	slices.Sort(shares)
	usable, _ := slices.BinarySearch(shares, math.Inf(1))
	within, _ := slices.BinarySearch(shares, near)
	if usable == 0 {
		return "(no usable plan)"
	}
	return fmt.Sprintf("%.3f%% in the median and %.3f%% at most; of %d, %d are within %g%% and %d have no usable plan",
		100*shares[usable/2], 100*shares[usable-1], len(shares), within, 100*near, len(shares)-usable)
}
