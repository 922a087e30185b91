package work

import (
	"context"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/data/formats"
	"github.com/emplace-geo/emplace/internal/fault"
	"github.com/emplace-geo/emplace/internal/setting"
	"github.com/emplace-geo/emplace/internal/suggest"
	"github.com/emplace-geo/emplace/internal/words"
	"github.com/emplace-geo/emplace/pipeline"
	"github.com/emplace-geo/emplace/pipeline/batch/internal/store"
	"github.com/emplace-geo/emplace/pipeline/manifest"
)

// SummaryFile has a row for each stage of each run, and one for each run that failed.
const SummaryFile = "summary.parquet"

// WriteSummary publishes the summary of a batch.
func WriteSummary(ctx context.Context, to *store.Store, outcomes []manifest.Outcome) error {
	scratch, err := os.MkdirTemp("", "emplace-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	path := filepath.Join(scratch, SummaryFile)
	if err := formats.Write(ctx, path, summary(outcomes)); err != nil {
		return err
	}
	return to.Upload(ctx, SummaryFile, path)
}

type summaryRow struct {
	manifest.Outcome
	manifest.StageOutcome
}

func summary(outcomes []manifest.Outcome) *data.Table {
	var rows []summaryRow
	swept, metrics := map[string]string{}, map[string]*float64{}
	for _, outcome := range outcomes {
		maps.Copy(swept, outcome.Swept)
		if outcome.ExitCode != pipeline.ExitDone {
			rows = append(rows, summaryRow{outcome, manifest.StageOutcome{Status: "failed", Seconds: math.NaN(), Warnings: data.NullInt}})
		}
		for _, stage := range outcome.Stages {
			maps.Copy(metrics, stage.Metrics)
			rows = append(rows, summaryRow{outcome, stage})
		}
	}
	table := data.New(
		data.Texts("name", each(rows, func(r summaryRow) string { return r.Name })),
		data.Texts("study", each(rows, func(r summaryRow) string { return r.Study })),
		data.Texts("stage", each(rows, func(r summaryRow) string { return r.Stage })),
		data.Texts("kind", each(rows, func(r summaryRow) string { return r.Kind })),
		data.Texts("status", each(rows, func(r summaryRow) string { return string(r.Status) })),
		optional("objective", rows, func(r summaryRow) *float64 { return r.Objective }),
		optional("bound", rows, func(r summaryRow) *float64 { return r.Bound }),
		optional("gap", rows, func(r summaryRow) *float64 { return r.Gap }),
		data.Texts("objective_unit", each(rows, func(r summaryRow) string { return r.ObjectiveUnit })),
		data.Numbers("seconds", each(rows, func(r summaryRow) float64 { return r.Seconds })),
		data.Bools("cached", each(rows, func(r summaryRow) bool { return r.Cached })),
		data.Ints("warnings", each(rows, func(r summaryRow) int { return r.Warnings })),
		data.Ints("exit_code", each(rows, func(r summaryRow) int { return r.ExitCode })),
		data.Texts("error", each(rows, func(r summaryRow) string { return r.Error })),
	)
	for _, key := range slices.Sorted(maps.Keys(swept)) {
		table.Columns = append(table.Columns, sweptColumn(key, each(rows, func(r summaryRow) string { return r.Swept[key] })))
	}
	for _, name := range slices.Sorted(maps.Keys(metrics)) {
		table.Columns = append(table.Columns, optional("metric_"+name, rows, func(r summaryRow) *float64 { return r.Metrics[name] }))
	}
	return table
}

func each[T string | float64 | int | bool](rows []summaryRow, value func(summaryRow) T) []T {
	values := make([]T, len(rows))
	for i, row := range rows {
		values[i] = value(row)
	}
	return values
}

func optional(name string, rows []summaryRow, value func(summaryRow) *float64) data.Column {
	return data.Numbers(name, each(rows, func(r summaryRow) float64 {
		if v := value(r); v != nil {
			return *v
		}
		return math.NaN()
	}))
}

// sweptColumn is numbers, ready to plot, unless that would change a value such as 01001 or 20km.
func sweptColumn(key string, values []string) data.Column {
	if key == "name" {
		key = "swept_name"
	}
	numbers := make([]float64, len(values))
	for i, text := range values {
		var ok bool
		if numbers[i], ok = setting.ParseNumber(text); !ok || len(text) > 1 && text[0] == '0' && text[1] != '.' {
			return data.Texts(key, values)
		}
	}
	return data.Numbers(key, numbers)
}

// Verdict is nil if every run succeeded. Otherwise it names those that failed, and has the least of their exit codes.
func Verdict(outcomes []manifest.Outcome) error {
	var failed []string
	code := math.MaxInt
	for _, outcome := range outcomes {
		if outcome.ExitCode != pipeline.ExitDone {
			failed, code = append(failed, outcome.Name), min(code, outcome.ExitCode)
		}
	}
	if len(failed) == 0 {
		return nil
	}
	return fault.As(classes[code], fmt.Errorf("%d of %s failed: %s; %s says why", len(failed), words.Count(len(outcomes), "run"), suggest.List(failed), SummaryFile))
}

var classes = map[int]error{
	pipeline.ExitStudy: fault.ErrStudy, pipeline.ExitData: fault.ErrData, pipeline.ExitInfeasible: fault.ErrInfeasible,
	pipeline.ExitBusy: fault.ErrBusy, pipeline.ExitInterrupted: context.Canceled,
}
