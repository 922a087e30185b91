package matrix

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/geo"
	"github.com/emplace-geo/emplace/internal/must"
	"github.com/emplace-geo/emplace/internal/reuse"
	"github.com/emplace-geo/emplace/internal/setting"
	"github.com/emplace-geo/emplace/internal/supply"
	"github.com/emplace-geo/emplace/stages"
)

// town prepares a stage on a generated instance.
func town(t *testing.T, job *stages.Job, g generator, cutoff string) *stage {
	inputs := must.Get(g.Generate(rand.New(rand.NewPCG(1, 2)))).Inputs
	s := &stage{cutoffText: cutoff}
	for _, key := range s.Settings() {
		name := map[string]string{"from": "origins", "to": "destinations", "roads": "roads", "by": "time"}[key.Key]
		if name != "" {
			must.Do(key.Decode(setting.Scalar(name, setting.Position{}), geo.NoUnit))
		}
		if layer, ok := key.Target.(*stages.Layer); ok {
			must.Do(layer.Fill(job, supply.OnPlane(inputs[name], name), false))
		}
	}
	must.Get(s.Prepare(t.Context(), job))
	return s
}

func TestBlocksAgreeWithDijkstraWhetherHeldOrNot(t *testing.T) {
	for _, cutoff := range []string{"", "6min"} {
		job := &stages.Job{}
		s := town(t, job, generator{side: 12, from: 600, to: 500}, cutoff)
		distance, minutes := make([]float64, s.pairs()), make([]float64, s.pairs())
		must.Do(s.trips.Plain(s.from.All()).Fill(t.Context(), 0, s.from.Len(), distance, minutes))
		found := must.Get(s.survey(t.Context(), job))
		if len(found.held) < 2 {
			t.Fatalf("%d blocks are held", len(found.held))
		}
		for _, held := range [][]*block{found.held, nil} {
			found.held = held
			pair := 0
			skip := func() {
				for pair < len(minutes) && minutes[pair] > s.cutoff {
					pair++
				}
			}
			for batch, err := range s.stream(t.Context(), job, found) {
				table := (&stages.Result{Tables: map[string]*data.Table{"costs": must.Get(batch, err)}}).Read("costs")
				from, to, lengths, times := table.Texts("from_id"), table.Texts("to_id"), table.Numbers("distance"), table.Numbers("minutes")
				for i := range from {
					if skip(); from[i] != s.from.IDs[pair/s.to.Len()] || to[i] != s.to.IDs[pair%s.to.Len()] || lengths[i] != distance[pair] || times[i] != minutes[pair] {
						t.Fatalf("cutoff %q: pair %d is written as %s to %s, %v, %v", cutoff, pair, from[i], to[i], lengths[i], times[i])
					}
					pair++
				}
			}
			if skip(); pair != s.pairs() {
				t.Errorf("cutoff %q: the table stops at pair %d", cutoff, pair)
			}
		}
	}
}

func TestVerifyRefusesWrongTables(t *testing.T) {
	job := &stages.Job{}
	s := town(t, job, generator{side: 6, from: 3, to: 8}, "6min")
	result := must.Get(s.Run(t.Context(), job))
	for batch, err := range result.Streams["costs"] {
		result.Tables["costs"] = must.Get(batch, err)
	}
	must.Do(s.Verify(t.Context(), job, result))
	spoil := func(column int, value float64) func(*data.Table) *data.Table {
		return func(table *data.Table) *data.Table {
			spoilt := data.New(slices.Clone(table.Columns)...)
			spoilt.Columns[column] = data.Numbers(table.Columns[column].Name, slices.Repeat([]float64{value}, table.Len()))
			return spoilt
		}
	}
	take := func(rows ...int) func(*data.Table) *data.Table {
		return func(table *data.Table) *data.Table { return table.Take(rows) }
	}
	for name, sound := range map[string]*data.Table{"costs": result.Tables["costs"], "nearest": result.Tables["nearest"]} {
		for i, change := range []func(*data.Table) *data.Table{spoil(1, 1), spoil(1, math.NaN()), spoil(2, 1), spoil(3, math.NaN()), take(0), take(0, 0)} {
			if result.Tables[name] = change(sound); s.Verify(t.Context(), job, result) == nil {
				t.Errorf("change %d to %s went unnoticed", i, name)
			}
		}
		result.Tables[name] = sound
	}
}

// countingStore is a cache that notes its use.
type countingStore struct {
	values       map[string][]byte
	loads, saves int
}

func (c *countingStore) Load(key string) ([]byte, bool) {
	c.loads++
	value, ok := c.values[key]
	return value, ok
}

func (c *countingStore) Save(key string, value []byte) { c.values[key], c.saves = value, c.saves+1 }

func TestRoadsArePreparedOnceARunAndKeptForTheNext(t *testing.T) {
	store := &countingStore{values: map[string][]byte{}}
	var answers []string
	run := func(wantSaves int) {
		t.Helper()
		shared, built := &reuse.Shared{}, 0
		store.loads, store.saves = 0, 0
		for range 2 {
			job := &stages.Job{Reuse: reuse.Scope{Shared: shared, Store: store}, Progress: func(phase string, _, _ int) {
				if phase == "joining roads" {
					built++
				}
			}}
			answers = append(answers, must.Get(town(t, job, generator{side: 8, from: 60, to: 60}, "").Run(t.Context(), job)).Answer)
		}
		if built != 1 || store.loads != 1 || store.saves != wantSaves || len(slices.Compact(slices.Clone(answers))) != 1 {
			t.Errorf("two stages built %d graphs, loaded %d and saved %d, and said %q", built, store.loads, store.saves, answers)
		}
	}
	run(1)
	run(0)
	for _, value := range store.values {
		value[len(value)/2]++
	}
	run(1)
}
