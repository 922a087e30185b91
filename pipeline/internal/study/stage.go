package study

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/emplace-geo/emplace/internal/setting"
	"github.com/emplace-geo/emplace/internal/suggest"
	"github.com/emplace-geo/emplace/stages"
)

// Stage is one entry of `stages`, with its settings decoded and checked.
type Stage struct {
	stages.Stage
	Name string
	Kind stages.Kind
	// Uses are the inputs and tables that it names.
	Uses []Use
	// Node is the entry as typed.
	Node *setting.Node

	keys setting.Setting
}

// Use is a key that names an input or another stage's table.
type Use struct {
	// Path is the key, such as "demand" or "travel.roads".
	Path   string
	Needed bool
	Layer  *stages.Layer
	// Either Input is set, or Stage and Table are.
	Input *Input
	Stage *Stage
	Table string
}

// Uses finds the inputs among a kind's settings.
func Uses(settings []setting.Setting) []Use {
	var uses []Use
	setting.Walk(settings, func(path string, s setting.Setting) {
		if layer, ok := s.Target.(*stages.Layer); ok {
			uses = append(uses, Use{Path: path, Needed: s.Needed, Layer: layer})
		}
	})
	return uses
}

// Stage finds a stage by its name; nil if there is none.
func (s *Study) Stage(name string) *Stage {
	if i := slices.IndexFunc(s.Stages, func(st *Stage) bool { return st.Name == name }); i >= 0 {
		return s.Stages[i]
	}
	return nil
}

// StageNames lists the stages in their order.
func (s *Study) StageNames() []string {
	return names(s.Stages, func(st *Stage) string { return st.Name })
}

func names[T any](items []T, name func(T) string) []string {
	list := make([]string, len(items))
	for i, item := range items {
		list[i] = name(item)
	}
	return list
}

// FindKind looks a kind up, or says which one may have been meant.
func FindKind(kinds []stages.Kind, name string) (stages.Kind, error) {
	known := names(kinds, func(k stages.Kind) string { return k.Name })
	if i := slices.Index(known, name); i >= 0 {
		return kinds[i], nil
	}
	if len(kinds) == 0 {
		return stages.Kind{}, errors.New("the program has named no kinds; set Options.Kinds to all.Kinds()")
	}
	return stages.Kind{}, fmt.Errorf("there is no kind %q; %s", name, suggest.Among(name, known))
}

// Blame says which stage an error comes from, and gives line and column if it is about a key.
func (st *Stage) Blame(err error) error {
	if key := (*setting.KeyError)(nil); errors.As(err, &key) {
		return st.Node.Nearest(key.Path).Errorf("%s: %w", st.Name, err)
	} else if err != nil {
		return fmt.Errorf("stage %s: %w", st.Name, err)
	}
	return nil
}

// A name becomes a folder and a layer on every system, so it has no dots, slashes or spaces.
var (
	plainName   = regexp.MustCompile(`^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_-]*$`)
	windowsName = regexp.MustCompile(`(?i)^(con|prn|aux|nul|com\d|lpt\d)$`)
)

func checkName(pair setting.Pair, what string) error {
	switch {
	case !plainName.MatchString(pair.Key) || utf8.RuneCountInString(pair.Key) > 60:
		return pair.At.Errorf("%q cannot name %s; use up to 60 letters, digits, - and _", pair.Key, what)
	case windowsName.MatchString(pair.Key):
		return pair.At.Errorf("%q cannot name %s, because Windows keeps that name for a device; choose another", pair.Key, what)
	}
	return nil
}

func (s *Study) takeStages(kinds []stages.Kind) error {
	node := s.root.Get("stages")
	if len(node.Pairs) == 0 {
		return node.At.Errorf("stages: expected at least one name, each with a colon and its keys")
	}
	for _, pair := range node.Pairs {
		if err := checkName(pair, "a stage"); err != nil {
			return err
		}
		if slices.ContainsFunc(s.Stages, func(st *Stage) bool { return strings.EqualFold(st.Name, pair.Key) }) {
			return pair.At.Errorf("%q differs from another stage only in letter case, so they could share a folder; rename one", pair.Key)
		}
		inheritMeasure(pair.Value.Get("travel"), node)
		stage, err := s.decodeStage(pair, kinds)
		if err != nil {
			return err
		}
		s.Stages = append(s.Stages, stage)
	}
	for _, stage := range s.Stages {
		for i := range stage.Uses {
			if err := s.link(&stage.Uses[i]); err != nil {
				return stage.Blame(setting.Errorf(stage.Uses[i].Path, "%v", err))
			}
		}
	}
	return s.order()
}

