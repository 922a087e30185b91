package carpool

import (
	"bytes"
	"encoding/csv"
	"maps"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/emplace-geo/emplace/internal/testenv"
	"github.com/emplace-geo/emplace/stages/solve"
)

func TestOutsidePublishedVariants(t *testing.T) {
	file, err := os.ReadFile(testenv.Path(t, "papers/carpool/results.csv"))
	if err != nil {
		t.Fatal(err)
	}
	problems := maps.Collect(variants)
	rows, err := csv.NewReader(bytes.NewReader(file)).ReadAll()
	if err != nil || len(rows) != 1+len(problems) {
		t.Fatalf("%d rows: %v", len(rows), err)
	}
	for _, row := range rows[1:] {
		want := func(column string) float64 {
			v, err := strconv.ParseFloat(row[slices.Index(rows[0], column)], 64)
			if err != nil {
				t.Fatal(err)
			}
			return v
		}
		name := strings.Join(row[:3], "-")
		r, baseline := mustSolve(t, problems[name], solve.Options{}), 0.0
		for _, m := range r.Members {
			baseline += m.Baseline
		}
		switch self := r.SelfOrganised.Saving; {
		case r.AcceptablePools != want("pools"):
			t.Errorf("%s: %v pools, want %v", name, r.AcceptablePools, want("pools"))
		case math.Abs(r.Objective-want("central_saving")) > 1e-4:
			t.Errorf("%s: %+v, want %v", name, r.Outcome, want("central_saving"))
		case math.Abs(100*r.Objective/baseline-want("published_central_pct")) > 0.005:
			t.Errorf("%s: saves %v%%, the paper %v%%", name, 100*r.Objective/baseline, want("published_central_pct"))
		case math.Abs(self-want("self_organised_saving")) > 1e-4:
			t.Errorf("%s: self-organised saves %v, want %v", name, self, want("self_organised_saving"))
		}
	}
}
