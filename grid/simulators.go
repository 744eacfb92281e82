package grid

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"manetsweep/grid/internal/catalog"
	"manetsweep/internal/canon"
	"manetsweep/internal/keys"
	"manetsweep/kernel"
)

// The key defaults gives the keys that a grid leaves out the values of another simulator. Many of those stand
// in the keys' tags ns2 and ns3, and the rest are in this file. docs/grids.md lists them all.
const defaultsKey = "defaults"

// modelDefaults has a simulator's defaults for a model of movement or traffic. CBR is not here, as each
// simulator has two common ways to make it, and they differ.
var modelDefaults = map[simulatedModel]map[string]any{
	{"ns-3", "random-waypoint"}:  {"mobility.min_speed": 0.3, "mobility.max_speed": 0.7, "mobility.pause": 2.0},
	{"ns-3", "random-direction"}: {"mobility.min_speed": 1.0, "mobility.max_speed": 2.0, "mobility.pause": 2.0},
	{"ns-3", "random-walk"}:      {"mobility.min_speed": 2.0, "mobility.max_speed": 4.0},
	{"ns-3", "gauss-markov-ns3"}: {"mobility.min_speed": 0.0, "mobility.max_speed": 1.0},

	{"ns-3", "echo"}:   {"traffic.packet_size": int64(100), "traffic.rate": 1.0, "traffic.packets": int64(100)},
	{"ns-3", "tcp"}:    {"traffic.packet_size": int64(536)},
	{"ns-2", "on-off"}: {"traffic.packet_size": int64(210)},
	{"ns-2", "tcp"}:    {"traffic.packet_size": int64(1000)},
}

type simulatedModel struct{ simulator, model string }

// simulatorDefaults has the values that depend on other keys too. They are set after those of modelDefaults.
// Each function gives nil where the simulator has nothing to say.
var simulatorDefaults = map[string]func(c *kernel.Config) any{
	"mac.data_rate": func(c *kernel.Config) any { return only(c.Defaults == "ns-2" && !isStandard(c), 1e6) },
	"mac.arp_model": func(c *kernel.Config) any { return only(c.Defaults == "ns-3" && isStandard(c), "ns-3") },
	// ns-3 broadcasts at the lowest rate that a standard has.
	"mac.basic_rate": func(c *kernel.Config) any {
		return only(c.Defaults == "ns-3", map[string]any{"802.11g": 1e6, "802.11p": 3e6}[c.MAC.Standard])
	},
	// ns-2 has thresholds of power, which reach further in free space.
	"radio.range":       func(c *kernel.Config) any { return only(c.Defaults == "ns-2" && c.Radio.Model == "free-space", 725.6) },
	"radio.sense_range": func(c *kernel.Config) any { return only(c.Defaults == "ns-2" && c.Radio.Model == "free-space", 3512.0) },
	// ns-3's steady random waypoint is a model of its own, which does not pause.
	"mobility.pause": func(c *kernel.Config) any {
		return only(c.Mobility.Model == "random-waypoint" && c.Mobility.Start == "steady", 0.0)
	},
	// Both simulators give an on-off source its rate in bits a second.
	"traffic.rate": func(c *kernel.Config) any {
		bitRate := map[string]float64{"ns-2": 64e3, "ns-3": 500e3}[c.Defaults]
		return only(bitRate > 0 && c.Traffic.Model == "on-off", bitRate/float64(8*c.Traffic.PacketSize))
	},
	// ns-3 limits a window by its buffers, which hold 128 KiB.
	"traffic.tcp_window": func(c *kernel.Config) any {
		return only(c.Defaults == "ns-3", int64(128<<10/max(c.Traffic.PacketSize, 1)))
	},
}

// dependsOnSimulator reports whether one of those two tables has a key.
func dependsOnSimulator(name string) bool {
	for _, values := range modelDefaults {
		if values[name] != nil {
			return true
		}
	}
	return simulatorDefaults[name] != nil
}

func isStandard(c *kernel.Config) bool { return strings.HasPrefix(c.MAC.Standard, "802.11") }

func only(holds bool, value any) any {
	if !holds {
		return nil
	}
	return value
}

// findBorrowed lists the keys to which the grid's simulators may give a value.
func (g *Grid) findBorrowed() error {
	e := g.entry(defaultsKey)
	if e == nil || len(e.values) == 1 && e.values[0] == e.key.Default {
		return nil
	}
	for _, key := range g.catalog.Keys {
		hasValue := len(key.Elsewhere) > 0 || dependsOnSimulator(key.Name)
		if hasValue && g.entry(key.Name) == nil && key.Scope != catalog.InClass { // a class follows the ordinary nodes
			g.borrowed = append(g.borrowed, key)
		}
	}
	return nil
}

// borrowDefaults sets the values in the keys' tags. They come first, as mac.standard is among them.
func (g *Grid) borrowDefaults(point *Point) {
	for _, key := range g.borrowed {
		holder := point.holder(key)
		if holder == nil {
			continue
		}
		value, differs := key.Elsewhere[point.Config.Defaults]
		if !differs {
			value = key.Default
		}
		key.Set(holder, value)
	}
}

