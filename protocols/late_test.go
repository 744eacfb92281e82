package protocols_test

import (
	"testing"

	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
	"manetsweep/protocols/aomrlm"
	"manetsweep/protocols/mar"
	"manetsweep/protocols/mdr"
	"manetsweep/protocols/obsur"
	"manetsweep/protocols/rsqr"
	"manetsweep/protocols/sqaodv"
	"manetsweep/protocols/sqraodv"
	"manetsweep/protocols/zdaomdv"
)

// echoing has nodes 0 and 1 repeat their copies of node 0's first request for node 2 after a delay, as
// if they had spent that time in a queue.
func echoing(inner kernel.Definition, delay float64) kernel.Definition {
	return kernel.Wrap("echoing", "", inner, func(net *kernel.Net, _ *struct{}, inner kernel.Protocol) kernel.Protocol {
		return &echo{Protocol: inner, net: net, delay: delay}
	})
}

type echo struct {
	kernel.Protocol
	net   *kernel.Net
	delay float64
	flood kernel.Flood
	heard [2]bool
}

func (e *echo) AdmitMessage(_ kernel.Node, p *kernel.Packet) bool {
	if e.flood == 0 && p.Src == 0 {
		e.flood = p.Flood
	}
	if p.Flood != 0 && p.Flood == e.flood && p.Src == 0 && p.Dst == 2 && p.From < 2 && !e.heard[p.From] {
		e.heard[p.From] = true
		late := e.net.Copy(p.From, p)
		late.Hops--
		e.net.SendAfter(p.From, kernel.Broadcast, late, simtest.Seconds(e.delay+0.5*float64(p.From)))
	}
	return true
}

func TestALateCopyOfARequestIsIgnored(t *testing.T) {
	// The flow lasts, and keeps its route. The two copies come after 25 s, when all notes are forgotten.
	late := func(scene *simtest.Scene) (relayed, answered int) {
		run := scene.Flow(0, 2, 6, 34, 1).Run(34)
		if copies := run.Events.Did("receive", "RREQ").By(2).Between(31, 34); len(copies) == 0 {
			t.Errorf("no late copy reached the destination")
		}
		return len(run.Sends("RREQ").By(1).Between(31, 34)) - 1, len(run.Sends("RREP").By(2).Between(31, 34))
	}
	chain := func(protocol kernel.Definition) *simtest.Scene {
		return simtest.New(t, echoing(protocol, 25), simtest.Chain(3)...)
	}
	for _, protocol := range []kernel.Definition{
		sqraodv.Definition, sqaodv.Definition, rsqr.Definition, aomrlm.Definition, zdaomdv.Definition,
		mar.Definition, mar.LORP, mar.LOR1, mar.LOR2,
	} {
		if relayed, answered := late(chain(protocol)); relayed > 0 || answered > 0 {
			t.Errorf("%s relayed %d late copies, and answered %d", protocol.Name(), relayed, answered)
		}
	}

	// AOMDV's update rule refuses so old a copy, but not one that comes while the way back lasts.
	brief := simtest.New(t, echoing(zdaomdv.Definition, 3), simtest.Chain(3)...).Set("request_memory", 0.5)
	if replies := brief.Flow(0, 2, 1, 6, 1).Run(6).Sends("RREP").By(2); len(replies) != 1 {
		t.Errorf("zd-aomdv answered a forgotten request again: %+v", replies)
	}

	// Only the relays of these two are checked, as their targets may answer a later copy. MDR's relay forgets to make room for node 2.
	for name, scene := range map[string]*simtest.Scene{
		"obsur": chain(obsur.Definition).Set("cache_replies", false),
		"mdr":   chain(mdr.Definition).Set("refresh_interval", 0).Set("request_table", 1).Flow(2, 0, 10, 11, 1),
	} {
		if relayed, _ := late(scene); relayed > 0 {
			t.Errorf("%s relayed %d late copies", name, relayed)
		}
	}
}
