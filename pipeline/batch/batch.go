// Package batch runs many studies, or many scenarios of one, each into a folder of
// its own, and sums them up in summary.parquet. Package temporal spreads the same
// batch over machines.
package batch

import (
	"cmp"
	"context"
	"fmt"
	"sync/atomic"

	"github.com/emplace-geo/emplace/internal/parallel"
	"github.com/emplace-geo/emplace/pipeline"
	"github.com/emplace-geo/emplace/pipeline/batch/internal/store"
	"github.com/emplace-geo/emplace/pipeline/batch/internal/work"
	"github.com/emplace-geo/emplace/pipeline/internal/publish"
	"github.com/emplace-geo/emplace/pipeline/manifest"
)

// Options steer a batch. Out is required, and is a folder or s3://BUCKET/PREFIX.
type Options struct {
	pipeline.Options
	// Sweeps are KEY=a,b,c. Each study is run with every combination of them.
	Sweeps []string
	// Jobs is how many runs go on at once; 0 means one for each thread.
	Jobs int
}

// Run runs a batch in this process. A run that fails stops no other, and one that is
// already published is not repeated. If any failed, there are outcomes and an error too,
// with the least of their exit codes.
func Run(ctx context.Context, studies []string, options Options) ([]manifest.Outcome, error) {
	jobs, err := work.Plan(studies, options.Sweeps, options.Options)
	if err != nil {
		return nil, err
	}
	to, err := store.Open(ctx, options.Out)
	if err != nil {
		return nil, err
	}
	defer to.Close()
	if to.Dir != "" {
		folder, err := publish.Open(to.Dir)
		if err != nil {
			return nil, err
		}
		defer folder.Close()
	}
	outcomes := make([]manifest.Outcome, len(jobs))
	progress := func(int, int) {}
	if options.Progress != nil {
		progress = func(done, total int) { options.Progress("batch", "runs", done, total) }
	}
	defer progress(0, 0)
	var done atomic.Int64
	err = parallel.For(ctx, cmp.Or(options.Jobs, options.Threads), len(jobs), func(_, i int) error {
		outcomes[i] = jobs[i].Run(ctx, to, options.Options)
		if outcome := outcomes[i]; outcome.Error != "" && options.Logger != nil {
			options.Logger.With("run", outcome.Name).Error("failed", "detail", fmt.Sprintf("with exit code %d", outcome.ExitCode), "error", outcome.Error)
		}
		progress(int(done.Add(1)), len(jobs))
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("interrupted; the same command takes the batch up where it stopped: %w", err)
	}
	if err := work.WriteSummary(ctx, to, outcomes); err != nil {
		return outcomes, err
	}
	return outcomes, work.Verdict(outcomes)
}
