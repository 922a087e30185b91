package console

import (
	"strings"
	"testing"

	"github.com/emplace-geo/emplace/data"
)

func TestWarningsNameTheirStageAndListIDsOnce(t *testing.T) {
	four := func(message string) data.Warning {
		return data.Warning{Message: message, Count: 4, IDs: []string{"a", "b", "c", "d"}}
	}
	var out strings.Builder
	New(&out, &out, false, true).warnings([]string{"first", "second"}, func(stage int) []data.Warning {
		return []data.Warning{four("far"), four("lost")}[:stage+1]
	})
	if want := "\nWarnings\n  - far (ids a; b; c; d)\n  - [second] lost (4 ids, as above)\n"; out.String() != want {
		t.Errorf("got %q", out.String())
	}
}
