package kernel

import "manetsweep/internal/memory"

// The packets table, and the series' sent and pdr, are about single packets. The ledger reports each packet
// that counts as sent exactly once: when it first arrives, when its last copy is lost, or at the end.

// PacketResult is one row of the packets table: a packet that [Result.Sent] counts.
type PacketResult struct {
	Flow    int64   `column:"flow" doc:"the number of its flow"`
	Number  int64   `column:"number" doc:"its number in the flow, from 0, warm-up included; a segment that TCP sends again has a new one"`
	Created float64 `column:"created_s" unit:"s" title:"Time of creation" doc:"when it was generated"`
	Delay   float64 `column:"delay_s" unit:"s" doc:"time from generation to delivery; null unless it arrived"`
	Hops    int64   `column:"hops" unit:"hops" title:"Links crossed, lost packets included" doc:"links that it crossed to its destination, or else to the farthest node that it reached"`
	Cause   string  `column:"cause" doc:"the name of its drop_ column, without drop_; null unless it was lost"`
}

// RecordPackets has later replications call record for each packet that counts as sent, as soon as its
// fate is known, or stops that if record is nil. It changes no result, and the simulator keeps no row.
func (sim *Simulator) RecordPackets(record func(PacketResult)) { sim.net.fates.next = record }

// fates passes on what becomes of single packets.
type fates struct {
	wanted       bool
	record, next func(PacketResult) // in this replication, and from the next one on
	intervals    []intervalTally    // one for each row of the series
}

// An intervalTally counts the packets that were generated in one interval of the series.
type intervalTally struct{ sent, delivered int64 }

func (f *fates) reset(config *Config) {
	f.record = f.next
	f.wanted = f.record != nil || config.SeriesInterval > 0
	if config.SeriesInterval > 0 {
		count := int((config.Duration-1)/config.SeriesInterval) + 1
		f.intervals = memory.Grow(f.intervals[:0], count)[:count]
		clear(f.intervals)
	}
}

// reportFate takes a packet that has just arrived, is lost by a cause, or else is still in flight.
func (net *Net) reportFate(j *journey, hops int, cause string) {
	f := &net.fates
	if f.intervals != nil {
		tally := &f.intervals[j.born/net.config.SeriesInterval]
		tally.sent++
		if j.delivered {
			tally.delivered++
		}
	}
	if f.record == nil {
		return
	}
	f.record(PacketResult{
		Flow: int64(j.flow), Number: int64(j.number), Created: j.born.Seconds(),
		Delay: secondsIf(j.delivered, net.link.Now-j.born), Hops: int64(hops), Cause: cause,
	})
}

// measureIntervals completes the series. Only at the end is it known what became of an interval's packets.
func (sim *Simulator) measureIntervals() {
	for i, tally := range sim.net.fates.intervals {
		sample := &sim.result.Series[i]
		sample.Sent, sample.PDR = tally.sent, ratio(tally.delivered, tally.sent)
	}
}
