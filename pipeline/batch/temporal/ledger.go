package temporal

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"path"

	"github.com/emplace-geo/emplace/internal/parallel"
	"github.com/emplace-geo/emplace/pipeline/batch/internal/store"
	"github.com/emplace-geo/emplace/pipeline/batch/internal/work"
	"github.com/emplace-geo/emplace/pipeline/internal/publish"
	"github.com/emplace-geo/emplace/pipeline/manifest"
)

// requests is how many small objects are read or written at once.
const requests = 16

// ledger is a batch's runs and how each ended, as objects in its output.
type ledger struct {
	*store.Store
	ticket ticket
}

func (l ledger) prefix() string { return path.Join(publish.WorkDir, "batches", l.ticket.Batch) + "/" }

func (l ledger) jobKey(run int) string     { return fmt.Sprintf("%s%d.json", l.prefix(), run) }
func (l ledger) outcomeKey(run int) string { return fmt.Sprintf("%s%d.outcome.json", l.prefix(), run) }

func put[T work.Job | manifest.Outcome](ctx context.Context, l ledger, key string, value T) error {
	content, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return l.Write(ctx, key, content)
}

func get[T work.Job | manifest.Outcome](ctx context.Context, l ledger, key string) (value T, err error) {
	content, err := l.Read(ctx, key)
	if err != nil {
		return value, err
	}
	return value, json.Unmarshal(content, &value)
}

// outcomes reads how every run ended. One that left no word took its workers with it.
func (l ledger) outcomes(ctx context.Context) ([]manifest.Outcome, error) {
	outcomes := make([]manifest.Outcome, l.ticket.Runs)
	return outcomes, parallel.For(ctx, requests, len(outcomes), func(_, run int) (err error) {
		if outcomes[run], err = get[manifest.Outcome](ctx, l, l.outcomeKey(run)); !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		job, err := get[work.Job](ctx, l, l.jobKey(run))
		outcomes[run] = job.Failed(fmt.Errorf("no worker finished it in %d attempts; check that the workers can reach the output, and have memory enough", mostAttempts))
		return err
	})
}

func (l ledger) discard(ctx context.Context) {
	l.Remove(ctx, l.prefix(), func(string) bool { return true })
}
