package temporal

import (
	"context"
	"errors"
	"fmt"
	"time"

	"go.temporal.io/sdk/activity"
	"go.temporal.io/sdk/temporal"
	"go.temporal.io/sdk/worker"
	"go.temporal.io/sdk/workflow"

	"github.com/emplace-geo/emplace/internal/secret"
	"github.com/emplace-geo/emplace/pipeline"
	"github.com/emplace-geo/emplace/pipeline/batch/internal/store"
	"github.com/emplace-geo/emplace/pipeline/batch/internal/work"
)

// Work does runs for the cluster, jobs of them at once, until ctx ends. A run that is
// then under way goes to another worker. Of the options it uses Kinds, Threads, Cache,
// CacheLimit and Logger; variables in a study take this process's values.
func Work(ctx context.Context, cluster Cluster, jobs int, options pipeline.Options) error {
	logger := orSilent(options.Logger)
	connection, err := cluster.dial(ctx, logger)
	if err != nil {
		return err
	}
	defer connection.Close()
	fatal := make(chan error, 1)
	w := worker.New(connection, cluster.queue(), worker.Options{
		MaxConcurrentActivityExecutionSize: max(1, jobs),
		BackgroundActivityContext:          ctx,
		WorkerStopTimeout:                  2 * time.Second,
		OnFatalError:                       func(err error) { fatal <- err },
		// The SDK sends a beat only in each 80% of the timeout, which leaves a busy machine no slack.
		MaxHeartbeatThrottleInterval: time.Second,
		// The workflow does next to nothing, but shares its cores with solvers.
		DeadlockDetectionTimeout: time.Minute,
	})
	register(w, options)
	if err := w.Start(); err != nil {
		return fmt.Errorf("cannot work for Temporal at %s: %w", cluster.Address, err)
	}
	defer w.Stop()
	logger.Info("working", "detail", fmt.Sprintf("on the queue %s at %s", cluster.queue(), cluster.Address))
	select {
	case err := <-fatal:
		return err
	case <-ctx.Done():
		return fmt.Errorf("interrupted: %w", ctx.Err())
	}
}

// registry is what a worker and the SDK's test environment have in common.
type registry interface {
	RegisterWorkflowWithOptions(any, workflow.RegisterOptions)
	RegisterActivityWithOptions(any, activity.RegisterOptions)
}

func register(r registry, options pipeline.Options) {
	r.RegisterWorkflowWithOptions(runBatch, workflow.RegisterOptions{Name: batchWorkflow})
	r.RegisterActivityWithOptions(asActivity(func(ctx context.Context, l ledger) error { return doRun(ctx, l, options) }), activity.RegisterOptions{Name: runActivity})
	r.RegisterActivityWithOptions(asActivity(writeSummary), activity.RegisterOptions{Name: summaryActivity})
}

// asActivity opens the ledger for a piece of work, and sends heartbeats while that lasts.
func asActivity(do func(context.Context, ledger) error) func(context.Context, ticket) error {
	return func(ctx context.Context, t ticket) error {
		beating, stop := context.WithCancel(ctx)
		defer stop()
		go func() {
			for beats := time.Tick(t.Heartbeat / 5); ; {
				select {
				case <-beats:
					activity.RecordHeartbeat(ctx)
				case <-beating.Done():
					return
				}
			}
		}()
		to, err := store.Open(ctx, t.Out)
		if err == nil {
			defer to.Close()
			err = do(ctx, ledger{to, t})
		}
		if final := (*temporal.ApplicationError)(nil); err == nil || errors.As(err, &final) {
			return err
		}
		// Plain text: a worker that is stopping must look like a passing fault, not like a cancelled batch.
		return errors.New(secret.HideURLs(err.Error()))
	}
}

func doRun(ctx context.Context, l ledger, options pipeline.Options) error {
	job, err := get[work.Job](ctx, l, l.jobKey(l.ticket.Run))
	if err != nil {
		return err
	}
	outcome := job.Run(ctx, l.Store, options)
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if outcome.Error != "" {
		orSilent(options.Logger).With("run", outcome.Name).Error("failed", "error", outcome.Error)
	}
	if err := put(ctx, l, l.outcomeKey(l.ticket.Run), outcome); err != nil {
		return err
	}
	switch outcome.ExitCode {
	case pipeline.ExitDone:
		return nil
	case pipeline.ExitStudy, pipeline.ExitData, pipeline.ExitInfeasible:
		return temporal.NewNonRetryableApplicationError(outcome.Error, fmt.Sprint("exit ", outcome.ExitCode), nil)
	}
	return errors.New(outcome.Error)
}

func writeSummary(ctx context.Context, l ledger) error {
	outcomes, err := l.outcomes(ctx)
	if err != nil {
		return err
	}
	return work.WriteSummary(ctx, l.Store, outcomes)
}
