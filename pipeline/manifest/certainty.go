package manifest

import (
	"fmt"

	"github.com/emplace-geo/emplace/internal/words"
	"github.com/emplace-geo/emplace/stages/solve"
)

// negligibleGap is the gap below which a planner would call a plan the best: a millionth.
const negligibleGap = 1e-6

// Certainty says in a plain sentence how sure the answer is; "" if nothing was optimised.
func (s Stage) Certainty() string {
	switch {
	case s.Status == solve.Done:
		return ""
	case s.Status == solve.Optimal && (s.Gap == nil || *s.Gap <= negligibleGap):
		return "Proved optimal."
	case s.Status == solve.Optimal:
		return fmt.Sprintf("Proved within %s of the best possible.", words.Gap(*s.Gap))
	case s.Gap != nil:
		return fmt.Sprintf("The best plan found; none can be more than %s better. The search stopped because %s.", words.Gap(*s.Gap), s.Reason)
	case s.Bound != nil:
		return fmt.Sprintf("The best plan found; none can beat %s. The search stopped because %s.", words.Objective(*s.Bound, s.ObjectiveUnit), s.Reason)
	}
	return fmt.Sprintf("The best plan found, without a bound: %s.", s.Reason)
}
