package scenario

import (
	"cmp"
	"fmt"
	"math"
)

type warnings []string

func (w *warnings) add(format string, args ...any) { *w = append(*w, fmt.Sprintf(format, args...)) }

// Warnings says how valid settings may give another scenario than their author meant.
func (s *Settings) Warnings() []string {
	var w warnings
	s.warnOfMobility(&w)
	s.warnOfClasses(&w)
	s.warnOfTraffic(&w)
	if b, drawn := &s.Batteries, s.drawnBatteries(); b.Given != nil && drawn > 0 && math.IsInf(b.InitialMax, 1) {
		w.add("%s leaves out %d of the %d nodes, whose batteries are unlimited; energy.initial_min and initial_max would set them",
			cmp.Or(b.File, "energy.file"), drawn, s.AllNodes())
	}
	return w
}

func (s *Settings) warnOfTraffic(w *warnings) {
	t, end := &s.Traffic, s.Duration.Seconds()
	switch {
	case t.Model == fromFile:
		s.warnOfGivenFlows(w)
	case t.drawn() == 0:
	case t.StartMin >= s.Duration:
		w.add("no flow sends anything: traffic.start_min (%g s) is not before the run ends at %g s", t.StartMin.Seconds(), end)
	case t.StartMax > s.Duration:
		w.add("some flows may send nothing: traffic.start_max (%g s) is after the run ends at %g s", t.StartMax.Seconds(), end)
	case s.Mobility.Given != nil && s.Mobility.givesPresence() && s.AllNodes() == s.Nodes && !t.restricted():
		s.warnOfMeetings(w)
	}
}
