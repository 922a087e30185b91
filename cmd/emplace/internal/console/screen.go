package console

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"slices"
	"strings"
	"sync"
	"time"
)

const (
	barWidth    = 24
	mostBars    = 8
	redrawEvery = 80 * time.Millisecond
)

// screen is standard error: log lines, with a bar below them for each running stage.
type screen struct {
	to io.Writer

	mu    sync.Mutex
	bars  []bar
	shown int
	drawn time.Time
}

type bar struct {
	stage, phase string
	done, total  int
}

func (b bar) String() string {
	share := min(max(float64(b.done)/float64(b.total), 0), 1)
	filled := int(share * barWidth)
	// Cut to 80 columns: a line that wraps could not be taken back.
	return fmt.Sprintf("%-16.16s [%s%s] %3.0f%% %.28s", b.stage, strings.Repeat("=", filled), strings.Repeat(" ", barWidth-filled), 100*share, b.phase)
}

func (s *screen) progress(stage, phase string, done, total int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	i := slices.IndexFunc(s.bars, func(b bar) bool { return b.stage == stage })
	switch {
	case total == 0 && i >= 0:
		s.bars = slices.Delete(s.bars, i, i+1)
	case total == 0:
	case i < 0:
		s.bars = append(s.bars, bar{stage, phase, done, total})
	default:
		s.bars[i] = bar{stage, phase, done, total}
	}
	if total == 0 || time.Since(s.drawn) > redrawEvery {
		s.draw("")
	}
}

// draw writes lines that stay, and the bars anew below them.
func (s *screen) draw(lines string) {
	if s.shown > 0 {
		lines = fmt.Sprintf("\x1b[%dA\x1b[J", s.shown) + lines
	}
	s.shown, s.drawn = min(len(s.bars), mostBars), time.Now()
	for _, b := range s.bars[:s.shown] {
		lines += b.String() + "\n"
	}
	fmt.Fprint(s.to, lines)
}

// textHandler writes an event as a line for people: "finished  sites: optimal after 0.2 s".
type textHandler struct {
	screen *screen
	// inBatch is set once a logger is given a run's name, and starts its lines.
	inBatch string
}

func (textHandler) Enabled(_ context.Context, level slog.Level) bool { return level >= slog.LevelInfo }
func (h textHandler) WithGroup(string) slog.Handler                  { return h }

func (h textHandler) WithAttrs(attributes []slog.Attr) slog.Handler {
	for _, attribute := range attributes {
		if attribute.Key == "run" {
			h.inBatch = attribute.Value.String()
		}
	}
	return h
}

func (h textHandler) Handle(_ context.Context, record slog.Record) error {
	var parts []string
	if h.inBatch != "" {
		parts = append(parts, h.inBatch)
	}
	record.Attrs(func(attribute slog.Attr) bool {
		if attribute.Key != "study" {
			parts = append(parts, attribute.Value.String())
		}
		// The detail is for people, and what follows it for programs.
		return attribute.Key != "detail"
	})
	h.screen.mu.Lock()
	defer h.screen.mu.Unlock()
	h.screen.draw(printable(fmt.Sprintf("%-9s %s", record.Message, strings.Join(parts, ": "))) + "\n")
	return nil
}
