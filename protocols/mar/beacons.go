package mar

import (
	"time"

	"manetsweep/kernel"
)

// beacons is the periodic exchange that the paper argues against (sections I and IV): every node
// tells its neighbours its motion, whether or not anyone needs a route.
type beacons struct {
	r              *router
	interval, life time.Duration
	heard          *kernel.Table[kernel.Node, fix]
	beacon         *kernel.Message
	due            kernel.Timer
}

func (r *router) withBeacons(params *BeaconParams) *router {
	b := &beacons{
		r: r, interval: params.BeaconInterval, life: time.Duration(params.BeaconLife) * params.BeaconInterval,
		heard: kernel.NewTable[kernel.Node, fix](r.net),
	}
	b.beacon, b.due = r.net.NewHello("BEACON", b.onBeacon), r.net.NewTimer(b.send)
	r.beacons = b
	return r
}

func (b *beacons) start() {
	for n := range kernel.Node(b.r.net.Nodes()) {
		b.due.After(n, b.r.net.Jitter(n, b.interval), 0)
	}
}

// send varies each gap by up to a quarter, so that no two nodes collide time after time.
func (b *beacons) send(n kernel.Node, _ int64) {
	b.r.announce(n, b.beacon)
	b.due.After(n, b.interval*3/4+b.r.net.Jitter(n, b.interval/2), 0)
}

func (b *beacons) onBeacon(n kernel.Node, p *kernel.Packet) {
	latest, added := b.heard.Ensure(n, p.From)
	*latest = b.r.fields.Of(p).sender
	if added { // only then does the table grow
		for neighbour, old := range b.heard.All(n) {
			if b.stale(old) {
				b.heard.Delete(n, neighbour)
			}
		}
	}
}

func (b *beacons) stale(f *fix) bool { return b.r.net.Now()-f.at > b.life }

// linkExpiry goes by a neighbour's latest beacon. Without a recent one the link counts as expired:
// it is used only if there is no other way.
func (b *beacons) linkExpiry(n, neighbour kernel.Node) time.Duration {
	if latest := b.heard.Get(n, neighbour); latest != nil && !b.stale(latest) {
		return b.r.linkExpiry(n, *latest)
	}
	return 0
}
