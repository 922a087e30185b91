package console

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/internal/words"
	"github.com/emplace-geo/emplace/pipeline"
	"github.com/emplace-geo/emplace/pipeline/manifest"
)

const (
	textWidth = 100
	cellWidth = 48
)

// Summary shows each stage's answer, how sure it is, and the top of its main table.
func (c *Console) Summary(m *manifest.Manifest) {
	for _, name := range m.Order {
		stage := m.Stages[name]
		fmt.Fprintf(c.out, "\n%s (%s, %s)\n", c.bold(name), stage.Kind, effort(stage))
		c.paragraph("  ", stage.Answer+" "+stage.Certainty())
		if len(stage.Preview) > 0 {
			fmt.Fprintln(c.out)
			c.Table(stage.Preview)
			if more := stage.Tables[stage.MainTable].Rows - len(stage.Preview) + 1; more > 0 {
				fmt.Fprintf(c.out, "  and %s\n", words.Count(more, "more row"))
			}
		}
	}
	c.warnings(m.Order, func(i int) []data.Warning { return m.Stages[m.Order[i]].Warnings })
	fmt.Fprintf(c.out, "\nResults are in %s after %s.", printable(m.Dir), words.Amount(m.Seconds, "s"))
	for _, file := range []string{"report.html", "study.qgs"} {
		if _, ok := m.Outputs[file]; ok {
			fmt.Fprintf(c.out, "\n  %s", printable(filepath.Join(m.Dir, file)))
		}
	}
	fmt.Fprintln(c.out)
}

func effort(stage manifest.Stage) string {
	switch {
	case stage.Stale:
		return "kept from an earlier run, and out of date"
	case stage.Cached:
		return "from the cache"
	}
	return fmt.Sprintf("%.2f s", stage.Seconds)
}

// Plan shows what a run would read and do.
func (c *Console) Plan(plan *pipeline.Plan) {
	fmt.Fprintf(c.out, "%s can be run, into %s.\n", c.bold(plan.Name), printable(plan.Out))
	if plan.Plane.CRS != "none" {
		c.paragraph("", fmt.Sprintf("It measures in %s on %s, whose scale is off by at most %s.", plan.Plane.Units, plan.Plane.CRS, words.Percent(plan.Plane.ScaleError)))
	}
	inputs := [][]string{{"input", "rows", "crs"}}
	for _, name := range slices.Sorted(maps.Keys(plan.Inputs)) {
		in := plan.Inputs[name]
		inputs = append(inputs, []string{name, words.Number(float64(in.Rows)), cmp.Or(in.CRS, "none")})
	}
	steps := [][]string{{"stage", "kind", "uses", "memory", "plan"}}
	var names []string
	for _, step := range plan.Steps {
		verdict, memory := "run: "+step.Because, ""
		if step.Cached {
			verdict = "cached"
		} else if step.Skipped {
			verdict = "skip: " + step.Because
		}
		if step.Memory > 0 {
			memory = "about " + words.Amount(float64(step.Memory>>20+1), "MB")
		}
		steps = append(steps, []string{step.Stage, step.Kind, strings.Join(step.Uses, ", "), memory, verdict})
		names = append(names, step.Stage)
	}
	for _, table := range [][][]string{inputs, steps} {
		fmt.Fprintln(c.out)
		c.Table(table)
	}
	c.warnings(names, func(i int) []data.Warning { return plan.Steps[i].Warnings })
}

// Verified says what verify found to be right.
func (c *Console) Verified(m *manifest.Manifest) {
	rechecked := 0
	for _, stage := range m.Stages {
		if !stage.Stale {
			rechecked++
		}
	}
	fmt.Fprintf(c.out, "The run of %s from %s holds: %s as written, %s unchanged, %s rechecked.\n", c.bold(m.Name), m.Started.Format(time.RFC3339),
		words.Count(len(m.Outputs), "file"), words.Count(len(m.Inputs), "input"), words.Count(rechecked, "stage"))
}

// Table lines up rows of cells, the first row being the headings.
func (c *Console) Table(rows [][]string) {
	var aligned strings.Builder
	table := tabwriter.NewWriter(&aligned, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		for i, cell := range row {
			if runes := []rune(cell); len(runes) > cellWidth && i < len(row)-1 {
				cell = string(runes[:cellWidth-1]) + "…"
			}
			fmt.Fprint(table, "\t", printable(cell))
		}
		fmt.Fprintln(table)
	}
	_ = table.Flush()
	for line := range strings.Lines(aligned.String()) {
		fmt.Fprintln(c.out, strings.TrimRight(line, " \n"))
	}
}

// paragraph wraps text, with lead before its first line and as much space before the others.
func (c *Console) paragraph(lead, text string) {
	line := lead
	for word := range strings.FieldsSeq(printable(text)) {
		if len(line)+len(word) > textWidth && len(line) > len(lead) {
			fmt.Fprintln(c.out, strings.TrimRight(line, " "))
			line = strings.Repeat(" ", len(lead))
		}
		line += word + " "
	}
	fmt.Fprintln(c.out, strings.TrimRight(line, " "))
}
