package kernel

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"manetsweep/internal/keys"
	"manetsweep/kernel/internal/arp"
	"manetsweep/kernel/internal/wifi"
	"manetsweep/kernel/internal/wifi/phy"
	"manetsweep/kernel/internal/wifi/propagation"
	"manetsweep/kernel/scenario"
)

// UseStandard sets mac.standard. It also gives the keys whose defaults depend on the standard the
// values that a grid would: radio.model, mac.data_rate, mac.basic_rate, mac.rts_threshold and mac.queue.
// A [Radio] that has none of the standards' fields set gets their defaults.
func (c *Config) UseStandard(name string) {
	defaults := declaredDefaults()
	onlyRanges := Radio{Model: c.Radio.Model, Range: c.Radio.Range, SenseRange: c.Radio.SenseRange}
	if c.Radio == onlyRanges {
		c.Radio = defaults.Radio
		c.Radio.Range, c.Radio.SenseRange = onlyRanges.Range, onlyRanges.SenseRange
	}
	c.Radio.Model, c.MAC.Standard = defaults.Radio.Model, name
	mac := &c.MAC
	mac.DataRate, mac.BasicRate, mac.RTSThreshold, mac.Queue = defaults.MAC.DataRate, defaults.MAC.BasicRate, defaults.MAC.RTSThreshold, defaults.MAC.Queue
	if !c.hasPowers() {
		return
	}
	c.Radio.Model, mac.DataRate, mac.BasicRate, mac.RTSThreshold, mac.Queue = "log-distance", 6e6, 6e6, 65535, 500
	if name == "802.11b" {
		mac.DataRate, mac.BasicRate = 1e6, 1e6
	}
}

// declaredDefaults is [DefaultConfig], computed once, as reading the tags for each point of a grid would be slow.
var declaredDefaults = sync.OnceValue(DefaultConfig)

// hasPowers reports whether the link layer is one of the 802.11 standards. There the range follows from the
// power sent, whereas the other link layers take it from radio.range.
func (c *Config) hasPowers() bool { return phy.Named(c.MAC.Standard) != nil }

// Range returns how far an ordinary node's data frame carries without fading or interference, in metres.
// The settings must be valid.
func (c *Config) Range() float64 {
	if !c.hasPowers() {
		return c.Radio.Range
	}
	settings := c.wifi()
	return settings.Range()
}

// classRanges returns the range of each of [Config.allClasses], between nodes at one altitude.
func (c *Config) classRanges(altitude float64) (ranges []float64) {
	settings := c.wifi()
	for _, class := range c.allClasses() {
		settings.Radio.TxDBm = class.TxDBm
		ranges = append(ranges, settings.RangeAt(altitude))
	}
	return ranges
}

// classWithOwnPower returns a class whose power is not that of the ordinary nodes, or nil.
func (c *Config) classWithOwnPower() *scenario.Class {
	return c.findClass(func(class *scenario.Class) bool { return class.TxDBm != c.Radio.TxDBm })
}

// classPowers returns the dBm of each of [Config.allClasses], or nil if all nodes have one power.
func (c *Config) classPowers() (powers []float64) {
	if c.classWithOwnPower() == nil {
		return nil
	}
	for _, class := range c.allClasses() {
		powers = append(powers, class.TxDBm)
	}
	return powers
}

func (c *Config) wifi() wifi.Config {
	filled := *c
	keys.FillZeros(&filled)
	radio, mac := &filled.Radio, &filled.MAC
	return wifi.Config{
		Standard: phy.Named(mac.Standard), DataRate: mac.DataRate, BasicRate: mac.BasicRate,
		RTSThreshold: mac.RTSThreshold, QueueLifetime: mac.QueueLifetime, ARP: !mac.NoARP, ARPCache: mac.arpCache(),
		Quirks: c.NS3Quirks, Duration: c.Duration,
		ClassDBm: c.classPowers(), DetectDBm: radio.DetectDBm, DetectSNRDB: radio.DetectSNRDB,
		Radio: propagation.Model{
			Loss: radio.Model, TxDBm: radio.TxDBm, Exponent: radio.Exponent, ReferenceLossDB: radio.ReferenceLossDB,
			Frequency: radio.Frequency, AntennaHeight: radio.AntennaHeight,
			Fading: radio.Fading, NakagamiM: radio.NakagamiM, ShadowingDB: radio.ShadowingDB, Cutoff: radio.cutoff(),
		},
	}
}

