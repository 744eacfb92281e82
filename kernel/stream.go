package kernel

import (
	"hash/fnv"

	"manetsweep/internal/random"
)

// A Stream gives each node random numbers apart from those of [Net.Random]. They depend on the seed,
// the replication, the node and the stream's name alone. So a wrapper that draws from one leaves the
// draws of its inner protocol as they were, and chooses alike whichever protocol it wraps.
type Stream struct {
	purpose random.Purpose
	nodes   []random.Stream
}

// NewStream declares a stream.
func (net *Net) NewStream(name string) *Stream {
	net.mustBeBuilding("NewStream")
	hash := fnv.New64a()
	hash.Write([]byte(name))
	const apart = 1 << 63 // this bit keeps the purpose apart from the kernel's own
	stream := &Stream{random.Purpose(hash.Sum64() | apart), make([]random.Stream, net.Nodes())}
	net.declared.streams = append(net.declared.streams, stream)
	return stream
}

// Random returns node n's next number, in [0, 1).
func (s *Stream) Random(n Node) float64 { return s.nodes[n].Float() }

func (s *Stream) reset(seed int64, replication int) {
	for n := range s.nodes {
		s.nodes[n] = random.New(seed, replication, s.purpose, n)
	}
}
