package manifest

import "github.com/emplace-geo/emplace/stages/solve"

// Outcome is how one run of a batch ended.
type Outcome struct {
	// Name is the run's folder below the batch's output.
	Name  string `json:"name"`
	Study string `json:"study"`
	// Swept holds the run's value of each swept key.
	Swept map[string]string `json:"swept,omitempty"`
	// ExitCode is the one that `emplace run` would have given.
	ExitCode int    `json:"exit_code"`
	Error    string `json:"error,omitempty"`
	// Stages are in their order; there are none after a failure.
	Stages []StageOutcome `json:"stages"`
}

// StageOutcome is the figures of one stage, as in run.json.
type StageOutcome struct {
	Stage         string              `json:"stage"`
	Kind          string              `json:"kind"`
	Status        solve.Status        `json:"status"`
	Objective     *float64            `json:"objective"`
	Bound         *float64            `json:"bound"`
	Gap           *float64            `json:"gap"`
	ObjectiveUnit string              `json:"objective_unit,omitempty"`
	Seconds       float64             `json:"seconds"`
	Cached        bool                `json:"cached"`
	Warnings      int                 `json:"warnings"`
	Metrics       map[string]*float64 `json:"metrics"`
}
