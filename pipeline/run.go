package pipeline

import (
	"context"
	"fmt"
	"time"

	"github.com/emplace-geo/emplace/pipeline/internal/digest"
	"github.com/emplace-geo/emplace/pipeline/internal/publish"
	"github.com/emplace-geo/emplace/pipeline/internal/runjson"
	"github.com/emplace-geo/emplace/pipeline/internal/study"
	"github.com/emplace-geo/emplace/pipeline/manifest"
)

// Run runs a study file and publishes its results. If it fails, the previous results
// stay whole, with a failed.json beside them.
func Run(ctx context.Context, studyFile string, options Options) (*manifest.Manifest, error) {
	started := time.Now()
	r, err := newRun(studyFile, options)
	if err != nil {
		// A study that will not read names no folder, but a nightly job may have named one.
		if _, noResults := manifest.Read(options.Out); options.Out != "" && noResults == nil {
			if folder, err2 := publish.Open(options.Out); err2 == nil {
				recordFailure(folder, started, err)
				folder.Close()
			}
		}
		return nil, err
	}
	if r.folder, err = publish.Open(r.dir); err != nil {
		return nil, r.study.Secrets.Error(err)
	}
	defer r.folder.Close()
	m, err := r.produce(ctx, started)
	if err == nil {
		m.Seconds = time.Since(started).Seconds()
		err = r.folder.Commit(m)
	}
	if err = r.failure(ctx, err); err != nil {
		recordFailure(r.folder, started, err)
		return nil, err
	}
	r.cache.Trim()
	r.log("published", "", fmt.Sprintf("%d files in %s", len(m.Outputs)+1, r.dir))
	return m, nil
}

// produce builds every file of the results aside.
func (r *run) produce(ctx context.Context, started time.Time) (*manifest.Manifest, error) {
	if err := r.hashInputs(ctx); err != nil {
		return nil, err
	}
	m := r.newManifest(started)
	if r.unchanged() {
		r.reusePrevious(m)
		r.log("cached", "", "nothing has changed since the last run")
		return m, r.refuseRepairs(m.StageWarnings())
	}
	if err := r.readInputs(ctx); err != nil {
		return nil, err
	}
	if err := r.runStages(ctx); err != nil {
		return nil, err
	}
	r.describe(m)
	if err := r.write(ctx, m); err != nil {
		return nil, err
	}
	return m, ctx.Err()
}

// unchanged reports whether the published results are what this run would make. Then
// the inputs need only be hashed, not read.
func (r *run) unchanged() bool {
	if r.options.Force || r.previous == nil || r.previous.Fingerprint != r.inputs.Fingerprint() {
		return false
	}
	for _, stage := range r.study.Stages {
		if record, ok := r.previous.Stages[stage.Name]; !ok || record.Stale {
			return false
		}
	}
	for name, file := range r.previous.Outputs {
		if !digest.Matches(r.previousPath(name), file) {
			return false
		}
	}
	return true
}

func newRun(studyFile string, options Options) (*run, error) {
	s, err := study.Read(studyFile, options.Set, options.Kinds)
	if err != nil {
		return nil, err
	}
	return plan(s, options)
}

// recordFailure does its best: the fault may be that nothing can be written.
func recordFailure(folder *publish.Folder, started time.Time, failure error) {
	_ = folder.Put(manifest.FailureFileName, runjson.Failure(started, ExitCode(failure), failure.Error()))
}
