package publish

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"

	"github.com/emplace-geo/emplace/internal/fault"
	"github.com/emplace-geo/emplace/pipeline/internal/digest"
	"github.com/emplace-geo/emplace/pipeline/internal/runjson"
	"github.com/emplace-geo/emplace/pipeline/manifest"
)

const (
	journalName  = "journal.json"
	finishedName = "published.json"
)

// journal is one publication. Later releases must go on reading it.
type journal struct {
	// Files are the whole of the new results, run.json among them.
	Files map[string]manifest.File `json:"files"`
	// Stale are files of ours that the new results do not have.
	Stale []string `json:"stale"`
}

// Commit publishes the manifest and its outputs. Each output has been built where
// [Folder.Stage] said, or is in place already.
func (f *Folder) Commit(m *manifest.Manifest) error {
	j, err := f.begin(m)
	if err != nil {
		return err
	}
	f.swapStageFolders(j)
	return f.finish(j)
}

// begin puts everything on disk, and then the journal.
func (f *Folder) begin(m *manifest.Manifest) (journal, error) {
	content, err := runjson.Encode(m)
	if err != nil {
		return journal{}, err
	}
	staged, err := f.Stage(manifest.FileName)
	if err == nil {
		err = os.WriteFile(staged, content, 0o666)
	}
	if err != nil {
		return journal{}, err
	}
	j := journal{Files: map[string]manifest.File{manifest.FileName: {SHA256: digest.Bytes(content), Bytes: int64(len(content))}}}
	maps.Copy(j.Files, m.Outputs)
	ours := f.ours()
	for name := range ours {
		if _, kept := j.Files[name]; !kept {
			j.Stale = append(j.Stale, name)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(j.Files)) {
		if err := f.ready(name, j.Files[name], ours[name]); err != nil {
			return journal{}, err
		}
	}
	if content, err = json.Marshal(j); err != nil {
		return journal{}, err
	}
	return j, f.replace(f.work(journalName), content)
}

// ready makes sure that nothing but a crash can keep a staged file from its place.
func (f *Folder) ready(name string, file manifest.File, ours bool) error {
	info, err := os.Lstat(f.Path(name))
	if err == nil && (info.IsDir() || !ours && !digest.Matches(f.Path(name), file)) {
		return fault.Studyf("%s is in the way, and emplace did not write it; move it, or choose another folder with --out", f.Path(name))
	}
	if err := flush(f.staged(name)); errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	flushDir(filepath.Dir(f.staged(name)))
	return os.MkdirAll(filepath.Dir(f.Path(name)), 0o777)
}

// ours lists the files that earlier runs published. Either record may be lost: a copy
// of the folder may lack the hidden one, and a user may delete run.json.
func (f *Folder) ours() map[string]bool {
	ours := map[string]bool{}
	if finished, err := readJournal(f.work(finishedName)); err == nil {
		for name := range finished.Files {
			ours[name] = true
		}
	}
	if previous, err := manifest.Read(f.Dir); err == nil {
		ours[manifest.FileName] = true
		for name := range previous.Outputs {
			ours[name] = true
		}
	}
	maps.DeleteFunc(ours, func(name string, _ bool) bool { return !filepath.IsLocal(name) })
	return ours
}

func readJournal(path string) (j journal, err error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return j, err
	}
	if err := json.Unmarshal(content, &j); err != nil {
		return j, fmt.Errorf("%s is damaged; delete it and run the study again: %w", path, err)
	}
	for _, name := range slices.AppendSeq(slices.Clone(j.Stale), maps.Keys(j.Files)) {
		if !filepath.IsLocal(name) {
			return j, fmt.Errorf("%s names %q, outside the folder; delete it and run the study again", path, name)
		}
	}
	return j, nil
}

// swapStageFolders exchanges whole folders where the system can, so that a reader
// sees a stage's tables all old or all new. A folder with anyone else's file stays.
func (f *Folder) swapStageFolders(j journal) {
	folders, _ := os.ReadDir(f.staged(""))
	for _, folder := range folders {
		old, err := os.ReadDir(f.Path(folder.Name()))
		if info, _ := os.Lstat(f.Path(folder.Name())); err != nil || info == nil || !info.IsDir() {
			continue
		}
		needed := slices.ContainsFunc(old, func(entry fs.DirEntry) bool {
			name := path.Join(folder.Name(), entry.Name())
			_, err := os.Stat(f.staged(name))
			return err != nil && !slices.Contains(j.Stale, name)
		})
		if !needed {
			// If this fails, finish moves the files one by one.
			_ = exchange(f.staged(folder.Name()), f.Path(folder.Name()))
		}
	}
}

// resume finishes a journal if there is one, and clears away what a killed run was building.
func (f *Folder) resume() error {
	j, err := readJournal(f.work(journalName))
	if errors.Is(err, fs.ErrNotExist) {
		return os.RemoveAll(f.staged(""))
	} else if err != nil {
		return err
	}
	return f.finish(j)
}

// finish goes by content, so it can be repeated from any point: a staged file is moved
// only if it is the new one, and after a swap it is the old.
func (f *Folder) finish(j journal) error {
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(j.Files)), func(name string) bool { return name == manifest.FileName })
	for _, name := range j.Stale {
		// Stale files go first: where letter case does not count, one may have a new file's name.
		if err := removeIfThere(f.Path(name)); err != nil {
			return unfinished(err)
		}
	}
	for _, name := range append(names, manifest.FileName) {
		if !digest.Matches(f.staged(name), j.Files[name]) {
			continue
		}
		if err := os.Rename(f.staged(name), f.Path(name)); err != nil {
			return unfinished(err)
		}
		flushDir(filepath.Dir(f.Path(name)))
	}
	for _, name := range j.Stale {
		if folder := path.Dir(name); folder != "." {
			_ = os.Remove(f.Path(folder)) // only an empty one goes
		}
	}
	if err := errors.Join(removeIfThere(f.Path(manifest.FailureFileName)), os.Rename(f.work(journalName), f.work(finishedName))); err != nil {
		return unfinished(err)
	}
	return os.RemoveAll(f.staged(""))
}

func unfinished(err error) error {
	return fmt.Errorf("the results are built, but not all in place; close any program that holds them open, then run `emplace verify` on the folder: %w", err)
}
