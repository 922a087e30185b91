package carpool

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/internal/studytest"
	"github.com/emplace-geo/emplace/internal/supply"
	"github.com/emplace-geo/emplace/pipeline/manual"
	"github.com/emplace-geo/emplace/stages"
	"github.com/emplace-geo/emplace/stages/solve"
)

var kinds = []stages.Kind{Kind()}

// study has an input for each file, a school at the origin unless one is given, and the stage `s`.
func study(t *testing.T, keys string, files studytest.Files) string {
	if files["school.csv"] == "" {
		files["school.csv"] = "id,x,y\nschool,0,0\n"
	}
	inputs := ""
	for file := range files {
		inputs += fmt.Sprintf("  %s: %s\n", strings.TrimSuffix(file, ".csv"), file)
	}
	files["study.yaml"] = fmt.Sprintf("version: 1\nname: test\ncrs: none\noutput: {formats: [parquet]}\ninputs:\n%s"+
		"stages:\n  s: {kind: carpool, participants: homes, destination: school, %s}\n", inputs, keys)
	return files.Write(t)
}

func wantColumn(t *testing.T, r studytest.Results, table, column string, want ...string) {
	t.Helper()
	if got := r.Texts("s", table, column); !slices.Equal(got, want) {
		t.Errorf("%s.%s is %q, want %q", table, column, got, want)
	}
}

func wantValues(t *testing.T, r studytest.Results, values map[string]float64) {
	t.Helper()
	for name, want := range values {
		if got := r.Value("s", name); !(math.Abs(got-want) < 1e-9) {
			t.Errorf("%s is %v, want %v", name, got, want)
		}
	}
}

func TestTablesForASchoolOffice(t *testing.T) {
	r := studytest.Run(t, study(t, "trip: pick-up", studytest.Files{
		"homes.csv": "id,x,y,passengers,seats,phone\nann,10,0,2,4,01\nbo,9,0,1,3,02\ncy,0,7,1,4,03\ndi,10,0,5,4,04\ned,0,0,1,4,05\n",
	}), kinds)
	wantColumn(t, r, "members", "pool", "1", "1", "", "", "")
	wantColumn(t, r, "members", "saving", "10", "8", "0", "0", "0")
	wantColumn(t, r, "members", "detour", "0", "2", "0", "0", "0")
	wantColumn(t, r, "members", "reason", "", "", string(NoNeighbour), string(NoSeats), string(NoNeighbour))
	wantColumn(t, r, "members", "phone", "01", "02", "03", "04", "05")
	wantColumn(t, r, "pools", "members", "ann, bo")
	wantColumn(t, r, "pools", "passengers", "3")
	wantColumn(t, r, "pools", "seats", "3")
	wantColumn(t, r, "pools", "pick_up_order", "ann > bo > school; bo > ann > school")
	wantColumn(t, r, "routes", "homeward", "school > ann", "school > bo")
	wantValues(t, r, map[string]float64{"objective": 18, "gap": 0, "baseline": 72, "saving_share": 0.25, "vehicles": 4, "participation": 0.4, "hub_use": 0})
	if route := r.Table("s", "routes").Geometry[1]; !orb.Equal(route, orb.LineString{{9, 0}, {10, 0}, {0, 0}, {9, 0}}) {
		t.Errorf("bo drives %v", route)
	}
	if warning, _ := r.Warning("s", "too-few-seats"); !slices.Equal(warning.IDs, []string{"di"}) {
		t.Errorf("got %+v", warning)
	}
}

// chain has four homes of which only neighbours can pair. The middle two like each other best.
func chain() studytest.Files {
	costs := "from_id,to_id,cost\n"
	for _, way := range []string{"a,b,2", "b,c,1", "c,d,2", "a,c,", "a,d,", "b,d,", "a,z,20", "b,z,20", "c,z,20", "d,z,20"} {
		parts := strings.Split(way, ",")
		costs += fmt.Sprintf("%s\n%s,%s,%s\n", way, parts[1], parts[0], parts[2])
	}
	return studytest.Files{"homes.csv": "id\na\nb\nc\nd\n", "school.csv": "id\nz\n", "costs.csv": costs}
}

