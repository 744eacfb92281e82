package report

import (
	"slices"
	"strings"

	"manetsweep/analysis/internal/results"
	"manetsweep/analysis/internal/table"
	"manetsweep/store"
)

// classNames lists the classes of node that the study has.
func classNames(s *results.Study) (names []string) {
	for _, setting := range s.Stored.Settings {
		parts := strings.Split(setting.Key, ".")
		if len(parts) == 3 && parts[0] == "class" && (parts[2] == "count" || parts[2] == "share") {
			names = append(names, parts[1])
		}
	}
	return names
}

// classes says how the nodes of each class differ from the ordinary ones. It is "" if there is no class.
func classes(s *results.Study) string {
	var sentences []string
	for _, name := range classNames(s) {
		p := &paragraph{Study: s, class: name}
		p.sayClass()
		sentences = append(sentences, p.sentences...)
	}
	if sentences == nil {
		return ""
	}
	return "That describes the ordinary nodes. The nodes of a class differ from them only as follows. " + strings.Join(sentences, " ")
}

func (p *paragraph) sayClass() {
	subject := "The class " + table.Printable(p.class)
	if p.departs("count", "1") {
		p.say(nil, subject+" adds {count} nodes.")
	} else {
		p.say(nil, subject+" adds {count} node.")
	}
	p.say(nil, subject+" takes a share of {share} of the ordinary nodes, which is drawn in each replication.")
	p.sayIf("enter_at", "0", "Its nodes enter at {enter_at}.")
	p.sayIf("leave_at", "inf", "Its nodes leave at {leave_at}.")
	if p.gives("mobility.") {
		p.sayMovement()
	}
	if p.gives("radio.tx_dbm") {
		p.say(nil, "Its nodes send at {radio.tx_dbm}.")
	}
	if p.gives("energy.initial_") {
		p.sayIf("energy.initial_max", "inf", batterySentence)
		if !p.departs("energy.initial_max", "inf") {
			p.say(nil, "Batteries are unlimited.")
		}
	}
	if p.gives("energy.tx_power") || p.gives("energy.rx_power") || p.gives("energy.idle_power") {
		p.say(nil, drainSentence)
	}
	p.sayIf("attack.drop", "0", "Its nodes drop each data packet that they should relay with probability {attack.drop}.")
	p.sayIf("attack.lure", "false", "Its nodes advertise better routes, links or positions than they have.")
	p.sayIf("attack.selfish", "false", "Its nodes relay no routing message.")
	if p.departs("attack.drop", "0") || p.departs("attack.lure", "false") || p.departs("attack.selfish", "false") {
		p.say(nil, "No attacker is an end of a flow.")
	}
}

// gives reports whether the class has a key of its own whose name begins with a prefix.
func (p *paragraph) gives(prefix string) bool {
	return slices.ContainsFunc(p.Stored.Settings, func(setting store.Setting) bool {
		return strings.HasPrefix(setting.Key, "class."+p.class+"."+prefix)
	})
}

// notInherited are the keys that a class does not take from the ordinary nodes.
var notInherited = []string{"mobility.file", "mobility.node_files", "mobility.activity_file", "mobility.ground_station"}

// own returns the key that gives the paragraph's nodes a setting: their class's, or else the ordinary nodes'.
func (p *paragraph) own(key string) string {
	ofClass := "class." + p.class + "." + key
	if p.class != "" && (p.Stored.Setting(ofClass) != nil || slices.Contains(notInherited, key)) {
		return ofClass
	}
	return key
}

// Values is the study's, for the paragraph's nodes.
func (p *paragraph) Values(key string) []string { return p.Study.Values(p.own(key)) }

// Setting is the study's, for the paragraph's nodes.
func (p *paragraph) Setting(key string) func(point int) string { return p.Study.Setting(p.own(key)) }
