package temporal

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"time"

	"go.temporal.io/api/enums/v1"
	"go.temporal.io/api/serviceerror"
	"go.temporal.io/sdk/client"

	"github.com/emplace-geo/emplace/internal/fault"
	"github.com/emplace-geo/emplace/internal/parallel"
	"github.com/emplace-geo/emplace/internal/words"
	"github.com/emplace-geo/emplace/pipeline"
	"github.com/emplace-geo/emplace/pipeline/batch"
	"github.com/emplace-geo/emplace/pipeline/batch/internal/store"
	"github.com/emplace-geo/emplace/pipeline/batch/internal/work"
	"github.com/emplace-geo/emplace/pipeline/internal/digest"
	"github.com/emplace-geo/emplace/pipeline/manifest"
)

// Run is [batch.Run] on the cluster's workers. With Jobs 0, the workers' own limits decide
// how many runs go on at once. If ctx ends the batch is
// cancelled; if this process dies, the batch goes on and still writes its summary.
func Run(ctx context.Context, cluster Cluster, studies []string, options batch.Options) ([]manifest.Outcome, error) {
	jobs, err := work.Plan(studies, options.Sweeps, options.Options)
	if err != nil {
		return nil, err
	}
	to, err := store.Open(ctx, options.Out)
	if err != nil {
		return nil, err
	}
	defer to.Close()
	logger := orSilent(options.Logger)
	connection, err := cluster.dial(ctx, logger)
	if err != nil {
		return nil, err
	}
	defer connection.Close()
	l := ledger{to, ticket{
		Out: cmp.Or(to.Dir, options.Out), Batch: rand.Text(), Runs: len(jobs),
		AtOnce: cmp.Or(options.Jobs, runsPerHistory), Heartbeat: max(cmp.Or(cluster.Heartbeat, DefaultHeartbeat), time.Second),
	}}
	if err := l.enter(ctx, jobs, options.Options); err != nil {
		return nil, err
	}
	if err := follow(ctx, connection, cluster.queue(), l, logger); err != nil {
		return nil, err
	}
	outcomes, err := l.outcomes(ctx)
	if err != nil {
		return nil, err
	}
	l.discard(ctx)
	return outcomes, work.Verdict(outcomes)
}

// enter writes the runs down for the workers. A study that cannot be sent has its outcome at once.
func (l ledger) enter(ctx context.Context, jobs []work.Job, options pipeline.Options) error {
	packer := work.Packer{To: l.Store, Kinds: options.Kinds}
	for run := 0; run < len(jobs) && l.Dir == ""; run++ {
		err := packer.Pack(ctx, &jobs[run])
		if code := pipeline.ExitCode(err); code == pipeline.ExitStudy || code == pipeline.ExitData {
			jobs[run].RecordFailure(ctx, l.Store, time.Now(), err)
			jobs[run].Refused = new(jobs[run].Failed(err))
		} else if err != nil {
			return err
		}
	}
	return parallel.For(ctx, requests, len(jobs), func(_, run int) error { return put(ctx, l, l.jobKey(run), jobs[run]) })
}

// follow starts the workflow and waits for it. Its id comes from the output, so the cluster lets one batch at a time write there.
func follow(ctx context.Context, connection client.Client, queue string, l ledger, logger *slog.Logger) error {
	place, _, _ := strings.Cut(l.ticket.Out, "?")
	id := "emplace-" + digest.Of(strings.TrimRight(place, "/"))[:16]
	execution, err := connection.ExecuteWorkflow(ctx, client.StartWorkflowOptions{ID: id, TaskQueue: queue, WorkflowExecutionErrorWhenAlreadyStarted: true}, batchWorkflow, l.ticket)
	if running := (*serviceerror.WorkflowExecutionAlreadyStarted)(nil); errors.As(err, &running) {
		l.discard(ctx)
		return fault.Busyf("a batch is already writing to %s; wait for the workflow %s, or cancel it", place, id)
	} else if err != nil {
		return fmt.Errorf("cannot start the batch: %w", err)
	}
	logger.Info("submitted", "detail", fmt.Sprintf("%s as the workflow %s", words.Count(l.ticket.Runs, "run"), id))
	if described, err := connection.DescribeTaskQueue(ctx, queue, enums.TASK_QUEUE_TYPE_ACTIVITY); err == nil && len(described.GetPollers()) == 0 {
		logger.Warn("waiting", "detail", fmt.Sprintf("no worker has asked for work on the queue %s yet; start `emplace worker`", queue))
	}
	err = execution.Get(ctx, nil)
	if ctx.Err() != nil {
		parting, cancel := context.WithTimeout(context.WithoutCancel(ctx), 2*time.Second)
		defer cancel()
		return fmt.Errorf("interrupted; the same command takes the batch up where it stopped: %w", errors.Join(ctx.Err(), connection.CancelWorkflow(parting, id, "")))
	}
	if err != nil {
		return fmt.Errorf("the workflow %s did not finish: %w", id, err)
	}
	return nil
}
