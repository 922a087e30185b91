package all_test

import (
	"bytes"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/goccy/go-yaml"
	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/emplace-geo/emplace/configs"
	"github.com/emplace-geo/emplace/internal/must"
	"github.com/emplace-geo/emplace/internal/setting"
	"github.com/emplace-geo/emplace/internal/studytest"
	"github.com/emplace-geo/emplace/internal/testenv"
	"github.com/emplace-geo/emplace/pipeline"
	"github.com/emplace-geo/emplace/pipeline/manual"
	"github.com/emplace-geo/emplace/stages"
	"github.com/emplace-geo/emplace/stages/all"
)

var studySchema = func() *jsonschema.Schema {
	compiler := jsonschema.NewCompiler()
	if err := compiler.AddResource("study.json", must.Get(jsonschema.UnmarshalJSON(bytes.NewReader(manual.Schema(all.Kinds()))))); err != nil {
		panic(err)
	}
	return compiler.MustCompile("study.json")
}()

func validate(study []byte) error {
	return studySchema.Validate(must.Get(jsonschema.UnmarshalJSON(bytes.NewReader(must.Get(yaml.YAMLToJSON(study))))))
}

func meetsSchema(t *testing.T, study string) {
	t.Helper()
	if err := validate(must.Get(os.ReadFile(study))); err != nil {
		t.Error(err)
	}
}

var objectiveUnits = map[string][]string{"obnoxious": {"km", "weight/km²"}, "carpool": {"mi"}, "huff": {"share"}, "weber": {"weight×km"}, "parking": {""}}

func TestReadyStudiesVerifyAndIgnoreTheThreadCount(t *testing.T) {
	for _, ready := range must.Get(manual.ListReady(configs.Files())) {
		t.Run(ready.Name, func(t *testing.T) {
			study := must.Get(manual.Unpack(configs.Files(), ready.Name, t.TempDir()))
			meetsSchema(t, study)
			run := func(threads int) pipeline.Options {
				return pipeline.Options{Kinds: all.Kinds(), Out: t.TempDir(), Threads: threads, Set: []string{"output.formats=[parquet, gpkg, csv, geojson]"}}
			}
			one, four := must.Get(pipeline.Run(t.Context(), study, run(1))), must.Get(pipeline.Run(t.Context(), study, run(4)))
			if _, err := pipeline.Verify(t.Context(), four.Dir, run(0)); err != nil {
				t.Error(err)
			}
			for name, stage := range one.Stages {
				for _, table := range stage.Tables {
					for _, file := range table.Files {
						if one.Outputs[file] != four.Outputs[file] {
							t.Errorf("%s differs between 1 and 4 threads", file)
						}
					}
				}
				if unit, has := objectiveUnits[stage.Kind]; has && !slices.Contains(unit, stage.ObjectiveUnit) {
					t.Errorf("the objective of %s is in %q, want one of %q", name, stage.ObjectiveUnit, unit)
				}
				if stage.Answer == "" || len(stage.Preview) < 2 {
					t.Errorf("%s gives a planner nothing to read", name)
				}
			}
			for name, input := range one.Inputs {
				if input.Credit == "" {
					t.Errorf("the input %s has no credit", name)
				}
			}
		})
	}
}

func TestEveryKindHasAReadyStudy(t *testing.T) {
	var texts []byte
	for _, name := range must.Get(fs.Glob(configs.Files(), "*.yaml")) {
		texts = append(texts, must.Get(fs.ReadFile(configs.Files(), name))...)
	}
	for _, kind := range all.Kinds() {
		if !regexp.MustCompile(`kind: ` + kind.Name + `[\s,]`).Match(texts) {
			t.Errorf("no ready study has a stage of the kind %s", kind.Name)
		}
	}
}

func TestGeneratedStudiesRunAndRepeat(t *testing.T) {
	for _, kind := range all.Kinds() {
		if kind.NewGenerator == nil {
			continue
		}
		t.Run(kind.Name, func(t *testing.T) {
			generate := func(seed uint64) (study string, files map[string]string) {
				study, files = must.Get(manual.Generate(t.Context(), kind, t.TempDir(), seed, nil)), map[string]string{}
				for _, file := range must.Get(filepath.Glob(filepath.Join(filepath.Dir(study), "*.csv"))) {
					files[filepath.Base(file)] = string(must.Get(os.ReadFile(file)))
				}
				return study, files
			}
			study, first := generate(1)
			if _, again := generate(1); !maps.Equal(first, again) {
				t.Error("one seed gives two instances")
			}
			if _, other := generate(2); maps.Equal(first, other) {
				t.Error("two seeds give one instance")
			}
			meetsSchema(t, study)
			studytest.Run(t, study, all.Kinds())
		})
	}
}

func TestTemplatesLackOnlyTheirData(t *testing.T) {
	for _, kind := range all.Kinds() {
		t.Run(kind.Name, func(t *testing.T) {
			study := studytest.Files{"study.yaml": manual.Template(kind)}.Write(t)
			meetsSchema(t, study)
			studytest.Fails(t, study, all.Kinds(), pipeline.ExitData, "input")
		})
	}
}

func TestTheSchemaRefusesWhatARunWould(t *testing.T) {
	const study = "version: 1\ninputs: {a: a.shp}\nstages:\n  s: {kind: obnoxious, areas: a, region: a, count: 2, separation: 2km}\n"
	if err := validate([]byte(study)); err != nil {
		t.Fatal(err)
	}
	for right, wrong := range map[string]string{"count: 2": "count: 2.5", "2km": "2 leagues", "separation": "spacing", "obnoxious": "noxious", "inputs": "input"} {
		if validate([]byte(strings.Replace(study, right, wrong, 1))) == nil {
			t.Errorf("the schema takes %q", wrong)
		}
	}
}

func TestKindsDeclareThemselvesAlike(t *testing.T) {
	name := regexp.MustCompile(`^[a-z][a-z0-9]*(_[a-z0-9A-Z]+)*$`)
	for _, kind := range all.Kinds() {
		check := func(what, key, doc string) {
			if !name.MatchString(key) || !strings.HasSuffix(doc, ".") {
				t.Errorf("%s: the %s %q needs a name in snake case, and a sentence for the manual: %q", kind.Name, what, key, doc)
			}
		}
		var keys []string
		setting.Walk(kind.New().Settings(), func(path string, s setting.Setting) {
			keys = append(keys, path)
			check("key", s.Key, s.Doc)
			if layer, ok := s.Target.(*stages.Layer); ok {
				for _, field := range layer.Use.Fields {
					check("field", field.Name, field.Doc)
				}
			}
		})
		for _, key := range []string{"method", "gap", "time_limit", "seed"} {
			if kind.Objective != "" && !slices.Contains(keys, key) {
				t.Errorf("%s lacks the key %s, which every solver has", kind.Name, key)
			}
		}
		columns := kind.Metrics
		for _, table := range kind.Tables {
			check("table", table.Name, table.Doc)
			columns = slices.Concat(columns, table.Columns)
		}
		for _, column := range columns {
			check("column", column.Name, column.Doc)
		}
	}
}

func TestOutsideAcceptanceStudies(t *testing.T) {
	expectations := must.Get(filepath.Glob(filepath.Join(testenv.Path(t, "studies"), "*", "expected.json")))
	if len(expectations) == 0 {
		t.Fatal("there are no studies")
	}
	for _, path := range expectations {
		dir := filepath.Dir(path)
		t.Run(filepath.Base(dir), func(t *testing.T) {
			meetsSchema(t, filepath.Join(dir, "study.yaml"))
			studytest.Accept(t, dir, all.Kinds())
		})
	}
}
