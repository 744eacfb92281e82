// Package roster numbers the nodes that a file names.
package roster

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"manetsweep/kernel/scenario/internal/limit"
	"manetsweep/kernel/scenario/internal/lines"
)

// A Roster numbers ids from 0, in the order in which they first appear.
type Roster struct {
	IDs    []string
	places map[string]int
}

// Place returns the number of an id, and whether the id is new.
func (r *Roster) Place(id string) (place int, isNew bool, err error) {
	if place, known := r.places[id]; known {
		return place, false, nil
	}
	const longest = 1000
	switch {
	case id == "" || len(id) > longest:
		return 0, false, fmt.Errorf("a node needs an id of 1 to %d bytes", longest)
	case len(r.IDs) == limit.Nodes:
		return 0, false, fmt.Errorf("the file has more than the limit of %d nodes", limit.Nodes)
	case r.places == nil:
		r.places = map[string]int{}
	}
	id = strings.Clone(id) // and not the line that it stands in
	r.places[id], r.IDs = len(r.IDs), append(r.IDs, id)
	return len(r.IDs) - 1, true, nil
}

// Has reports whether an id has appeared.
func (r *Roster) Has(id string) bool {
	_, known := r.places[id]
	return known
}

// Number reads an id as a node's number, if it can be one.
func Number(id string) (int, bool) {
	value, ok := whole(id)
	return int(value), ok && value < limit.Nodes
}

func whole(id string) (float64, bool) {
	if id == "" || id[0] < '0' || id[0] > '9' || strings.ContainsAny(id, "_xX") {
		return 0, false
	}
	value, err := strconv.ParseFloat(id, 64)
	return value, err == nil && value == math.Trunc(value)
}

// Plain spells an id in one way, so that 3, 03 and 3.0 are one node.
func Plain(id string) string {
	if number, ok := Number(id); ok {
		return strconv.Itoa(number)
	}
	return norm.NFC.String(id)
}

// Numbers returns the ids as numbers, or nil unless each can be a node's.
func (r *Roster) Numbers() []int {
	numbers := make([]int, len(r.IDs))
	for i, id := range r.IDs {
		var ok bool
		numbers[i], ok = Number(id)
		if !ok {
			return nil
		}
	}
	return numbers
}

// Names returns the ids for nodes that are numbered as they first appear, or nil if the ids are those
// numbers. It warns if an id could be taken for the number of another node.
func (r *Roster) Names(l *lines.Reader) []string {
	var names []string
	for place, id := range r.IDs {
		if id == strconv.Itoa(place) {
			continue
		}
		names = r.IDs
		if _, ok := whole(id); ok {
			l.WarnAt(0, "nodes are numbered from 0 as they first appear, so the id %s is node %d", id, place)
			break
		}
	}
	return names
}
