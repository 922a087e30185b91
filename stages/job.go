package stages

import (
	"fmt"
	"slices"
	"sync"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/geo"
	"github.com/emplace-geo/emplace/internal/reuse"
)

// Job is what the pipeline lends a stage. The zero Job works on bare coordinates.
type Job struct {
	// Plane is where all layers and results lie. Plane.Unit is the study's unit.
	Plane geo.Plane
	// Threads is the most cores to use; 0 means all.
	Threads int
	// Progress hears how far a phase has come. It may be nil.
	Progress func(phase string, done, total int)
	// Reuse holds what other stages and earlier runs have built.
	Reuse reuse.Scope

	mu       sync.Mutex
	warnings []data.Warning
}

// driftMetres is ten times the worst round trip between two datums that the projections allow.
const driftMetres = 0.01

// Drift is how far a point may move, in the plane's units, by being written in
// another CRS and read back.
func (j *Job) Drift() float64 {
	if j.Plane.CRS == nil {
		return 0
	}
	return driftMetres / j.Plane.Unit.Metres()
}

// Warn tells the user something. code is a stable name such as "distance-floor".
func (j *Job) Warn(code, format string, args ...any) {
	j.Add(data.Warning{Code: code, Message: fmt.Sprintf(format, args...)})
}

// Add records a warning, such as one made by [Layer.Warning], unless it is there already.
func (j *Job) Add(warning data.Warning) {
	j.mu.Lock()
	defer j.mu.Unlock()
	if !slices.ContainsFunc(j.warnings, func(w data.Warning) bool { return w.Code == warning.Code && w.Message == warning.Message }) {
		j.warnings = append(j.warnings, warning)
	}
}

// Warnings lists what was recorded, in order.
func (j *Job) Warnings() []data.Warning {
	j.mu.Lock()
	defer j.mu.Unlock()
	return slices.Clone(j.warnings)
}
