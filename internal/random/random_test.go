package random

import "testing"

func TestSplitMixReferenceValues(t *testing.T) {
	var s Stream
	if a, b := s.Uint64(), s.Uint64(); a != 0xe220a8397b1dcdaf || b != 0x6e789e6aa1b965f4 {
		t.Errorf("from state 0: %#x, %#x", a, b)
	}
}

func TestEveryPartOfTheKeyMatters(t *testing.T) {
	seen := map[Stream]bool{}
	for i := range 10000 {
		seen[New(int64(i%10), i/10%10, Purpose(i/100%10), i/1000)] = true
	}
	if len(seen) != 10000 {
		t.Errorf("%d distinct streams of 10000", len(seen))
	}
}
