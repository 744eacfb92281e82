package kernel

import "time"

// ARP as ns-2 has it: an address is learnt only from ARP's own packets and never forgotten, one
// packet waits for each unknown neighbour, and only a further packet repeats the request.

const (
	arpBytes    = 28
	arpDelay    = 5 * time.Microsecond
	arpRequests = 3
)

type arpState struct {
	message   *Message
	addresses *Table[Node, arpEntry]
	known     []knownAddresses
	toQueue   Timer
}

type arpEntry struct {
	waiting  *Packet
	requests uint8
	known    bool
}

// knownAddresses repeats what a node's table says of the first 256 nodes, in a bit for each. Every
// unicast asks, and the table is seldom in the CPU's cache.
type knownAddresses [4]uint64

func (k *knownAddresses) has(n Node) bool { return uint32(n) < 256 && k[uint8(n)/64]>>(n&63)&1 != 0 }

func (k *knownAddresses) add(n Node) {
	if n < 256 {
		k[n/64] |= 1 << (n & 63)
	}
}

func (net *Net) buildARP() {
	net.arp = arpState{
		message:   net.NewMessage("ARP", nil),
		addresses: NewTable[Node, arpEntry](net),
		known:     make([]knownAddresses, net.Nodes()),
		toQueue:   net.NewTimer(func(n Node, id int64) { net.enqueue(n, net.packets.at(int(id))) }),
	}
}

// resolve queues a packet, or holds it until its next hop's address is known.
func (net *Net) resolve(n Node, p *Packet) {
	if p.To != Broadcast && !net.arp.known[n].has(p.To) {
		if entry := net.arp.addresses.Get(n, p.To); entry == nil || !entry.known {
			net.askAddress(n, p)
			return
		}
	}
	net.enqueue(n, p)
}

func (net *Net) askAddress(n Node, p *Packet) {
	if net.stations[n].dead {
		return
	}
	entry, _ := net.arp.addresses.Ensure(n, p.To)
	older := entry.waiting
	if entry.requests == arpRequests {
		entry.waiting, entry.requests = nil, 0
		net.giveUp(n, older)
		net.giveUp(n, p)
		return
	}
	if older != nil {
		net.lose(older, displacedInARP)
	}
	entry.waiting = p
	entry.requests++
	net.sendARP(n, p.To, Broadcast)
}

// sendARP broadcasts a request for dst's address, or unicasts the reply to dst.
func (net *Net) sendARP(n, dst, to Node) {
	p := net.arp.message.New(n, dst, arpBytes)
	net.address(n, to, p)
	net.arp.toQueue.After(n, arpDelay, int64(p.id))
}

func (net *Net) receiveARP(n Node, p *Packet) {
	if known := &net.arp.known[n]; !known.has(p.Src) {
		entry, _ := net.arp.addresses.Ensure(n, p.Src)
		if entry.waiting != nil {
			net.arp.toQueue.After(n, arpDelay, int64(entry.waiting.id))
		}
		*entry = arpEntry{known: true}
		known.add(p.Src)
	}
	if p.To == Broadcast && p.Dst == n {
		net.sendARP(n, p.Src, p.Src)
	}
}
