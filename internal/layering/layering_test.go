// Package layering_test holds the module's imports to the order in docs/architecture.md.
package layering_test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/emplace-geo/emplace/"

// layers are from the top down.
var layers = []string{"cmd", "pipeline", "stages", "data", "geo", "configs"}

// helpers gives the layer of each package of internal that needs one; the others are below all.
var helpers = map[string]string{"internal/studytest": "pipeline", "internal/supply": "data", "internal/setting": "geo", "internal/roadfield": "geo"}

func depth(path string) int {
	layer, _, _ := strings.Cut(path, "/")
	if helper, ok := helpers[path]; ok {
		layer = helper
	}
	if i := slices.Index(layers, layer); i >= 0 {
		return i
	}
	return len(layers)
}

// breach says why one package may not import another, or is "".
func breach(from, to string) string {
	inStages := strings.HasPrefix(from, "stages")
	to, ours := strings.CutPrefix(to, module)
	switch {
	case !ours && (to == "os" || to == "flag") && (inStages || strings.HasPrefix(from, "geo") && !strings.HasSuffix(from, "generate")):
		return "models and geometry know no files or flags"
	case !ours:
		return ""
	case depth(to) < depth(from):
		return "imports only point down"
	case strings.HasPrefix(from, "pipeline") && strings.HasPrefix(to, "stages/") && to != "stages/solve":
		return "the pipeline knows no model"
	case inStages && strings.HasPrefix(to, "data/formats"):
		return "a kind knows no files"
	}
	return ""
}

func TestImportsPointDown(t *testing.T) {
	listing, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, module+"...").Output()
	if err != nil || !strings.Contains(string(listing), module+"pipeline ") {
		t.Fatalf("go list: %v", err)
	}
	for line := range strings.Lines(string(listing)) {
		paths := strings.Fields(line)
		from := strings.TrimPrefix(paths[0], module)
		for _, to := range paths[1:] {
			if why := breach(from, to); why != "" {
				t.Errorf("%s imports %s, but %s", from, to, why)
			}
		}
	}
}

func TestEachRuleBites(t *testing.T) {
	for _, pair := range [][2]string{
		{"geo/road", module + "data"}, {"internal/words", module + "geo"}, {"pipeline", module + "stages/huff"},
		{"stages/huff", module + "data/formats"}, {"stages/huff", "os"},
	} {
		if breach(pair[0], pair[1]) == "" {
			t.Errorf("%s may import %s", pair[0], pair[1])
		}
	}
}