// borrowDependentDefaults sets the values of modelDefaults and simulatorDefaults.
func (g *Grid) borrowDependentDefaults(point *Point) {
	config := &point.Config
	for _, key := range g.borrowed {
		for _, model := range [...]string{config.Mobility.Model, config.Traffic.Model} {
			if value := modelDefaults[simulatedModel{config.Defaults, model}][key.Name]; value != nil {
				key.Set(config, value)
			}
		}
	}
	for _, key := range g.borrowed {
		if valueFor := simulatorDefaults[key.Name]; valueFor != nil {
			if value := valueFor(config); value != nil {
				key.Set(config, value)
			}
		}
	}
}

// noteBorrowed records what a point has from its simulator, and warns of a protocol that is not that simulator's.
func (x *expansion) noteBorrowed(point *Point) {
	simulator, protocol := point.Config.Defaults, point.Protocol.Name()
	if x.borrowed == nil || simulator == x.defaults.Defaults {
		return
	}
	where := x.entry(catalog.ProtocolKey).where
	switch {
	case simulator != "ns-3":
	case protocol == "aodv" || protocol == "dsdv":
		x.warn(fmt.Sprintf(`%s: %s is ns-2's, even under defaults = "ns-3"; for ns-3's answers, use the protocol %[2]s-ns3`, where, protocol))
	case protocol == "dsr":
		x.warn(where + `: dsr is ns-2's, even under defaults = "ns-3"; ns-3's is not modelled`)
	}
	const ns2Datagram = 1000
	traffic := &point.Config.Traffic
	if simulator == "ns-2" && traffic.PacketSize > ns2Datagram && traffic.Model != "tcp" && traffic.Model != "file" {
		x.warn(fmt.Sprintf("%s: traffic.packet_size is above %d B, where ns-2 splits a message into several packets unless the script "+
			"raises Agent/UDP's packetSize_; here it stays one packet", x.entry("traffic.packet_size").where, ns2Datagram))
	}
	for _, key := range x.changedBySimulator(point) {
		setting := key.Name + " = " + canon.Text(point.get(key))
		if settings := x.implied[simulator]; !slices.Contains(settings, setting) && len(settings) < maxWarnings {
			x.implied[simulator] = append(settings, setting)
		}
	}
}

// changedBySimulator lists the keys that would have another value at a point if the grid left out the key defaults.
func (g *Grid) changedBySimulator(point *Point) (changed []*catalog.Key) {
	plain := Point{Config: point.Config}
	for _, key := range g.borrowed {
		if key.Scope == catalog.InConfig {
			key.Set(&plain.Config, key.Default)
		}
	}
	g.setOwnDependentDefaults(&plain)
	for _, key := range g.catalog.Keys {
		if key.Scope != catalog.InConfig && !slices.Contains(g.borrowed, key) || !point.applies(key) {
			continue
		}
		otherwise := key.Default
		if key.Scope == catalog.InConfig {
			otherwise = plain.get(key)
		}
		if point.get(key) != otherwise {
			changed = append(changed, key)
		}
	}
	return changed
}

// ofSimulator adds to an error about a value that the grid never gave, and says where it came from.
func (x *expansion) ofSimulator(point *Point, err error) error {
	blamed, hasKey := errors.AsType[*keys.Error](err)
	if !hasKey || point.Config.Defaults == x.defaults.Defaults {
		return err
	}
	key := x.catalog.Key(blamed.Key)
	if !slices.Contains(x.borrowed, key) || point.holder(key) == nil || point.get(key) == key.Default {
		return err
	}
	return keys.Errorf(blamed.Key, "%s; that is its value under defaults = %q, unless the grid gives one", blamed.Reason, point.Config.Defaults)
}

// warnOfScriptRate is for a grid that reads an ns-2 script and says nothing of the bit rate. A script that
// says nothing of it either runs at half of our rate.
func (x *expansion) warnOfScriptRate(point *Point) {
	if point.Config.MAC.Standard != "ns-2" || x.entry("mac.data_rate") != nil || x.entry(defaultsKey) != nil {
		return
	}
	if slices.ContainsFunc(x.Warnings, func(warning string) bool { return strings.HasSuffix(warning, keys.UnreadScript) }) {
		x.warn(x.path + `: mac.data_rate is 2 Mb/s, but an ns-2 script that sets no rate has 1 Mb/s; give the rate, or defaults = "ns-2"`)
	}
}

// Implied says what the key defaults has set at some point, in a sentence for each simulator.
func (g *Grid) Implied() (sentences []string) {
	for _, simulator := range g.catalog.Key(defaultsKey).Choices {
		if settings := g.implied[simulator]; settings != nil {
			sentences = append(sentences, fmt.Sprintf("defaults = %q sets %s", simulator, strings.Join(settings, ", ")))
		}
	}
	return sentences
}
