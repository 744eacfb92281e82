package scenario

import (
	"errors"
	"fmt"
	"math"
	"time"

	"manetsweep/kernel/scenario/parts"
)

// OnOffTraffic is the model "on-off": a source sends at a constant rate while it is on, and nothing
// while it is off. It follows ns-3's OnOffApplication. Flows from an ns-2 file follow
// Application/Traffic/Exponential, which differs only in how an on period ends.
type OnOffTraffic struct {
	OnTime          time.Duration `key:"on_time" default:"1" zero:"default" min:"0.001" max:"1e6" ns2:"0.5" doc:"on-off: mean length of a period in which a source sends at traffic.rate"`
	OffTime         time.Duration `key:"off_time" default:"1" min:"0" max:"1e6" ns2:"0.5" doc:"on-off: mean length of a period of silence; a flow begins with one"`
	OnDistribution  string        `key:"on_distribution" default:"constant" zero:"default" choices:"constant,exponential" title:"Distribution of on times" ns2:"exponential" doc:"on-off: how the lengths of on periods vary"`
	OffDistribution string        `key:"off_distribution" default:"constant" zero:"default" choices:"constant,exponential" title:"Distribution of off times" ns2:"exponential" doc:"on-off: how the lengths of off periods vary"`
}

func (OnOffTraffic) describe() trafficModel {
	return trafficModel{reads: udpKeys, flow: (*Traffic).onOffFlow, gap: (*pacer).onOffGap, check: checkOnOff}
}

func (t *Traffic) onOffFlow() Flow {
	flow := t.evenFlow()
	flow.Model = "on-off"
	flow.OnOff = parts.OnOff{
		On: t.OnTime, ExponentialOn: t.OnDistribution == "exponential",
		Off: t.OffTime, ExponentialOff: t.OffDistribution == "exponential",
	}
	return flow
}

func checkOnOff(f *Flow, duration time.Duration) error {
	switch o := f.OnOff; {
	case f.Bulk():
		return errors.New("cannot be both on-off and a bulk transfer")
	case o.On < 0 || o.On == 0 && !o.WholeMessages || o.Off < 0 || max(o.On, o.Off) > maxDuration:
		return fmt.Errorf("needs an on time above 0 and an off time from 0, both at most %g s", maxDuration.Seconds())
	case !o.WholeMessages && duration/(o.On+o.Off) > maxPackets/100:
		return fmt.Errorf("would switch on more than %.0f times; lengthen its on and off times", maxPackets/100)
	}
	return nil
}

// onOffGap returns the time until the source has been on for one more interval. p.left is what is left
// of the on period. A message that is due just as that ends is sent when the next one starts.
func (p *pacer) onOffGap() time.Duration {
	o, interval := &p.flow.OnOff, p.flow.Interval
	if o.WholeMessages {
		return p.burstGap()
	}
	gap, needed := interval, interval
	for needed >= p.left && gap <= maxDuration {
		needed -= p.left
		gap += p.period(o.Off, o.ExponentialOff)
		p.left = p.period(o.On, o.ExponentialOn)
	}
	p.left -= needed
	return gap
}

// burstGap is onOffGap for on periods that are whole numbers of intervals.
func (p *pacer) burstGap() time.Duration {
	o, interval := &p.flow.OnOff, p.flow.Interval
	gap := interval
	if p.left == 0 {
		messages := math.Round(float64(p.period(o.On, o.ExponentialOn)) / float64(interval))
		p.left = time.Duration(max(messages, 1)) * interval
		gap += p.period(o.Off, o.ExponentialOff)
	}
	p.left -= interval
	return gap
}

func (p *pacer) period(mean time.Duration, exponential bool) time.Duration {
	if exponential {
		return time.Duration(float64(mean) * p.stream.Exponential())
	}
	return mean
}
