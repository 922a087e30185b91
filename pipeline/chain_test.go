package pipeline_test

import (
	"math"
	"slices"
	"testing"

	"github.com/emplace-geo/emplace/internal/studytest"
	"github.com/emplace-geo/emplace/pipeline"
	"github.com/emplace-geo/emplace/stages/all"
)

func TestMappedFieldsReachTheNextStage(t *testing.T) {
	study := edited("towns.csv", "{path: people.csv, fields: {weight: population}}") + "  next: {kind: centre, demand: middle.demand}\n"
	results := studytest.Run(t, folder(t, study, studytest.Files{"people.csv": "lon,lat,population\n9,47,30\n9.1,47,12\n"}), studytest.Toy())
	if got := results.Numbers("next", "sites", "weight"); !slices.Equal(got, []float64{42}) {
		t.Errorf("the second stage weighs %v, want 42", got)
	}
}

func TestOneIDForTwoPlacesIsWarnedOfUnderACostTable(t *testing.T) {
	for sites, warned := range map[string]bool{"id,x,y\n1,0,0.1\n2,10,0\n": false, "id,x,y\n1,10,0\n2,0,0\n": true} {
		results := studytest.Run(t, studytest.Files{
			"study.yaml": `version: 1
crs: none
inputs: {towns: towns.csv, sites: sites.csv, costs: costs.csv}
stages:
  new: {kind: huff, demand: towns, candidates: sites, decay: {exponential: 1}, travel: {table: costs}}
`,
			"towns.csv": "id,x,y\n1,0,0\n2,10,0\n", "sites.csv": sites, "costs.csv": "from_id,to_id,cost\n1,2,10\n2,1,10\n",
		}.Write(t), all.Kinds())
		if _, found := results.Warning("new", "shared-ids"); found != warned {
			t.Errorf("%q: warned %v", sites, found)
		}
	}
}

// shops has a town at the end of a road, 1 km and 6 minutes from our shop, and 2 km and 7 minutes from theirs.
func shops(t *testing.T, shopFields, travel string) string {
	return studytest.Files{
		"study.yaml": `version: 1
crs: none
inputs:
  roads: roads.csv
  town: town.csv
  shops: shops.csv
  ours: {path: shops.csv, where: {id: ours}}
  theirs: {path: shops.csv, where: {id: theirs}, fields: {` + shopFields + `}}
stages:
  today: {kind: huff, demand: town, own: ours, rivals: theirs, count: 0, decay: {power: 1}, travel: {` + travel + `}}
  drive: {kind: matrix, from: town, to: shops, roads: roads, by: time}
`,
		"roads.csv": "wkt,speed\n\"LINESTRING (0 0, 1 0)\",10\n\"LINESTRING (1 0, 2 0)\",60\n",
		"town.csv":  "id,x,y\ntown,0,0\n", "shops.csv": "id,x,y,floor\nours,1,0,1\ntheirs,2,0,1\n",
	}.Write(t)
}

func TestAMatrixHandsOnWhatItMadeLeast(t *testing.T) {
	for travel, want := range map[string]float64{"table: drive.costs": 7.0 / 13, "table: drive.costs, by: distance": 2.0 / 3} {
		if got := studytest.Run(t, shops(t, "", travel), all.Kinds()).Value("today", "objective"); math.Abs(got-want) > 1e-9 {
			t.Errorf("%s: the share is %v, want %v", travel, got, want)
		}
	}
}

func TestAnotherModelsNameForAFieldIsRefused(t *testing.T) {
	studytest.Fails(t, shops(t, "quality: floor", ""), all.Kinds(), pipeline.ExitStudy, `call this field "attractiveness"`)
	studytest.Run(t, shops(t, "quality: floor, attractiveness: floor", ""), all.Kinds())
}

func TestAProgramThatNamesNoKindsIsToldWhere(t *testing.T) {
	studytest.Fails(t, shops(t, "", ""), nil, pipeline.ExitStudy, "all.Kinds()")
}

func TestLostLeadingZerosAreRecognised(t *testing.T) {
	studytest.Fails(t, studytest.Files{
		"study.yaml": "version: 1\ncrs: none\ninputs: {zones: zones.csv, stores: stores.csv, visits: visits.csv}\n" +
			"stages:\n  fit: {kind: huff-fit, demand: zones, stores: stores, visits: visits}\n",
		"zones.csv": "id,x,y\n08001,0,0\n", "stores.csv": "id,x,y\na,1,0\nb,2,0\n", "visits.csv": "from_id,to_id,count\n8001,a,3\n",
	}.Write(t), all.Kinds(), pipeline.ExitData, `but has "08001"`, "leading zeros")
}
