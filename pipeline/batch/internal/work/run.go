package work

import (
	"cmp"
	"context"
	"os"
	"path/filepath"

	"github.com/emplace-geo/emplace/internal/parallel"
	"github.com/emplace-geo/emplace/internal/secret"
	"github.com/emplace-geo/emplace/pipeline"
	"github.com/emplace-geo/emplace/pipeline/batch/internal/store"
	"github.com/emplace-geo/emplace/pipeline/internal/publish"
	"github.com/emplace-geo/emplace/pipeline/manifest"
)

// Failed is the outcome of a job that ended with an error.
func (j Job) Failed(err error) manifest.Outcome {
	outcome := j.outcome()
	outcome.ExitCode, outcome.Error = pipeline.ExitCode(err), secret.HideURLs(err.Error())
	return outcome
}

func (j Job) outcome() manifest.Outcome {
	outcome := manifest.Outcome{Name: j.Name, Study: j.Study, Swept: map[string]string{}}
	for _, a := range j.Swept {
		outcome.Swept[a.Key] = secret.HideURLs(a.Value)
	}
	return outcome
}

// Run runs a job into the store. It is safe to repeat, and does nothing if the job is done.
// machine gives the kinds, the threads, the cache and the log.
func (j Job) Run(ctx context.Context, to *store.Store, machine pipeline.Options) manifest.Outcome {
	if j.Refused != nil {
		return *j.Refused
	}
	options := machine
	options.Set, options.Only, options.Force, options.Strict, options.Progress = j.Set, j.Only, j.Force, j.Strict, nil
	if options.Logger != nil {
		options.Logger = options.Logger.With("run", j.Name)
	}
	var m *manifest.Manifest
	err := parallel.Safely(func() (err error) {
		if to.Dir == "" {
			options.Cache = cmp.Or(options.Cache, userCache())
			m, err = j.runToObjects(ctx, to, options)
			return err
		}
		options.Out, options.Cache = filepath.Join(to.Dir, j.Name), cmp.Or(options.Cache, filepath.Join(to.Dir, publish.WorkDir, "cache"))
		m, err = pipeline.Run(ctx, j.Study, options)
		return err
	})
	if err != nil {
		return j.Failed(err)
	}
	outcome := j.outcome()
	for _, name := range m.Order {
		s := m.Stages[name]
		outcome.Stages = append(outcome.Stages, manifest.StageOutcome{
			Stage: name, Kind: s.Kind, Status: s.Status, Objective: s.Objective, Bound: s.Bound, Gap: s.Gap, ObjectiveUnit: s.ObjectiveUnit,
			Seconds: s.Seconds, Cached: s.Cached, Warnings: len(s.Warnings), Metrics: s.Metrics,
		})
	}
	return outcome
}

// userCache serves runs that have no lasting folder of their own. Without one, each run's cache goes with it.
func userCache() string {
	dir, err := os.UserCacheDir()
	if err != nil {
		return ""
	}
	return filepath.Join(dir, "emplace")
}
