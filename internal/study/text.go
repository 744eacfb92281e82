package study

import (
	"fmt"
	"math"
	"strconv"
)

// Text writes a key's value as a description holds it. Run IDs are made from these texts, so they
// must never change.
func Text(value any) string {
	number, ok := value.(float64)
	switch size := math.Abs(number); {
	case !ok:
		return fmt.Sprint(value)
	case math.IsInf(number, 1):
		return "inf"
	case size == 0:
		return "0"
	case size < 1e-9 || size >= 1e15:
		return strconv.FormatFloat(number, 'g', -1, 64)
	}
	return strconv.FormatFloat(number, 'f', -1, 64)
}

// DigestText writes a run's digest as its column holds it.
func DigestText(digest uint64) string { return fmt.Sprintf("%016x", digest) }