func TestCentralAgainstSelfOrganisedByATable(t *testing.T) {
	path := study(t, "travel: {table: costs}", chain())
	r := studytest.Run(t, path, kinds, "stages.s.max_size=2")
	wantColumn(t, r, "members", "pool", "1", "1", "2", "2")
	wantColumn(t, r, "members", "self_organised_pool", "", "1", "1", "")
	wantColumn(t, r, "members", "central_gain", "18", "-1", "-1", "18")
	wantValues(t, r, map[string]float64{
		"objective": 72, "vehicles": 2, "blocking_pools": 1, "members_gaining": 2, "members_losing": 2, "members_unchanged": 0,
		"self_organised_saving": 38, "self_organised_vehicles": 3, "self_organised_participation": 0.5, "self_organised_blocking_pools": 0,
	})
	r = studytest.Run(t, path, kinds, "stages.s.max_size=2", "stages.s.matching=self-organised")
	wantColumn(t, r, "members", "reason", string(PartnersTaken), "", "", string(PartnersTaken))
	if stage := r.Stages["s"]; stage.Status != solve.Done || stage.Bound != nil {
		t.Errorf("got %+v", stage)
	}
}

func TestAMeetingPointWithTheIdOfAHome(t *testing.T) {
	r := studytest.Run(t, study(t, "hubs: required, meeting_points: parks, max_detour: 5", studytest.Files{
		"homes.csv": "x,y\n24,3\n24,-3\n", "parks.csv": "x,y\n20,0\n",
	}), kinds)
	wantColumn(t, r, "members", "hub", "1", "1")
	wantColumn(t, r, "pools", "hub_type", "meeting point")
	wantColumn(t, r, "pools", "pick_up_order", "1 > parks 1 > school; 2 > parks 1 > school")
	wantColumn(t, r, "routes", "cost", "50", "50")
	wantValues(t, r, map[string]float64{"objective": 4*math.Hypot(24, 3) - 60, "hub_use": 1})
}

func TestOneWayRoadsAndAnIsland(t *testing.T) {
	// The ring is driven anticlockwise, and is 40 long.
	r := studytest.Run(t, study(t, "trip: pick-up, max_detour: 40, min_saving: 0, travel: {roads: roads, max_snap: 1}", studytest.Files{
		"roads.csv": "oneway,wkt\nyes,\"LINESTRING (0 0, 10 0, 10 10, 0 10, 0 0)\"\n",
		"homes.csv": "id,x,y\nfirst,10,2\nsecond,10,8\nisland,50,50\n",
	}), kinds)
	wantColumn(t, r, "members", "baseline", "40", "40", "")
	wantColumn(t, r, "members", "detour", "0", "40", "0")
	wantColumn(t, r, "members", "reason", "", "", string(Unreachable))
	wantValues(t, r, map[string]float64{"objective": 20, "baseline": 80})
	for i, want := range r.Numbers("s", "routes", "cost") {
		if drawn := planar.Length(r.Table("s", "routes").Geometry[i]); math.Abs(drawn-want) > 1e-6 {
			t.Errorf("route %d is drawn %v long, but costs %v", i, drawn, want)
		}
	}
	if warning, _ := r.Warning("s", "unreachable-participants"); !slices.Equal(warning.IDs, []string{"island"}) {
		t.Errorf("got %+v", warning)
	}
}

func TestLimits(t *testing.T) {
	// Together, the nearer home drives 4 further on its turn, and saves 7 of its 18.
	const plain = "x,y\n10,0\n9,0\n"
	for _, c := range []struct {
		keys, homes string
		pools       float64
	}{
		{"max_detour: 4", plain, 1},
		{"max_detour: {absolute: 3.9, share: 1}", plain, 0},
		{"max_detour: {absolute: 9, share: 0.2}", plain, 0},
		{"max_detour: {share: 0}", plain, 0},
		{"min_saving: {absolute: 7, share: 0.3}", plain, 1},
		{"min_saving: {absolute: 7.1, share: 0.3}", plain, 0},
		{"min_saving: {absolute: 1, share: 0.4}", plain, 0},
		{"max_detour: 1", "x,y,max_detour\n10,0,\n9,0,4\n", 1},
		{"max_detour: 9", "x,y,max_detour\n10,0,\n9,0,0\n", 0},
		{"min_saving: 0", "x,y,min_saving\n10,0,11\n9,0,\n", 0},
		{"max_size: 2", "x,y\n10,0\n", 0},
	} {
		if r := studytest.Run(t, study(t, c.keys, studytest.Files{"homes.csv": c.homes}), kinds); r.Value("s", "pools") != c.pools {
			t.Errorf("%+v: %v pools", c, r.Value("s", "pools"))
		}
	}
	for limit, pools := range map[string]float64{"2min": 1, "1.9": 0} {
		keys := "travel: {table: costs, by: time}, max_detour: " + limit
		wantValues(t, studytest.Run(t, study(t, keys, chain()), kinds), map[string]float64{"pools": pools})
	}
}