// inheritMeasure lets costs from another stage mean what they meant there, unless `by` says otherwise.
func inheritMeasure(travel, stages *setting.Node) {
	if !travel.Has("table") || travel.Get("by") != nil {
		return
	}
	if feeder, _, dotted := strings.Cut(travel.Get("table").Text, "."); dotted && stages.Get(feeder).Has("by") {
		travel.Pairs = append(travel.Pairs, setting.Pair{Key: "by", At: travel.At, Value: stages.Get(feeder).Get("by")})
	}
}

func (s *Study) decodeStage(pair setting.Pair, kinds []stages.Kind) (*Stage, error) {
	node := pair.Value
	if !node.Has("kind") {
		others := names(s.Stages, func(st *Stage) string { return st.Name })
		if len(others) > 0 && pair.At.Line == 0 {
			return nil, pair.At.Errorf("there is no stage %q; %s", pair.Key, suggest.Among(pair.Key, others))
		}
		return nil, pair.At.Errorf("%s: the key \"kind\" is missing; add it, with one of %s", pair.Key, suggest.List(names(kinds, func(k stages.Kind) string { return k.Name })))
	}
	kind, err := FindKind(kinds, node.Get("kind").Text)
	if err != nil {
		return nil, node.Nearest("kind").Errorf("kind: %w", err)
	}
	stage := &Stage{Stage: kind.New(), Name: pair.Key, Kind: kind, Node: node}
	settings := stage.Settings()
	stage.keys = setting.Group(pair.Key, "", append([]setting.Setting{setting.Text("kind", new(string), "")}, settings...)...)
	if err := stage.keys.Decode(node, s.Unit); err != nil {
		return nil, err
	}
	stage.Uses = slices.DeleteFunc(Uses(settings), func(use Use) bool { return !node.Has(use.Path) })
	return stage, stage.Blame(stage.Check(node))
}

// link finds what a use names.
func (s *Study) link(use *Use) error {
	name := use.Layer.Name
	if use.Input = s.Input(name); use.Input != nil {
		use.Input.Layers = append(use.Input.Layers, use.Layer)
		return nil
	}
	stage, table, dotted := strings.Cut(name, ".")
	if use.Stage, use.Table = s.Stage(stage), table; use.Stage == nil {
		if strings.ContainsAny(name, `/\`) || dotted && s.holdsFile(name) {
			return fmt.Errorf("%q is a file; give it a name under `inputs`, and write that name here", name)
		}
		known := names(s.Inputs, func(in *Input) string { return in.Name })
		for _, other := range s.Stages {
			if !slices.ContainsFunc(other.Uses, func(u Use) bool { return u.Layer == use.Layer }) {
				known = append(known, other.Name+"."+other.Kind.Tables[0].Name)
			}
		}
		return fmt.Errorf("%q is neither a name under `inputs` nor a STAGE.TABLE; %s", name, suggest.Among(name, known))
	}
	tables := names(use.Stage.Kind.Tables, func(t stages.Table) string { return t.Name })
	switch {
	case !dotted:
		return fmt.Errorf("%q is a stage; name one of its tables, such as %s.%s", name, name, tables[0])
	case !slices.Contains(tables, table):
		return fmt.Errorf("the stage %s has no table %q; %s", stage, table, suggest.Among(table, tables))
	}
	return nil
}

func (s *Study) holdsFile(name string) bool {
	_, err := os.Stat(s.resolve(name))
	return err == nil
}

// order puts each stage after those that feed it.
func (s *Study) order() error {
	var ordered, trail []*Stage
	var visit func(*Stage) error
	visit = func(stage *Stage) error {
		if slices.Contains(ordered, stage) {
			return nil
		}
		trail = append(trail, stage)
		for _, use := range stage.Uses {
			if use.Stage == nil {
				continue
			}
			if i := slices.Index(trail, use.Stage); i >= 0 {
				circle := append(names(trail[i:], func(st *Stage) string { return st.Name }), use.Stage.Name)
				return stage.Blame(setting.Errorf(use.Path, "stages wait for each other in a circle (%s); feed one of them from an input", strings.Join(circle, " needs ")))
			}
			if err := visit(use.Stage); err != nil {
				return err
			}
		}
		trail, ordered = trail[:len(trail)-1], append(ordered, stage)
		return nil
	}
	for _, stage := range s.Stages {
		if err := visit(stage); err != nil {
			return err
		}
	}
	s.Stages = ordered
	return nil
}
