package batch_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/data/formats"
	"github.com/emplace-geo/emplace/internal/s3test"
	"github.com/emplace-geo/emplace/internal/studytest"
	"github.com/emplace-geo/emplace/pipeline"
	"github.com/emplace-geo/emplace/pipeline/batch"
	"github.com/emplace-geo/emplace/pipeline/manifest"
	"github.com/emplace-geo/emplace/stages"
)

func region(t *testing.T, name, points string) string {
	return studytest.Files{
		"study.yaml": "version: 1\nname: " + name + "\ncrs: none\ninputs: {p: p.csv}\nstages: {mid: {kind: centre, demand: p}}\n",
		"p.csv":      "x,y,weight\n" + points,
	}.Write(t)
}

const twoPoints = "0,0,1\n4,0,1\n"

func options(out string, sweeps ...string) batch.Options {
	return batch.Options{Options: pipeline.Options{Kinds: studytest.Toy(), Out: out}, Sweeps: sweeps}
}

func names(outcomes []manifest.Outcome) (names []string) {
	for _, outcome := range outcomes {
		names = append(names, outcome.Name)
	}
	return names
}

func TestAFailureStopsNoOtherRunAndARepeatDoesWhatIsLeft(t *testing.T) {
	out, broken := t.TempDir(), region(t, "south", "0,0,-1\n")
	studies := []string{broken, region(t, "north", twoPoints)}
	outcomes, err := batch.Run(t.Context(), studies, options(out, "stages.mid.within=1,3"))
	if want := []string{"south_within-1", "south_within-3", "north_within-1", "north_within-3"}; !slices.Equal(names(outcomes), want) {
		t.Fatalf("runs %v, want %v", names(outcomes), want)
	}
	if pipeline.ExitCode(err) != pipeline.ExitData || !strings.Contains(err.Error(), "3 of 4 runs failed: south_within-1") {
		t.Errorf("verdict: %v", err)
	}
	table, _, err := formats.Read(t.Context(), formats.Source{Paths: []string{filepath.Join(out, "summary.parquet")}})
	if err != nil {
		t.Fatal(err)
	}
	summary := (&stages.Result{Tables: map[string]*data.Table{"": table}}).Read("")
	for column, want := range map[string]string{
		"status": "failed failed failed done", "exit_code": "3 3 4 0", "stages.mid.within": "1 3 1 3", "objective": "   2", "metric_points": "   2",
	} {
		if got := strings.Join(summary.Texts(column), " "); got != want {
			t.Errorf("%s: %q, want %q", column, got, want)
		}
	}

	_ = os.WriteFile(filepath.Join(filepath.Dir(broken), "p.csv"), []byte("x,y,weight\n0,0,1\n"), 0o666)
	outcomes, err = batch.Run(t.Context(), studies, options(out, "stages.mid.within=3"))
	if err != nil || outcomes[0].Stages[0].Cached || !outcomes[1].Stages[0].Cached {
		t.Errorf("%+v, %v", outcomes, err)
	}
}

func TestNamesStayInsideAndApart(t *testing.T) {
	parent := t.TempDir()
	out := filepath.Join(parent, "out")
	var studies []string
	for _, name := range []string{"../../escape", `".."`, "/etc/x", "twin", "TWIN", "summary.parquet", ".emplace", strings.Repeat("é", 300)} {
		studies = append(studies, region(t, name, twoPoints))
	}
	outcomes, err := batch.Run(t.Context(), studies, options(out))
	if err != nil {
		t.Fatal(err)
	}
	written, _ := filepath.Glob(filepath.Join(out, "*", manifest.FileName))
	if beside, _ := os.ReadDir(parent); len(written) != len(studies) || len(beside) != 1 {
		t.Errorf("runs %v wrote %v", names(outcomes), written)
	}
	if _, err := batch.Run(t.Context(), []string{studies[0], studies[0]}, options(out)); pipeline.ExitCode(err) != pipeline.ExitStudy {
		t.Errorf("one study twice: %v", err)
	}
}

func TestSweptValuesMayBeListsAndMaps(t *testing.T) {
	outcomes, err := batch.Run(t.Context(), []string{region(t, "a", twoPoints)}, options(t.TempDir(), "output={formats: [csv, gpkg]},{formats: csv}"))
	if err != nil || len(outcomes) != 2 || outcomes[0].Swept["output"] != "{formats: [csv, gpkg]}" {
		t.Errorf("%+v, %v", outcomes, err)
	}
}

func TestAnObjectStoreNeverLosesWhatItsManifestNames(t *testing.T) {
	bucket := s3test.Start(t)
	study := region(t, "north", twoPoints)
	night := func(wantCode int, set ...string) (m manifest.Manifest, outcome manifest.Outcome) {
		o := options(bucket.URL("nightly"))
		o.Set = set
		outcomes, err := batch.Run(t.Context(), []string{study}, o)
		if pipeline.ExitCode(err) != wantCode || json.Unmarshal(bucket.Get("nightly/north/run.json"), &m) != nil {
			t.Fatalf("%+v, %v", outcomes, err)
		}
		return m, outcomes[0]
	}
	const ancient = "nightly/north/20200101T000000Z-AAAAAA/mid/sites.parquet"
	bucket.Put(ancient, "old")
	bucket.Put("nightly/north/notes.txt", "mine")
	first, _ := night(pipeline.ExitDone)
	if bucket.Get(ancient) != nil || bucket.Get("nightly/north/notes.txt") == nil || bucket.Get("nightly/summary.parquet") == nil {
		t.Error("the wrong objects were tidied away")
	}
	if again, outcome := night(pipeline.ExitDone); !outcome.Stages[0].Cached || again.Seconds != first.Seconds {
		t.Error("an unchanged study was published again")
	}
	if failed, _ := night(pipeline.ExitInfeasible, "stages.mid.within=1"); failed.Fingerprint != first.Fingerprint || bucket.Get("nightly/north/failed.json") == nil {
		t.Error("a failure must leave the last manifest, and a failed.json")
	}
	second, _ := night(pipeline.ExitDone, "stages.mid.within=5")
	for name, file := range first.Outputs {
		if _, reused := second.Outputs[name]; reused || int64(len(bucket.Get("nightly/north/"+name))) != file.Bytes {
			t.Errorf("%s of the night before was touched", name)
		}
	}
	copied := bucket.Download("nightly/north/")
	if _, err := pipeline.Verify(t.Context(), copied, options("").Options); err != nil || bucket.Get("nightly/north/failed.json") != nil {
		t.Errorf("a downloaded copy: %v", err)
	}
}

func TestCredentialsInTheURLAreRefusedUnseen(t *testing.T) {
	_, err := batch.Run(t.Context(), []string{region(t, "a", twoPoints)}, options("s3://id:hunter2@bucket/x"))
	if pipeline.ExitCode(err) != pipeline.ExitStudy || strings.Contains(err.Error(), "hunter2") {
		t.Error(err)
	}
}
