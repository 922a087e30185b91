package console

import (
	"fmt"
	"slices"
	"strings"

	"github.com/emplace-geo/emplace/data"
)

// warnings shows each once, with its stages unless they all have it. A long list of ids is not repeated.
func (c *Console) warnings(stages []string, of func(stage int) []data.Warning) {
	var all []data.Warning
	from := map[string][]string{}
	for i, stage := range stages {
		for _, warning := range of(i) {
			text := warning.String()
			if from[text] == nil {
				all = append(all, warning)
			}
			if !slices.Contains(from[text], stage) {
				from[text] = append(from[text], stage)
			}
		}
	}
	if len(all) > 0 {
		fmt.Fprintf(c.out, "\n%s\n", c.bold("Warnings"))
	}
	for i, warning := range all {
		const fewIDs = 3
		text := warning.String()
		its := from[text]
		if warning.Count > fewIDs && len(warning.IDs) > 0 && slices.ContainsFunc(all[:i], func(w data.Warning) bool { return w.Count == warning.Count && slices.Equal(w.IDs, warning.IDs) }) {
			text = fmt.Sprintf("%s (%d ids, as above)", warning.Message, warning.Count)
		}
		if len(its) < len(stages) {
			text = "[" + strings.Join(its, ", ") + "] " + text
		}
		c.paragraph("  - ", text)
	}
}
