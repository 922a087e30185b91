package docs_test

import (
	"io/fs"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/emplace-geo/emplace/internal/must"
)

func TestEveryWarningIsExplained(t *testing.T) {
	raised := regexp.MustCompile(`(?:Code: |\b(?i:warn|warning|note|repair)\((?:\w+, )?)"([a-z]+(?:-[a-z]+)*)",`)
	page, codes := read(t, "warnings.md"), map[string]bool{}
	for _, folder := range []string{"../data", "../pipeline", "../stages"} {
		must.Do(filepath.WalkDir(folder, func(path string, _ fs.DirEntry, err error) error {
			if err == nil && filepath.Ext(path) == ".go" && !strings.HasSuffix(path, "_test.go") && !strings.Contains(path, "temporal") {
				for _, match := range raised.FindAllStringSubmatch(read(t, path), -1) {
					codes[match[1]] = true
				}
			}
			return err
		}))
	}
	for _, cell := range regexp.MustCompile("(?m)^\\| `[^|]*").FindAllString(page, -1) {
		for code := range strings.SplitSeq(strings.Trim(cell, "| `"), "`, `") {
			// The code of a missing field is made from the field's name.
			if !codes[code] && !strings.HasPrefix(code, "default-") {
				t.Errorf("nothing raises %s any more, though codes are promised", code)
			}
			delete(codes, code)
		}
	}
	for code := range codes {
		t.Errorf("warnings.md does not explain %s", code)
	}
}
