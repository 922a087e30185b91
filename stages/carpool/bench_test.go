package carpool

import (
	"fmt"
	"math/rand/v2"
	"os"
	"testing"
	"time"

	"github.com/paulmach/orb"

	"github.com/emplace-geo/emplace/data/formats"
	"github.com/emplace-geo/emplace/internal/must"
	"github.com/emplace-geo/emplace/internal/studytest"
	"github.com/emplace-geo/emplace/internal/testenv"
	"github.com/emplace-geo/emplace/pipeline"
	"github.com/emplace-geo/emplace/stages"
	"github.com/emplace-geo/emplace/stages/solve"
)

// peerSeconds stops HiGHS on each instance, so its total is a lower limit unless it proves them all.
const peerSeconds = 4

func hasPeer() bool { return os.Getenv("EMPLACE_TESTDATA") != "" }

// BenchmarkPublished solves all 21 variants of the paper.
func BenchmarkPublished(b *testing.B) {
	results, slowest := map[string]Result{}, time.Duration(0)
	for b.Loop() {
		for name, p := range variants {
			start := time.Now()
			results[name] = mustSolve(b, p, solve.Options{})
			slowest = max(slowest, time.Since(start))
		}
	}
	var gap, proved, peerTime, peerProved float64
	for name, p := range variants {
		if gap = max(gap, results[name].Gap()); results[name].Gap() == 0 {
			proved++
		}
		if hasPeer() {
			peer := highs(b, p, results[name], peerSeconds)
			if peerTime += peer.Seconds; peer.Proved {
				peerProved++
			}
		}
	}
	b.ReportMetric(100*gap, "gap-%")
	b.ReportMetric(proved, "proved")
	b.ReportMetric(slowest.Seconds(), "slowest-s")
	if hasPeer() {
		b.ReportMetric(peerTime, "peer-s")
		b.ReportMetric(peerProved, "peer-proved")
	}
}

func timed(b *testing.B, p Problem, matching Matching) {
	p.Matching = matching
	var result Result
	for b.Loop() {
		result = mustSolve(b, p, solve.Options{})
	}
	b.ReportMetric(result.AcceptablePools, "pools")
	if matching == Central {
		b.ReportMetric(100*result.Gap(), "gap-%")
	}
}

// BenchmarkVillages has pools of four. A central plan's time includes the self-organised one.
func BenchmarkVillages(b *testing.B) {
	for _, c := range []struct {
		trip Trip
		hubs Hubs
	}{{ToFrom, HubsNone}, {PickUp, HubsNone}, {PickUp, HubsOptional}} {
		for _, matching := range []Matching{SelfOrganised, Central} {
			b.Run(fmt.Sprintf("homes=250,%s,hubs=%s,%s", c.trip, c.hubs, matching), func(b *testing.B) {
				timed(b, clustered(250, c.trip, c.hubs, 4), matching)
			})
		}
	}
	b.Run("homes=250,pick-up,hubs=optional,unequal-cars,central", func(b *testing.B) {
		p := clustered(250, PickUp, HubsOptional, 4)
		for k := range p.Participants {
			p.Participants[k].Passengers, p.Participants[k].Seats = 1+k%3/2, 4+k%4
		}
		timed(b, p, Central)
	})
	b.Run("x10", func(b *testing.B) { timed(b, clustered(2500, ToFrom, HubsRequired, 4), Central) })
}

// BenchmarkHubs finds both plans for the papers' square with fifty times their homes.
func BenchmarkHubs(b *testing.B) {
	b.Run("homes=5000", func(b *testing.B) { timed(b, paperProblem(5000, ToFrom, HubsRequired, 4), Central) })
}

// BenchmarkRoads runs a whole study by road time, with homes on the ends of Delaware's streets.
func BenchmarkRoads(b *testing.B) {
	b.Run("homes=3000", func(b *testing.B) {
		pbf := testenv.Path(b, "data/delaware/delaware.osm.pbf")
		roads, _, err := formats.Read(b.Context(), formats.Source{Paths: []string{pbf}})
		must.Do(err)
		homes := "lon,lat\n"
		for _, row := range rand.New(rand.NewPCG(1, 0)).Perm(roads.Len())[:3000] {
			at := roads.Geometry[row].(orb.LineString)[0]
			homes += fmt.Sprintf("%v,%v\n", at[0], at[1])
		}
		study := studytest.Files{"homes.csv": homes, "dover.csv": "lon,lat\n-75.524,39.158\n", "study.yaml": fmt.Sprintf(`version: 1
inputs: {homes: homes.csv, dover: dover.csv, roads: %q}
stages:
  commute: {kind: carpool, participants: homes, destination: dover, hubs: required, max_size: 4,
    min_saving: {share: 0.25}, max_detour: {absolute: 10}, travel: {roads: roads, by: time}}
`, pbf)}.Write(b)
		for b.Loop() {
			m := must.Get(pipeline.Run(b.Context(), study, pipeline.Options{Kinds: []stages.Kind{Kind()}, Out: b.TempDir()}))
			b.ReportMetric(100**m.Stages["commute"].Gap, "gap-%")
		}
	})
}
