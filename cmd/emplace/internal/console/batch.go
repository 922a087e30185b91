package console

import (
	"fmt"

	"github.com/emplace-geo/emplace/internal/words"
	"github.com/emplace-geo/emplace/pipeline"
	"github.com/emplace-geo/emplace/pipeline/manifest"
)

// Batch shows a line for each stage of each run, and then why any run failed.
func (c *Console) Batch(outcomes []manifest.Outcome) {
	if len(outcomes) == 0 {
		return
	}
	show := func(v *float64, format func(float64) string) string {
		if v == nil {
			return ""
		}
		return format(*v)
	}
	rows := [][]string{{"run", "stage", "status", "objective", "gap", "seconds"}}
	for _, outcome := range outcomes {
		if outcome.ExitCode == pipeline.ExitInfeasible {
			rows = append(rows, []string{outcome.Name, "", "infeasible", "", "", ""})
		} else if outcome.ExitCode != pipeline.ExitDone {
			rows = append(rows, []string{outcome.Name, "", "failed", "", "", ""})
		}
		for _, stage := range outcome.Stages {
			took := fmt.Sprintf("%.2f", stage.Seconds)
			if stage.Cached {
				took = "cached"
			}
			objective := show(stage.Objective, func(v float64) string { return words.Objective(v, stage.ObjectiveUnit) })
			rows = append(rows, []string{outcome.Name, stage.Stage, string(stage.Status), objective, show(stage.Gap, words.Gap), took})
		}
	}
	c.Table(rows)
	for _, outcome := range outcomes {
		if outcome.ExitCode != pipeline.ExitDone {
			fmt.Fprintf(c.out, "\n%s failed with exit code %d:\n", c.bold(outcome.Name), outcome.ExitCode)
			c.paragraph("  ", outcome.Error)
		}
	}
}
