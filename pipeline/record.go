package pipeline

import (
	"math"
	"path/filepath"
	"time"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/pipeline/internal/runjson"
	"github.com/emplace-geo/emplace/pipeline/manifest"
	"github.com/emplace-geo/emplace/stages"
)

// newManifest fills in what is known once the inputs are hashed.
func (r *run) newManifest(started time.Time) *manifest.Manifest {
	source := manifest.Source{Path: r.study.Path, Given: r.study.Given()}
	studyPath, err := filepath.Abs(r.study.Path)
	dir, err2 := filepath.Abs(r.dir)
	if err == nil && err2 == nil {
		source.Path = studyPath
		source.RelativePath, _ = filepath.Rel(dir, studyPath)
	}
	source.Path = filepath.ToSlash(r.study.Secrets.Hide(source.Path))
	source.RelativePath = filepath.ToSlash(r.study.Secrets.Hide(source.RelativePath))
	return &manifest.Manifest{
		Version: manifest.Version, Program: runjson.Running(), Name: r.study.Name, Started: started.UTC().Truncate(time.Second), Dir: r.dir,
		Study: r.study.Resolved(), Source: source, Fingerprint: r.inputs.Fingerprint(),
		Inputs: map[string]manifest.Input{}, Stages: map[string]manifest.Stage{}, Outputs: map[string]manifest.File{},
	}
}

// reusePrevious completes a manifest from the published one.
func (r *run) reusePrevious(m *manifest.Manifest) {
	m.Plane, m.Order, m.Warnings, m.Outputs = r.previous.Plane, r.previous.Order, r.previous.Warnings, r.previous.Outputs
	for _, in := range r.inputs.Inputs {
		record := r.previous.Inputs[in.Name]
		record.Files = in.Record.Files
		m.Inputs[in.Name] = record
	}
	m.Stages = r.previous.Stages
	runjson.MarkCached(m)
}

// describe completes a manifest from this run, but for the files that it will write.
func (r *run) describe(m *manifest.Manifest) {
	m.Plane, m.Warnings = r.describePlane(), r.hidden(r.inputs.Warnings)
	for _, in := range r.inputs.Inputs {
		in.Record.Warnings = r.hidden(in.Record.Warnings)
		m.Inputs[in.Name] = in.Record
	}
	for _, t := range r.tasks {
		if t.found == nil {
			continue
		}
		record := t.found.Record
		if !record.Stale {
			record.Warnings = r.stageWarnings(t, record.Warnings)
		}
		m.Order, m.Stages[t.Name] = append(m.Order, t.Name), record
	}
}

func (r *run) describePlane() manifest.Plane {
	plane := manifest.Plane{CRS: "none", OutputCRS: "none", Units: string(r.study.Unit), ScaleError: r.inputs.ScaleError}
	if system := r.inputs.Plane.CRS; system != nil {
		plane.CRS, plane.PROJJSON, plane.OutputCRS = system.String(), system.PROJJSON(), r.study.Output.CRS.String()
	}
	return plane
}

// stageWarnings are all that bear on a stage's answer: the study's, its inputs' and its own.
func (r *run) stageWarnings(t *task, own []data.Warning) []data.Warning {
	var all stages.Job
	for _, warning := range r.inputs.Warnings {
		all.Add(warning)
	}
	for _, use := range t.Uses {
		if use.Input != nil {
			for _, warning := range r.inputs.Get(use.Input.Name).Record.Warnings {
				all.Add(warning)
			}
		}
	}
	for _, warning := range own {
		all.Add(warning)
	}
	return r.hidden(all.Warnings())
}

func (r *run) hidden(warnings []data.Warning) []data.Warning {
	shown := make([]data.Warning, len(warnings))
	for i, warning := range warnings {
		warning.Message = r.study.Secrets.Hide(warning.Message)
		shown[i] = warning
	}
	return shown
}

func newRecord(kind stages.Kind, result *stages.Result, depends map[string]string) manifest.Stage {
	record := manifest.Stage{
		Kind: kind.Name, Status: result.Status, Reason: result.Reason, Answer: result.Answer, TravelUnit: result.TravelUnit,
		Objective: finite(result.Objective), Bound: finite(result.Bound), Gap: finite(result.Gap()), ObjectiveUnit: result.ObjectiveUnit,
		Metrics: map[string]*float64{}, Tables: map[string]manifest.Table{}, MainTable: kind.Tables[0].Name, Depends: depends,
	}
	for name, value := range result.Metrics {
		record.Metrics[name] = finite(value)
	}
	return record
}

func finite(v float64) *float64 {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return nil
	}
	return &v
}

func orNaN(v *float64) float64 {
	if v == nil {
		return math.NaN()
	}
	return *v
}
