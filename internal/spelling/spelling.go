// Package spelling finds what a mistyped name was meant to be.
package spelling

import (
	"cmp"
	"slices"

	"github.com/agnivade/levenshtein"
)

// longest bounds the work on a name that is no slip of the finger anyway.
const longest = 100

func distance(typed, name string) int {
	return levenshtein.ComputeDistance(typed[:min(len(typed), longest)], name)
}

// Nearest returns the first of the names that take the fewest edits to reach. There must be one.
func Nearest(typed string, names []string) string {
	return slices.MinFunc(names, func(a, b string) int { return cmp.Compare(distance(typed, a), distance(typed, b)) })
}

// Close reports whether typed could be a slip for name.
func Close(typed, name string) bool { return distance(typed, name) <= min(2, len(name)/2) }
