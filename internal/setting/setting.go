// Package setting declares the keys of a study file. As with package flag, a
// declaration binds a key to a variable, whose present value is the default. The
// checks, the commented template, the JSON schema and the reference pages all come
// from these declarations.
package setting

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/emplace-geo/emplace/geo"
	"github.com/emplace-geo/emplace/internal/suggest"
)

// Form is what a setting holds, in the words of the reference pages.
type Form string

// The forms.
const (
	TextForm      Form = "text"
	ChoiceForm    Form = "choice"
	FlagForm      Form = "true or false"
	WholeForm     Form = "whole number"
	NumberForm    Form = "number"
	LengthForm    Form = "length"
	DurationForm  Form = "duration"
	ReferenceForm Form = "input"
	ListForm      Form = "list"
	GroupForm     Form = "group"
	MapForm       Form = "map"
)

// Setting is one key. Make it with a function of this package, then refine it:
//
//	setting.Int("count", &s.count, "How many sites to place.").AtLeast(1).Example("6")
type Setting struct {
	Key, Doc string
	Form     Form
	// Default is shown to users. A number that starts at 0, NaN or infinity has none: say in Doc what absence means.
	Default string
	// Sample is a value in YAML. Keys that have one are switched on in the template.
	Sample  string
	Needed  bool
	Range   Range
	Choices []string
	// Members are the keys of a group. If Short names one, a bare value stands for that member.
	Members []Setting
	Short   string
	// Item is what a list or map holds.
	Item *Setting
	// Target is what a reference sets.
	Target Target

	decode func(s Setting, n *Node, unit geo.Unit) error
}

// Target receives the name of an input, or of another stage's table.
type Target interface{ Refer(name string) }

// Required makes the key's absence an error.
func (s Setting) Required() Setting { s.Needed, s.Default = true, ""; return s }

// Example gives the value, in YAML, that the template starts with.
func (s Setting) Example(yaml string) Setting { s.Sample = yaml; return s }

// Shorthand lets a bare value stand for one member of a group.
func (s Setting) Shorthand(member string) Setting { s.Short = member; return s }

// AtLeast limits a number, or each number of a list.
func (s Setting) AtLeast(least float64) Setting { s.Range.Low, s.Range.Open = &least, false; return s }

// Above is AtLeast without the limit itself.
func (s Setting) Above(limit float64) Setting { s.Range.Low, s.Range.Open = &limit, true; return s }

// AtMost limits a number, or each number of a list.
func (s Setting) AtMost(most float64) Setting { s.Range.High = &most; return s }

// scalar declares a setting that is read from one piece of text.
func scalar(s Setting, parse func(s Setting, text string, unit geo.Unit) error) Setting {
	s.decode = func(s Setting, n *Node, unit geo.Unit) error {
		if n.Type == ListNode && s.Form == ReferenceForm {
			return n.At.Errorf("%s: name one input; use a stage for each, or join files of one layout in an input with path: [FILE, FILE]", s.Key)
		}
		if n.Type != ScalarNode {
			return n.At.Errorf("%s: expected one value (%s), not a list or a map", s.Key, s.Describe())
		}
		if err := parse(s, n.Text, unit); err != nil {
			if n.Text != n.Typed {
				return n.At.Errorf("%s: the value of %s does not fit; expected %s", s.Key, n.Typed, s.Describe())
			}
			return n.At.Errorf("%s: %w", s.Key, err)
		}
		return nil
	}
	return s
}

// Text declares free text.
func Text(key string, p *string, doc string) Setting {
	return scalar(Setting{Key: key, Doc: doc, Form: TextForm, Default: *p}, func(_ Setting, text string, _ geo.Unit) error {
		*p = text
		return nil
	})
}

// Choice declares one of some words. The first is the default.
func Choice[T ~string](key string, p *T, doc string, choices ...T) Setting {
	if *p == "" {
		*p = choices[0]
	}
	s := Setting{Key: key, Doc: doc, Form: ChoiceForm, Default: string(*p)}
	for _, choice := range choices {
		s.Choices = append(s.Choices, string(choice))
	}
	return scalar(s, func(s Setting, text string, _ geo.Unit) error {
		if !slices.Contains(s.Choices, text) {
			return fmt.Errorf("%q is not known; %s", text, suggest.Among(text, s.Choices))
		}
		*p = T(text)
		return nil
	})
}

