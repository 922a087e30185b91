package congestion_test

import (
	"context"
	"fmt"
	"log"

	"github.com/emplace-geo/emplace/stages/congestion"
	"github.com/emplace-geo/emplace/stages/solve"
)

// A town has a rival two miles away. A site at one mile wins more customers than one at four, and keeps them waiting.
func Example() {
	result, err := congestion.Solve(context.Background(), congestion.Problem{
		Weights:      []float64{30},
		Candidates:   []congestion.Candidate{{Quality: 1, ServiceRate: 20}, {Quality: 1, ServiceRate: 20}},
		Rivals:       []float64{1},
		ToCandidates: solve.Costs{Rows: 1, Cols: 2, Values: []float64{1, 4}},
		ToRivals:     solve.Costs{Rows: 1, Cols: 1, Values: []float64{2}},
		Decay:        solve.Decay{Form: solve.Power, Rate: 1},
		Count:        1, Capacity: 10,
	}, solve.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, plan := range result.Front {
		fmt.Printf("site %d: %.0f customers an hour stay %.1f minutes\n", plan.Sites[0], plan.Captured, 60*plan.Wait)
	}
	// Output:
	// site 0: 20 customers an hour stay 16.5 minutes
	// site 1: 10 customers an hour stay 6.0 minutes
}
