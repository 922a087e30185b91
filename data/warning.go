package data

import (
	"fmt"

	"github.com/emplace-geo/emplace/internal/words"
)

// Warning is something a user should know that did not stop the work.
type Warning struct {
	// Code is a stable name to count and filter by, such as "invalid-polygon".
	Code string `json:"code"`
	// Message is a whole sentence without the ids.
	Message string `json:"message"`
	// Count is how many features it concerns, if it is about features.
	Count int `json:"count,omitempty"`
	// IDs names the first of those features.
	IDs []string `json:"ids,omitempty"`
	// Repair is set where input was mended, guessed at or skipped. A strict run refuses these.
	Repair bool `json:"repair,omitempty"`
	// Rows are the features as rows of the table, until their ids are known.
	Rows []int `json:"-"`
}

// String is the message with the features that it concerns.
func (w Warning) String() string {
	switch {
	case w.Count == 0:
		return w.Message
	case len(w.IDs) == 0:
		return fmt.Sprintf("%s (%d in all)", w.Message, w.Count)
	case w.Count == 1:
		return fmt.Sprintf("%s (id %s)", w.Message, w.IDs[0])
	}
	return fmt.Sprintf("%s (ids %s)", w.Message, words.Some(w.IDs, w.Count))
}
