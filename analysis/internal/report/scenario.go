package report

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"manetsweep/analysis/internal/results"
	"manetsweep/analysis/internal/words"
)

const ofTrips = " The speed of each trip is uniform between a minimum of {mobility.min_speed} and a maximum of {mobility.max_speed}," +
	" and the pause time is {mobility.pause}."

const (
	batterySentence = "Batteries are uniform between {energy.initial_min} and {energy.initial_max}."
	drainSentence   = "A node draws {energy.tx_power} while it sends, {energy.rx_power} while it receives and {energy.idle_power} while idle."
)

// The sentences of the scenario's paragraph have keys in braces. One is left out if a key of it applies
// to no point. Each model or link layer that some point has adds its own.
var (
	movementSentences = map[string][]string{
		"random-waypoint": {
			"Under the random waypoint model, a node goes straight from one random point to the next." + ofTrips,
		},
		"random-direction": {
			"Under the random direction model, a node goes straight to the field's edge, and turns there." + ofTrips,
		},
		"gauss-markov": {
			"Under the Gauss-Markov model, a node changes its velocity every {mobility.update_interval} with a memory of {mobility.alpha}, " +
				"at speeds between {mobility.min_speed} and {mobility.max_speed}.",
		},
		"gauss-markov-ns3": {
			"Under ns-3's Gauss-Markov model, each node has a mean speed between {mobility.min_speed} and {mobility.max_speed}, " +
				"and changes its velocity every {mobility.update_interval} with a memory of {mobility.alpha}.",
		},
		"random-walk": {
			"Under the random walk, a node draws a direction, and a speed between {mobility.min_speed} and {mobility.max_speed}.",
			"It draws again after {mobility.walk_distance}.", "It draws again after {mobility.walk_time}.",
		},
		"manhattan": {
			"Under the Manhattan model, nodes follow the streets around {mobility.blocks_x} by {mobility.blocks_y} blocks at speeds between " +
				"{mobility.min_speed} and {mobility.max_speed}; at a crossroads they pause for {mobility.pause}, and turn with probability " +
				"{mobility.turn_probability}.",
		},
		"group": {
			"Under the reference point group model, groups of {mobility.group_size} stay within {mobility.group_radius} of a centre that moves " +
				"at speeds between {mobility.min_speed} and {mobility.max_speed}, with pauses of {mobility.pause}.",
		},
		"static": {"Static nodes stand at uniformly random places."},
		"grid":   {"Nodes on a grid stand still, in even rows."},
		"file":   {"Movement is read from {mobility.file}.", "Movement is read from {mobility.node_files}, a file for each node.", "Nodes enter and leave as {mobility.activity_file} says."},
	}
	startSentences = map[string][]string{
		"steady":  {"Movement starts in its stationary state."},
		"uniform": {"Movement starts from uniform positions and speeds."},
	}
	trafficSentences = map[string][]string{
		"cbr":     {"There are {traffic.flows} constant-bit-rate flows, each of {traffic.rate} with a payload of {traffic.packet_size}."},
		"poisson": {"There are {traffic.flows} Poisson flows, each with a mean of {traffic.rate} and a payload of {traffic.packet_size}."},
		"on-off": {
			"There are {traffic.flows} on-off flows, each of {traffic.rate} while it is on, with a payload of {traffic.packet_size}.",
			"On periods are {traffic.on_distribution} with a mean of {traffic.on_time}, and off periods {traffic.off_distribution} with a mean of {traffic.off_time}.",
		},
		"echo": {"There are {traffic.flows} echo flows, each of {traffic.rate} with a payload of {traffic.packet_size}; the destination answers each packet."},
		"tcp":  {"There are {traffic.flows} bulk transfers over TCP {traffic.tcp}, in segments of {traffic.packet_size}."},
		"file": {"Flows are read from {traffic.file}."},
	}
	patternSentences = map[string][]string{
		"random": {"Flows join random pairs of nodes, and start between {traffic.start_min} and {traffic.start_max}."},
		"sink":   {"Flows go from random nodes to one sink, and start between {traffic.start_min} and {traffic.start_max}."},
	}
	linkSentences = map[string][]string{
		"ns-2": {
			"The link layer is the IEEE 802.11 DCF as ns-2 models it, with unicasts at {mac.data_rate} and broadcasts at {mac.basic_rate}.",
			"Under {radio.model} propagation, a frame is decoded within {radio.range} and sensed within {radio.sense_range}.",
		},
		"ideal":   {"The ideal link layer has no contention: a frame takes its air time at {mac.data_rate}, and reaches all within {radio.range}."},
		"802.11a": standardSentences("a"), "802.11b": standardSentences("b"), "802.11g": standardSentences("g"), "802.11p": standardSentences("p"),
	}
	fadingSentences = map[string][]string{
		"nakagami":  {"Each frame meets Nakagami fading with m = {radio.nakagami_m}."},
		"shadowing": {"Each frame meets log-normal shadowing of {radio.shadowing_db}."},
	}
)

