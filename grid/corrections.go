package grid

import (
	"reflect"
	"slices"

	"manetsweep/internal/canon"
	"manetsweep/protocols/mdr"
	"manetsweep/protocols/obsur"
	"manetsweep/protocols/rsqr"
	"manetsweep/protocols/sqraodv"
	"manetsweep/store"
)

// corrections lists every change by which the same settings give other rows than in an earlier
// release. Add one at the end, in the commit that changes the rows:
//
//	{"idle-power", "Idle power is paid for all idle time.", func(p *Point) bool {
//		return p.Config.Power.Idle > 0 && !p.Config.NS2Quirks
//	}},
//	{"sqr-aodv-window", "SQR-AODV's destination waits for more copies.", uses[sqraodv.Params]},
//
// A folder records the names that apply to each point, and takes no more rows for a point whose names
// differ. So a released entry stays as it is, and a further change gets an entry of its own.
var corrections = []correction{
	{"admission", "A packet counts as sent only if its source admitted it, and then whatever becomes of it.", func(p *Point) bool {
		return uses[obsur.Params](p) || uses[rsqr.Params](p)
	}},
	{"late-requests", "A copy of a request that outlives a node's memory of it is ignored, except by AODV, DSR and AOMDV.", ignoresLateRequests},
	{"sqr-aodv-window", "SQR-AODV's destination answers only the copies of a request that come within its window.", uses[sqraodv.Params]},
	{"obsur-maintenance", "OBSUR rates a link by the distance moved, salvages from its cache, lets a repair outlast buffer_timeout, and keeps a link that a probe finds unfit.", uses[obsur.Params]},
	{"idle-power", "Without ns2_quirks, idle power is paid for all idle time, and can empty a battery between frames.", func(p *Point) bool {
		return p.Config.Power.Idle > 0 && !p.Config.NS2Quirks
	}},
	{"warmup-idle", "With ns2_quirks, the idle energy of the warm-up is not counted, though it is paid at a later frame.", func(p *Point) bool {
		return p.Config.Power.Idle > 0 && p.Config.NS2Quirks && p.Config.Warmup > 0
	}},
	{"one-activity", "The minimum time of the ONE's movement file is taken off its activity file too.", func(p *Point) bool { return p.shiftsActivity }},
	{"mdr-replies", "MDR's target answers only the first copy of a request, and later ones that are better.", uses[mdr.Params]},
}

type correction struct {
	name   string
	change string // one sentence: what holds with the correction

	// applies is true of every point whose rows may change, and of as few others as it can be. It is
	// asked for each point of a grid, so it should not search a scenario file.
	applies func(*Point) bool
}

// uses reports whether a point's protocol has the parameters P: as its own, or within them, as a
// variant or a wrapper has those of its base. Unlike a protocol's name, this finds users' protocols too.
func uses[P any](p *Point) bool {
	return contains(reflect.TypeOf(p.Params).Elem(), reflect.TypeFor[P]())
}

func contains(outer, inner reflect.Type) bool {
	if outer.Kind() == reflect.Struct && outer != inner {
		for field := range outer.Fields() {
			if contains(field.Type, inner) {
				return true
			}
		}
	}
	return outer == inner
}

// correct enters in the study the corrections that apply to a point, and returns their names.
func (g *Grid) correct(point *Point) (names []string) {
	for _, c := range corrections {
		if !c.applies(point) {
			continue
		}
		names = append(names, c.name)
		if described := (store.Correction{Name: c.name, Change: c.change}); !slices.Contains(g.Study.Corrections, described) {
			g.Study.Corrections, g.Study.Model = append(g.Study.Corrections, described), canon.CorrectedModel
		}
	}
	return names
}

func correctionRows() [][]string {
	rows := [][]string{{"correction", "what holds with it"}}
	for _, c := range corrections {
		rows = append(rows, []string{c.name, c.change})
	}
	return rows
}
