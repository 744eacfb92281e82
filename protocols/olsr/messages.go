package olsr

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/olsr/internal/nodeset"
	"manetsweep/protocols/olsr/internal/slab"
)

// A message is a HELLO or a TC. There is one for all its copies, and all who hear it point to it.
type message struct {
	// heardBy stands for every node's duplicate set (3.4). A HELLO, which is never relayed, has none.
	heardBy    nodeset.Set
	originator kernel.Node
	number     int // of a HELLO, how many its node has made; of a TC, the ANSN
	size       int // in bytes

	willingness uint8
	adverts     []advert
	reach       nodeset.Packed // the nodes that it lists as symmetric neighbours

	id        int
	keepUntil time.Duration
}

func (m *message) isHello() bool { return m.heardBy == nil }

// An advert is a link in a message.
type advert struct {
	node           kernel.Node
	state          linkType
	role           neighbourType
	cost, measured float32
}

// The two halves of a link code (6.1.1).
type (
	linkType      uint8
	neighbourType uint8
)

const (
	unlisted linkType = iota
	asymmetricLink
	symmetricLink
	lostLink
)

const (
	notNeighbour neighbourType = iota
	symmetricNeighbour
	mprNeighbour
)

// An index finds the adverts of one message, which all its receivers read in turn.
type index struct {
	of     *message
	places []uint16 // by node; any number for one that is not listed
}

// advertOf returns what a message says of the link to a node.
func (x *index) advertOf(m *message, n kernel.Node) advert {
	if x.of != m {
		x.of = m
		for i := range m.adverts {
			x.places[m.adverts[i].node] = uint16(i)
		}
	}
	if i := int(x.places[n]); i < len(m.adverts) && m.adverts[i].node == n {
		return m.adverts[i]
	}
	return advert{}
}

// An archive holds the messages that a packet or a tuple may still refer to.
type archive struct {
	all     []*message // by id; those from used on are left from earlier replications
	used    int
	spare   []*message
	sweepAt time.Duration

	adverts slab.Slab[advert]
	words   slab.Slab[nodeset.Word]
	sets    slab.Slab[uint64]
}

const (
	sweepInterval = 5 * time.Second
	messageBatch  = 256
)

func (a *archive) reset() {
	a.used, a.spare, a.sweepAt = 0, a.spare[:0], 0
	a.adverts.Reset()
	a.words.Reset()
	a.sets.Reset()
}

// take returns a message that has nothing but its id.
func (a *archive) take(now time.Duration) *message {
	if len(a.spare) == 0 && now >= a.sweepAt {
		a.sweep(now)
	}
	if last := len(a.spare) - 1; last >= 0 {
		m := a.spare[last]
		a.spare = a.spare[:last]
		return m
	}
	if a.used == len(a.all) {
		batch := make([]message, messageBatch)
		for i := range batch {
			a.all = append(a.all, &batch[i])
		}
	}
	m := a.all[a.used]
	*m = message{id: a.used}
	a.used++
	return m
}

// sweep frees the messages that nothing points to any more. Call it only when spare is empty.
func (a *archive) sweep(now time.Duration) {
	a.sweepAt = now + sweepInterval
	for _, m := range a.all[:a.used] {
		if m.keepUntil < now {
			a.adverts.Free(&m.adverts)
			a.words.Free((*[]nodeset.Word)(&m.reach))
			a.sets.Free((*[]uint64)(&m.heardBy))
			*m = message{id: m.id}
			a.spare = append(a.spare, m)
		}
	}
}

// newMessage makes a message of node n that lists some links.
func (r *Router) newMessage(n kernel.Node, number, size int, adverts []advert) *message {
	m, s := r.messages.take(r.net.Now()), &r.scratch
	s.said.of = nil // the index may describe an older message that had this memory
	clear(s.listed)
	for _, a := range adverts {
		if a.role != notNeighbour {
			s.listed.Add(a.node)
		}
	}
	s.packed = s.listed.Pack(s.packed[:0])
	m.originator, m.number, m.size = n, number, size
	m.adverts, m.reach = r.messages.adverts.Clone(adverts), r.messages.words.Clone(s.packed)
	return m
}

// keep is called when a message joins an outbox. It keeps the message from being freed until every tuple
// that may point to it has expired.
func (r *Router) keep(m *message) {
	validity := r.topologyHold
	if m.isHello() {
		validity = r.neighbourHold
	}
	m.keepUntil = r.net.Now() + r.maxJitter + longestWait + validity + r.staleness()
}