// arpCache returns nil unless the ARP is ns-3's.
func (m *MAC) arpCache() *arp.CacheConfig {
	if m.NoARP || m.ARPModel != "ns-3" {
		return nil
	}
	return &arp.CacheConfig{
		Queue: m.ARPQueue, Retries: m.ARPRetries,
		ReplyTimeout: m.ARPReplyTimeout, DeadTimeout: m.ARPDeadTimeout, AliveTimeout: m.ARPAliveTimeout,
	}
}

// cutoff returns the distance beyond which nothing is heard, or 0. A disk always has one.
func (r *Radio) cutoff() float64 {
	if r.Model == "disk" && r.Cutoff == 0 {
		return 250
	}
	return r.Cutoff
}

func (r *Radio) fades() bool { return r.Fading != "" && r.Fading != "none" }

func (c *Config) validateLink() error {
	const needsPowers = "%s needs a mac.standard of 802.11a, 802.11b, 802.11g or 802.11p, as that of %q has sharp ranges"
	switch radio := &c.Radio; {
	case c.hasPowers():
		return c.validateStandard()
	case c.classWithOwnPower() != nil:
		return keys.Errorf(powerKey(c.classWithOwnPower()), needsPowers, "a class's own power", c.MAC.Standard)
	case c.MAC.arpCache() != nil:
		return keys.Errorf("mac.arp_model", "ns-3 needs a mac.standard of 802.11a, 802.11b, 802.11g or 802.11p, not %q", c.MAC.Standard)
	case radio.Model == "log-distance" || radio.Model == "disk":
		return keys.Errorf("radio.model", needsPowers, radio.Model, c.MAC.Standard)
	case radio.Cutoff > 0:
		return keys.Errorf("radio.cutoff", needsPowers+"; set radio.range", "a cutoff", c.MAC.Standard)
	case radio.fades():
		return keys.Errorf("radio.fading", needsPowers, radio.Fading, c.MAC.Standard)
	case c.Applies("radio.sense_range") && radio.SenseRange < radio.Range:
		return keys.Errorf("radio.sense_range", "must be at least radio.range (%g m), not %g", radio.Range, radio.SenseRange)
	}
	return nil
}

func (c *Config) validateStandard() error {
	if err := c.validateRate("mac.data_rate", c.MAC.DataRate); err != nil {
		return err
	}
	if err := c.validateRate("mac.basic_rate", c.MAC.BasicRate); err != nil {
		return err
	}
	for i, reach := range c.classRanges(0) {
		if reach > 0 {
			continue
		}
		class := &c.allClasses()[i]
		return keys.Errorf(powerKey(class), "at %g dBm no data frame is received at any distance; see radio.detect_dbm (%g), radio.detect_snr_db (%g) and radio.reference_loss_db",
			class.TxDBm, c.Radio.DetectDBm, c.Radio.DetectSNRDB)
	}
	return nil
}

// powerKey names the key that gives a class its power.
func powerKey(class *scenario.Class) string {
	if class.Name == "" {
		return "radio.tx_dbm"
	}
	return "class." + class.Name + ".radio.tx_dbm"
}

func (c *Config) validateRate(key string, rate float64) error {
	rates := phy.Named(c.MAC.Standard).Rates()
	if slices.Contains(rates, rate) {
		return nil
	}
	texts := make([]string, len(rates))
	for i, rate := range rates {
		texts[i] = fmt.Sprintf("%ge6", rate/1e6)
	}
	return keys.Errorf(key, "%s has no rate of %g Mb/s; its rates are %s", c.MAC.Standard, rate/1e6, strings.Join(texts, ", "))
}

// Warnings says how valid settings may give another network than their author meant.
func (c *Config) Warnings() []string {
	warnings := c.Settings.Warnings()
	if c.hasPowers() && c.Radio.Model == "two-ray" {
		warnings = append(warnings, c.WarningsOfHeight(c.Radio.AntennaHeight)...)
	}
	if c.hasPowers() && c.isSplit() {
		warnings = append(warnings, c.splitWarning())
	}
	if c.hasPowers() && c.needsFragments() {
		warnings = append(warnings, fmt.Sprintf("some data packets have more than %d B with their headers; "+
			"IP would cut them into fragments, as it does in ns-3, but here each goes in one frame", MTU))
	}
	return warnings
}
