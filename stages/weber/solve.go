package weber

import (
	"context"

	"github.com/paulmach/orb"

	"github.com/emplace-geo/emplace/stages/internal/solver"
	"github.com/emplace-geo/emplace/stages/internal/trajectory"
	"github.com/emplace-geo/emplace/stages/solve"
)

const weiszfeld = "weiszfeld"

// Result is the depot's site. The objective is the weighted sum of distances to it.
type Result struct {
	solve.Outcome
	Site       orb.Point
	Evaluation Evaluation
	// Centroid is the centre of gravity, Estimate is one Euler step from it, and
	// Stretched is that step lengthened by the paper's fitted factor.
	Centroid, Estimate, Stretched orb.Point
	// Path leads from the method's start to Site, a point for each step.
	Path []orb.Point
	// Breakdown says why the trajectory was of no use, if it was asked for and the
	// default method's answer is given in its place.
	Breakdown string
}

// Solve finds the best site.
func Solve(ctx context.Context, p Problem, options solve.Options) (Result, error) {
	run, err := solver.Start(ctx, options, solver.DefaultGap, trajectory.Method, weiszfeld)
	if err != nil {
		return Result{}, err
	}
	rule, err := trajectory.Named(p.Integrator)
	if err != nil {
		return Result{}, err
	}
	if err := p.check(); err != nil {
		return Result{}, err
	}
	d := newDemand(p)
	var result Result
	result.Centroid, result.Estimate, result.Stretched = d.starts()
	best := d.descend(run, result.Stretched)
	result.Path = best.path
	if run.Method == trajectory.Method {
		var path []orb.Point
		if path, result.Breakdown = d.integrate(run, rule, p.Steps, best); path != nil {
			result.Path = path
		}
	}
	result.Site = result.Path[len(result.Path)-1]

	if result.Evaluation, err = Evaluate(p, result.Site); err != nil {
		return Result{}, err
	}
	cost := result.Evaluation.Cost
	if err := solver.Recheck("weighted distance", d.look(result.Site).cost, cost, solver.Rounding); err != nil {
		return Result{}, solver.Internal(err)
	}
	reason := solver.WorkLimit
	if run.Method == trajectory.Method {
		reason = "the trajectory ended short of the optimum; take more steps"
	}
	result.Outcome, err = run.Minimised(cost, best.bound, reason)
	return result, err
}
