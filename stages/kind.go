// Package stages is the contract between the pipeline, which knows files and no
// model, and the kinds, which know a model and no file.
//
// A kind declares itself once, in a [Kind]: its settings and inputs, the tables it
// writes, and how they are drawn. The checks, the template, the schema, the
// reference pages, the report and the QGIS styles all derive from that. Package all
// lists the kinds.
//
// A program outside this module needs only to hand a [Kind] to the pipeline: kinds are
// written inside it. To use a solver as a library, call its package's Solve instead.
package stages

import (
	"context"
	"math/rand/v2"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/internal/setting"
)

// Kind describes one kind of stage.
type Kind struct {
	// Name is the value of `kind` in a study.
	Name string
	// Question is what the kind answers, in a user's words.
	Question string
	// Objective says what the objective measures; empty if there is none.
	Objective string
	// Credit cites the papers that the model comes from.
	Credit string
	// Tables are all that it may write. The first is the main one, which summaries show.
	Tables  []Table
	Metrics []Column
	// Charts are drawn where their table has rows.
	Charts []Chart
	// New returns a stage with its defaults.
	New func() Stage
	// NewGenerator, if set, returns the recipe for random instances with its defaults.
	NewGenerator func() Generator
}

// Stage is one use of a kind. The pipeline decodes its Settings, calls Check, fills
// its layers, calls Prepare, and then either Run or Verify.
type Stage interface {
	// Settings declares the keys, bound to the stage's own fields. Inputs are among them: see [Input].
	Settings() []setting.Setting
	// Check applies the rules between keys, before any data is read. given holds the
	// keys as typed (given.Has("count")). Blame a key with setting.Errorf, here or later.
	Check(given *setting.Node) error
	// Prepare turns the layers into a problem and checks it, but solves nothing. It
	// returns a rough count of the bytes that Run will need.
	Prepare(ctx context.Context, job *Job) (memory int64, err error)
	// Run solves the problem.
	Run(ctx context.Context, job *Job) (*Result, error)
	// Verify rechecks constraints and objective from a result's tables alone. They were
	// read back from files, so coordinates may be off by [Job.Drift]. Answer is empty.
	Verify(ctx context.Context, job *Job, result *Result) error
}

// Generator makes random instances by a paper's recipe.
type Generator interface {
	// Settings declares the sizes and variants, which become flags. A seed is added.
	Settings() []setting.Setting
	Generate(random *rand.Rand) (Instance, error)
}

// Instance is a study with one stage, on coordinates without a CRS.
type Instance struct {
	// Inputs are written as NAME.csv.
	Inputs map[string]*data.Table
	// Keys are the stage's keys besides `kind`, one line of YAML each: "count: 6".
	Keys []string
}
