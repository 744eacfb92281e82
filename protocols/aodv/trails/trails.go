// Package trails carries notices back to the source of a flow, the way that its data came.
package trails

import (
	"iter"
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/aodv"
)

// noticeSize has the IP header, a type, the flow's two ends and number, and a packet's timestamp.
const noticeSize = kernel.IPHeader + 4 + 8 + 4 + 4

// Trails remembers where each flow's data last came from, so that a relay or destination can send
// its source a notice. Routes lead only the other way.
type Trails struct {
	net     *kernel.Net
	maxHops int
	trails  *kernel.Table[aodv.Key, Trail]
	fields  kernel.Header[notice]
}

// A Trail is what one node knows of one flow's latest packet.
type Trail struct {
	From, Src, Dst kernel.Node
	// Untold is true until the node has sent a notice about that packet.
	Untold         bool
	Created, Heard time.Duration
}

type notice struct {
	flow    aodv.Key
	created time.Duration
}

// New builds the memory, for notices that cross at most some hops.
func New(net *kernel.Net, hops int) *Trails {
	return &Trails{net: net, maxHops: hops, trails: kernel.NewTable[aodv.Key, Trail](net), fields: kernel.NewHeader[notice](net)}
}

// Note takes in a data packet that has reached node n.
func (t *Trails) Note(n kernel.Node, p *kernel.Packet) {
	trail, _ := t.trails.Ensure(n, aodv.Key(p.Flow()))
	*trail = Trail{From: p.From, Src: p.Src, Dst: p.Dst, Untold: true, Created: p.Created(), Heard: t.net.Now()}
}

// All visits the flows whose data has reached node n.
func (t *Trails) All(n kernel.Node) iter.Seq2[aodv.Key, *Trail] { return t.trails.All(n) }

// NewNotice declares a kind of notice. At the flow's source, receive is told when the last packet
// that its sender had seen was created.
func (t *Trails) NewNotice(name string, receive func(source kernel.Node, flow aodv.Key, created time.Duration)) *kernel.Message {
	return t.net.NewMessage(name, func(n kernel.Node, p *kernel.Packet) {
		about := t.fields.Of(p)
		if p.Dst == n {
			receive(n, about.flow, about.created)
		} else if trail := t.trails.Get(n, about.flow); trail != nil && p.Hops < t.maxHops {
			t.net.Send(n, trail.From, t.net.Copy(n, p))
		}
	})
}

// Tell sends a notice from node n, which must have noted a packet of the flow, to its source.
func (t *Trails) Tell(n kernel.Node, flow aodv.Key, kind *kernel.Message) {
	trail := t.trails.Get(n, flow)
	trail.Untold = false
	p := kind.New(n, trail.Src, noticeSize)
	*t.fields.Of(p) = notice{flow: flow, created: trail.Created}
	t.net.Send(n, trail.From, p)
}
