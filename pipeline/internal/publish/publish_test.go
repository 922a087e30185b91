package publish

import (
	"maps"
	"os"
	"slices"
	"testing"

	"github.com/emplace-geo/emplace/internal/must"
	"github.com/emplace-geo/emplace/pipeline/internal/digest"
	"github.com/emplace-geo/emplace/pipeline/manifest"
)

var (
	lastNight = map[string]string{"a/t.csv": "old a", "a/gone.csv": "old", "b/t.csv": "old b", "c/t.csv": "old c", "report.html": "old"}
	tonight   = map[string]string{"a/t.csv": "new a", "b/t.csv": "new b", "d/t.csv": "new d", "report.html": "new"}
)

func staged(dir string, files map[string]string) (*Folder, *manifest.Manifest) {
	f, err := Open(dir)
	must.Do(err)
	m := &manifest.Manifest{Version: manifest.Version, Outputs: map[string]manifest.File{}}
	for name, content := range files {
		path, err := f.Stage(name)
		must.Do(err)
		must.Do(os.WriteFile(path, []byte(content), 0o666))
		m.Outputs[name], err = digest.File(path)
		must.Do(err)
	}
	return f, m
}

// A crash is played by doing the first steps of a publication by hand, and dropping the lock.
func TestACrashAtAnyStepEndsInOneWholeNight(t *testing.T) {
	names := append(slices.Sorted(maps.Keys(tonight)), manifest.FileName)
	for _, swap := range []bool{false, true} {
		for steps := -1; steps <= len(names); steps++ {
			dir := t.TempDir()
			f, m := staged(dir, lastNight)
			must.Do(f.Commit(m))
			f.Close()
			must.Do(os.WriteFile(f.Path("b/mine.txt"), []byte("mine"), 0o666))

			f, m = staged(dir, tonight)
			want := lastNight
			if steps >= 0 {
				j, err := f.begin(m)
				must.Do(err)
				if want = tonight; swap {
					f.swapStageFolders(j)
				}
				for _, name := range names[:steps] {
					if digest.Matches(f.staged(name), j.Files[name]) {
						must.Do(os.Rename(f.staged(name), f.Path(name)))
					}
				}
			}
			must.Do(f.lock.Unlock())

			f, err := Open(dir)
			must.Do(err)
			f.Close()
			published, err := manifest.Read(dir)
			must.Do(err)
			for _, name := range append(slices.Collect(maps.Keys(lastNight)), "d/t.csv") {
				content, _ := os.ReadFile(f.Path(name))
				if _, listed := published.Outputs[name]; string(content) != want[name] || listed != (want[name] != "") {
					t.Errorf("swap %v, %d steps: %s holds %q, want %q", swap, steps, name, content, want[name])
				}
			}
			if mine, _ := os.ReadFile(f.Path("b/mine.txt")); string(mine) != "mine" || Pending(dir) {
				t.Errorf("swap %v, %d steps: the user's file holds %q, pending %v", swap, steps, mine, Pending(dir))
			}
		}
	}
}