func standardSentences(letter string) []string {
	return []string{
		"The link layer is IEEE 802.11" + letter + " as ns-3 models it, with unicasts at {mac.data_rate} and broadcasts at {mac.basic_rate}.",
		"Nodes send at {radio.tx_dbm} under {radio.model} propagation, and detect frames from {radio.detect_dbm}.",
		"The path-loss exponent is {radio.exponent}, from a loss of {radio.reference_loss_db} at 1 m.",
		"The carrier is at {radio.frequency}.",
	}
}

// A paragraph gathers the sentences that hold for a study.
type paragraph struct {
	*results.Study
	class     string // if set, the sentences are about this class of node
	sentences []string
}

// scenario describes the field, the movement, the traffic, the radio and the batteries.
func scenario(s *results.Study) string {
	p := &paragraph{Study: s}
	field := "a field of {width} by {height}"
	if p.square() {
		field = "a square field with sides of {width}"
	}
	if p.departs("depth", "0") {
		field += ", {depth} deep"
	}
	nodes := "{nodes} nodes"
	if slices.ContainsFunc(classNames(s), func(name string) bool { return s.Values("class."+name+".count") != nil }) {
		nodes = "{nodes} ordinary nodes"
	}
	p.say(nil, "The study simulates "+protocolNames(s)+" on "+nodes+" in "+field+", for {duration}.")
	p.sayIf("defaults", "sweep", "The radio, the link layer, the drain and TCP have the defaults of {defaults}, unless the study sets them.")
	p.sayIf("warmup", "0", "The first {warmup} are not counted.")
	p.sayMovement()
	p.sayEach("traffic.model", trafficSentences, "Traffic follows the model {traffic.model}.")
	p.sayIf("traffic.tcp_flows", "0", "Beside them run {traffic.tcp_flows} bulk transfers over TCP {traffic.tcp}.")
	p.sayEach("traffic.pattern", patternSentences, "")
	p.sayIf("traffic.from", "", "Their sources are nodes of the class {traffic.from}.")
	p.sayIf("traffic.to", "", "Their destinations are nodes of the class {traffic.to}.")
	p.sayIf("traffic.jitter", "false", "Gaps between packets are jittered by up to half.")
	p.sayIf("traffic.packets", "0", "A flow ends after {traffic.packets}.")
	if s.Values("mac.standard") == nil { // a folder that is older than the key
		p.say(nil, linkSentences["ns-2"]...)
	}
	p.sayEach("mac.standard", linkSentences, "The link layer is {mac.standard}.")
	p.sayIf("radio.cutoff", "0", "Nothing is heard or sensed beyond {radio.cutoff}.")
	p.sayEach("radio.fading", fadingSentences, "")
	if p.departs("mac.rts_threshold", "0") {
		p.say(nil, "The RTS threshold is {mac.rts_threshold}.")
	} else if s.Values("mac.rts_threshold") != nil {
		p.say(nil, "Every unicast begins with RTS and CTS.")
	}
	p.say(nil, "A node queues up to {mac.queue}.")
	p.sayIf("mac.arp", "true", "Addresses are known without ARP.")
	p.sayIf("mac.arp_model", "sweep", "ARP is that of {mac.arp_model}.")
	p.sayIf("energy.initial_max", "inf", batterySentence)
	p.say(nil, "Batteries are read from {energy.file}.")
	if slices.Equal(s.Values("energy.initial_max"), []string{"inf"}) && s.Values("energy.file") == nil {
		p.say(nil, "Batteries are unlimited.")
	}
	p.say(nil, drainSentence)
	p.sayIf("ns2_quirks", "false", "The known bugs of ns-2 are restored.")
	p.sayIf("ns3_quirks", "false", "The departures of ns-3 from the standards are restored.")
	return strings.Join(p.sentences, " ")
}

