package work

import (
	"context"
	"crypto/rand"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/internal/parallel"
	"github.com/emplace-geo/emplace/pipeline"
	"github.com/emplace-geo/emplace/pipeline/batch/internal/store"
	"github.com/emplace-geo/emplace/pipeline/internal/inputs"
	"github.com/emplace-geo/emplace/pipeline/internal/runjson"
	"github.com/emplace-geo/emplace/pipeline/internal/study"
	"github.com/emplace-geo/emplace/pipeline/manifest"
)

// An object store cannot rename. So each run puts its files under a new edition,
// NAME/20261221T020000Z-XXXXXX/, and then writes NAME/run.json, which names them.
const (
	editionTime = "20060102T150405Z"
	// editionsKept is how long an edition stays that no manifest names: a reader, or
	// a worker that was given up for dead, may still be at it.
	editionsKept = 24 * time.Hour
	transfers    = 8
)

var edition = regexp.MustCompile(`^(\d{8}T\d{6}Z)-[A-Z2-7]{6}/`)

func (j Job) runToObjects(ctx context.Context, to *store.Store, options pipeline.Options) (*manifest.Manifest, error) {
	started := time.Now()
	m, err := j.publish(ctx, to, options)
	if err != nil {
		j.RecordFailure(ctx, to, started, err)
		return nil, err
	}
	failure := path.Join(j.Name, manifest.FailureFileName)
	to.Remove(ctx, failure, func(key string) bool { return key == failure })
	return m, nil
}

// RecordFailure puts a failed.json beside a job's last results in an object store, if it can.
func (j Job) RecordFailure(ctx context.Context, to *store.Store, started time.Time, err error) {
	outcome := j.Failed(err)
	_ = to.Write(ctx, path.Join(j.Name, manifest.FailureFileName), runjson.Failure(started, outcome.ExitCode, outcome.Error))
}

func (j Job) publish(ctx context.Context, to *store.Store, options pipeline.Options) (*manifest.Manifest, error) {
	key := path.Join(j.Name, manifest.FileName)
	content, err := to.Read(ctx, key)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	previous, _ := manifest.Parse(key, content)
	scratch, err := os.MkdirTemp("", "emplace-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	studyFile := j.Study
	if j.Bundle != nil {
		if studyFile, err = j.Bundle.unpack(ctx, to, scratch); err != nil {
			return nil, err
		}
		options.Set = nil
	}
	if !j.Force && j.isPublished(ctx, to, previous, studyFile, options) {
		runjson.MarkCached(previous)
		return previous, nil
	}
	options.Out = filepath.Join(scratch, "out")
	m, err := pipeline.Run(ctx, studyFile, options)
	if err != nil {
		return nil, err
	}
	if j.Bundle != nil {
		m.Study, m.Source = j.Bundle.Resolved, j.Bundle.Source
	}
	m.Source.RelativePath = ""
	if err := j.upload(ctx, to, m); err != nil {
		return nil, err
	}
	j.dropOldEditions(ctx, to, m, previous)
	return m, nil
}

// isPublished reports whether the store has what this job would make. If the study
// cannot be read, the run will say why.
func (j Job) isPublished(ctx context.Context, to *store.Store, previous *manifest.Manifest, studyFile string, options pipeline.Options) bool {
	s, err := study.Read(studyFile, options.Set, options.Kinds)
	if previous == nil || err != nil || len(previous.Stages) != len(s.Stages) {
		return false
	}
	if j.Strict && slices.ContainsFunc(previous.StageWarnings(), func(w data.Warning) bool { return w.Repair }) {
		return false
	}
	set, err := inputs.Hash(ctx, s, options.Threads)
	if err != nil || set.Fingerprint() != previous.Fingerprint {
		return false
	}
	for name, file := range previous.Outputs {
		if !to.Has(ctx, path.Join(j.Name, name), file.Bytes) {
			return false
		}
	}
	return true
}

// upload moves the manifest's files into a new edition, and writes the manifest last.
func (j Job) upload(ctx context.Context, to *store.Store, m *manifest.Manifest) error {
	prefix := time.Now().UTC().Format(editionTime) + "-" + rand.Text()[:6] + "/"
	names := slices.Sorted(maps.Keys(m.Outputs))
	err := parallel.For(ctx, transfers, len(names), func(_, i int) error {
		return to.Upload(ctx, path.Join(j.Name, prefix+names[i]), filepath.Join(m.Dir, filepath.FromSlash(names[i])))
	})
	if err != nil {
		return err
	}
	for _, name := range names {
		m.Outputs[prefix+name] = m.Outputs[name]
		delete(m.Outputs, name)
	}
	for _, stage := range m.Stages {
		for _, table := range stage.Tables {
			for format, name := range table.Files {
				table.Files[format] = prefix + name
			}
		}
	}
	content, err := runjson.Encode(m)
	if err != nil {
		return err
	}
	return to.Write(ctx, path.Join(j.Name, manifest.FileName), content)
}

func (j Job) dropOldEditions(ctx context.Context, to *store.Store, named ...*manifest.Manifest) {
	to.Remove(ctx, j.Name+"/", func(key string) bool {
		name := strings.TrimPrefix(key, j.Name+"/")
		match := edition.FindStringSubmatch(name)
		if match == nil {
			return false
		}
		made, err := time.Parse(editionTime, match[1])
		return err == nil && time.Since(made) > editionsKept && !slices.ContainsFunc(named, func(m *manifest.Manifest) bool {
			return m != nil && m.Outputs[name] != manifest.File{}
		})
	})
}
