package huff_test

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/emplace-geo/emplace/internal/studytest"
	"github.com/emplace-geo/emplace/stages"
	"github.com/emplace-geo/emplace/stages/huff"
	"github.com/emplace-geo/emplace/stages/hufffit"
)

var kinds = []stages.Kind{huff.Kind(), hufffit.Kind()}

// study has a huff stage named s, and an input for each file. Further stages may follow the keys.
func study(t *testing.T, keys string, files studytest.Files) string {
	all := studytest.Files{
		"demand.csv": "id,x,y,weight\nwest,0,0,3\neast,10,0,1\n",
		"rivals.csv": "id,x,y\nr,0,0\n",
		"sites.csv":  "id,x,y\na,1,0\nb,9,0\n",
		"stops.csv":  "id,x,y,type\nf,5,1,fuel\n",
	}
	maps.Copy(all, files)
	text := "version: 1\nname: test\ncrs: none\ninputs:\n"
	for name := range all {
		text += fmt.Sprintf("  %s: %s\n", strings.TrimSuffix(name, ".csv"), name)
	}
	all["study.yaml"] = text + "stages:\n  s: {kind: huff, demand: demand, " + keys + "}\n"
	return all.Write(t)
}

func expect(t *testing.T, what string, got []float64, want ...float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
		t.Errorf("%s: %v, want %v", what, got, want)
	}
}

func TestSharesWorkedByHand(t *testing.T) {
	const byTable = "rivals: rivals, own: own, travel: {table: costs}, count: 0, decay: {power: 1}"
	tabled := func(costs string) studytest.Files {
		return studytest.Files{"own.csv": "id\no\n", "costs.csv": "from_id,to_id,cost\nwest,r,2\nwest,o,1\neast,r,\neast,o,\n" + costs}
	}
	for name, c := range map[string]struct {
		keys    string
		files   studytest.Files
		shares  []float64
		warning string
	}{
		"no rivals":                {"candidates: sites, decay: {power: 2}", nil, []float64{1, 1}, "no-rivals"},
		"rivals of no size":        {"rivals: rivals, attractiveness: 99, decay: {exponential: 0}", nil, []float64{0.99, 0.99}, "default-attractiveness"},
		"a floor under a rival":    {"rivals: rivals, candidates: sites, count: 2, decay: {power: 1}, min_distance: 9", nil, []float64{2.0 / 3, 20.0 / 29}, "distance-floor"},
		"every utility underflows": {"rivals: rivals, candidates: sites, count: 2, decay: {exponential: 2000}", nil, []float64{0, 1}, ""},
		"the exponent":             {"rivals: rivals, candidates: sites, attractiveness: 9, attractiveness_exponent: 0.5, decay: {power: 0}", nil, []float64{0.75, 0.75}, ""},
		"new stores of no size": {"rivals: rivals, decay: {exponential: 0}",
			studytest.Files{"rivals.csv": "x,y,attractiveness\n0,0,3\n"}, []float64{0.25, 0.25}, "default-attractiveness"},
		"a zone reaches no store": {byTable, tabled(""), []float64{2.0 / 3, 0}, "unserved"},
		"a longer way back":       {byTable, tabled("o,west,5\n"), []float64{0.4, 0}, "unserved"},
		"an errand by table": {byTable + ", stops: stops, trips: [{stops: [fuel], share: 1}]",
			tabled("west,f,1\neast,f,1\nr,f,3\no,f,1\n"), []float64{2.0 / 3, 0}, "unserved"},
	} {
		t.Run(name, func(t *testing.T) {
			results := studytest.Run(t, study(t, c.keys, c.files), kinds)
			expect(t, "shares", results.Numbers("s", "demand", "share"), c.shares...)
			if _, warned := results.Warning("s", c.warning); warned != (c.warning != "") {
				t.Errorf("the warnings are %v, want %q", results.Stages["s"].Warnings, c.warning)
			}
		})
	}
}

func TestStoresOfAllOwnersShareOneTable(t *testing.T) {
	results := studytest.Run(t, study(t, "rivals: rivals, own: own, candidates: sites, decay: {exponential: 0}", studytest.Files{
		"rivals.csv": "x,y,name,tills\n0,0,Acme,4\n",
		"own.csv":    "x,y,Name,attractiveness,tills\n5,5,7,3,2.5\n",
		"sites.csv":  "x,y,attractiveness\n1,1,1\n2,2,4\n",
	}), kinds)
	for column, want := range map[string][]string{
		"id": {"rival-1", "own-1", "2"}, "owner": {"rival", "own", "new"}, "name": {"Acme", "7", ""}, "tills": {"4", "2.5", ""},
	} {
		if got := results.Texts("s", "stores", column); !slices.Equal(got, want) {
			t.Errorf("%s: %q, want %q", column, got, want)
		}
	}
	expect(t, "change", results.Numbers("s", "stores", "change"), -0.5, -1.5, 2)
	expect(t, "from_own", results.Numbers("s", "sites", "from_own"), 1.5)
	if got := results.Texts("s", "demand", "favourite"); !slices.Equal(got, []string{"2", "2"}) {
		t.Errorf("the favourites are %q", got)
	}
}

