// Package mar is Mobility-Adaptive Routing (Hu, Wang and Wang, "Mobility-adaptive Routing for
// Stable Transmission in Mobile Ad Hoc Networks") and the three steps that lead up to it. All four
// take the route that is predicted to last longest, and repair it in the same way:
//
//	lor-p  learns its neighbours' motion from periodic beacons      beacons.go
//	lor-1  learns it from requests and replies instead              expiry.go
//	lor-2  also looks for the next route before this one expires    zone.go
//	mar    also corrects the expiry when a node on the route turns  notices.go
//
// The paper's link and route expiration times, LET and RET, are kept here as the instants at which
// they run out.
package mar

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/toolkit"
)

// Definition is the protocol "mar".
var Definition = kernel.Define("mar", "mobility-adaptive routing: lor-2 with notices of motion changes (Hu, Wang and Wang)",
	func(net *kernel.Net, params *Params) kernel.Protocol {
		return newRouter(net, &params.BaseParams).withZone(params).withNotices()
	}).Titled("MAR")

// LOR2 is the protocol "lor-2".
var LOR2 = kernel.Define("lor-2", "lor-1 with a search for the next route before this one expires",
	func(net *kernel.Net, params *Params) kernel.Protocol {
		return newRouter(net, &params.BaseParams).withZone(params)
	}).Titled("LOR-2")

// LOR1 is the protocol "lor-1".
var LOR1 = kernel.Define("lor-1", "the route that expires last, by the motion that requests carry",
	func(net *kernel.Net, params *BaseParams) kernel.Protocol { return newRouter(net, params) }).Titled("LOR-1")

// LORP is the protocol "lor-p".
var LORP = kernel.Define("lor-p", "the route that expires last, by the motion in periodic beacons",
	func(net *kernel.Net, params *BeaconParams) kernel.Protocol {
		return newRouter(net, &params.BaseParams).withBeacons(params)
	}).Titled("LOR-p")

// Sizes in bytes, with the IP header. Every field takes 4, and 4 more give a header's type and length.
const (
	addressSize    = 4                    // for each node of a path
	fixTimeSize    = 4                    // beside a position and a velocity
	dataHeaderSize = 8                    // route number
	requestSize    = kernel.IPHeader + 20 // number, target, expiry, route under repair
	replySize      = kernel.IPHeader + 20 // route number, asker, expiry, route under repair
	errorSize      = kernel.IPHeader + 8  // the neighbour that was lost
	updateSize     = kernel.IPHeader + 12 // route number, expiry
	announceSize   = kernel.IPHeader + 4  // and a fix
)

// router runs the protocol at every node.
type router struct {
	net    *kernel.Net
	params *BaseParams

	routes  *kernel.Table[kernel.Node, sourceRoute] // by destination
	repairs *kernel.Table[routeNumber, repair]      // by the route that broke
	seen    *toolkit.Floods[sighting]
	held    *kernel.Table[kernel.Flood, *kernel.Packet] // the best copy of a request, until it is passed on or answered
	buffer  *toolkit.Buffer[awaited]

	request, reply, routeError *kernel.Message
	fields                     kernel.Header[fields]
	holdOver, repairOver       kernel.Timer
	told                       []kernel.Node // the sources that have been sent an error for the latest break

	// The three switches. Each is nil when it is off.
	beacons *beacons
	zone    *zone
	notices *notices
}

// fields are what packets carry beside their Path, which always starts at the flow's source.
type fields struct {
	sender   fix           // of the latest hop
	expiry   time.Duration // the earliest of the links so far
	route    routeNumber   // in data, replies and updates
	replaces routeNumber   // in the request and reply of a local repair
	asker    kernel.Node   // in a reply: who sent the request
}

// awaited is what a buffered packet waits for: at its source a route to dst, or at a relay the
// repair of a route.
type awaited struct {
	dst    kernel.Node
	repair routeNumber
}

func newRouter(net *kernel.Net, params *BaseParams) *router {
	r := &router{
		net:     net,
		params:  params,
		routes:  kernel.NewTable[kernel.Node, sourceRoute](net),
		repairs: kernel.NewTable[routeNumber, repair](net),
		seen:    toolkit.NewFloods[sighting](net, params.RequestMemory),
		held:    kernel.NewTable[kernel.Flood, *kernel.Packet](net),
		fields:  kernel.NewHeader[fields](net),
	}
	nextPoll := func(kernel.Node) time.Duration { return net.Now() + params.RequestWait }
	r.buffer = toolkit.NewBuffer(net, params.BufferParams, nextPoll, r.retry)
	r.request = net.NewMessage("RREQ", r.onRequest)
	r.reply = net.NewMessage("RREP", r.onReply)
	r.routeError = net.NewMessage("RERR", r.onError)
	r.holdOver, r.repairOver = net.NewTimer(r.endHold), net.NewTimer(r.endRepair)
	return r
}

func (r *router) Reset() {
	r.buffer.Reset()
	if r.beacons != nil {
		r.beacons.loop.StartAll()
	}
}
