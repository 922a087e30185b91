package congestion

import (
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/emplace-geo/emplace/internal/studytest"
	"github.com/emplace-geo/emplace/stages"
)

var kinds = []stages.Kind{Kind()}

// road writes a study of a town with a rival two miles off, and candidates at one, two and four.
func road(t *testing.T, keys string, other studytest.Files) string {
	files := studytest.Files{
		"study.yaml": "version: 1\ncrs: none\ninputs: {town: town.csv, sites: sites.csv, rivals: rivals.csv, serving: serving.csv}\n" +
			"stages:\n  s: {kind: congestion, demand: town, candidates: sites, rivals: rivals, decay: {power: 1}, visit_rate: 0.5, " + keys + "}\n",
		"town.csv":    "id,x,y,weight\ntown,0,0,60\n",
		"sites.csv":   "id,x,y,service_rate,fixed_cost\ntaken,2,0,20,0\nnear,1,0,20,10\nfar,4,0,20,10\n",
		"rivals.csv":  "x,y\n2,0\n",
		"serving.csv": "from_id,to_id,cost\ntown,near,30\n",
	}
	maps.Copy(files, other)
	return files.Write(t)
}

func TestALoadOfExactlyOneServer(t *testing.T) {
	results := studytest.Run(t, road(t, "count: 1", nil), kinds)
	for column, want := range map[string]float64{"offered": 20, "admitted": 200.0 / 11, "blocking": 1.0 / 11, "occupancy": 5, "wait": 0.275} {
		if got := results.Numbers("s", "sites", column)[0]; math.Abs(got-want) > 1e-12 {
			t.Errorf("%s is %v, want %v", column, got, want)
		}
	}
	warning, _ := results.Warning("s", "rival-on-candidate")
	if ids := results.Texts("s", "front", "sites"); !slices.Equal(ids, []string{"near", "far"}) || !slices.Equal(warning.IDs, []string{"taken"}) {
		t.Errorf("the plans are %v, with the warning %q", ids, warning)
	}
	printed := studytest.Run(t, road(t, "count: 1, queue: printed", nil), kinds)
	if got := printed.Numbers("s", "front", "wait")[0]; math.Abs(got-0.232094553) > 1e-9 {
		t.Errorf("the printed wait is %v", got)
	}
}

func TestServingCostsCountAgainstTheBudget(t *testing.T) {
	// The near site has two thirds of the town, and so costs 10 + 20.
	for budget, want := range map[string][]string{"30": {"near", "far"}, "29": {"far"}} {
		results := studytest.Run(t, road(t, "count: 1, serving_costs: serving, budget: "+budget, nil), kinds)
		if got := results.Texts("s", "usage", "id"); !slices.Equal(got, want) {
			t.Errorf("budget %s: %v, want %v", budget, got, want)
		}
	}
}

func TestCandidatesOfNoQualityBesideLargeRivalsAreWarnedOf(t *testing.T) {
	for quality, want := range map[string]bool{"2": false, "1200": true} {
		got := studytest.Run(t, road(t, "count: 1", studytest.Files{"rivals.csv": "x,y,quality\n2,0," + quality + "\n"}), kinds)
		if _, warned := got.Warning("s", "default-quality"); warned != want {
			t.Errorf("beside a rival of %s: %v", quality, got.Stages["s"].Warnings)
		}
	}
}

func TestBadStudies(t *testing.T) {
	const served = "count: 1, serving_costs: serving"
	for _, c := range []struct {
		keys  string
		files studytest.Files
		exit  int
		words []string
	}{
		{"count: 3", nil, 4, []string{"only 2 candidates"}},
		{"count: 2, budget: 19", nil, 4, []string{"cost 20", "raise budget"}},
		{"count: 1", studytest.Files{"sites.csv": "x,y,service_rate,min_load\n1,0,20,19\n"}, 4, []string{"min_load"}},
		{"count: 1", studytest.Files{"sites.csv": "x,y,service_rate\n0,0,20\n"}, 3, []string{`"town"`, "min_distance"}},
		{"count: 1", studytest.Files{"sites.csv": "x,y\n1,0\n"}, 3, []string{"service_rate"}},
		{served, studytest.Files{"serving.csv": "from_id,to_id,cost\ntown,nigh,1\n"}, 3, []string{"line 2", `no id "nigh"`}},
		{served, studytest.Files{"serving.csv": "from_id,to_id,cost\ntown,far,1\ntown,far,2\n"}, 3, []string{"line 3", "one row for each pair"}},
		{"count: 1", studytest.Files{"sites.csv": "id,x,y,service_rate\nbig,1,0,1e300\n"}, 3, []string{"sites.csv, line 2", "up to 1e30"}},
		{"count: 1, front_size: 1", nil, 2, []string{"study.yaml:5", "both ends"}},
	} {
		studytest.Fails(t, road(t, c.keys, c.files), kinds, c.exit, c.words...)
	}
}

func TestTheFrontNamesItsSitesAndWarnsOfAnOverload(t *testing.T) {
	for rate, overloaded := range map[string]bool{"20": false, "1": true} {
		results := studytest.Run(t, road(t, "count: 2", studytest.Files{"sites.csv": "id,name,x,y,service_rate\n7,Mill,1,0," + rate + "\n8,,4,0,1\n"}), kinds)
		if got := results.Texts("s", "front", "sites"); !slices.Equal(got, []string{"Mill, 8"}) {
			t.Errorf("the sites are %q", got)
		}
		if warning, warned := results.Warning("s", "overloaded"); warned != overloaded {
			t.Errorf("a rate of %s gives the warning %q", rate, warning)
		}
	}
}
