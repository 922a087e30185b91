package main

import (
	"flag"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/emplace-geo/emplace/internal/must"
	"github.com/emplace-geo/emplace/internal/setting"
	"github.com/emplace-geo/emplace/pipeline/manual"
	"github.com/emplace-geo/emplace/stages"
	"github.com/emplace-geo/emplace/stages/all"
)

var promise = flag.Bool("promise", false, "add today's new names to the promised ones")

const (
	promisedFile = "testdata/promised.txt"
	module       = "github.com/emplace-geo/emplace/"
)

func TestPromisedNamesAreStillThere(t *testing.T) {
	promised := strings.Split(strings.TrimSpace(string(must.Get(os.ReadFile(promisedFile)))), "\n")
	present := slices.Concat(commandNames("emplace", (&app{}).root(io.Discard, io.Discard)), studyNames(), kindNames(), goNames())
	slices.Sort(present)
	for _, name := range promised {
		if _, found := slices.BinarySearch(present, name); !found {
			t.Errorf("a release had this, so it must stay: %s", name)
		}
	}
	both := slices.Compact(slices.Sorted(slices.Values(slices.Concat(promised, present))))
	if *promise {
		must.Do(os.WriteFile(promisedFile, []byte(strings.Join(both, "\n")+"\n"), 0o666))
	} else if added := len(both) - len(promised); added > 0 {
		t.Errorf("%d names are new; if they are to last, run `make promise`", added)
	}
}

func commandNames(line string, cmd *cobra.Command) []string {
	names := []string{"command " + line}
	cmd.LocalFlags().VisitAll(func(f *pflag.Flag) { names = append(names, fmt.Sprintf("command %s --%s", line, f.Name)) })
	for _, below := range cmd.Commands() {
		names = append(names, commandNames(line+" "+below.Name(), below)...)
	}
	return names
}

func studyNames() (names []string) {
	for _, row := range regexp.MustCompile("(?m)^\\| `([\\w.]+)`").FindAllStringSubmatch(manual.StudyReference(), -1) {
		names = append(names, "study key "+row[1])
	}
	return names
}

func kindNames() (names []string) {
	for _, kind := range all.Kinds() {
		add := func(words ...string) { names = append(names, "kind "+kind.Name+" "+strings.Join(words, " ")) }
		setting.Walk(kind.New().Settings(), func(key string, s setting.Setting) {
			add("key", key)
			for _, choice := range s.Choices {
				add("key", key+":", choice)
			}
			if layer, ok := s.Target.(*stages.Layer); ok {
				for _, field := range layer.Use.Fields {
					add("field", key, field.Name)
				}
			}
		})
		for _, metric := range kind.Metrics {
			add("metric", metric.Name)
		}
		for _, table := range kind.Tables {
			for _, column := range table.Columns {
				add("column", table.Name, column.Name)
			}
		}
	}
	return names
}

// goNames lists what the public packages export, with its types.
func goNames() (names []string) {
	compiled := map[string]string{}
	listing := must.Get(exec.Command("go", "list", "-export", "-deps", "-f", "{{.ImportPath}} {{.Export}}", module+"cmd/emplace").Output())
	for line := range strings.Lines(string(listing)) {
		pkg, file, _ := strings.Cut(strings.TrimSuffix(line, "\n"), " ")
		compiled[pkg] = file
	}
	imports := importer.ForCompiler(token.NewFileSet(), "gc", func(pkg string) (io.ReadCloser, error) { return os.Open(compiled[pkg]) })
	for pkg := range compiled {
		short, ours := strings.CutPrefix(pkg, module)
		if !ours || strings.Contains(short, "internal") || strings.HasPrefix(short, "cmd/") {
			continue
		}
		scope := must.Get(imports.Import(pkg)).Scope()
		for _, name := range scope.Names() {
			if token.IsExported(name) {
				names = append(names, described("go "+short+"."+name, scope.Lookup(name))...)
			}
		}
	}
	return names
}

func described(name string, object types.Object) []string {
	// Defaults and the format's version may change their values.
	if constant, ok := object.(*types.Const); ok && constant.Name() != "Version" && !strings.HasPrefix(constant.Name(), "Default") {
		return []string{name + " = " + constant.Val().ExactString()}
	}
	named, isNamed := object.Type().(*types.Named)
	if _, isType := object.(*types.TypeName); !isType || !isNamed {
		return []string{name + " " + spelt(object.Type())}
	}
	names := []string{name}
	if fields, ok := named.Underlying().(*types.Struct); ok {
		for i := range fields.NumFields() {
			if field := fields.Field(i); field.Exported() {
				names = append(names, strings.TrimSpace(fmt.Sprintf("%s.%s %s %s", name, field.Name(), spelt(field.Type()), fields.Tag(i))))
			}
		}
	}
	methods := named.Methods()
	if abstract, ok := named.Underlying().(*types.Interface); ok {
		methods = abstract.Methods()
	}
	for method := range methods {
		if method.Exported() {
			names = append(names, name+"."+method.Name()+" "+spelt(method.Type()))
		}
	}
	return names
}

// spelt leaves out the names of parameters, which no caller depends on.
func spelt(t types.Type) string {
	signature, ok := t.(*types.Signature)
	if !ok {
		return types.TypeString(t, func(p *types.Package) string { return path.Base(p.Path()) })
	}
	list := func(tuple *types.Tuple) string {
		var each []string
		for v := range tuple.Variables() {
			each = append(each, spelt(v.Type()))
		}
		return "(" + strings.Join(each, ", ") + ")"
	}
	return "func" + list(signature.Params()) + " " + list(signature.Results())
}
