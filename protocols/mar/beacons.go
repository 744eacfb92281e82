package mar

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/toolkit"
)

// beacons is the periodic exchange that the paper argues against (sections I and IV): every node
// tells its neighbours its motion, whether or not anyone needs a route.
type beacons struct {
	r     *router
	life  time.Duration
	heard *kernel.Table[kernel.Node, fix]
	loop  *toolkit.Hellos
}

func (r *router) withBeacons(params *BeaconParams) *router {
	b := &beacons{
		r: r, life: time.Duration(params.BeaconLife) * params.BeaconInterval,
		heard: kernel.NewTable[kernel.Node, fix](r.net),
	}
	beacon := r.net.NewHello("BEACON", b.onBeacon)
	b.loop = toolkit.NewHellos(r.net, params.BeaconInterval, func(n kernel.Node) { r.announce(n, beacon) })
	r.beacons = b
	return r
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
		return b.r.linkExpiry(n, neighbour, *latest)
	}
	return 0
}
