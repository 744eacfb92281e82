package mar_test

import (
	"errors"
	"testing"
	"time"

	"manetsweep/internal/keys"
	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
	"manetsweep/protocols/mar"
)

// losing is a chain of six, in which one relay vanishes at 5 s. Node 6 can stand in for it from 3 s on.
func losing(t *testing.T, protocol kernel.Definition, relay kernel.Node) *simtest.Scene {
	return simtest.New(t, protocol, append(simtest.Chain(6), away)...).
		Jump(6, 3, point{200 * float64(relay), -100}).Jump(relay, 5, point{0, -5000})
}

func TestRelayNearTheDestinationRepairs(t *testing.T) {
	each(t, func(t *testing.T, protocol kernel.Definition) {
		run := losing(t, protocol, 4).Flow(0, 5, 1, 8, 4).Run(9)
		wantCount(t, "searches by the source", searches(run, 0), 1)
		wantCount(t, "repairs", searches(run, 3), 1)
		wantCount(t, "errors", run.Sends("RERR"), 0)
		wantNoLoss(t, run)
		run.WantRoute(t, 0, 7, 0, 1, 2, 3, 6, 5)
		// The route so far does not relay the request, and its TTL ends at the destination.
		wantCount(t, "requests of the repair", run.Sends("RREQ").Between(5, 9), 2)
		wantCount(t, "replies that reach the source", run.Events.Did("receive", "RREP").By(0), 2)
	})
}

func TestDataUnderWayTakesTheDetour(t *testing.T) {
	run := losing(t, mar.LOR1, 4).Set("hop_time", 0.1).Flow(0, 5, 1, 1.1, 1).Flow(0, 5, 4.5, 6, 25).Run(8)
	wantNoLoss(t, run)
	if run.LinkBreaks != 1 {
		t.Errorf("%d packets were sent into the broken link, want 1", run.LinkBreaks)
	}
}

// The source is out of reach when the repair's reply comes, and goes on naming the old route.
func TestDetourServesUntilItBreaks(t *testing.T) {
	run := losing(t, mar.LOR1, 4).Jump(0, 5.05, away).Jump(0, 5.24, point{}).
		Jump(6, 7, away).Jump(4, 7.22, point{800, 0}).Flow(0, 5, 1, 9, 4).Run(10)
	wantCount(t, "replies that reach the source", run.Events.Did("receive", "RREP").By(0), 1)
	wantCount(t, "failures on the detour", run.Events.Did("link_failed", "data").Between(5.2, 7), 0)
	run.WantRoute(t, 0, 6, 0, 1, 2, 3, 6, 5)
	run.WantRoute(t, 0, 8, 0, 1, 2, 3, 4, 5)
}

// The detour drifts away. The source can act in time only if it has learnt of it, with its expiry.
func TestSourceTakesOverTheRepairedRoute(t *testing.T) {
	run := losing(t, mar.LOR2, 4).Move(6, 4, 0, -5).Flow(0, 5, 1, 13, 3).Run(13)
	wantTimes(t, "searches", searches(run, 0), 1, 11.5)
}

// The first link ends at 10 s, and the repair's request does not cross it.
func TestRepairedRouteKeepsTheExpiryOfItsStart(t *testing.T) {
	run := losing(t, mar.LOR2, 4).Move(0, 0, -5, 0).Flow(0, 5, 1, 9, 3).Run(9)
	wantTimes(t, "searches", searches(run, 0), 1, 7.5)
}

func TestOtherRelaysTellTheSource(t *testing.T) {
	check := func(t *testing.T, scene *simtest.Scene, noticer kernel.Node) {
		run := scene.Flow(0, 5, 1, 5.1, 4).Run(9)
		wantCount(t, "repairs", searches(run, noticer), 0)
		wantCount(t, "hops of the error", run.Sends("RERR"), int(noticer))
		wantTimes(t, "searches", searches(run, 0), 1, run.Events.Did("receive", "RERR").By(0)[0].Time)
		if run.DropLink != 1 {
			t.Errorf("lost %d packets with the link, want 1", run.DropLink)
		}
	}
	each(t, func(t *testing.T, protocol kernel.Definition) {
		check(t, losing(t, protocol, 3), 2)
		check(t, losing(t, protocol, 4).Set("local_repair", false), 3)
	})
}

func TestQueuedPacketsShareOneError(t *testing.T) {
	run := losing(t, mar.LOR1, 2).Flow(0, 5, 1, 1.1, 1).Flow(0, 5, 5, 5.003, 1000).Run(6)
	wantCount(t, "errors", run.Sends("RERR"), 1)
	if run.LinkBreaks != 1 || run.DropLink != 3 {
		t.Errorf("%d failures lost %d packets, want 1 and 3", run.LinkBreaks, run.DropLink)
	}
}

