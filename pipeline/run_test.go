package pipeline_test

import (
	"bytes"
	"context"
	"encoding/json"
	"io/fs"
	"log/slog"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/emplace-geo/emplace/internal/must"
	"github.com/emplace-geo/emplace/internal/studytest"
	"github.com/emplace-geo/emplace/pipeline"
	"github.com/emplace-geo/emplace/pipeline/manifest"
)

const chain = `version: 1
inputs: {towns: towns.csv, others: others.csv}
stages:
  first: {kind: centre, demand: towns}
  fed: {kind: centre, demand: first.sites}
  apart: {kind: centre, demand: others}
`

// nights is one study, run again and again into one folder.
type nights struct {
	*testing.T
	study, out string
}

func newNights(t *testing.T) nights {
	study := folder(t, chain, studytest.Files{"others.csv": towns})
	return nights{t, study, filepath.Join(filepath.Dir(study), "out")}
}

func (n nights) try(options pipeline.Options) (*manifest.Manifest, error) {
	options.Kinds = studytest.Toy()
	return pipeline.Run(n.Context(), n.study, options)
}

// run expects the stages of want to run, each for a reason that holds its text, and no others.
func (n nights) run(options pipeline.Options, want map[string]string) *manifest.Manifest {
	n.Helper()
	m, err := n.try(options)
	if err != nil {
		n.Fatal(err)
	}
	for name, stage := range m.Stages {
		if reason, runs := want[name]; runs == stage.Cached || !strings.Contains(stage.RanBecause, reason) {
			n.Errorf("%s: cached %v, because %q; want %q", name, stage.Cached, stage.RanBecause, reason)
		}
	}
	n.verify(pipeline.ExitDone, "")
	return m
}

func (n nights) first() *manifest.Manifest {
	return n.run(pipeline.Options{}, map[string]string{"first": "not run here", "fed": "not run here", "apart": "not run here"})
}

func (n nights) verify(code int, words string) {
	n.Helper()
	_, err := pipeline.Verify(n.Context(), n.out, pipeline.Options{Kinds: studytest.Toy()})
	if pipeline.ExitCode(err) != code || err != nil && !strings.Contains(err.Error(), words) {
		n.Fatalf("verify: %v", err)
	}
}

func (n nights) path(name string) string { return filepath.Join(filepath.Dir(n.study), name) }

func (n nights) write(name, content string) {
	n.Helper()
	if err := os.WriteFile(n.path(name), []byte(content), 0o666); err != nil {
		n.Fatal(err)
	}
}

func (n nights) read(name string) string {
	content, _ := os.ReadFile(n.path(name))
	return string(content)
}

func TestOnlyWhatChangedRunsAgain(t *testing.T) {
	n := newNights(t)
	fresh := n.first()
	n.write("towns.csv", towns)
	n.run(pipeline.Options{}, nil)
	// A name does not move the middle, so what the middle feeds stays cached.
	n.write("towns.csv", strings.Replace(towns, "Dover", "Dovor", 1))
	n.run(pipeline.Options{}, map[string]string{"first": "the input towns changed"})
	n.write("towns.csv", strings.Replace(towns, "39.16,3", "39.16,4", 1))
	n.run(pipeline.Options{}, map[string]string{"first": "towns", "fed": "the input first.sites changed"})
	n.run(pipeline.Options{Set: []string{"stages.apart.within=900"}}, map[string]string{"apart": "the settings changed"})
	n.write("towns.csv", towns)
	cached := n.run(pipeline.Options{}, nil)
	for name, file := range fresh.Outputs {
		if name != "report.html" && cached.Outputs[name] != file {
			t.Errorf("%s differs when it comes from the cache", name)
		}
	}
	n.run(pipeline.Options{Force: true, Only: []string{"fed"}}, map[string]string{"fed": "--force"})
}

func TestOneByteOfASidecarRerunsOnlyItsStage(t *testing.T) {
	n := newNights(t)
	n.write("study.yaml", strings.Replace(chain, "others.csv", "{path: weights.shp, crs: 4326, where: {id: twelve}}", 1))
	for _, name := range []string{"weights.shp", "weights.dbf"} {
		n.write(name, string(must.Get(os.ReadFile("internal/inputs/testdata/"+name))))
	}
	n.first()
	dbf := []byte(n.read("weights.dbf"))
	dbf[bytes.LastIndexAny(dbf, "12345678")]++
	n.write("weights.dbf", string(dbf))
	n.run(pipeline.Options{}, map[string]string{"apart": "the input others changed"})
}

func TestOthersMayReadTheCacheAsTheyMayTheResults(t *testing.T) {
	n := newNights(t)
	n.first()
	entry := must.Get(filepath.Glob(n.path("out/.emplace/cache/*")))[0]
	if got, want := must.Get(os.Stat(entry)).Mode(), must.Get(os.Stat(n.path("out/report.html"))).Mode(); got != want {
		t.Errorf("a cache entry has the mode %v, and the report %v", got, want)
	}
}

