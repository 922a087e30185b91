package console

import (
	"log/slog"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

// terminal keeps the lines that a person would see.
type terminal struct{ lines []string }

var takeBack = regexp.MustCompile(`^\x1b\[(\d+)A\x1b\[J`)

func (t *terminal) Write(p []byte) (int, error) {
	text := string(p)
	if match := takeBack.FindStringSubmatch(text); match != nil {
		up, _ := strconv.Atoi(match[1])
		t.lines, text = t.lines[:len(t.lines)-up], text[len(match[0]):]
	}
	for line := range strings.Lines(text) {
		t.lines = append(t.lines, strings.Join(strings.Fields(line), " "))
	}
	return len(p), nil
}

func TestBarsStayBelowTheLogAndLeaveNoTrace(t *testing.T) {
	var seen terminal
	s := &screen{to: &seen}
	log := slog.New(textHandler{screen: s})
	expect := func(want ...string) {
		t.Helper()
		if !slices.Equal(seen.lines, want) {
			t.Fatalf("the screen shows %q, want %q", seen.lines, want)
		}
		s.drawn = time.Time{}
	}
	s.progress("haul", "measuring", 1, 4)
	expect("haul [====== ] 25% measuring")
	s.progress("haul", "writing", 1, 2)
	expect("haul [============ ] 50% writing")
	log.With("run", "kent").Error("failed", "detail", "with exit code 3", "error", "said in the summary")
	expect("failed kent: with exit code 3", "haul [============ ] 50% writing")
	s.progress("haul", "", 0, 0)
	expect("failed kent: with exit code 3")
}

func TestAPipeGetsNoBars(t *testing.T) {
	if New(&terminal{}, &terminal{}, false, false).Progress != nil {
		t.Error("bars would be drawn into a file")
	}
}
