package scenario

import (
	"math"

	"manetsweep/internal/memory"
	"manetsweep/internal/random"
)

// The values of keys that several files ask about.
const (
	fromFile    = "file"
	steadyStart = "steady"
	toSink      = "sink"
)

// Draw makes the instance the scenario of one replication under valid settings. Each node and flow
// has streams of its own, so more of them, or a longer duration, leave the other draws as they were.
func (in *Instance) Draw(s *Settings, seed int64, replication int) {
	from := streams{seed, replication}
	in.drawTracks(s, from, 0)
	in.Class = resized(in.Class, s.AllNodes())
	clear(in.Class)
	if len(s.Classes) == 0 && !s.Traffic.restricted() {
		in.drawFlows(s, from)
	} else {
		in.drawClasses(s, from)
	}
	in.drawBatteries(s, from)
	in.MeanSpeed = in.meanSpeed(s)
}

type streams struct {
	seed        int64
	replication int
}

func (s streams) of(purpose random.Purpose, index int) random.Stream {
	return random.New(s.seed, s.replication, purpose, index)
}

func (in *Instance) drawBatteries(s *Settings, from streams) {
	b := &s.Batteries
	in.Joules = resized(in.Joules, s.AllNodes())
	for node := range in.Joules {
		least, most := b.InitialMin, b.InitialMax
		if c := in.ClassOf(s, node); c != nil {
			least, most = c.Energy.InitialMin, c.Energy.InitialMax
		}
		switch {
		case b.gives(node):
			in.Joules[node] = b.Given[node]
		case least == most: // also where both are unlimited
			in.Joules[node] = least
		default:
			stream := from.of(random.Battery, node)
			in.Joules[node] = stream.Between(least, most)
		}
	}
}

func (b *Batteries) gives(node int) bool { return node < len(b.Given) && !math.IsNaN(b.Given[node]) }

// resized returns n elements of any value, in the memory of old if they fit.
func resized[T any](old []T, n int) []T { return memory.Grow(old[:0], n)[:n] }
