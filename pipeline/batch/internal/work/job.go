// Package work is the part of a batch that is the same in one process and on many
// machines: the list of runs, one run, and the summary.
package work

import (
	"cmp"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/emplace-geo/emplace/internal/fault"
	"github.com/emplace-geo/emplace/internal/secret"
	"github.com/emplace-geo/emplace/internal/setting"
	"github.com/emplace-geo/emplace/pipeline"
	"github.com/emplace-geo/emplace/pipeline/internal/digest"
	"github.com/emplace-geo/emplace/pipeline/internal/study"
	"github.com/emplace-geo/emplace/pipeline/manifest"
)

// mostJobs guards against a product of sweeps that no one meant.
const mostJobs = 100_000

// Job is one run of a batch. It holds no value of a variable.
type Job struct {
	// Name is its folder below the batch's output.
	Name  string
	Study string
	// Swept is its value of each swept key.
	Swept         []Assignment
	Set, Only     []string
	Force, Strict bool
	// Bundle is set where the study and its inputs travel through the store.
	Bundle *Bundle
	// Refused is the outcome of a job that failed before it could be sent.
	Refused *manifest.Outcome
}

// Assignment is a study key with a value in YAML.
type Assignment struct{ Key, Value string }

// Plan lists a run for each study and each combination of the sweeps, which are KEY=a,b,c.
func Plan(studies, sweeps []string, options pipeline.Options) ([]Job, error) {
	scenarios := [][]Assignment{nil}
	for _, sweep := range sweeps {
		key, list, _ := strings.Cut(sweep, "=")
		values := splitValues(list)
		switch {
		case key == "" || slices.Contains(values, ""):
			return nil, fault.Studyf("--sweep %s: write it as KEY=a,b,c, such as stages.sites.count=4,6,8", key)
		case !slices.ContainsFunc(study.Keys(), func(s setting.Setting) bool { return s.Key == strings.Split(key, ".")[0] }):
			return nil, fault.Studyf("--sweep %s: give the whole path of the key, such as stages.NAME.%[1]s", key)
		case slices.ContainsFunc(scenarios[0], func(a Assignment) bool { return a.Key == key }):
			return nil, fault.Studyf("--sweep %s is given twice; list all its values in one", key)
		case len(studies)*len(scenarios)*len(values) > mostJobs:
			return nil, fault.Studyf("the studies and sweeps make over %d runs; split the batch", mostJobs)
		}
		var grown [][]Assignment
		for _, scenario := range scenarios {
			for _, value := range values {
				grown = append(grown, append(slices.Clone(scenario), Assignment{key, value}))
			}
		}
		scenarios = grown
	}
	var jobs []Job
	for _, path := range studies {
		path, err := filepath.Abs(path)
		if err != nil {
			return nil, err
		}
		title := cmp.Or(slug(study.Name(path)), fileTitle(path))
		for _, scenario := range scenarios {
			job := Job{Name: title, Study: path, Swept: scenario, Set: slices.Clone(options.Set), Only: options.Only, Force: options.Force, Strict: options.Strict}
			for _, a := range scenario {
				job.Name += "_" + slug(a.Key[strings.LastIndex(a.Key, ".")+1:]) + "-" + slug(secret.HideURLs(a.Value))
				job.Set = append(job.Set, a.Key+"="+a.Value)
			}
			jobs = append(jobs, job)
		}
	}
	return jobs, tellApart(jobs)
}

// splitValues splits at the commas that are not inside a YAML list, map or quotation.
func splitValues(list string) []string {
	var values []string
	depth, quote, start := 0, rune(0), 0
	for i, r := range list {
		switch {
		case quote != 0:
			if r == quote {
				quote = 0
			}
		case r == '"' || r == '\'' && strings.TrimSpace(list[start:i]) == "":
			quote = r
		case r == '[' || r == '{':
			depth++
		case r == ']' || r == '}':
			depth--
		case r == ',' && depth == 0:
			values, start = append(values, strings.TrimSpace(list[start:i])), i+1
		}
	}
	return append(values, strings.TrimSpace(list[start:]))
}

var unsafeInName = regexp.MustCompile(`[^\p{L}\p{M}\p{N}_.-]+|\.{2,}`)

// longestName leaves room, within the 255 bytes of a file name, for what tells two names apart.
const longestName = 200

// slug makes any text one harmless part of a path.
func slug(text string) string { return strings.Trim(unsafeInName.ReplaceAllString(text, "-"), ".-") }

// fileTitle is a study file's name, or its folder's if the file has the usual one.
func fileTitle(path string) string {
	stem := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	if stem == "study" {
		stem = filepath.Base(filepath.Dir(path))
	}
	return cmp.Or(slug(stem), "study")
}

// tellApart gives runs that would share a folder their file's name too, and then a hash.
// Neither depends on their order, so a run finds its folder again next night.
func tellApart(jobs []Job) error {
	suffixes := []func(Job) string{
		func(j Job) string { return fileTitle(j.Study) },
		func(j Job) string { return digest.Of(append([]string{j.Study}, j.Set...)...)[:8] },
	}
	for round := 0; ; round++ {
		count := map[string]int{SummaryFile: 1}
		for i, job := range jobs {
			if round < len(suffixes) && len(job.Name) > longestName {
				jobs[i].Name = strings.ToValidUTF8(job.Name[:longestName], "")
			}
			count[strings.ToLower(jobs[i].Name)]++
		}
		for i, job := range jobs {
			switch {
			case count[strings.ToLower(job.Name)] == 1:
			case round == len(suffixes):
				return fault.Studyf("%s is in the batch twice with the same settings; remove one", job.Study)
			default:
				jobs[i].Name += "_" + suffixes[round](job)
			}
		}
		if round == len(suffixes) {
			return nil
		}
	}
}
