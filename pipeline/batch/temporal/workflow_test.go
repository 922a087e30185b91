package temporal

import (
	"context"
	"errors"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"
	"time"

	"go.temporal.io/sdk/activity"
	"go.temporal.io/sdk/converter"
	"go.temporal.io/sdk/log"
	"go.temporal.io/sdk/testsuite"
	"go.temporal.io/sdk/workflow"

	"github.com/emplace-geo/emplace/internal/must"
	"github.com/emplace-geo/emplace/internal/s3test"
	"github.com/emplace-geo/emplace/internal/studytest"
	"github.com/emplace-geo/emplace/pipeline"
	"github.com/emplace-geo/emplace/pipeline/batch/internal/store"
	"github.com/emplace-geo/emplace/pipeline/batch/internal/work"
	"github.com/emplace-geo/emplace/pipeline/internal/publish"
	"github.com/emplace-geo/emplace/pipeline/manifest"
)

// environment plays a cluster in this process, and skips its waits.
func environment() *testsuite.TestWorkflowEnvironment {
	var suite testsuite.WorkflowTestSuite
	suite.SetLogger(log.NewStructuredLogger(slog.New(slog.DiscardHandler)))
	env := suite.NewTestWorkflowEnvironment()
	env.SetTestTimeout(5 * time.Minute)
	return env
}

func region(t *testing.T, name, weight string) string {
	return studytest.Files{
		"study.yaml": "version: 1\nname: " + name + "\ncrs: none\ninputs: {p: p*.csv}\nstages: {mid: {kind: centre, demand: p}}\n",
		"p1.csv":     "x,y,weight\n0,0,1\n", "p2.csv": "x,y,weight\n4,0," + weight + "\n",
	}.Write(t)
}

// play runs a batch, and returns the outcomes and how often each run was attempted.
func play(t *testing.T, out string, studies []string, entered func()) ([]manifest.Outcome, []int) {
	options := pipeline.Options{Kinds: studytest.Toy()}
	jobs, err := work.Plan(studies, nil, options)
	must.Do(err)
	to, err := store.Open(t.Context(), out)
	must.Do(err)
	l := ledger{to, ticket{Out: out, Batch: "b", Runs: len(jobs), AtOnce: 2, Heartbeat: time.Minute}}
	must.Do(l.enter(t.Context(), jobs, options))
	entered()
	env, attempts := environment(), make([]int, len(jobs))
	register(env, options)
	var mu sync.Mutex
	env.SetOnActivityStartedListener(func(info *activity.Info, _ context.Context, arguments converter.EncodedValues) {
		var given ticket
		mu.Lock()
		defer mu.Unlock()
		if arguments.Get(&given) == nil && info.ActivityType.Name == runActivity {
			attempts[given.Run]++
		}
	})
	env.ExecuteWorkflow(batchWorkflow, l.ticket)
	must.Do(env.GetWorkflowError())
	_, err = to.Read(t.Context(), work.SummaryFile)
	must.Do(err)
	outcomes, err := l.outcomes(t.Context())
	must.Do(err)
	return outcomes, attempts
}

func exitCodes(outcomes []manifest.Outcome) (codes []int) {
	for _, outcome := range outcomes {
		codes = append(codes, outcome.ExitCode)
	}
	return codes
}

func TestPassingFaultsAreRetriedAndBadDataIsNot(t *testing.T) {
	out := t.TempDir()
	held, err := publish.Open(filepath.Join(out, "busy"))
	must.Do(err)
	defer held.Close()
	outcomes, attempts := play(t, out, []string{region(t, "good", "1"), region(t, "bad", "-1"), region(t, "busy", "1")}, func() {})
	if !slices.Equal(exitCodes(outcomes), []int{0, 3, 5}) || !slices.Equal(attempts, []int{1, 1, mostAttempts}) {
		t.Errorf("exit codes %v after %v attempts", exitCodes(outcomes), attempts)
	}
}

func TestWorkersNeedNothingButTheBucket(t *testing.T) {
	bucket, good := s3test.Start(t), region(t, "good", "3")
	outcomes, _ := play(t, bucket.URL("x"), []string{good, filepath.Join(t.TempDir(), "lost.yaml")}, func() { must.Do(os.RemoveAll(filepath.Dir(good))) })
	if !slices.Equal(exitCodes(outcomes), []int{0, 2}) || *outcomes[0].Stages[0].Objective != 3 || bucket.Get("x/good/run.json") == nil {
		t.Errorf("%+v", outcomes)
	}
}

func TestALargeBatchGoesOnInNewHistories(t *testing.T) {
	next := ticket{Runs: runsPerHistory + 7, AtOnce: 50, Heartbeat: time.Minute}
	done, summaries, histories := make([]int, next.Runs), 0, 0
	for more := true; more; histories++ {
		env := environment()
		env.RegisterWorkflowWithOptions(runBatch, workflow.RegisterOptions{Name: batchWorkflow})
		env.RegisterActivityWithOptions(func(t ticket) error { done[t.Run]++; return nil }, activity.RegisterOptions{Name: runActivity})
		env.RegisterActivityWithOptions(func(ticket) error { summaries++; return nil }, activity.RegisterOptions{Name: summaryActivity})
		env.ExecuteWorkflow(batchWorkflow, next)
		var handover *workflow.ContinueAsNewError
		if more = errors.As(env.GetWorkflowError(), &handover); more {
			must.Do(converter.GetDefaultDataConverter().FromPayloads(handover.Input, &next))
		}
	}
	if histories != 2 || summaries != 1 || slices.Min(done) != 1 || slices.Max(done) != 1 {
		t.Errorf("%d histories, %d summaries, each run done %d to %d times", histories, summaries, slices.Min(done), slices.Max(done))
	}
}
