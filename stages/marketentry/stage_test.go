package marketentry

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/internal/studytest"
	"github.com/emplace-geo/emplace/internal/supply"
	"github.com/emplace-geo/emplace/stages"
	"github.com/emplace-geo/emplace/stages/solve"
)

var kinds = []stages.Kind{Kind()}

// study has one zone, with every store at distance 1.
func study(t *testing.T, keys string, changed studytest.Files) string {
	files := studytest.Files{
		"demand.csv":     "id,x,y,weight\ntown,0,0,5000\n",
		"candidates.csv": "id,x,y,unit_cost,fixed_cost\neast,1,0,1,0\n",
		"rivals.csv":     "id,x,y,attractiveness,unit_cost\nnorth,0,1,100,4\n",
		"theirs.csv":     "id,x,y,unit_cost,fixed_cost\nwest,-1,0,1,1600\n",
		"study.yaml": `version: 1
name: test
crs: none
inputs: {demand: demand.csv, candidates: candidates.csv, rivals: rivals.csv, theirs: theirs.csv}
stages:
  s: {kind: market-entry, demand: demand, candidates: candidates, income: 2, ` + keys + "}\n",
	}
	maps.Copy(files, changed)
	return files.Write(t)
}

func TestStudyAnswers(t *testing.T) {
	for _, test := range []struct {
		keys   string
		files  studytest.Files
		profit float64
		answer string
	}{
		{"rivals: rivals", nil, 8100, "Open 1 store, for a profit of 8,100 and 90% of the market."},
		{"outside_option: 100", nil, 8100, "90% of the market"},
		{"rivals: rivals, min_distance: 1", studytest.Files{"candidates.csv": "id,x,y,unit_cost,fixed_cost\nhere,0,0,1,0\n"}, 8100, "1 store"},
		{"rivals: rivals", studytest.Files{"candidates.csv": "id,x,y,unit_cost,fixed_cost\neast,1,0,1,9000\n"}, 0, "Do not enter"},
		{"rivals: rivals, reaction: resize", studytest.Files{"rivals.csv": "id,x,y,attractiveness,unit_cost\nnorth,0,1,100,1\n"}, 2500,
			"The rival enlarges 1 store. A plan that ignored the rival's answer would count on 8,100 and earn 2,100."},
		{"rivals: rivals, reaction: full, rival_candidates: theirs", studytest.Files{"theirs.csv": "id,x,y,unit_cost,fixed_cost\nwest,-1,0,0.5,0\n"}, 1250,
			"The rival opens 1 store and closes 1 store."},
	} {
		got := studytest.Run(t, study(t, test.keys, test.files), kinds)
		if wantNear(t, "profit", got.Value("s", "objective"), test.profit, 1e-7); !strings.Contains(got.Stages["s"].Answer, test.answer) {
			t.Errorf("%s: the answer %q lacks %q", test.keys, got.Stages["s"].Answer, test.answer)
		}
	}
}

func TestStudyWarnsOfADeterrenceEdge(t *testing.T) {
	got := studytest.Run(t, study(t, "rivals: rivals, reaction: full, rival_candidates: theirs", nil), kinds)
	if _, warned := got.Warning("s", "deterrence-edge"); !warned || got.Table("s", "rival_sites").Len() != 0 {
		t.Errorf("got %+v", got.Stages["s"])
	}
	// The naive store of 900 lets the rival in, and keeps 3,000.
	wantNear(t, "value of anticipation", got.Value("s", "anticipation_value"), 6400-2100, 1e-5)
}

func TestStudyWarnsWhereTheRivalCutsBack(t *testing.T) {
	// The hamlet is out of our reach, so its store keeps it at any size.
	got := studytest.Run(t, study(t, "rivals: rivals, reaction: resize", studytest.Files{
		"demand.csv": "id,x,y,weight\ntown,0,0,5000\nhamlet,9000,0,10\n",
		"rivals.csv": "id,x,y,attractiveness,unit_cost\nnorth,0,1,100,1\nremote,9000,1,100,1\n",
	}), kinds)
	if warning, _ := got.Warning("s", "rival-cuts-back"); !slices.Equal(warning.IDs, []string{"remote"}) {
		t.Errorf("got %+v", got.Stages["s"].Warnings)
	}
}

func TestStudyRefusals(t *testing.T) {
	fails := func(keys string, files studytest.Files, exitCode int, words ...string) {
		t.Helper()
		studytest.Fails(t, study(t, keys, files), kinds, exitCode, words...)
	}
	fails("reaction: none", nil, 2, "rivals", "outside_option")
	fails("rivals: rivals, rival_candidates: theirs", nil, 2, "reaction: full")
	fails("rivals: rivals, method: tabu-1", nil, 2, "reaction: none", "lagrangean")
	fails("rivals: rivals, reaction: resize", studytest.Files{"rivals.csv": "id,x,y\nnorth,0,1\n"}, 3, "rivals.csv", "unit_cost")
	fails("rivals: rivals", studytest.Files{"candidates.csv": "id,x,y,unit_cost,fixed_cost\neast,1,0,-1,0\n"}, 3, "candidates.csv", `"east"`, "unit_cost")
	fails("rivals: rivals", studytest.Files{"candidates.csv": "id,x,y,unit_cost,fixed_cost\neast,1,0,0,0\n"}, 3, "candidates.csv", `"east"`, "max_attractiveness")
	fails("rivals: rivals", studytest.Files{"candidates.csv": "id,x,y,unit_cost,fixed_cost\nhere,0,0,1,0\n"}, 3, `"town"`, `"here"`, "min_distance")
	fails("rivals: rivals, travel: {table: theirs}", studytest.Files{"theirs.csv": "from_id,to_id,cost\ntown,east,1\ntown,north,\n"}, 3,
		"demand.csv", `"town"`, "no rival reaches")
}

func TestVerifyRefusesWrongResults(t *testing.T) {
	s := &stage{income: 1, problem: oneZone(Resize)}
	for name, layer := range map[string]*stages.Layer{"town": &s.demand, "east": &s.candidates, "north": &s.rivals} {
		layer.Use = stages.Use{Need: stages.Places, Fields: []stages.Field{stages.Weight("")}}
		table := data.New(data.Texts("id", []string{name}), data.Numbers("weight", s.problem.Weights))
		if err := layer.Fill(&stages.Job{}, supply.OnPlane(table, name), true); err != nil {
			t.Fatal(err)
		}
	}
	written := func(rival float64) *stages.Result {
		plan := Plan{Candidates: []float64{2500}, Rivals: []float64{rival}}
		e, err := Evaluate(s.problem, plan)
		if err != nil {
			t.Fatal(err)
		}
		return &stages.Result{Outcome: solve.Outcome{Objective: e.Entrant.Profit}, Tables: s.tables(plan, e)}
	}
	if err := s.Verify(t.Context(), nil, written(2500)); err != nil {
		t.Fatal(err)
	}
	boasting, edited := written(2500), written(2500)
	boasting.Objective++
	demand := edited.Tables["demand"]
	demand.Columns[slices.Index(demand.Names(), "share")] = data.Numbers("share", []float64{0.6})
	for want, result := range map[string]*stages.Result{"another earns": written(2000), "the profit is given": boasting, "share is": edited} {
		if err := s.Verify(t.Context(), nil, result); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
