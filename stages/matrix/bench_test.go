package matrix

import (
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/emplace-geo/emplace/internal/must"
	"github.com/emplace-geo/emplace/internal/testenv"
	"github.com/emplace-geo/emplace/pipeline"
)

// BenchmarkMatrix runs whole studies on Delaware, from reading to Parquet, with an empty cache.
func BenchmarkMatrix(b *testing.B) {
	for _, c := range []struct {
		name                    string
		places, solved, threads int
		asPBF                   bool
	}{
		{name: "3000x3000", places: 3000, solved: 3000},
		{name: "one-thread", places: 3000, threads: 1},
		{name: "car-profile", places: 3000, asPBF: true},
		{name: "x10", places: 10_000},
	} {
		b.Run(c.name, func(b *testing.B) {
			pbf := testenv.Path(b, "data/delaware/delaware.osm.pbf")
			study, peer := withSciPy(b, pbf, "all", c.places, c.solved)
			options := pipeline.Options{Kinds: kinds, Threads: c.threads}
			if c.asPBF {
				options.Set = []string{"inputs.roads.path=" + pbf, "stages.m.by=time"}
			}
			for b.Loop() {
				// ended is when each phase last reported.
				started, ended := time.Now(), map[string]time.Time{}
				options.Out, options.Progress = b.TempDir(), func(_, phase string, done, _ int) {
					if phase == "contracting" && done == 0 {
						phase = "reading"
					}
					ended[phase] = time.Now()
				}
				must.Get(pipeline.Run(b.Context(), study, options))
				b.ReportMetric(ended["reading"].Sub(started).Seconds(), "read-s")
				b.ReportMetric(ended["contracting"].Sub(ended["reading"]).Seconds(), "contract-s")
				b.ReportMetric(ended["measuring"].Sub(ended["contracting"]).Seconds(), "query-s")
				b.ReportMetric(time.Since(ended["measuring"]).Seconds(), "write-s")
			}
			if c.solved > 0 {
				b.ReportMetric(peer, "peer-s")
			}
		})
	}
}

// BenchmarkPgRouting times the second peer on the first tenth of the same 3,000 origins.
func BenchmarkPgRouting(b *testing.B) {
	pbf := testenv.Path(b, "data/delaware/delaware.osm.pbf")
	for b.Loop() {
		peer := exec.CommandContext(b.Context(), testenv.Python(b), "-B", "../../bench/matrix_pgrouting.py", pbf, "3000", "300")
		peer.Stderr = os.Stderr
		b.ReportMetric(must.Get(strconv.ParseFloat(strings.TrimSpace(string(must.Get(peer.Output()))), 64)), "peer-s")
	}
}