// Flag declares true or false.
func Flag(key string, p *bool, doc string) Setting {
	return scalar(Setting{Key: key, Doc: doc, Form: FlagForm, Default: strconv.FormatBool(*p)}, func(_ Setting, text string, _ geo.Unit) error {
		*p = strings.EqualFold(text, "true")
		if !*p && !strings.EqualFold(text, "false") {
			return fmt.Errorf("%q is neither true nor false", text)
		}
		return nil
	})
}

// Int declares a whole number.
func Int(key string, p *int, doc string) Setting {
	return scalar(Setting{Key: key, Doc: doc, Form: WholeForm, Default: shown(float64(*p))}, func(s Setting, text string, _ geo.Unit) error {
		v, err := strconv.Atoi(text)
		if err != nil {
			return fmt.Errorf("%q is not a whole number", text)
		}
		*p = v
		return s.Range.Check(float64(v))
	})
}

// Number declares a finite number.
func Number(key string, p *float64, doc string) Setting {
	return scalar(Setting{Key: key, Doc: doc, Form: NumberForm, Default: shown(*p)}, func(s Setting, text string, _ geo.Unit) error {
		v, ok := ParseNumber(text)
		if !ok {
			return fmt.Errorf("%q is not a number; write it as 1234.5, with no unit or thousands separator", text)
		}
		*p = v
		return s.Range.Check(v)
	})
}

// ParseNumber reads a finite decimal number.
func ParseNumber(text string) (float64, bool) {
	v, err := strconv.ParseFloat(text, 64)
	return v, err == nil && !strings.ContainsAny(text, "xX_nN")
}

// Length declares a length that is not negative, such as 20km. *p is in the study's units.
func Length(key string, p *float64, doc string) Setting {
	return scalar(Setting{Key: key, Doc: doc, Form: LengthForm, Default: shown(*p)}, func(s Setting, text string, unit geo.Unit) (err error) {
		if *p, err = unit.Parse(text); err != nil {
			return err
		}
		return s.Range.Check(*p)
	}).AtLeast(0)
}

// Duration declares a span of computing time, such as 90s or 5min. A bare number is minutes.
func Duration(key string, p *time.Duration, doc string) Setting {
	return scalar(Setting{Key: key, Doc: doc, Form: DurationForm}, func(_ Setting, text string, _ geo.Unit) (err error) {
		compact := strings.ReplaceAll(strings.ReplaceAll(text, " ", ""), "min", "m")
		if minutes, bare := ParseNumber(compact); bare {
			compact = strconv.FormatFloat(minutes, 'f', -1, 64) + "m"
		}
		if *p, err = time.ParseDuration(compact); err != nil || *p <= 0 {
			return fmt.Errorf("%q is not a positive duration; write it as 30s, 5min or 2h", text)
		}
		return nil
	})
}

// Reference declares the name of an input, or of another stage's table.
func Reference(key string, target Target, doc string) Setting {
	return scalar(Setting{Key: key, Doc: doc, Form: ReferenceForm, Target: target}, func(_ Setting, text string, _ geo.Unit) error {
		target.Refer(text)
		return nil
	})
}

func shown(v float64) string {
	if v == 0 || math.IsNaN(v) || math.IsInf(v, 0) {
		return ""
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

// Describe says in a few words what the setting takes.
func (s Setting) Describe() string {
	switch s.Form {
	case ChoiceForm:
		return strings.Join(s.Choices, " | ")
	case ListForm, MapForm:
		return fmt.Sprintf("%s, each %s", s.Form, s.Element().Describe())
	case GroupForm:
		return "{" + strings.Join(keys(s.Members), ", ") + "}"
	}
	if limits := s.Range.String(); limits != "" {
		return fmt.Sprintf("%s, %s", s.Form, limits)
	}
	return string(s.Form)
}
