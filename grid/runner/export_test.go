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

// ShrinkSpools has the packets of even a short run go through a file.
func ShrinkSpools(t *testing.T) {
	before := spoolMemory
	spoolMemory = 1000
	t.Cleanup(func() { spoolMemory = before })
}
