package attraction

import (
	"slices"

	"github.com/emplace-geo/emplace/internal/words"
	"github.com/emplace-geo/emplace/stages"
)

// WarnOfMissingSizes catches a layer whose places count as 1 for want of a field, while
// those that they compete with have sizes on quite another scale, such as floor area.
func WarnOfMissingSizes(job *stages.Job, layer *stages.Layer, field string, others ...[]float64) {
	const otherScale = 20
	sizes := slices.Sorted(slices.Values(slices.Concat(others...)))
	if layer.Len() == 0 || layer.Has(field) || len(sizes) == 0 {
		return
	}
	if usual := sizes[len(sizes)/2]; usual >= otherScale {
		job.Warn("default-"+field, "%s has no field %q, so each row counts as 1 where its competitors have about %s; name a column, or give a number, with fields: {%[2]s: COLUMN}",
			layer.Name, field, words.Number(usual))
	}
}

// WarnOfNoRivals explains an answer that wins everything.
func WarnOfNoRivals(job *stages.Job) {
	job.Warn("no-rivals", "there is no rival, so we win all the demand that we can reach, wherever our stores stand; add the rivals' stores")
}
