package wifi

import (
	"math"
	"time"

	"manetsweep/kernel/internal/arp"
	"manetsweep/kernel/internal/link"
	"manetsweep/kernel/internal/wifi/phy"
	"manetsweep/kernel/internal/wifi/propagation"
	"manetsweep/portable"
)

// Config holds the layer's settings.
type Config struct {
	Standard            *phy.Standard
	DataRate, BasicRate float64 // among the standard's
	RTSThreshold        int     // bytes
	QueueLifetime       time.Duration
	ARP                 bool
	ARPCache            *arp.CacheConfig // nil unless the ARP is ns-3's
	Quirks              bool             // ns-3's
	Duration            time.Duration    // of a replication

	Radio                  propagation.Model
	ClassDBm               []float64 // the power of each class of node, or nil if all have the radio's
	DetectDBm, DetectSNRDB float64
}

// Sizes in bytes.
const (
	udpHeader = 8          // the kernel's datagrams lack it
	wrapping  = 8 + 24 + 4 // LLC, the MAC's header and the checksum

	rtsBytes, answerBytes = 20, 14

	// The range is that of a packet of 512 bytes.
	typicalFrame = 512 + udpHeader + 20 + wrapping
)

// Powers are whole numbers of a small unit, so that the order in which they are added cannot matter.
// The noise is this many units.
const noise = 1 << 14

// sinr returns the ratio of a power to the noise and some interference.
func sinr(power, interference int64) float32 { return float32(power) / float32(noise+interference) }

// A format is how one kind of frame is sent.
type format struct {
	phy.Mode
	floor float32
	// A frame that can be detected at all is always decoded if its SINR is at least sureSINR. With no interference,
	// that is so if its power is at least sure.
	sureSINR float32
	sure     int64
}

// rules holds what follows from the settings.
type rules struct {
	formats [link.ACKFrame + 1]format

	slot, sifs, difs, eifs time.Duration
	rts, cts, ack          time.Duration // air times
	rtsNAVTimeout          time.Duration // how long the NAV of an RTS lasts if no frame follows
	minWindow              int32

	unit                  float64 // milliwatts
	detect, sense, energy int64
	significant           int64 // frames that sum to less than this can be neither held nor sensed
	detectSINR            float32
}

func (c *Config) rules() rules {
	s := c.Standard
	r := rules{
		slot: s.Slot, sifs: s.SIFS, difs: s.DIFS(), eifs: s.EIFS, minWindow: s.MinWindow,
		unit: s.Noise() / noise, detectSINR: float32(portable.FromDB(c.DetectSNRDB)),
	}
	r.sense, r.energy = r.level(s.CarrierSense()), r.level(s.EnergyDetection())
	r.detect = max(r.level(portable.FromDB(c.DetectDBm)), aboveNoise(r.detectSINR))
	r.significant = min(r.detect, r.sense)
	for kind, rate := range [...]float64{
		link.BroadcastFrame: c.BasicRate, link.RTSFrame: c.BasicRate, link.CTSFrame: s.AnswerRate(c.BasicRate),
		link.DataFrame: c.DataRate, link.ACKFrame: s.AnswerRate(c.DataRate),
	} {
		mode := s.Mode(rate, c.Quirks)
		sure := max(r.detectSINR, mode.Header.Certain, mode.Payload.Certain)
		r.formats[kind] = format{mode, float32(r.level(mode.Floor)), sure, max(r.detect, aboveNoise(sure))}
	}
	rts := &r.formats[link.RTSFrame]
	r.rts, r.cts, r.ack = rts.AirTime(rtsBytes), r.formats[link.CTSFrame].AirTime(answerBytes), r.formats[link.ACKFrame].AirTime(answerBytes)
	r.rtsNAVTimeout = 2*r.sifs + 2*r.slot + rts.Lead + rts.AirTime(answerBytes)
	return r
}

// level returns a threshold that is whole in single precision too.
func (r *rules) level(milliwatts float64) int64 {
	return int64(float32(math.Ceil(milliwatts / r.unit)))
}

// aboveNoise returns the least power that has some ratio to the noise.
func aboveNoise(ratio float32) int64 { return int64(math.Ceil(float64(ratio) * noise)) }

// Range is [Config.RangeAt] for nodes on the ground.
func (c *Config) Range() float64 { return c.RangeAt(0) }

// RangeAt returns how far a data frame carries between nodes at one altitude, without fading or
// interference: as far as it is detected, and one with a packet of 512 bytes has an even chance.
func (c *Config) RangeAt(altitude float64) float64 {
	r := c.rules()
	data := &r.formats[link.DataFrame]
	length := data.AirTime(typicalFrame)
	low, high := max(r.detect, int64(data.floor)), max(data.sure, int64(data.floor))
	for low < high {
		power := (low + high) / 2
		ratio := sinr(power, 0)
		if data.Header.Hazard(ratio, data.Lead-data.Preamble)+data.Payload.Hazard(ratio, length-data.Lead) > math.Ln2 {
			low = power + 1
		} else {
			high = power
		}
	}
	return c.Radio.Range(float64(low)*r.unit, altitude)
}
