package kernel

// MTU is the most bytes that IP puts in one 802.11 frame, from its own header on.
const MTU = 2296

// A Fragmenter cuts messages of more than [MTU] bytes into fragments, as IP does. Each fragment is a frame
// of its own and counts in control_tx. A node gets the message only if it gets every fragment.
type Fragmenter struct {
	net      *Net
	header   Header[fragmentHeader]
	arriving *Table[Node, reassembly] // by sender
}

type fragmentHeader struct {
	message   uint32 // tells the fragments of one message from those of the next
	fragments int32  // how many there are; 0 if the message is whole
}

// A reassembly counts the fragments that a node has of one sender's latest message. A node's entry for
// itself numbers the messages that it sends.
type reassembly struct {
	message  uint32
	received int32
}

// NewFragmenter declares a fragmenter.
func NewFragmenter(net *Net) *Fragmenter {
	f := &Fragmenter{net, NewHeader[fragmentHeader](net), NewTable[Node, reassembly](net)}
	net.OnLeave(f.forget)
	return f
}

// forget drops the fragments that a node has collected. The numbers of its own messages go on.
func (f *Fragmenter) forget(n Node) {
	for sender := range f.arriving.All(n) {
		if sender != n {
			f.arriving.Delete(n, sender)
		}
	}
}

// Send is [Net.Send] for a message of any size. Every fragment has all the fields of p but its Size.
func (f *Fragmenter) Send(n, to Node, p *Packet) {
	const room = (MTU - IPHeader) / 8 * 8 // IP cuts at multiples of 8 bytes
	header := f.header.Of(p)
	*header = fragmentHeader{}
	if p.Size > MTU {
		own, _ := f.arriving.Ensure(n, n)
		own.message++
		*header = fragmentHeader{own.message, int32(1 + (p.Size-MTU+room-1)/room)}
	}
	for p.Size > MTU {
		fragment := f.net.Copy(n, p)
		fragment.Size = IPHeader + room
		p.Size -= room
		f.net.Send(n, to, fragment)
	}
	f.net.Send(n, to, p)
}

// Complete takes note of a packet that node n has received, and reports whether the node now has the
// whole message. The handler of a message should return at once if it has not.
func (f *Fragmenter) Complete(n Node, p *Packet) bool {
	header := f.header.Of(p)
	return header.fragments == 0 || f.collect(n, p.From, header)
}

func (f *Fragmenter) collect(n, sender Node, header *fragmentHeader) (complete bool) {
	partial, _ := f.arriving.Ensure(n, sender)
	if partial.message != header.message {
		*partial = reassembly{message: header.message}
	}
	partial.received++
	return partial.received == header.fragments
}

// needsFragments reports whether a flow has packets that IP would cut under the 802.11 standards.
func (c *Config) needsFragments() bool {
	const udpHeader = 8
	tooLarge := func(payload int, overTCP bool) bool {
		if overTCP {
			return IPHeader+tcpHeader+payload > MTU
		}
		return IPHeader+udpHeader+payload > MTU
	}
	t := &c.Traffic
	for i := range t.Given {
		if f := &t.Given[i]; tooLarge(min(f.Size, segment(f)), f.TCP.Variant != "") {
			return true
		}
	}
	return c.Applies("traffic.packet_size") && tooLarge(t.PacketSize, t.Model == "tcp" || t.TCPFlows > 0)
}
