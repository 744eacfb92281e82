// Package phy has the figures of the 802.11a, b, g and p physical layers: their rates, their times,
// their power levels, and the chance that bits survive a signal-to-noise ratio.
package phy

import (
	"slices"
	"time"

	"manetsweep/portable"
)

const us = time.Microsecond

// A Standard is one amendment of 802.11, in an ad hoc network.
type Standard struct {
	Slot, SIFS, EIFS time.Duration
	MinWindow        int32 // slots

	dsss, ofdm bool
	stretch    int           // 2 in a channel of 10 MHz, whose OFDM takes twice as long
	extension  time.Duration // of silence, at the end of an OFDM frame
}

// 802.11g keeps the long slot and preamble, as an ad hoc network cannot know that it has no 802.11b.
var standards = map[string]*Standard{
	"802.11a": {Slot: 9 * us, SIFS: 16 * us, EIFS: 94 * us, MinWindow: 15, ofdm: true, stretch: 1},
	"802.11b": {Slot: 20 * us, SIFS: 10 * us, EIFS: 364 * us, MinWindow: 31, dsss: true, stretch: 1},
	"802.11g": {Slot: 20 * us, SIFS: 10 * us, EIFS: 364 * us, MinWindow: 15, dsss: true, ofdm: true, stretch: 1, extension: 6 * us},
	"802.11p": {Slot: 13 * us, SIFS: 32 * us, EIFS: 178 * us, MinWindow: 15, ofdm: true, stretch: 2},
}

// Named returns a standard, or nil.
func Named(name string) *Standard { return standards[name] }

// In kb/s. Those of OFDM are for 20 MHz.
var (
	dsssRates   = []int{1000, 2000, 5500, 11000}
	ofdmRates   = []int{6000, 9000, 12000, 18000, 24000, 36000, 48000, 54000}
	answerRates = []int{6000, 12000, 24000}
)

// DIFS is how long the medium must be idle before slots count.
func (s *Standard) DIFS() time.Duration { return s.SIFS + 2*s.Slot }

// Rates lists the bit rates, rising.
func (s *Standard) Rates() (rates []float64) {
	for _, kbps := range slices.Concat(dsssRates, ofdmRates) {
		if dsss := slices.Contains(dsssRates, kbps); dsss && s.dsss || !dsss && s.ofdm {
			rates = append(rates, float64(1000*kbps/s.stretch))
		}
	}
	slices.Sort(rates)
	return rates
}

// Noise returns the milliwatts of thermal noise in the channel, at 290 K, with a noise figure of 7 dB.
func (s *Standard) Noise() float64 { return s.inChannel(1.3803e-20*290*20e6) * portable.FromDB(7) }

// CarrierSense returns the milliwatts from which frames, taken together, keep the medium busy.
func (s *Standard) CarrierSense() float64 { return s.inChannel(portable.FromDB(-82)) }

// EnergyDetection is [Standard.CarrierSense] for frames whose preambles were missed.
func (s *Standard) EnergyDetection() float64 { return portable.FromDB(-62) }

// inChannel scales a power in 20 MHz to the channel's width.
func (s *Standard) inChannel(milliwatts float64) float64 { return milliwatts / float64(s.stretch) }

// A Mode is how frames are sent at one rate.
type Mode struct {
	// Preamble and Lead are the times from a frame's start to that of its header, and of its payload.
	Preamble, Lead  time.Duration
	Header, Payload Coding
	// Floor is the milliwatts below which a frame is ignored, even as interference.
	Floor float64

	symbol, extension time.Duration
	padding           int // bits
}

// Mode takes one of [Standard.Rates]. With quirks, symbols take 4 µs even in 802.11p.
func (s *Standard) Mode(rate float64, quirks bool) Mode {
	kbps, floor := int(rate/1000), s.inChannel(portable.FromDB(-101))
	if s.isDSSS(kbps) {
		return Mode{
			Preamble: 144 * us, Lead: 192 * us, symbol: us, Floor: floor * 22 / 20, // it is 22 MHz wide
			Header: Coding{1000, curveOf(1000)}, Payload: Coding{int64(kbps), curveOf(kbps)},
		}
	}
	unit := time.Duration(s.stretch) * us
	mode := Mode{
		Preamble: 16 * unit, Lead: 20 * unit, symbol: 4 * unit, extension: s.extension, padding: 16 + 6, Floor: floor,
		Header: Coding{int64(6000 / s.stretch), curveOf(6000)}, Payload: Coding{int64(kbps), curveOf(kbps * s.stretch)},
	}
	if quirks {
		mode.symbol = 4 * us
	}
	return mode
}

func (s *Standard) isDSSS(kbps int) bool { return s.dsss && slices.Contains(dsssRates, kbps) }

// AnswerRate returns the rate of the CTS or ACK for a frame: the highest mandatory one not above its own.
func (s *Standard) AnswerRate(rate float64) float64 {
	if s.isDSSS(int(rate / 1000)) {
		return rate
	}
	var answer float64
	for _, kbps := range answerRates {
		if mandatory := float64(1000 * kbps / s.stretch); mandatory <= rate {
			answer = mandatory
		}
	}
	return answer
}

// AirTime returns how long a frame of some bytes takes.
func (m *Mode) AirTime(bytes int) time.Duration {
	// Thousandths of a bit are whole at every rate.
	content, perSymbol := uint32(1000*(m.padding+8*bytes)), uint32(m.Payload.kbps)*uint32(m.symbol/us)
	return m.Lead + time.Duration((content+perSymbol-1)/perSymbol)*m.symbol + m.extension
}
