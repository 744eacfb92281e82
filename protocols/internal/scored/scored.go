// Package scored is AODV with another way to find routes: a request sums up the path that it has
// taken, a [Metric] scores it, and the best path is chosen. Only the destination answers, and its
// reply retraces the path. Forwarding and maintenance are AODV's.
//
// Routes cannot loop. Each search gets a new sequence number from the destination, and a node takes
// a route only from a neighbour whose own is fresher, or as fresh and scored at least as high.
package scored

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/internal/aodvbase"
	"manetsweep/protocols/internal/ondemand"
)

// A Score ranks paths: by the higher Value, and then by the higher Tie.
type Score struct{ Value, Tie float64 }

func (s Score) beats(other Score) bool {
	return s.Value > other.Value || s.Value == other.Value && s.Tie > other.Tie
}

// A Metric judges paths by a summary S, which requests carry. S must suit a [kernel.Header].
type Metric[S any] interface {
	// Start returns the summary with which a request leaves its origin.
	Start(origin kernel.Node, key aodvbase.Key) S
	// Extend is called where a copy of a request arrives, the destination included. It adds the last
	// link and node n to the summary, and scores the path so far or refuses it.
	Extend(n kernel.Node, request *kernel.Packet, path S) (extended S, score Score, ok bool)
}

// Config says how a protocol searches.
type Config struct {
	aodvbase.Config
	// MaxCopies is how many copies of one request a relay forwards, each better than the last.
	MaxCopies int
	// NeverRises promises that no path scores higher than its beginning did. A relay can then drop
	// most later copies without scoring them.
	NeverRises bool
	// SourceChooses has the destination answer every copy, and the origin take the best reply.
	// Otherwise the destination answers the best copy. Either waits for ChoiceWait after its first.
	SourceChooses bool
	// RequestExtra and ReplyExtra are the bytes that the protocol's fields add to AODV's messages.
	RequestExtra, ReplyExtra int
}

// A Router is a [kernel.Protocol].
type Router[S any] struct {
	*aodvbase.Router
	config Config
	metric Metric[S]

	request, reply *kernel.Message
	fields         kernel.Header[fields]
	summary        kernel.Header[S]

	seen    *ondemand.Seen[copies]
	drafts  *kernel.Table[kernel.Flood, *kernel.Packet] // at a destination: the reply to the best copy so far
	offers  *kernel.Table[aodvbase.Key, offer]
	settled *kernel.Table[aodvbase.Key, time.Duration]

	answerDue, choiceDue kernel.Timer
}

// fields are what requests and replies carry. The Path of both holds the origin and the relays, and
// a reply loses its last node at each hop.
type fields struct {
	key      aodvbase.Key
	sequence uint32        // in a reply: the destination's
	asked    time.Duration // when the request was sent
	score    Score         // of the path so far; in a reply, of the whole path
}

// New builds a router.
func New[S any](net *kernel.Net, config Config, metric Metric[S]) *Router[S] {
	r := &Router[S]{
		config:  config,
		metric:  metric,
		fields:  kernel.NewHeader[fields](net),
		summary: kernel.NewHeader[S](net),
		seen:    ondemand.NewSeen[copies](net, config.RequestMemory),
		drafts:  kernel.NewTable[kernel.Flood, *kernel.Packet](net),
		offers:  kernel.NewTable[aodvbase.Key, offer](net),
		settled: kernel.NewTable[aodvbase.Key, time.Duration](net),
	}
	r.Router = aodvbase.New(net, config.Config, r.ask)
	r.request = net.NewMessage("RREQ", r.onRequest)
	r.reply = net.NewMessage("RREP", r.onReply)
	r.answerDue = net.NewTimer(r.answerBest)
	r.choiceDue = net.NewTimer(r.chooseBest)
	return r
}

// Settled returns when node n last answered a request for a key, or took a route that it had asked
// for. Packets that were made before then say nothing about the present route.
func (r *Router[S]) Settled(n kernel.Node, key aodvbase.Key) time.Duration {
	if at := r.settled.Get(n, key); at != nil {
		return *at
	}
	return 0
}

func (r *Router[S]) settle(n kernel.Node, key aodvbase.Key) {
	at, _ := r.settled.Ensure(n, key)
	*at = r.Net.Now()
}

// addressSize is the bytes for each relay that a message lists. If relays forward one copy only,
// each knows the way back by itself, as in AODV. The Path then stands for that memory, and is free.
func (r *Router[S]) addressSize() int {
	if r.config.MaxCopies == 1 {
		return 0
	}
	return 4
}
