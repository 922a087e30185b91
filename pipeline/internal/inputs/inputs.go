// Package inputs reads a study's inputs, chooses the plane, and says what looks wrong.
package inputs

import (
	"context"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"sync"

	"github.com/paulmach/orb"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/data/formats"
	"github.com/emplace-geo/emplace/geo"
	"github.com/emplace-geo/emplace/geo/crs"
	"github.com/emplace-geo/emplace/internal/build"
	"github.com/emplace-geo/emplace/internal/fault"
	"github.com/emplace-geo/emplace/internal/parallel"
	"github.com/emplace-geo/emplace/internal/suggest"
	"github.com/emplace-geo/emplace/internal/supply"
	"github.com/emplace-geo/emplace/pipeline/internal/digest"
	"github.com/emplace-geo/emplace/pipeline/internal/study"
	"github.com/emplace-geo/emplace/pipeline/manifest"
)

// Set is the inputs of one study. Hash fills in their files, and Read the rest.
type Set struct {
	Inputs []*Input
	Plane  geo.Plane
	// ScaleError is the worst relative error of a short length on the plane, over the data.
	ScaleError float64
	// Warnings are about the inputs together.
	Warnings []data.Warning

	study *study.Study
}

// Input is one input with its rows.
type Input struct {
	*study.Input
	Record manifest.Input
	Feed   supply.Feed

	// lonLat is a sample of its vertices, and for a table of points has one for each row that has any.
	lonLat []sample
}

// Get finds an input by its name.
func (set *Set) Get(name string) *Input {
	return set.Inputs[slices.IndexFunc(set.Inputs, func(in *Input) bool { return in.Name == name })]
}

// Hash finds and hashes the files of every input, and reads none of them.
func Hash(ctx context.Context, s *study.Study, threads int) (*Set, error) {
	set := &Set{study: s}
	for _, declared := range s.Inputs {
		set.Inputs = append(set.Inputs, &Input{Input: declared})
	}
	return set, set.each(ctx, threads, set.hash)
}

// Fingerprint is equal for runs that would write the same results.
func (set *Set) Fingerprint() string {
	// The order of the stages is that of the report.
	parts := append([]string{build.ID(), set.study.Name, set.study.Canonical()}, set.study.StageNames()...)
	for _, in := range set.Inputs {
		parts = append(parts, in.Name, in.Record.Digest)
	}
	return digest.Of(parts...)
}

func (set *Set) each(ctx context.Context, threads int, do func(*Input) error) error {
	return parallel.For(ctx, threads, len(set.Inputs), func(_, i int) error {
		if err := do(set.Inputs[i]); err != nil {
			return fmt.Errorf("input %s: %w", set.Inputs[i].Name, err)
		}
		return nil
	})
}

func (set *Set) hash(in *Input) error {
	paths, err := formats.Files(in.Source)
	if err != nil {
		return err
	}
	in.Record = manifest.Input{Files: map[string]manifest.File{}, Credit: in.Credit, Warnings: []data.Warning{}}
	parts := append([]string{in.Recipe()}, in.Source.Text...)
	for _, path := range paths {
		file, err := digest.File(path)
		if err != nil {
			return fault.Dataf("%w", err)
		}
		parts = append(parts, filepath.Ext(path), file.SHA256)
		// A variable in the path must be hidden before the path is rewritten.
		shown := set.study.Secrets.Hide(path)
		if relative, err := filepath.Rel(filepath.Dir(set.study.Path), path); err == nil && shown == path {
			shown = relative
		}
		in.Record.Files[filepath.ToSlash(shown)] = file
	}
	in.Record.Digest = digest.Of(parts...)
	return nil
}

// Read reads every input and puts the set on its plane.
func (set *Set) Read(ctx context.Context, threads int) error {
	err := set.each(ctx, threads, func(in *Input) error { return set.read(ctx, in) })
	if err != nil {
		return err
	}
	if err := set.checkPlaces(); err != nil {
		return err
	}
	set.choosePlane()
	for _, in := range set.Inputs {
		in.Feed.Digest = digest.Of(in.Record.Digest, set.PlaneDigest())
		in.Feed.OnPlane = sync.OnceValues(func() ([]orb.Geometry, error) { return set.project(ctx, threads, in.Feed.Table) })
	}
	return nil
}

