package stages_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/internal/supply"
	"github.com/emplace-geo/emplace/stages"
)

func TestATextConstantStaysAsTyped(t *testing.T) {
	layer := &stages.Layer{Use: stages.Use{Need: stages.Records, Fields: []stages.Field{{Name: "type", Text: true}}}}
	feed := supply.Feed{Table: data.New(data.Texts("type", []string{"a", "b"})), Mappings: map[string]supply.Mapping{"type": {Constant: new("007")}}}
	if err := layer.Fill(&stages.Job{}, feed, false); err != nil || !slices.Equal(layer.Texts("type"), []string{"007", "007"}) {
		t.Errorf("got %q, %v", layer.Texts("type"), err)
	}
}

func TestACutNameServesOneFieldOnly(t *testing.T) {
	fill := func(mappings map[string]supply.Mapping, fields ...string) (*stages.Layer, error) {
		layer := &stages.Layer{Use: stages.Use{Need: stages.Records}}
		for _, name := range fields {
			layer.Expect(stages.Field{Name: name})
		}
		table := data.New(data.Numbers("REACH_SUPE", []float64{1}), data.Numbers("REACH_SU_1", []float64{2}))
		return layer, layer.Fill(&stages.Job{}, supply.Feed{Table: table, Mappings: mappings}, false)
	}
	if _, err := fill(nil, "reach_super", "reach_superstore"); err == nil || !strings.Contains(err.Error(), "reach_super or reach_superstore") {
		t.Errorf("two fields took one column: %v", err)
	}
	layer, err := fill(map[string]supply.Mapping{"reach_superstore": {Column: "reach_su_1"}}, "reach_super", "reach_superstore")
	if err != nil || layer.Numbers("reach_super")[0] != 1 || layer.Numbers("reach_superstore")[0] != 2 {
		t.Errorf("with one of them mapped: %v", err)
	}
}