func TestDamageIsMended(t *testing.T) {
	n := newNights(t)
	n.first()
	n.write("out/first/sites.parquet", "spoilt")
	n.verify(pipeline.ExitData, "sites.parquet")
	n.run(pipeline.Options{}, nil)
	entries, _ := filepath.Glob(n.path("out/.emplace/cache/*"))
	for _, entry := range entries {
		content, _ := os.ReadFile(entry)
		content[len(content)/2]++
		_ = os.WriteFile(entry, content, 0o666)
	}
	n.write("out/first/sites.parquet", "spoilt")
	n.run(pipeline.Options{Only: []string{"first"}, Threads: 1}, map[string]string{"first": "no whole copy"})
}

func TestVerifyCatchesWhatHashesCannot(t *testing.T) {
	n := newNights(t)
	m := n.first()
	n.write("study.yaml", "edited: since")
	n.verify(pipeline.ExitDone, "")
	n.write("others.csv", towns+"9,Milford,-75.43,38.91,1\n")
	n.verify(pipeline.ExitData, "others.csv")
	n.write("others.csv", towns)
	*m.Stages["apart"].Objective *= 0.99
	forged, _ := json.Marshal(m)
	n.write("out/run.json", string(forged))
	n.verify(pipeline.ExitData, "stage apart: the recheck fails")
}

func TestResultsVerifyAfterAMove(t *testing.T) {
	n := newNights(t)
	n.first()
	moved := filepath.Join(t.TempDir(), "moved")
	if err := os.Rename(filepath.Dir(n.study), moved); err != nil {
		t.Fatal(err)
	}
	n.out = filepath.Join(moved, "out")
	n.verify(pipeline.ExitDone, "")
}

func TestOnlyKeepsTheOtherStages(t *testing.T) {
	n := newNights(t)
	if m := n.run(pipeline.Options{Only: []string{"fed"}}, map[string]string{"first": "", "fed": ""}); len(m.Stages) != 2 {
		t.Fatalf("stages %v", m.Order)
	}
	before := n.run(pipeline.Options{}, map[string]string{"apart": ""})
	n.write("others.csv", strings.Replace(towns, "39.16,3", "39.16,9", 1))
	kept := n.run(pipeline.Options{Only: []string{"first"}}, nil)
	if name := "apart/sites.parquet"; !kept.Stages["apart"].Stale || kept.Stages["fed"].Stale || kept.Outputs[name] != before.Outputs[name] {
		t.Errorf("apart was not kept as it was: %+v", kept.Stages["apart"])
	}
	n.run(pipeline.Options{}, map[string]string{"apart": "the input others changed"})
}

func TestAFailedNightLeavesTheLastOne(t *testing.T) {
	n := newNights(t)
	n.first()
	before := n.read("out/run.json")
	for code, options := range map[int]pipeline.Options{
		pipeline.ExitInfeasible: {Set: []string{"stages.apart.within=1m"}},
		pipeline.ExitStudy:      {Set: []string{"stages.apart.within=1 parsec"}, Out: n.out},
	} {
		_, err := n.try(options)
		var failure manifest.Failure
		_ = json.Unmarshal([]byte(n.read("out/failed.json")), &failure)
		if pipeline.ExitCode(err) != code || failure.ExitCode != code || failure.Error != err.Error() || n.read("out/run.json") != before {
			t.Fatalf("%v, recorded as %+v", err, failure)
		}
		n.verify(pipeline.ExitDone, "")
	}
	if n.run(pipeline.Options{}, nil); n.read("out/failed.json") != "" {
		t.Error("failed.json outlived a success")
	}
}

func TestStaleFilesGoAndOthersStay(t *testing.T) {
	n := newNights(t)
	n.first()
	n.write("out/notes.txt", "mine")
	n.write("out/first/notes.txt", "mine")
	n.write("study.yaml", strings.Replace(chain, "  apart: {kind: centre, demand: others}\n", "output: {formats: geojson}\n", 1))
	n.run(pipeline.Options{}, nil)
	for name, want := range map[string]bool{"notes.txt": true, "first/notes.txt": true, "first/sites.geojson": true, "first/sites.parquet": false, "apart": false, "results.gpkg": false} {
		if _, err := os.Stat(n.path("out/" + name)); (err == nil) != want {
			t.Errorf("%s: there %v, want %v", name, err == nil, want)
		}
	}
	n.write("out/results.gpkg", "mine")
	if _, err := n.try(pipeline.Options{Set: []string{"output.formats=gpkg"}}); pipeline.ExitCode(err) != pipeline.ExitStudy || n.read("out/results.gpkg") != "mine" {
		t.Errorf("a file in the way: %v", err)
	}
}

