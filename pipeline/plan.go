package pipeline

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"path/filepath"
	"slices"
	"strings"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/internal/fault"
	"github.com/emplace-geo/emplace/internal/reuse"
	"github.com/emplace-geo/emplace/internal/suggest"
	"github.com/emplace-geo/emplace/internal/words"
	"github.com/emplace-geo/emplace/pipeline/internal/cache"
	"github.com/emplace-geo/emplace/pipeline/internal/inputs"
	"github.com/emplace-geo/emplace/pipeline/internal/publish"
	"github.com/emplace-geo/emplace/pipeline/internal/study"
	"github.com/emplace-geo/emplace/pipeline/manifest"
	"github.com/emplace-geo/emplace/stages"
)

// run is one pass over a study, to run, check or verify it.
type run struct {
	options Options
	study   *study.Study
	// dir is the output folder, and folder its lock if this pass writes.
	dir    string
	folder *publish.Folder
	// previous is what the folder holds; nil if nothing readable.
	previous *manifest.Manifest
	cache    cache.Cache
	inputs   *inputs.Set
	tasks    []*task
	shared   reuse.Shared
}

func plan(s *study.Study, options Options) (*run, error) {
	r := &run{options: options, study: s, dir: cmp.Or(options.Out, s.Output.Dir)}
	if strings.Contains(options.Out, "://") {
		return nil, fault.Studyf("--out must be a folder; to publish to an object store, use `emplace batch --out`")
	}
	r.cache = cache.Cache{
		Dir:   cmp.Or(options.Cache, filepath.Join(r.dir, publish.WorkDir, "cache")),
		Limit: cmp.Or(options.CacheLimit, DefaultCacheLimit),
	}
	for _, stage := range s.Stages {
		r.tasks = append(r.tasks, &task{Stage: stage, wanted: len(options.Only) == 0, forced: options.Force && len(options.Only) == 0})
	}
	for _, name := range options.Only {
		if s.Stage(name) == nil {
			return nil, fault.Studyf("--only: there is no stage %q; %s", name, suggest.Among(name, s.StageNames()))
		}
		t := r.task(s.Stage(name))
		t.wanted, t.forced = true, options.Force
	}
	for _, t := range slices.Backward(r.tasks) {
		for _, feeder := range r.feeders(t) {
			feeder.wanted = feeder.wanted || t.wanted
		}
	}
	return r, nil
}

func (r *run) task(stage *study.Stage) *task { return r.tasks[slices.Index(r.study.Stages, stage)] }

func (r *run) feeders(t *task) []*task {
	var feeders []*task
	for _, use := range t.Uses {
		if use.Stage != nil {
			feeders = append(feeders, r.task(use.Stage))
		}
	}
	return feeders
}

func (r *run) previousPath(name string) string { return filepath.Join(r.dir, filepath.FromSlash(name)) }

func (r *run) hashInputs(ctx context.Context) (err error) {
	r.previous, _ = manifest.Read(r.dir)
	r.inputs, err = inputs.Hash(ctx, r.study, r.options.Threads)
	return err
}

// readInputs also checks every input against every stage that uses it, so that the
// last stage's bad row is found before the first stage's long solve.
func (r *run) readInputs(ctx context.Context) error {
	if err := r.inputs.Read(ctx, r.options.Threads); err != nil {
		return err
	}
	for _, in := range r.inputs.Inputs {
		r.log("read", "", fmt.Sprintf("%s, %s", in.Name, words.Count(in.Record.Rows, "row")))
		if err := r.refuseRepairs(in.Record.Warnings); err != nil {
			return err
		}
	}
	return r.fillFromInputs()
}

func (r *run) fillFromInputs() error {
	for _, t := range r.tasks {
		t.job = &stages.Job{Plane: r.inputs.Plane, Threads: r.options.Threads, Reuse: reuse.Scope{Shared: &r.shared}}
		if r.folder != nil && !t.forced {
			t.job.Reuse.Store = r.cache
		} else if r.folder != nil {
			t.job.Reuse.Store = writeOnly{r.cache}
		}
		for _, use := range t.Uses {
			if use.Input == nil {
				continue
			}
			if err := t.fill(use, r.inputs.Get(use.Input.Name).Feed); err != nil && t.wanted {
				return t.Blame(err)
			}
		}
		if err := r.refuseRepairs(t.job.Warnings()); err != nil && t.wanted {
			return err
		}
	}
	return nil
}

// writeOnly makes a forced stage build afresh what it would keep between runs.
type writeOnly struct{ reuse.Store }

func (writeOnly) Load(string) ([]byte, bool) { return nil, false }

// refuseRepairs is what --strict does.
func (r *run) refuseRepairs(warnings []data.Warning) error {
	for _, warning := range warnings {
		if r.options.Strict && warning.Repair {
			return fault.Dataf("%s. Mend the data, or run without --strict", warning)
		}
	}
	return nil
}

// log reports an event, of a stage if one is named.
func (r *run) log(event, stage, detail string) {
	if r.options.Logger == nil {
		return
	}
	attributes := []slog.Attr{slog.String("study", r.study.Name)}
	if stage != "" {
		attributes = append(attributes, slog.String("stage", stage))
	}
	r.options.Logger.LogAttrs(context.Background(), slog.LevelInfo, event, append(attributes, slog.String("detail", r.study.Secrets.Hide(detail)))...)
}

// failure is err as a user may see it. Whatever went wrong after the caller gave up is beside the point.
func (r *run) failure(ctx context.Context, err error) error {
	if err != nil && ctx.Err() != nil {
		return fmt.Errorf("interrupted: %w", ctx.Err())
	}
	return r.study.Secrets.Error(err)
}
