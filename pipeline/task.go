package pipeline

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/data/formats"
	"github.com/emplace-geo/emplace/internal/fault"
	"github.com/emplace-geo/emplace/internal/parallel"
	"github.com/emplace-geo/emplace/internal/setting"
	"github.com/emplace-geo/emplace/internal/supply"
	"github.com/emplace-geo/emplace/internal/words"
	"github.com/emplace-geo/emplace/pipeline/internal/digest"
	"github.com/emplace-geo/emplace/pipeline/internal/study"
	"github.com/emplace-geo/emplace/pipeline/manifest"
	"github.com/emplace-geo/emplace/stages"
)

// task is one stage within a run.
type task struct {
	*study.Stage
	// wanted is false for a stage that --only leaves out.
	wanted, forced bool
	job            *stages.Job

	// found is nil until the stage has a result.
	found *entry
	// tables lie on the plane. Streamed ones are not among them: they are staged files.
	tables map[string]*data.Table
}

// current reports whether the stage has a result that belongs to this run's study and inputs.
func (t *task) current() bool { return t.found != nil && !t.found.Record.Stale }

// runStages runs each stage as soon as its feeders are done and a thread is free.
func (r *run) runStages(ctx context.Context) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	slots := make(chan struct{}, parallel.Workers(r.options.Threads))
	done := map[*task]chan struct{}{}
	for _, t := range r.tasks {
		done[t] = make(chan struct{})
	}
	failures := make([]error, len(r.tasks))
	var running sync.WaitGroup
	for i, t := range r.tasks {
		// Stages without feeders take their slots here, so they start in the study's order.
		first := len(r.feeders(t)) == 0
		if first {
			slots <- struct{}{}
		}
		running.Go(func() {
			defer close(done[t])
			for _, feeder := range r.feeders(t) {
				<-done[feeder]
			}
			if !first {
				slots <- struct{}{}
			}
			defer func() { <-slots }()
			if failures[i] = ctx.Err(); failures[i] == nil {
				failures[i] = t.Blame(parallel.Safely(func() error { return r.runStage(ctx, t) }))
			}
			if failures[i] != nil {
				stop()
			}
		})
	}
	running.Wait()
	if i := slices.IndexFunc(failures, func(err error) bool { return err != nil && !errors.Is(err, context.Canceled) }); i >= 0 {
		return failures[i]
	}
	return ctx.Err()
}

func (r *run) runStage(ctx context.Context, t *task) error {
	started := time.Now()
	depends, known := r.depends(t)
	switch {
	case known && !t.forced && r.restore(t, depends):
		r.log("cached", t.Name, nothingChanged)
	case !t.wanted:
		return r.keepPrevious(ctx, t, depends)
	default:
		because := r.whyRun(t, depends)
		r.log("started", t.Name, because)
		if err := r.solve(ctx, t, depends); err != nil {
			return err
		}
		t.found.Record.RanBecause = because
		r.log("finished", t.Name, fmt.Sprintf("%s after %s", t.found.Record.Status, words.Amount(time.Since(started).Seconds(), "s")))
	}
	t.found.Record.Seconds = time.Since(started).Seconds()
	return r.refuseRepairs(t.found.Record.Warnings)
}

