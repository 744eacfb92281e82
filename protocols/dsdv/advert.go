package dsdv

import "manetsweep/kernel"

// infinite is the metric of a broken route.
const infinite = 250

// An advert is one route in an update, with the metric that it has for those who hear it. It is packed
// into one number of the packet's List, so that one comparison says which of two routes is better:
//
//	bits 41 and up  the destination
//	bit 40          set if the route is broken
//	bit 39          always 0
//	bits 8 to 38    the sequence number
//	bits 0 to 7     infinite minus the metric, which is higher for a shorter route
//
// Bits 0 to 38 are the route's merit.
type advert int64

const (
	meritLimit = 1 << 39
	brokenBit  = 1 << 40
	dstShift   = 41
)

func newAdvert(dst kernel.Node, number int32, metric uint8) advert {
	a := advert(dst)<<dstShift | advert(number)<<8 | advert(infinite-metric)
	if metric == infinite {
		a |= brokenBit
	}
	return a
}

func (a advert) dst() kernel.Node { return kernel.Node(a >> dstShift) }
func (a advert) number() int32    { return int32(a >> 8) }
func (a advert) metric() uint8    { return infinite - uint8(a) }
func (a advert) broken() bool     { return a&brokenBit != 0 }

// beats reports whether an advert has a higher number than a route, or the same and fewer hops.
func (a advert) beats(known advert) bool { return a&(meritLimit-1) > known&(meritLimit-1) }

// addsTo reports whether an advert may tell something new. It is false only if both are about one
// destination, agree on whether it is broken, and the advert has no more merit. In every other case the
// subtraction reaches or borrows from bit 39.
func (a advert) addsTo(known advert) bool { return uint64(known-a) >= meritLimit }