func (set *Set) read(ctx context.Context, in *Input) error {
	table, warnings, err := formats.Read(ctx, in.Source)
	if err != nil {
		return err
	}
	// No model uses heights, so a study loses nothing with them.
	warnings = slices.DeleteFunc(warnings, func(w data.Warning) bool { return w.Code == "heights-dropped" })
	table, repairs := formats.Mend(table)
	in.Feed = supply.Feed{Table: table, Mappings: in.Mappings}
	in.Record.Rows = table.Len()
	for _, field := range slices.Sorted(maps.Keys(in.Mappings)) {
		column := in.Mappings[field].Column
		if _, ok := supply.FindColumn(table, column); column != "" && !ok && table.Len() > 0 {
			return fault.Dataf("%s has no column %q to take %s from; %s", table.Origin.Name, column, field, suggest.Among(column, table.Names()))
		}
	}
	in.warn(append(warnings, repairs...)...)
	if set.study.AsGiven {
		table.CRS = nil
	}
	if set.study.AsGiven || table.Shape == data.NoShape || len(in.Layers) == 0 {
		return nil
	}
	if err := in.settleCRS(); err != nil {
		return err
	}
	in.Record.CRS = table.CRS.String()
	return in.sampleLonLat()
}

func (in *Input) warn(warnings ...data.Warning) {
	for _, warning := range warnings {
		warning.Message = in.Name + ": " + warning.Message
		if len(warning.Rows) > 0 {
			warning = supply.Identify(warning, in.Feed.IDs())
		}
		in.Record.Warnings = append(in.Record.Warnings, warning)
	}
}

// settleCRS takes a file without a CRS as longitude and latitude if it can be.
func (in *Input) settleCRS() error {
	table := in.Feed.Table
	if table.CRS != nil {
		return nil
	}
	for p := range geo.Vertices(table.Geometry...) {
		if !fitsLonLat(p) {
			swapped := ""
			if fitsLonLat(orb.Point{p[1], p[0]}) {
				swapped = " (or they are swapped: x is the longitude)"
			}
			return fault.Dataf("%s states no CRS, and (%v, %v) is no longitude and latitude%s; give the input itself a `crs`, as in {path: FILE, crs: EPSG:26918}, or the study `crs: none`",
				table.Origin.Name, data.FormatNumber(p[0]), data.FormatNumber(p[1]), swapped)
		}
	}
	table.CRS = crs.WGS84()
	in.warn(data.Warning{Code: "assumed-crs", Repair: true, Message: "the file states no CRS, so it is taken as longitude and latitude; give the input a `crs` to be sure"})
	return nil
}

// fitsLonLat allows for the rounding that puts an antimeridian or a pole a hair outside.
func fitsLonLat(p orb.Point) bool {
	const hair = 1e-6
	return math.Abs(p[0]) <= 180+hair && math.Abs(p[1]) <= 90+hair
}

func (set *Set) project(ctx context.Context, threads int, table *data.Table) ([]orb.Geometry, error) {
	move, err := set.Plane.From(table.CRS)
	if err != nil {
		return nil, fault.Dataf("%s: %w", table.Origin.Name, err)
	}
	return Move(ctx, threads, table, move)
}

// Move carries a table's geometry to or from a plane, on all threads.
func Move(ctx context.Context, threads int, table *data.Table, move geo.Move) ([]orb.Geometry, error) {
	moved := make([]orb.Geometry, len(table.Geometry))
	return moved, parallel.For(ctx, threads, len(moved), func(_, row int) (err error) {
		if moved[row], err = move(table.Geometry[row]); err != nil {
			return fault.Dataf("%s: %w", table.Locate(row), err)
		}
		return nil
	})
}
