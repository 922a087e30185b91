package parking

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/emplace-geo/emplace/internal/studytest"
	"github.com/emplace-geo/emplace/stages"
	"github.com/emplace-geo/emplace/stages/internal/solvetest"
	"github.com/emplace-geo/emplace/stages/solve"
)

var kinds = []stages.Kind{Kind()}

// study is the market without a pure equilibrium, with more keys and other files.
func study(t *testing.T, keys string, changed studytest.Files) string {
	files := studytest.Files{
		"demand.csv":     "id,weight\na,20\nb,30\n",
		"candidates.csv": "id,fixed_cost\nP1,200\n",
		"rivals.csv":     "id,quality\nC,3\n",
		"od.csv":         "from_id,to_id,cost\na,P1,1\nb,P1,1\na,C,4\nb,C,5\n",
		"study.yaml": `version: 1
name: test
crs: none
inputs: {demand: demand.csv, candidates: candidates.csv, rivals: rivals.csv, od: od.csv}
stages:
  s: {kind: parking, demand: demand, candidates: candidates, rivals: rivals, travel: {table: od}, income: 50, quality_cost: 50, ` + keys + "}\n",
	}
	maps.Copy(files, changed)
	return files.Write(t)
}

func TestStudyGivesTheMixedEquilibrium(t *testing.T) {
	got := studytest.Run(t, study(t, "budget: 2000", nil), kinds)
	if _, warned := got.Warning("s", "no-pure-equilibrium"); !warned || !strings.Contains(got.Stages["s"].Answer, "1,467 on average") {
		t.Errorf("got %+v", got.Stages["s"])
	}
	solvetest.Near(t, "expected profit", got.Numbers("s", "unsettled", "profit")[0], 1466.9547, 1e-4)
	solvetest.Near(t, "bound", got.Value("s", "bound"), got.Numbers("s", "unsettled", "bound")[0], 0)
	if ids, qualities := got.Texts("s", "mixed", "id"), got.Numbers("s", "mixed", "quality"); !slices.Equal(ids, []string{"P1", "P1", "C", "C"}) || !slices.Equal(qualities, []float64{5, 10, 3, 8}) {
		t.Errorf("the moves are %v at %v", ids, qualities)
	}
}

func TestStudyAnswers(t *testing.T) {
	unreached := studytest.Files{"od.csv": "from_id,to_id,cost\na,P1,1\nb,P1,1\na,C,\nb,C,\n"}
	for _, test := range []struct {
		keys   string
		files  studytest.Files
		profit float64
		answer string
	}{
		{"budget: 2000, game: leader", nil, 1645.3269, "No rival upgrades."},
		{"budget: 449", nil, 0, "affords no site: the cheapest costs 450"},
		{"budget: 2000", unreached, 2050, "100% of the demand"},
		{"budget: 9000", studytest.Files{"candidates.csv": "id,fixed_cost\nP1,2500\n"}, 0, "Do not enter"},
	} {
		got := studytest.Run(t, study(t, test.keys, test.files), kinds)
		if solvetest.Near(t, "profit", got.Value("s", "objective"), test.profit, 1e-4); !strings.Contains(got.Stages["s"].Answer, test.answer) {
			t.Errorf("%s: the answer %q lacks %q", test.keys, got.Stages["s"].Answer, test.answer)
		}
	}
}

func TestAnUpgradeIsNotBlamedOnUsIfItPaysAnyway(t *testing.T) {
	// Two rivals share a town. The first can double its quality for 1, and win a sixth of the income by it.
	p := Problem{
		Weights: []float64{1}, Income: 12, Rivals: []Rival{{1, 1}, {1, 0}}, ToRivals: solve.Costs{Rows: 1, Cols: 2, Values: []float64{1, 1}},
		Decay: solve.Decay{Form: solve.Power}, Upgrades: []float64{1}, QualityCost: 1, QualityExponent: 1,
	}
	for income, want := range map[float64]int{12: 1, 3: 0} {
		p.Income = income
		if got := p.upgradingAnyway(Plan{Upgrades: []float64{1, 0}}); got != want {
			t.Errorf("at an income of %v, %d would upgrade anyway, want %d", income, got, want)
		}
	}
}

func TestStudyRefusals(t *testing.T) {
	studytest.Fails(t, study(t, "budget: -1", nil), kinds, 2, "budget", "at least 0")
	studytest.Fails(t, study(t, "budget: 2000, max_quality: 3", nil), kinds, 2, "study.yaml", "levels", "max_quality")
	studytest.Fails(t, study(t, "budget: 2000", studytest.Files{"candidates.csv": "id,fixed_cost\nP1,-200\n"}), kinds, 3, "candidates.csv", `"P1"`, "fixed_cost")
	studytest.Fails(t, study(t, "budget: 2000", studytest.Files{"od.csv": "from_id,to_id,cost\na,P1,0\nb,P1,1\na,C,4\nb,C,5\n"}), kinds, 3, "demand.csv", `"P1"`, "min_distance")
}
