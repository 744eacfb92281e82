package runner

import (
	"testing"
	"time"
)

// ShortenStalls lets a run stand still for about a third of a second.
func ShortenStalls(t *testing.T) {
	usual := checkInterval
	checkInterval = 10 * time.Millisecond
	t.Cleanup(func() { checkInterval = usual })
}
