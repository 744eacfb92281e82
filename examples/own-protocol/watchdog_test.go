package main

import (
	"testing"
	"time"

	"manetsweep/kernel/scenario"
	"manetsweep/protocols/aodv"
)

func TestWatchdogFindsAHoleAndGoesRoundIt(t *testing.T) {
	for _, c := range []struct {
		attack   scenario.Attack
		detected float64
	}{
		{scenario.Attack{Drop: 1}, 1},
		{scenario.Attack{Drop: 1, Lure: true}, 1},
		{scenario.Attack{Drop: 0.7}, 1},
		{scenario.Attack{Drop: 0.1}, 0}, // within the tolerance
	} {
		// The attacker stands between nodes 0 and 1. Nodes 2 and 3 are a way round it.
		config := scene([2]float64{0, 0}, [2]float64{400, 0}, [2]float64{100, 200}, [2]float64{300, 200})
		config.Duration = 200 * time.Second
		hole := config.AddNodes("hole", 1)
		hole.Attack = c.attack
		hole.Mobility.Given = &scenario.Movement{Tracks: [][]scenario.Leg{{{X: 200, Y: -100}}}}

		plain := simulate(t, config, aodv.Definition, func(*aodv.Params) {})
		r := simulate(t, config, watchdogAODV, func(*watchdogParams) {})
		if r.Metric("detection_rate") != c.detected || r.Metric("false_alarm_rate") != 0 {
			t.Errorf("%+v: the rates of detection and false alarms are %g and %g", c.attack, r.Metric("detection_rate"), r.Metric("false_alarm_rate"))
		}
		if c.detected == 1 && (r.PDR < 0.8 || plain.PDR > 0.4) {
			t.Errorf("%+v: the pdr is %g, and %g under AODV", c.attack, r.PDR, plain.PDR)
		}
	}
}