func TestBusyFolderAndInterruption(t *testing.T) {
	n := newNights(t)
	ctx, interrupt := context.WithCancel(t.Context())
	// Both stages report progress only if they run side by side, as neither ends.
	var working sync.WaitGroup
	working.Add(2)
	ended := make(chan error)
	go func() {
		_, err := pipeline.Run(ctx, n.study, pipeline.Options{
			Kinds: studytest.Toy(), Threads: 2, Set: []string{"stages.first.wait=1h", "stages.apart.wait=1h"},
			Progress: func(_, _ string, _, total int) {
				if total > 0 {
					working.Done()
				}
			},
		})
		ended <- err
	}()
	working.Wait()
	if _, err := n.try(pipeline.Options{}); pipeline.ExitCode(err) != pipeline.ExitBusy || n.read("out/failed.json") != "" {
		t.Errorf("second run: %v", err)
	}
	interrupt()
	if err := <-ended; pipeline.ExitCode(err) != pipeline.ExitInterrupted {
		t.Errorf("interrupted run: %v", err)
	}
	n.first()
}

func TestCacheKeepsToItsLimit(t *testing.T) {
	n := newNights(t)
	cache := t.TempDir()
	foreign := filepath.Join(cache, "thesis.docx")
	_ = os.WriteFile(foreign, nil, 0o666)
	_ = os.Chtimes(foreign, time.Time{}, time.Unix(0, 0))
	const limit = 4000
	if _, err := n.try(pipeline.Options{Cache: cache, CacheLimit: limit}); err != nil {
		t.Fatal(err)
	}
	entries, _ := os.ReadDir(cache)
	var total int64
	for _, entry := range entries {
		info, _ := entry.Info()
		total += info.Size()
	}
	if _, err := os.Stat(foreign); total == 0 || total > limit || err != nil {
		t.Errorf("%d bytes; the other file: %v", total, err)
	}
}

func TestCheckForeseesTheRunAndWritesNothing(t *testing.T) {
	n := newNights(t)
	cachedSteps := func() map[string]bool {
		plan, err := pipeline.Check(t.Context(), n.study, pipeline.Options{Kinds: studytest.Toy()})
		if err != nil || plan.Steps[0].Memory != 24 {
			t.Fatalf("%+v, %v", plan, err)
		}
		cached := map[string]bool{}
		for _, step := range plan.Steps {
			cached[step.Stage] = step.Cached
		}
		return cached
	}
	if got := cachedSteps(); !maps.Equal(got, map[string]bool{"first": false, "fed": false, "apart": false}) {
		t.Errorf("before any run: %v", got)
	}
	if _, err := os.Stat(n.out); err == nil {
		t.Error("check made the output folder")
	}
	n.first()
	n.write("others.csv", strings.Replace(towns, "Dover", "Dovor", 1))
	if got := cachedSteps(); !maps.Equal(got, map[string]bool{"first": true, "fed": true, "apart": false}) {
		t.Errorf("after a change: %v", got)
	}
}

func TestSecretsReachNoOutput(t *testing.T) {
	const secret = "hunter2hunter2"
	n := newNights(t)
	_ = os.Mkdir(n.path(secret), 0o777)
	n.write(secret+"/towns.csv", "x,y\n-75.5,39.1\n-75.4,39.2\n")
	t.Setenv("TOKEN", secret)
	n.write("study.yaml", `version: 1
name: study of ${TOKEN}
inputs: {towns: {path: ${TOKEN}/towns.csv, credit: "https://me:`+secret+`@example.org/a?key=`+secret+`"}}
stages: {first: {kind: centre, demand: towns}}
`)
	var seen strings.Builder
	options := pipeline.Options{Logger: slog.New(slog.NewJSONHandler(&seen, nil))}
	n.run(options, map[string]string{"first": ""})
	for _, set := range []string{"inputs.towns.path=${TOKEN}/none.csv", "stages.first.within=${TOKEN}", "crs=${TOKEN}", "inputs.towns.fields.weight=${TOKEN}"} {
		options.Set = []string{set}
		_, err := n.try(options)
		if err == nil || !strings.Contains(err.Error(), "${TOKEN}") {
			t.Fatalf("--set %s: %v", set, err)
		}
		seen.WriteString(err.Error())
	}
	_ = filepath.WalkDir(n.out, func(path string, _ fs.DirEntry, _ error) error {
		if content, _ := os.ReadFile(path); strings.Contains(string(content), secret) {
			t.Errorf("%s holds the secret", path)
		}
		return nil
	})
	if strings.Contains(seen.String(), secret) {
		t.Errorf("the log or an error holds the secret: %s", &seen)
	}
}