func TestSourceKeepsItsOwnPacket(t *testing.T) {
	run := losing(t, mar.LOR1, 1).Flow(0, 5, 1, 8, 4).Run(9)
	wantNoLoss(t, run)
	run.WantRoute(t, 0, 5, 0, 6, 2, 3, 4, 5)
}

// The only way round, through 6 and 7, is a hop longer than the repair may look.
func TestFailedRepairGoesToTheSource(t *testing.T) {
	run := simtest.New(t, mar.LOR1, append(simtest.Chain(6), point{700, -180}, point{900, -180})...).
		Jump(4, 5, away).Flow(0, 5, 1, 8, 4).Run(9)
	wantCount(t, "repairs", searches(run, 3), 1)
	wantTimes(t, "errors", run.Sends("RERR").By(3), searches(run, 3)[0].Time+0.05+2*2*0.03)
	run.WantRoute(t, 0, 7, 0, 1, 2, 3, 6, 7, 5)
	if run.DropNoRoute != 1 {
		t.Errorf("the repair lost %d packets, want 1", run.DropNoRoute)
	}
}

func TestErrorEndsEveryRouteOverTheLink(t *testing.T) {
	run := losing(t, mar.LOR1, 2).Flow(0, 5, 1, 8, 4).Flow(0, 4, 2.1, 9, 0.2).Run(9)
	if run.Flows[1].Delivered != 2 || run.LinkBreaks != 1 {
		t.Errorf("the slow flow delivered %d of 2, with %d link failures", run.Flows[1].Delivered, run.LinkBreaks)
	}
}

func TestContradictoryKeysAreRefused(t *testing.T) {
	for blamed, change := range map[string]func(*mar.Params){
		"let_max":          func(p *mar.Params) { p.LETMin = 3 * time.Second },
		"max_lifetime":     func(p *mar.Params) { p.MaxLifetime = time.Second },
		"reply_wait":       func(p *mar.Params) { p.ReplyWait = time.Second },
		"max_request_wait": func(p *mar.Params) { p.RequestWait = time.Minute },
	} {
		params := mar.Definition.Params().(*mar.Params)
		change(params)
		var refusal *keys.Error
		if _, err := kernel.New(kernel.DefaultConfig(), mar.Definition, params); !errors.As(err, &refusal) || refusal.Key != blamed {
			t.Errorf("got %v, want an error for %s", err, blamed)
		}
	}
}

func TestEveryKeyHasAnEffect(t *testing.T) {
	config := kernel.DefaultConfig()
	config.Nodes, config.Width, config.Height, config.Duration = 25, 1800, 400, 60*time.Second
	config.Mobility.MaxSpeed, config.Traffic.Flows = 40, 6
	config.MAC.BasicRate = 1e5 // so that a flood outlasts the shortest request_memory
	each(t, func(t *testing.T, protocol kernel.Definition) {
		digest := func(params any) (uint64, bool) {
			sim, err := kernel.New(config, protocol, params)
			if err != nil {
				return 0, false
			}
			return sim.Run(1, 0).Digest, true
		}
		usual, _ := digest(nil)
		declared, _ := keys.Of(protocol.Params())
		for _, key := range declared {
			values := []any{key.Min, 3.0, 2.5} // let_min cannot be 3
			if key.Kind == keys.Bool {
				values = []any{key.Default == false}
			}
			changed := false
			for _, value := range values {
				if !changed {
					params := protocol.Params()
					key.Set(params, value)
					got, valid := digest(params)
					changed = valid && got != usual
				}
			}
			if !changed {
				t.Errorf("%s changes nothing", key.Name)
			}
		}
	})
}

// In this run a request waits in a queue for longer than request_memory. If its destination answered it
// again under the same number, a relay would take one route for the other.
func TestALongCongestedRunKeepsRoutesApart(t *testing.T) {
	config := kernel.DefaultConfig()
	config.Nodes, config.Width, config.Height, config.Duration = 50, 2000, 500, 600*time.Second
	config.Mobility.Start, config.Traffic.Jitter, config.MAC.DataRate = "uniform", true, 1e6
	params := mar.Definition.Params().(*mar.Params)
	params.MaxCopies = 100
	sim, err := kernel.New(config, mar.Definition, params)
	if err != nil {
		t.Fatal(err)
	}
	simtest.CheckAccounts(t, sim.Run(1, 5))
}