func (r *run) solve(ctx context.Context, t *task, depends map[string]string) error {
	if progress := r.options.Progress; progress != nil {
		t.job.Progress = func(phase string, done, total int) { progress(t.Name, phase, done, max(total, 1)) }
		defer progress(t.Name, "", 0, 0)
	}
	if _, err := r.prepare(ctx, t); err != nil {
		return err
	}
	if err := r.refuseRepairs(t.job.Warnings()); err != nil {
		return err
	}
	result, err := t.Run(ctx, t.job)
	if err != nil {
		return err
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	if err := checkDeclared(t.Kind, result); err != nil {
		return fmt.Errorf("internal error: %w", err)
	}
	return r.keep(ctx, t, result, depends)
}

// prepare fills the layers that come from other stages, and lets the stage build its problem.
func (r *run) prepare(ctx context.Context, t *task) (memory int64, err error) {
	for _, use := range t.Uses {
		if use.Stage == nil {
			continue
		}
		feed, err := r.feedFrom(ctx, use)
		if err != nil {
			return 0, err
		}
		if err := t.fill(use, feed); err != nil {
			return 0, err
		}
	}
	t.warnOfSharedIDs()
	return t.Prepare(ctx, t.job)
}

// mostStreamedRows is the largest streamed table that is read back whole, at about 60 bytes a row.
const mostStreamedRows = 20_000_000

func (r *run) feedFrom(ctx context.Context, use study.Use) (supply.Feed, error) {
	feeder := r.task(use.Stage)
	record, made := feeder.found.Record.Tables[use.Table]
	if !made {
		return supply.Feed{}, setting.Errorf(use.Path, "with its present settings, the stage %s writes no table %s", feeder.Name, use.Table)
	}
	table := feeder.tables[use.Table]
	if table == nil {
		if record.Rows > mostStreamedRows {
			return supply.Feed{}, setting.Errorf(use.Path, "%s has %s, and a stage takes at most %s from another; give it a cutoff",
				use.Layer.Name, words.Count(record.Rows, "row"), words.Number(mostStreamedRows))
		}
		path, err := r.streamPath(feeder, use.Table)
		if err == nil {
			table, _, err = formats.Read(ctx, formats.Source{Paths: []string{path}})
		}
		if err != nil {
			return supply.Feed{}, err
		}
	}
	named := *table
	named.CRS, named.Origin = nil, data.Origin{Name: use.Layer.Name}
	return supply.OnPlane(&named, digest.Of(feeder.found.Digests[use.Table], r.inputs.PlaneDigest())), nil
}

func (t *task) fill(use study.Use, feed supply.Feed) error {
	if err := use.Layer.Fill(t.job, feed, t.byID()); err != nil {
		return fmt.Errorf("%s: %w", use.Path, err)
	}
	// Having no rivals is an answer to a question; having no demand or no region is a mistake.
	need := use.Layer.Use.Need
	mayBeEmpty := (need == stages.Points || need == stages.Places) && (!use.Needed || use.Stage != nil)
	if use.Layer.Len() == 0 && !mayBeEmpty {
		return fault.Dataf("%s: %s has no features to use; check the file, and any `layer` or `where` that filters it", use.Path, feed.Table.Origin.Name)
	}
	return nil
}

// streamPath is where a streamed table's Parquet lies: among this run's files if it is making any.
func (r *run) streamPath(t *task, table string) (string, error) {
	name := tableFile(t.Name, table, study.Parquet)
	if r.folder == nil {
		return r.previousPath(name), nil
	}
	return r.folder.Stage(name)
}

// keepPrevious gives a stage that --only leaves out its published results, if they are whole.
func (r *run) keepPrevious(ctx context.Context, t *task, depends map[string]string) error {
	record, ok := r.previousRecord(t)
	if !ok || record.Kind != t.Kind.Name {
		r.log("skipped", t.Name, "--only leaves it out")
		return nil
	}
	result, err := r.readPublished(ctx, t, record)
	if err != nil {
		r.log("skipped", t.Name, "--only leaves it out, and its last results cannot be read: "+err.Error())
		return ctx.Err()
	}
	record.Stale, record.Cached, record.RanBecause, record.Seconds = true, true, "", 0
	t.found, t.tables = &entry{Record: record}, result.Tables
	r.log("kept", t.Name, "--only leaves it out, although "+r.whyRun(t, depends))
	return nil
}

func (r *run) previousRecord(t *task) (manifest.Stage, bool) {
	if r.previous == nil {
		return manifest.Stage{}, false
	}
	record, ok := r.previous.Stages[t.Name]
	return record, ok
}
