// Package manifest is run.json: the record of what a run read, found and wrote.
// Later releases only add keys to it, and read every earlier version.
package manifest

import (
	"encoding/json"
	"os"
	"path/filepath"
	"time"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/internal/fault"
	"github.com/emplace-geo/emplace/stages/solve"
)

const (
	// FileName is the manifest's name in an output folder.
	FileName = "run.json"
	// FailureFileName is the name of the record of a failed run. The next success removes it.
	FailureFileName = "failed.json"
	// Version is the format that this program writes.
	Version = 1
)

// Manifest is the content of run.json. Nothing in it holds the value of a ${VAR}.
type Manifest struct {
	Version int       `json:"version"`
	Program Program   `json:"program"`
	Name    string    `json:"name"`
	Started time.Time `json:"started"`
	Seconds float64   `json:"seconds"`
	// Study is the study with its overrides applied and its defaults filled in.
	Study  json.RawMessage `json:"study"`
	Source Source          `json:"source"`
	// Fingerprint is equal for runs of one program on one study with the same input.
	Fingerprint string           `json:"fingerprint"`
	Plane       Plane            `json:"plane"`
	Inputs      map[string]Input `json:"inputs"`
	// Order lists the stages, each after those that feed it.
	Order  []string         `json:"order"`
	Stages map[string]Stage `json:"stages"`
	// Warnings are about the study as a whole.
	Warnings []data.Warning `json:"warnings"`
	// Outputs holds every file written besides run.json, by its path in the folder, with slashes.
	Outputs map[string]File `json:"outputs"`
	// Dir is the folder that the manifest lies in. It is not stored.
	Dir string `json:"-"`
}

// Program identifies the emplace that ran.
type Program struct {
	Version string `json:"version"`
	Build   string `json:"build"`
}

// Source is the study file, as verify needs it.
type Source struct {
	Path string `json:"path"`
	// RelativePath leads there from the output folder, so both can be moved together.
	RelativePath string `json:"relative_path"`
	// Given is the study as it was typed, with its overrides.
	Given json.RawMessage `json:"given"`
}

// Plane is where the study measured.
type Plane struct {
	// CRS is a name for people; "none" where coordinates were taken as given.
	CRS      string          `json:"crs"`
	PROJJSON json.RawMessage `json:"projjson"`
	Units    string          `json:"units"`
	// ScaleError is the worst relative error of a short length over the inputs.
	ScaleError float64 `json:"scale_error"`
	// OutputCRS names the CRS of the written tables.
	OutputCRS string `json:"output_crs"`
}

// File identifies a file's content.
type File struct {
	SHA256 string `json:"sha256"`
	Bytes  int64  `json:"bytes"`
}

// Input is one input of the study.
type Input struct {
	// Files are by their path from the study file.
	Files map[string]File `json:"files"`
	// Digest covers the files and how they are read.
	Digest   string         `json:"digest"`
	Rows     int            `json:"rows"`
	CRS      string         `json:"crs,omitempty"`
	Credit   string         `json:"credit,omitempty"`
	Warnings []data.Warning `json:"warnings"`
}

// Stage is what one stage found. A number that does not exist is null.
type Stage struct {
	Kind   string       `json:"kind"`
	Status solve.Status `json:"status"`
	// Reason says why a feasible stage stopped short of a proof.
	Reason    string   `json:"reason,omitempty"`
	Objective *float64 `json:"objective"`
	Bound     *float64 `json:"bound"`
	Gap       *float64 `json:"gap"`
	// ObjectiveUnit is that of the objective and the bound, if they have one. "share" is from 0 to 1.
	ObjectiveUnit string `json:"objective_unit,omitempty"`
	// Answer is the result in a plain sentence. Its wording may change.
	Answer  string  `json:"answer"`
	Seconds float64 `json:"seconds"`
	Cached  bool    `json:"cached"`
	// RanBecause says why the cache did not serve it.
	RanBecause string `json:"ran_because,omitempty"`
	// Stale marks results kept from an earlier run, because --only left the stage out.
	Stale   bool                `json:"stale,omitempty"`
	Metrics map[string]*float64 `json:"metrics"`
	// TravelUnit is the unit of the stage's travel costs, where it has one.
	TravelUnit string           `json:"travel_unit,omitempty"`
	Warnings   []data.Warning   `json:"warnings"`
	Tables     map[string]Table `json:"tables"`
	// MainTable names the table that holds the answer.
	MainTable string `json:"main_table"`
	// Preview is the top of the main table, rounded for people, headings first. Its layout may change.
	Preview [][]string `json:"preview,omitempty"`
	// Depends holds a digest of each thing that the result depends on.
	Depends map[string]string `json:"depends"`
}

// Table is one written table.
type Table struct {
	Rows int `json:"rows"`
	// Streamed tables may not fit in memory. They are always Parquet, and never in results.gpkg.
	Streamed bool `json:"streamed,omitempty"`
	// Files gives its path in each format.
	Files map[string]string `json:"files"`
	// Layer is its name in results.gpkg, if it is there.
	Layer string `json:"layer,omitempty"`
}

// Failure is the content of failed.json.
type Failure struct {
	Version  int       `json:"version"`
	Program  Program   `json:"program"`
	Started  time.Time `json:"started"`
	ExitCode int       `json:"exit_code"`
	Error    string    `json:"error"`
}

// Read reads the manifest of an output folder.
func Read(dir string) (*Manifest, error) {
	path := filepath.Join(dir, FileName)
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, fault.Dataf("%s holds no results; name the folder with a run's run.json, which for a batch is one of those inside its output: %w", dir, err)
	}
	m, err := Parse(path, content)
	if err == nil {
		m.Dir = dir
	}
	return m, err
}

// Parse reads the content of a run.json; path names it in errors.
func Parse(path string, content []byte) (*Manifest, error) {
	var m Manifest
	if err := json.Unmarshal(content, &m); err != nil {
		return nil, fault.Dataf("%s is damaged (%w); run the study again", path, err)
	}
	if m.Version < 1 || m.Version > Version {
		return nil, fault.Dataf("%s has format version %d, and this emplace reads 1 to %d; use the release that wrote it, or a later one", path, m.Version, Version)
	}
	return &m, nil
}

// StageWarnings lists the warnings of every stage, in order.
func (m *Manifest) StageWarnings() []data.Warning {
	var all []data.Warning
	for _, name := range m.Order {
		all = append(all, m.Stages[name].Warnings...)
	}
	return all
}