func TestAJumpIsMarkedOnTheLine(t *testing.T) {
	results := studytest.Run(t, study(t, "rivals: rivals, decay: {exponential: 0.5}", studytest.Files{
		"demand.csv": "x,y,weight\n0,10,3\n6,5,1\n7,4,1\n8,5,1\n1,9,2\n9,8,4\n", "rivals.csv": "x,y\n0,5\n10,7\n",
	}), kinds)
	lines, at := results.Table("s", "trajectory").Geometry, slices.Index(results.Texts("s", "trajectory", "jump"), "true")
	if at < 0 || results.Value("s", "jumps") != 1 || lines[at].Bound().Right()-lines[at].Bound().Left() < 3 {
		t.Errorf("the jump is step %d of %v", at+1, lines)
	}
}

func TestParametersComeFromAFit(t *testing.T) {
	// From west the big store is chosen twice as often at equal cost, and from east as often at twice the cost.
	files := studytest.Files{
		"rivals.csv": "id,attractiveness\nsmall,1\nbig,4\n", "sites.csv": "id,attractiveness\na,9\n",
		"costs.csv":  "from_id,to_id,cost\nwest,small,1\nwest,big,1\neast,small,1\neast,big,2\nwest,a,0\neast,a,3\n",
		"visits.csv": "from_id,to_id,count\nwest,small,10\nwest,big,20\neast,small,15\neast,big,15\n",
	}
	keys := func(by string) string {
		return "rivals: rivals, candidates: sites, fit: f.parameters, travel: {table: costs, by: time}}\n" +
			"  f: {kind: huff-fit, demand: demand, stores: rivals, visits: visits, min_distance: 1, travel: {table: costs, by: " + by + "}"
	}
	results := studytest.Run(t, study(t, keys("time"), files), kinds)
	expect(t, "estimates", results.Numbers("f", "parameters", "estimate"), 0.5, 1, 1)
	expect(t, "shares", results.Numbers("s", "demand", "share"), 0.5, 1.0/3)

	files["fitted.csv"] = "parameter,estimate,form,cost_unit\ndecay,0.1,exponential,km\n"
	studytest.Fails(t, study(t, "candidates: sites, fit: fitted, travel: {table: costs, by: time}", files), kinds, 2, "costs in km", "in min")
}

func TestClearErrors(t *testing.T) {
	const plain = "rivals: rivals, decay: {exponential: 1}, "
	fitted := func(rows string) studytest.Files {
		return studytest.Files{"fitted.csv": "parameter,estimate,form\n" + rows}
	}
	for _, c := range []struct {
		keys  string
		files studytest.Files
		exit  int
		words string
	}{
		{plain + "stops: stops, trips: [{stops: [fuel], share: 0.6}, {stops: [], share: 0.6}]", nil, 2, "add up to 1.2"},
		{plain + "stops: stops, trips: [{stops: [petrol], share: 0.6}]", nil, 2, `"fuel"`},
		{plain + "trips: [{stops: [fuel], share: 0.6}]", nil, 2, "`stops`"},
		{plain + "count: 0, target_share: 0.5", nil, 2, "not both"},
		{plain + "count: 2, method: trajectory", nil, 2, "set count to 1"},
		{plain + "travel: {table: sites}", nil, 2, "add candidates"},
		{plain + "own: rivals", nil, 2, "the rivals too"},
		{plain + "own: [sites, stops]", nil, 2, "name one input"},
		{plain + "fit: sites", nil, 2, "`fit` gives this"},
		{plain + "candidates: sites, count: 3", nil, 4, "only 2 candidates"},
		{plain + "candidates: sites", studytest.Files{"sites.csv": "id,x,y\n"}, 4, "no candidates"},
		{plain + "candidates: sites, target_share: 0.99", nil, 4, "with all 2 candidates open the share is 0.45"},
		{plain + "attractiveness_exponent: 40", studytest.Files{"rivals.csv": "x,y,attractiveness\n1,1,9000\n"}, 3, "rivals.csv, line 2"},
		{plain + "count: 1", studytest.Files{"demand.csv": "x,y,weight\n1,1,0\n"}, 3, "no demand"},
		{"rivals: rivals", nil, 2, "{power: 2}"},
		{"decay: {exponential: 1}", nil, 3, "no rivals"},
		{"rivals: sites, decay: {power: 2}", nil, 2, "set min_distance, to 0.1"},
		{"rivals: rivals, candidates: sites, decay: {power: 2}", nil, 3, "set min_distance, to 5"},
		{"rivals: rivals, fit: fitted", fitted("decay,-1,power\n"), 3, "below 0"},
		{"rivals: rivals, fit: fitted", fitted("decay,1,\n"), 3, "power or exponential"},
		{"rivals: rivals, fit: fitted", fitted("rate,1,power\n"), 3, `"rate" is not known`},
	} {
		t.Run(c.words, func(t *testing.T) { studytest.Fails(t, study(t, c.keys, c.files), kinds, c.exit, c.words) })
	}
}

func TestStoresOnOneSpotAreReported(t *testing.T) {
	for weights, shared := range map[string]bool{"west,0,0,1000\neast,10,0,1\n": true, "west,0,0,1\neast,10,0,1\n": false} {
		files := studytest.Files{"demand.csv": "id,x,y,weight\n" + weights, "rivals.csv": "x,y\n0,0\n10,0\n"}
		results := studytest.Run(t, study(t, "rivals: rivals, count: 2, decay: {exponential: 1}", files), kinds)
		if warning, warned := results.Warning("s", "shared-site"); warned != shared {
			t.Errorf("%q gives the warning %q", weights, warning)
		}
	}
}
