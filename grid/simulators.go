package grid

import (
	"fmt"
	"slices"
	"strings"

	"manetsweep/grid/internal/catalog"
	"manetsweep/internal/canon"
	"manetsweep/kernel"
)

// The key defaults gives the keys that a grid leaves out the values of another simulator. Most of those stand
// in the keys' tags ns2 and ns3. The scenario is not among them: who moves where and sends what is a script's
// own choice, and stays the same when defaults is an axis.
const defaultsKey = "defaults"

// simulatorDefaults has the values that also depend on other keys. Each function gives nil where the
// simulator has nothing to say. The keys' doc tags describe them.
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
	// ns-3 limits a window by its buffers, which hold 128 KiB.
	"traffic.tcp_window": func(c *kernel.Config) any { return only(c.Defaults == "ns-3", int64(128<<10/c.Traffic.PacketSize)) },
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
		hasValue := len(key.Elsewhere) > 0 || simulatorDefaults[key.Name] != nil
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

// borrowDependentDefaults sets the values of simulatorDefaults.
func (g *Grid) borrowDependentDefaults(point *Point) {
	for _, key := range g.borrowed {
		if valueFor := simulatorDefaults[key.Name]; valueFor != nil {
			if value := valueFor(&point.Config); value != nil {
				key.Set(&point.Config, value)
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
	for _, key := range x.borrowed {
		if !point.applies(key) || point.get(key) == key.Default {
			continue
		}
		setting := key.Name + " = " + canon.Text(point.get(key))
		if settings := x.implied[simulator]; !slices.Contains(settings, setting) && len(settings) < maxWarnings {
			x.implied[simulator] = append(settings, setting)
		}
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