func TestMistakesNameTheirCure(t *testing.T) {
	homes := func(text string) studytest.Files { return studytest.Files{"homes.csv": text} }
	const one = "x,y\n1,1\n"
	for _, c := range []struct {
		keys  string
		files studytest.Files
		code  int
		words string
	}{
		{"meeting_points: school", homes(one), 2, "set it to optional or required"},
		{"max_size: 9", homes(one), 2, "or set hubs: required"},
		{"min_saving: {share: 25}", homes(one), 2, "0.25 for 25%"},
		{"max_detour: -1", homes(one), 2, "max_detour.absolute: -1 is negative"},
		{"max_detour: 2km", homes(one), 2, "write a bare number"},
		{"max_detour: 2km, travel: {table: costs}", chain(), 2, "the costs of costs have no unit"},
		{"max_detour: 2m, travel: {table: costs, by: time}", chain(), 2, "must be minutes"},
		{"max_size: 2", homes("x,y,seats\n1,1,2.5\n"), 3, "line 2: seats: 2.5 is not a whole number"},
		{"max_size: 2", studytest.Files{"homes.csv": one, "school.csv": "x,y\n0,0\n1,0\n"}, 3, "there must be one destination"},
		{"max_size: 4", homes("x,y\n" + strings.Repeat("10,0\n", 300)), 2, "lower max_size to 3 or less"},
	} {
		studytest.Fails(t, study(t, c.keys, c.files), kinds, c.code, c.words)
	}
}

func TestVerifyNoticesAChangedTable(t *testing.T) {
	s := &stage{problem: onPlane([]orb.Point{{10, 0}, {9, 0}, {0, 9}, {0, 0}}, 0, PickUp, HubsNone, 2)}
	for layer, ids := range map[*stages.Layer][]string{&s.participants: {"a", "b", "c"}, &s.destination: {"z"}} {
		layer.Use.Need = stages.Places
		if err := layer.Fill(&stages.Job{}, supply.OnPlane(data.New(data.Texts("id", ids)), ""), true); err != nil {
			t.Fatal(err)
		}
	}
	for _, c := range []struct {
		table  string
		column data.Column
		want   string
	}{
		{"members", data.Ints("pool", []int{1, data.NullInt, 1}), "a detour of"},
		{"members", data.Ints("pool", []int{1, 1, 2}), "which the table pools lacks"},
		{"members", data.Numbers("saving", []float64{10, 8.001, 0}), `row 2: saving is "8.001"`},
		{"pools", data.Texts("hub", []string{"a"}), "which is no hub"},
		{"routes", data.Texts("outward", []string{"a > z", "b > a > z"}), `a recheck finds "a > b > z"`},
	} {
		result, err := s.Run(t.Context(), &stages.Job{})
		if err != nil {
			t.Fatal(err)
		}
		table := result.Tables[c.table]
		table.Columns[slices.Index(table.Names(), c.column.Name)] = c.column
		if err := s.Verify(t.Context(), &stages.Job{}, result); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestGeneratesThePublishedInstance(t *testing.T) {
	path, err := manual.Generate(t.Context(), Kind(), t.TempDir(), 1, map[string]string{"layout": "published", "hubs": "required", "max_size": "5"})
	if err != nil {
		t.Fatal(err)
	}
	r := studytest.Run(t, path, kinds)
	if pools, share := r.Value("carpool", "acceptable_pools"), r.Value("carpool", "saving_share"); pools != 56591 || math.Abs(share-0.6319) > 0.00005 {
		t.Errorf("%v pools save %v, where the paper has 56,591 and 63.19%%", pools, share)
	}
}

func TestThoseAtTheDestinationFormNoPool(t *testing.T) {
	for _, keys := range []string{"hubs: none", "hubs: required", "min_saving: 0, matching: self-organised"} {
		r := studytest.Run(t, study(t, keys, studytest.Files{"homes.csv": "id,x,y\nann,0,0\nbo,0,0\n"}), kinds)
		wantColumn(t, r, "members", "reason", string(SavingTooSmall), string(SavingTooSmall))
		wantValues(t, r, map[string]float64{"pools": 0, "vehicles": 2, "acceptable_pools": 0})
	}
}

func TestALimitOfTheWrongSortNamesItsCure(t *testing.T) {
	for keys, cure := range map[string]string{"min_saving: 25%": "{share: 0.25}", "max_detour: 10min": "by: time"} {
		studytest.Fails(t, study(t, keys, studytest.Files{"homes.csv": "x,y\n1,0\n"}), kinds, 2, cure)
	}
}
