package scenario

import (
	"time"
)

// A file can be well formed and still be misread: its time may be in another unit, or its heights may count
// from the sea. The checks here hold what was read against common sense.

// teleport is just above the highest speed that the keys allow, in m/s. A faster leg counts as a jump.
const teleport = 1001

// speeds sums up how fast the nodes of a file go.
type speeds struct {
	top     float64
	topNode int
	topAt   time.Duration

	metres, seconds float64 // of the legs that move
}

// add counts a leg that lasts until a time.
func (s *speeds) add(node int, leg Leg, until time.Duration) {
	speed := leg.Velocity().Length()
	if speed > s.top {
		s.top, s.topNode, s.topAt = speed, node, leg.Start
	}
	if speed > 0 {
		lasts := (until - leg.Start).Seconds()
		s.metres, s.seconds = s.metres+float64(speed*lasts), s.seconds+lasts
	}
}

func (s speeds) mean() float64 {
	if s.seconds == 0 {
		return s.top
	}
	return s.metres / s.seconds
}

func (m *Movement) warnOfSpeeds(w *warnings, name string) {
	if m.file == nil || !m.file.Logged {
		return
	}
	const (
		crawl        = 0.05 // m/s; a drone crawls like this if its milliseconds are taken for seconds
		speedOfSound = 340
		units        = "if the time or the coordinates are in other units, give those in mobility.columns or mobility.time_unit"
	)
	switch s := m.file.speeds; {
	case s.mean() > speedOfSound:
		w.add("%s: the nodes move at %.4g m/s on average; look for stray positions, or %s, which is 86400 for a spreadsheet's dates", name, s.mean(), units)
	case s.top >= teleport, s.top > speedOfSound && s.top > 4*s.mean():
		w.add("%s: node %d reaches %.4g m/s at %s s; is that a stray position, or do two movers share an id?", name, s.topNode, s.top, seconds(s.topAt))
	case s.top > 0 && s.mean() < crawl && s.top < speedOfSound/1000.0:
		w.add("%s: no node is faster than %.2g m/s; %s, which is 1e-3 for milliseconds and 1e-6 for microseconds", name, s.top, units)
	}
}

// WarningsOfHeight is for a radio that takes a node's z for its height above flat ground, as two-ray does.
// It names the movement files whose heights seem to count from somewhere else.
func (s *Settings) WarningsOfHeight(antennaHeight float64) []string {
	var w warnings
	s.Mobility.warnOfHeight(&w, antennaHeight)
	for i := range s.Classes {
		if c := &s.Classes[i]; c.Added && c.Count > 0 {
			c.Mobility.warnOfHeight(&w, antennaHeight)
		}
	}
	return w
}

func (m *Mobility) warnOfHeight(w *warnings, antennaHeight float64) {
	if m.Model != fromFile || m.Given == nil || m.Given.file == nil {
		return
	}
	const (
		mast    = 10  // metres
		ceiling = 150 // small drones must fly lower
		remedy  = "give heights above the ground, leave them out, or choose another radio.model"
	)
	file := m.Given.file
	switch low, high := file.bounds.Low.Z, file.bounds.High.Z; {
	case low < -antennaHeight/2:
		w.add("%s: heights go down to %.4g m, which two-ray takes for below the ground; a node at %.4g m or lower hears nothing; %s",
			m.source(), low, -antennaHeight, remedy)
	case low > ceiling, file.AboveSea && low > mast, file.OnGround && high > mast:
		w.add("%s: heights are %.4g to %.4g m, which two-ray takes for antennas so far above flat ground; if they are altitudes above sea level, the nodes reach too far; %s",
			m.source(), low, high, remedy)
	}
}
