// Package runjson writes run.json and failed.json. Package manifest has their types, and reads them.
package runjson

import (
	"encoding/json"
	"time"

	"github.com/emplace-geo/emplace/internal/build"
	"github.com/emplace-geo/emplace/pipeline/manifest"
)

// Encode is the content of run.json.
func Encode(m *manifest.Manifest) ([]byte, error) {
	content, err := json.MarshalIndent(m, "", "  ")
	return append(content, '\n'), err
}

// Failure is the content of failed.json for the error that ended a run.
func Failure(started time.Time, exitCode int, message string) []byte {
	failure := manifest.Failure{Version: manifest.Version, Program: Running(), Started: started.UTC().Truncate(time.Second), ExitCode: exitCode, Error: message}
	content, _ := json.MarshalIndent(failure, "", "  ") // texts, whole numbers and a present-day time always encode
	return append(content, '\n')
}

// Running is the program that is running now.
func Running() manifest.Program { return manifest.Program{Version: build.Version(), Build: build.ID()} }

// MarkCached makes the stages say that they were taken over, not run.
func MarkCached(m *manifest.Manifest) {
	for name, stage := range m.Stages {
		stage.Cached, stage.RanBecause, stage.Seconds = true, "", 0
		m.Stages[name] = stage
	}
}