func (p *paragraph) sayMovement() {
	// The study may have a speed and a start for the sake of other nodes than these.
	hasSpeed := slices.ContainsFunc(p.Values("mobility.model"), func(model string) bool {
		return model != "static" && model != "grid" && model != "file"
	})
	if p.departs("mobility.max_speed", "0") || p.Values("mobility.max_speed") == nil || !hasSpeed {
		p.sayEach("mobility.model", movementSentences, "Nodes move by the model {mobility.model}.")
		if hasSpeed {
			p.sayEach("mobility.start", startSentences, "")
		}
	} else {
		p.sayEach("mobility.model", nil, "Nodes are placed by the {mobility.model} model, and do not move.")
	}
	p.sayIf("mobility.ground_station", "none", "One node stands still on the ground, at the field's {mobility.ground_station}.")
	p.sayIf("mobility.position_error", "0", "Protocols read positions with a normal error of {mobility.position_error} on each axis.")
}

func (p *paragraph) square() bool {
	width, height := p.Setting("width"), p.Setting("height")
	for point := range p.Levels {
		if width(point) != height(point) {
			return false
		}
	}
	return true
}

func (p *paragraph) departs(key, plain string) bool {
	return slices.ContainsFunc(p.Values(key), func(value string) bool { return value != plain })
}

// sayIf adds a sentence about the points at which a key is not at its plain value.
func (p *paragraph) sayIf(key, plain, sentence string) {
	if !p.departs(key, plain) {
		return
	}
	if slices.Contains(p.Values(key), plain) {
		sentence = "At some points, " + words.Lower(sentence)
	}
	value := p.Setting(key)
	p.say(func(point int) bool { return value(point) != plain }, sentence)
}

// sayEach adds the sentences for each value of a key, filled in from the points that have it.
func (p *paragraph) sayEach(key string, sentences map[string][]string, otherwise string) {
	value, values := p.Setting(key), p.Values(key)
	for _, choice := range values {
		chosen := slices.Clone(sentences[choice])
		if chosen == nil && otherwise != "" {
			chosen = []string{otherwise}
		}
		if chosen != nil && len(values) > 1 && key != "mobility.model" {
			chosen[0] = "At some points, " + words.Lower(chosen[0])
		}
		p.say(func(point int) bool { return value(point) == choice }, chosen...)
	}
}

var placeholder = regexp.MustCompile(`\{[\w.]+\}`)

// say adds sentences about some points, or about all if among is nil.
func (p *paragraph) say(among func(point int) bool, sentences ...string) {
	for _, sentence := range sentences {
		complete := true
		sentence = placeholder.ReplaceAllStringFunc(sentence, func(braced string) string {
			text := p.values(strings.Trim(braced, "{}"), among)
			complete = complete && text != ""
			return text
		})
		if complete && !slices.Contains(p.sentences, sentence) {
			p.sentences = append(p.sentences, sentence)
		}
	}
}

// values words what a key is at some points, as "5, 10 or 20 m/s", or as a range if that is too long.
func (p *paragraph) values(key string, among func(point int) bool) string {
	const mostListed = 8
	column, value, seen := p.Stored.Tables[0].Column(p.own(key)), p.Setting(key), map[string]bool{"": true}
	var texts []string
	for point := range p.Levels {
		if !seen[value(point)] && (among == nil || among(point)) {
			texts, seen[value(point)] = append(texts, value(point)), true
		}
	}
	if column == nil || texts == nil {
		return ""
	}
	slices.SortStableFunc(texts, func(a, b string) int { return cmp.Compare(results.Number(a), results.Number(b)) })
	conjunction := "or"
	if last := texts[len(texts)-1]; len(texts) > mostListed && results.Number(last) > results.Number(texts[0]) {
		texts, conjunction = []string{texts[0], last}, "to"
	}
	var unitAfter string
	for i, text := range slices.Backward(texts) {
		amount, unit := words.Amount(*column, text)
		texts[i] = amount
		if unit != unitAfter {
			texts[i] = words.Value(*column, text)
		}
		unitAfter = unit
	}
	return words.List(texts, conjunction)
}
