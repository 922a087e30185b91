package choicerules

import (
	"maps"
	"math"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/emplace-geo/emplace/internal/studytest"
	"github.com/emplace-geo/emplace/stages"
	"github.com/emplace-geo/emplace/stages/solve"
)

var kinds = []stages.Kind{Kind()}

const mixHeader = "demand_id,deterministic,probabilistic,multi,membership\n"

// village writes a study of two customers, with more keys for its stage and other files.
func village(t *testing.T, keys string, other studytest.Files) string {
	files := studytest.Files{
		"study.yaml": "version: 1\ncrs: none\ninputs: {demand: demand.csv, stores: stores.csv, mixes: mixes.csv}\n" +
			"stages:\n  s: {kind: choice-rules, demand: demand, stores: stores, " + keys + "}\n",
		"demand.csv": "id,x,y,weight\na,0,0,100\nb,6,0,300\n",
		"stores.csv": "x,y,quality,chain\n0,1,1,ours\n0,-1,1,\n0,2,4,\n",
		"mixes.csv":  mixHeader + "a,0,1,0,0.5\n",
	}
	maps.Copy(files, other)
	return files.Write(t)
}

func TestStoresWithoutAChainAreRivalsByThemselves(t *testing.T) {
	// All three stores pull alike at a.
	results := studytest.Run(t, village(t, "chain: ours, quality: 1, strategy: multi", nil), kinds)
	if before := results.Numbers("s", "demand", "share_before"); math.Abs(before[0]-1.0/3) > 1e-12 {
		t.Errorf("the shares before are %v", before)
	}
	if losses, pairs := results.Table("s", "losses").Len(), results.Table("s", "differences").Len(); losses != 5 || pairs != 10 {
		t.Errorf("%d losses and %d pairs", losses, pairs)
	}
}

func TestMixesFallBackOnTheSurveyAndAreRescaled(t *testing.T) {
	results := studytest.Run(t, village(t, "chain: our, mixes: mixes, quality: 1, min_distance: 3, losses: false", nil), kinds)
	rule := func(name string) []float64 { return results.Numbers("s", "demand", name) }
	surveyed := (37*rule("deterministic")[1] + 49*rule("probabilistic")[1] + 36*rule("multi")[1]) / 122
	if share := rule("share"); math.Abs(share[0]-rule("probabilistic")[0]) > 1e-12 || math.Abs(share[1]-surveyed) > 1e-12 {
		t.Errorf("the shares are %v", share)
	}
	for code, want := range map[string]string{"survey-mix": "(id b)", "rescaled-memberships": "(id a)", "no-own-store": `mean "ours"`, "distance-floor": "min_distance"} {
		if warning, _ := results.Warning("s", code); !strings.Contains(warning.String(), want) {
			t.Errorf("%s: %q lacks %q", code, warning, want)
		}
	}
}

func TestAMarketThatIsAllOursIsWarnedOf(t *testing.T) {
	got := studytest.Run(t, village(t, "chain: ours, quality: 1", studytest.Files{"stores.csv": "x,y,chain\n0,1,ours\n"}), kinds)
	if _, warned := got.Warning("s", "no-rivals"); !warned {
		t.Error(got.Stages["s"].Warnings)
	}
}

func TestBadStudies(t *testing.T) {
	const mixed = "quality: 1, mixes: mixes"
	for _, c := range []struct {
		keys  string
		files studytest.Files
		exit  int
		words []string
	}{
		{mixed, studytest.Files{"mixes.csv": mixHeader + "a,0,1,0,1\nb,0.5,0.3,0.1,1\n"}, 3, []string{"mixes.csv, line 3", "add up to 0.9"}},
		{mixed, studytest.Files{"mixes.csv": mixHeader + "b,0,1,0,0\nb,1,0,0,0\n"}, 3, []string{`"b"`, "membership 0"}},
		{mixed, studytest.Files{"mixes.csv": mixHeader + "c,0,1,0,1\n"}, 3, []string{"line 2", `no id "c"`}},
		{"quality: 1", studytest.Files{"stores.csv": "x,y\n6,0\n"}, 3, []string{`"b"`, "min_distance"}},
		{"quality: 1, chain: ours", studytest.Files{"stores.csv": "x,y\n6,1\n"}, 3, []string{"fields: {chain: COLUMN}"}},
		{"quality: 1, location_cost: {exponent: 2}", nil, 3, []string{"cost_offset"}},
		{"quality: 1, location_cost: {exponent: 2, length: 1}", nil, 2, []string{"either"}},
		{"quality: [5, 1]", nil, 2, []string{"study.yaml:5", "[least, most]"}},
	} {
		studytest.Fails(t, village(t, c.keys, c.files), kinds, c.exit, c.words...)
	}
}

func TestAPointOnACaptureCircleKeepsItsProfitInAnyCRS(t *testing.T) {
	study := studytest.Files{
		"study.yaml": "version: 1\ninputs: {demand: demand.csv, stores: stores.csv}\nstages:\n  s: {kind: choice-rules, demand: demand, " +
			"stores: stores, strategy: deterministic, quality: [0.1, 9], quality_cost: {scale: 1, exponent: 1}}\n",
		"demand.csv": "lon,lat,weight\n-1.50,52.40,100\n-1.45,52.41,100\n-1.48,52.44,100\n",
		"stores.csv": "lon,lat\n-1.51,52.39\n-1.43,52.41\n-1.48,52.46\n",
	}.Write(t)
	for _, crs := range []string{"EPSG:4326", "EPSG:27700"} {
		// Run verifies the profit from the written point.
		results := studytest.Run(t, study, kinds, "output.crs="+crs)
		if share := results.Value("s", "share"); share != 1 || results.Stages["s"].Status != solve.Optimal {
			t.Errorf("%s: share %v, %s with gap %v", crs, share, results.Stages["s"].Status, results.Value("s", "gap"))
		}
	}
}

func TestTheRecheckNoticesAPointThatWasRounded(t *testing.T) {
	p := small(t)
	p.Drift = 1e-5
	best := mustSolve(t, p, solve.Options{})
	for step, passes := range map[float64]bool{p.Drift / 10: true, 100 * p.Drift: false} {
		for _, sign := range []float64{1, -1} {
			moved := Plan{orb.Point{best.Plan.At[0] + sign*step, best.Plan.At[1]}, best.Plan.Quality}
			if err := p.earns(t.Context(), 1, moved, best.Objective); (err == nil) != passes {
				t.Errorf("moved by %v: %v", sign*step, err)
			}
		}
	}
}

func TestANewcomerHasNoEarlierProfitToCompare(t *testing.T) {
	for keys, want := range map[string]string{"": "makes a profit of", ", chain: ours": "more than without it"} {
		if got := studytest.Run(t, village(t, "quality: 1, losses: false"+keys, nil), kinds).Stages["s"].Answer; !strings.Contains(got, want) {
			t.Errorf("%q lacks %q", got, want)
		}
	}
}
