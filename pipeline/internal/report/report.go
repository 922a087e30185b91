// Package report writes report.html: one page that needs no network. Maps and charts are
// SVG and HTML, so they show in print and where scripts are off; the script only adds
// pan, zoom, switches and pop-ups. All text passes through html/template.
package report

import (
	"bytes"
	"context"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"html/template"
	"maps"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/internal/words"
	"github.com/emplace-geo/emplace/pipeline/internal/view"
	"github.com/emplace-geo/emplace/pipeline/manifest"
	"github.com/emplace-geo/emplace/stages"
)

// FileName is the report's name in an output folder.
const FileName = "report.html"

var (
	//go:embed report.tmpl
	markup string
	//go:embed report.css
	sheet string
	//go:embed report.js
	script string

	layout = sync.OnceValue(func() *template.Template { return template.Must(template.New("report").Parse(markup)) })
)

type page struct {
	*manifest.Manifest
	Sheet      template.CSS
	Script     template.JS
	ScriptHash string
	Measured   string
	Sections   []section
	Sources    []source
	Settings   string
	// Notes are the warnings that no stage shows.
	Notes []data.Warning
}

type section struct {
	manifest.Stage
	Name    string
	Model   stages.Kind
	Map     *picture
	Charts  []chart
	Figures []figure
	// Listings are the stage's tables, the main one first.
	Listings []listing
}

// Headline is the answer's first sentence, and the rest.
func (s section) Headline() [2]string {
	if end := sentenceEnd.FindStringIndex(s.Answer); end != nil {
		at := end[0] + strings.Index(s.Answer[end[0]:], " ")
		return [2]string{s.Answer[:at], s.Answer[at:]}
	}
	return [2]string{s.Answer}
}

// sentenceEnd passes over short words with a full stop, such as St. in a name.
var sentenceEnd = regexp.MustCompile(`(\S{4}|[\d%)]|\b[a-z]+)\. \p{Lu}`)

// KeyFigures are those that stand beside the map.
func (s section) KeyFigures() []figure { return s.Figures[:min(len(s.Figures), 6)] }

// prose drops the Markdown that declarations use for the manual.
func prose(doc string) string { return strings.ReplaceAll(doc, "`", "") }

type figure struct{ Name, Value, Doc string }

type listing struct {
	Name, Doc, Extent string
	Open              bool
	Headings          []cell
	Rows              [][]cell
	Files             []string
}

type cell struct {
	Text, Doc string
	Number    bool
}

type source struct{ Name, Files, Rows, Credit string }

// Page is the whole report.
func Page(ctx context.Context, study *view.Study, stageMaps []view.Map) ([]byte, error) {
	m, hash := study.Manifest, sha256.Sum256([]byte(script))
	p := page{
		Manifest: m, Sheet: template.CSS(sheet), Script: template.JS(script), ScriptHash: base64.StdEncoding.EncodeToString(hash[:]),
		Measured: measured(m.Plane), Sources: sources(m), Notes: slices.Clone(m.Warnings),
	}
	pictures, err := drawAll(ctx, study, stageMaps)
	if err != nil {
		return nil, err
	}
	for i, stageMap := range stageMaps {
		stage := stageMap.Stage
		record := m.Stages[stage.Name]
		p.Sections = append(p.Sections, section{
			Stage: record, Name: stage.Name, Model: stage.Kind, Map: pictures[i],
			Charts: charts(study, stageMap), Figures: figures(study, stage), Listings: listings(study, stage),
		})
		p.Notes = slices.DeleteFunc(p.Notes, func(note data.Warning) bool {
			return slices.ContainsFunc(record.Warnings, func(w data.Warning) bool { return w.Message == note.Message })
		})
	}
	var settings, out bytes.Buffer
	if err := json.Indent(&settings, m.Study, "", "  "); err != nil {
		return nil, err
	}
	p.Settings = settings.String()
	err = layout().Execute(&out, p)
	return out.Bytes(), err
}

func measured(plane manifest.Plane) string {
	if plane.CRS == "none" {
		return "Coordinates and costs are taken as given."
	}
	return fmt.Sprintf("Lengths are in %s, measured on %s, whose scale is off by at most %s over the data.", plane.Units, plane.CRS, words.Percent(plane.ScaleError))
}

func sources(m *manifest.Manifest) []source {
	var all []source
	for _, name := range slices.Sorted(maps.Keys(m.Inputs)) {
		in := m.Inputs[name]
		all = append(all, source{name, clipped(strings.Join(slices.Sorted(maps.Keys(in.Files)), ", ")), words.Number(float64(in.Rows)), in.Credit})
	}
	return all
}

func figures(study *view.Study, stage view.Stage) []figure {
	record := study.Manifest.Stages[stage.Name]
	var all []figure
	if record.Objective != nil {
		all = append(all, figure{"objective", words.Objective(*record.Objective, record.ObjectiveUnit), prose(stage.Kind.Objective)})
	}
	if record.Bound != nil {
		all = append(all, figure{"bound", words.Objective(*record.Bound, record.ObjectiveUnit), prose("No plan can do better than this.")})
	}
	for _, metric := range stage.Kind.Metrics {
		if value := record.Metrics[metric.Name]; value != nil {
			text := strings.TrimSpace(view.Rounded(*value, metric.Measure) + " " + study.Unit(stage, metric))
			all = append(all, figure{strings.ReplaceAll(metric.Name, "_", " "), text, prose(metric.Doc)})
		}
	}
	return all
}

func listings(study *view.Study, stage view.Stage) []listing {
	var all []listing
	for i, declared := range stage.Kind.Tables {
		written, ok := study.Manifest.Stages[stage.Name].Tables[declared.Name]
		if !ok {
			continue
		}
		layer, _ := stage.Layer(declared.Name)
		if i == 0 {
			layer.Table = stage.Main
		}
		l := listing{Name: declared.Name, Doc: prose(declared.Doc), Open: i == 0, Extent: words.Count(written.Rows, "row"), Files: slices.Sorted(maps.Values(written.Files))}
		l.fill(study.Top(stage, declared, layer.Table))
		if shown := len(l.Rows); 0 < shown && shown < written.Rows {
			l.Extent = fmt.Sprintf("the first %d of %s", shown, l.Extent)
		}
		for at, heading := range l.Headings {
			if i := slices.IndexFunc(declared.Columns, func(c stages.Column) bool { return study.Heading(stage, c) == heading.Text }); i >= 0 {
				l.Headings[at].Doc = prose(declared.Columns[i].Doc)
			}
		}
		all = append(all, l)
	}
	return all
}

// fill takes rows of text, headings first, and marks the columns that read as numbers.
func (l *listing) fill(rows [][]string) {
	if len(rows) == 0 {
		return
	}
	cells := make([][]cell, len(rows))
	for column := range rows[0] {
		number := column > 0 && !slices.ContainsFunc(rows[1:], func(row []string) bool { return strings.Trim(row[column], "0123456789.,%e+-") != "" })
		for i, row := range rows {
			cells[i] = append(cells[i], cell{Text: clipped(row[column]), Number: number})
		}
	}
	l.Headings, l.Rows = cells[0], cells[1:]
}

// clipped keeps a value from swamping the page.
func clipped(text string) string { return clippedTo(text, 400) }

func clippedTo(text string, most int) string {
	for at := range text {
		if most--; most < 0 {
			return text[:at] + "…"
		}
	}
	return text
}
