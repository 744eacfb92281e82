package kernel

import (
	"time"

	"manetsweep/internal/keys"
	"manetsweep/kernel/scenario"
)

// ModelVersion numbers the first release's model. Changes to its results are named corrections, which
// "sweep list corrections" prints.
const ModelVersion = 1

// Config holds every setting of a replication but the protocol's own. The tags declare the grid
// keys. Start from [DefaultConfig], and choose a link layer with [Config.UseStandard].
type Config struct {
	scenario.Settings

	Warmup    time.Duration `key:"warmup" default:"0" min:"0" max:"1e6" title:"Warm-up" doc:"packets generated, messages sent and energy used before this time are not counted"`
	NS2Quirks bool          `key:"ns2_quirks" default:"false" ns2:"true" needs:"energy.idle_power > 0 || traffic.model in ['tcp', 'file'] || traffic.tcp_flows > 0" doc:"restores the outright bugs of ns-2's protocols"`

	Radio Radio `key:"radio"`
	MAC   MAC   `key:"mac"`
	Power Power `key:"energy"`

	// SeriesInterval spaces the samples in [Result.Series]; 0 takes none. It changes no other result.
	SeriesInterval time.Duration

	NS3Quirks bool `key:"ns3_quirks" default:"false" needs:"mac.standard startsWith '802.11'" ns3:"true" doc:"restores the departures of ns-3 from the 802.11 standard and from the RFC of OLSR"`

	// Positions asks for [Result.Positions], at 0 and at the multiples of SeriesInterval. It changes no
	// other result.
	Positions bool

	// Defaults tells a grid how to fill in the other fields. The kernel does not read it.
	Defaults string `key:"defaults" default:"sweep" zero:"default" choices:"sweep,ns-2,ns-3" doc:"the simulator whose defaults and quirks the radio, link layer, drain, TCP and the models of movement and traffic have, where the grid does not set them"`
}

// Radio says how far frames carry.
type Radio struct {
	Model      string  `key:"model" default:"two-ray" choices:"two-ray,free-space,log-distance,disk" labels:"free-space=free space" title:"Propagation model" doc:"how power falls with distance; only the 802.11 standards have log-distance, which is their default, and disk, which has no loss up to radio.cutoff"`
	Range      float64 `key:"range" unit:"m" default:"250" min:"1" max:"1e5" when:"!powers" title:"Radio range" doc:"a frame can be decoded up to this distance; with ns-2's defaults, 725.6 in free space"`
	SenseRange float64 `key:"sense_range" unit:"m" default:"550" min:"1" max:"1e5" when:"!powers && mac.standard != 'ideal'" title:"Carrier-sense range" doc:"a frame occupies receivers up to this distance; with ns-2's defaults, 3512 in free space"`

	// The rest are for the 802.11 standards, whose ranges follow from them.
	TxDBm           float64 `key:"tx_dbm" unit:"dBm" default:"16.0206" min:"-60" max:"60" when:"powers" title:"Transmit power" doc:"802.11: the power sent"`
	DetectDBm       float64 `key:"detect_dbm" unit:"dBm" default:"-82" min:"-130" max:"0" when:"powers" title:"Detection threshold" doc:"802.11: the least power at which a frame is detected"`
	DetectSNRDB     float64 `key:"detect_snr_db" unit:"dB" default:"4" min:"-30" max:"60" when:"powers" title:"Detection SNR" doc:"802.11: the least ratio to noise and interference at which a frame is detected"`
	Exponent        float64 `key:"exponent" default:"3" zero:"default" min:"1" max:"10" when:"powers && model == 'log-distance'" title:"Path-loss exponent" doc:"802.11, log-distance: power falls with distance to this power"`
	ReferenceLossDB float64 `key:"reference_loss_db" unit:"dB" default:"46.6777" min:"0" max:"150" when:"powers && model == 'log-distance'" doc:"802.11, log-distance: the loss at 1 m"`
	Frequency       float64 `key:"frequency" unit:"Hz" default:"5.15e9" zero:"default" min:"1e7" max:"1e11" when:"powers && model in ['free-space', 'two-ray']" doc:"802.11, free-space and two-ray: the carrier's frequency, which does not follow mac.standard"`
	AntennaHeight   float64 `key:"antenna_height" unit:"m" default:"1.5" min:"0" max:"1e4" when:"powers && model == 'two-ray'" doc:"802.11, two-ray: the antenna's height above its node"`
	Fading          string  `key:"fading" default:"none" zero:"default" choices:"none,nakagami,shadowing" when:"powers || fading != 'none'" labels:"nakagami=Nakagami" doc:"802.11: a random factor of power, drawn for each frame and receiver"`
	NakagamiM       float64 `key:"nakagami_m" default:"1" zero:"default" min:"0.5" max:"100" when:"powers && fading == 'nakagami'" title:"Nakagami m" doc:"802.11, nakagami: the shape; 1 is Rayleigh fading, and more is milder"`
	ShadowingDB     float64 `key:"shadowing_db" unit:"dB" default:"4" min:"0" max:"20" when:"powers && fading == 'shadowing'" doc:"802.11, shadowing: the standard deviation of the power"`
	Cutoff          float64 `key:"cutoff" unit:"m" default:"0" min:"0" max:"1e6" when:"powers || cutoff > 0" doc:"802.11: nothing is heard or sensed beyond this distance; 0 is no limit, but 250 under disk"`
}

// MAC holds the settings of the link layer above the radio.
type MAC struct {
	DataRate     float64 `key:"data_rate" unit:"b/s" default:"2e6" min:"1e5" max:"1e9" doc:"bit rate of unicast packets; under the 802.11 standards the default is 6e6, or 1e6 for 802.11b; with ns-2's defaults, 1e6 on the other link layers"`
	BasicRate    float64 `key:"basic_rate" unit:"b/s" default:"1e6" min:"1e5" max:"1e9" doc:"bit rate of broadcasts and RTS, and under ns-2 of CTS and ACK; under the 802.11 standards the default is 6e6, or 1e6 for 802.11b, whatever data_rate is; with ns-3's defaults, the standard's lowest rate"`
	RTSThreshold int     `key:"rts_threshold" unit:"B" default:"0" min:"0" max:"1e6" when:"standard != 'ideal'" doc:"unicast frames of this size or more begin with RTS and CTS; under the 802.11 standards only larger ones do, and the default is 65535"`
	Queue        int     `key:"queue" unit:"packets" default:"50" min:"2" max:"1e5" title:"Queue length" doc:"packets that a node's link layer holds, with the one being sent; under the 802.11 standards the default is 500"`

	Standard string `key:"standard" default:"ns-2" zero:"default" choices:"ns-2,ideal,802.11a,802.11b,802.11g,802.11p" title:"Link layer" ns3:"802.11a" doc:"the link layer: ns-2's 802.11, one without contention, or a standard as ns-3 has it"`
	// NoARP is the opposite of the key.
	NoARP bool `key:"arp" default:"true" zero:"default" when:"standard != 'ideal'" doc:"nodes ask for their neighbours' addresses; otherwise they know them from the start"`

	QueueLifetime time.Duration `key:"queue_lifetime" default:"0.5" zero:"default" min:"0.001" max:"1e6" when:"powers" doc:"802.11: a packet is dropped once it has been queued for this long"`

	ARPModel string `key:"arp_model" default:"sweep" zero:"default" choices:"sweep,ns-3" when:"arp" title:"ARP model" doc:"the link layer's own ARP, or under the 802.11 standards that of ns-3, which ns-3's defaults choose there"`
	// The rest are the attributes of ns-3's ArpCache.
	ARPQueue        int           `key:"arp_queue" unit:"packets" default:"3" zero:"default" min:"1" max:"1e5" when:"arp && arp_model == 'ns-3'" doc:"ns-3's ARP: packets that can wait for each neighbour's reply (PendingQueueSize)"`
	ARPRetries      int           `key:"arp_retries" default:"3" min:"0" max:"1000" when:"arp && arp_model == 'ns-3'" doc:"ns-3's ARP: repeats of a request before the neighbour is taken for dead (MaxRetries)"`
	ARPReplyTimeout time.Duration `key:"arp_reply_timeout" default:"1" zero:"default" min:"0.001" max:"1e6" when:"arp && arp_model == 'ns-3'" doc:"ns-3's ARP: the time between those repeats (WaitReplyTimeout)"`
	ARPDeadTimeout  time.Duration `key:"arp_dead_timeout" default:"100" min:"0" max:"1e6" when:"arp && arp_model == 'ns-3'" doc:"ns-3's ARP: for how long packets for a dead neighbour are dropped (DeadTimeout)"`
	ARPAliveTimeout time.Duration `key:"arp_alive_timeout" default:"120" zero:"default" min:"0.001" max:"1e6" when:"arp && arp_model == 'ns-3'" doc:"ns-3's ARP: how long an address lasts after the last packet from its node (AliveTimeout)"`
}

// Power says how fast the radio drains a battery.
type Power struct {
	Transmit    float64 `key:"tx_power" unit:"W" default:"0.660" min:"0" max:"1000" title:"Drain while sending" ns3:"1.14" doc:"drain while sending; it does not change the range"`
	Receive     float64 `key:"rx_power" unit:"W" default:"0.395" min:"0" max:"1000" title:"Drain while receiving" ns3:"0.939" doc:"drain while receiving"`
	Idle        float64 `key:"idle_power" unit:"W" default:"0" min:"0" max:"1000" title:"Drain while idle" ns3:"0.819" doc:"drain between frames"`
	Overhearing string  `key:"overhearing" default:"sensed" choices:"sensed,decoded,addressed" ns3:"decoded" doc:"who pays to receive a frame: all in sense range, all in range, or those it is for"`

	NthDeath int `key:"nth_death" default:"10" zero:"default" min:"1" max:"1e6" title:"Deaths counted" doc:"which death nth_death_s gives"`
}

// DefaultConfig returns every setting at its default.
func DefaultConfig() Config {
	var config Config
	keys.SetDefaults(&config)
	return config
}

// rules reads the tags when of the keys beside the scenario's.
var rules = keys.NewRules(keys.Facts[Config]{
	"powers": func(c *Config, _ string) bool { return c.hasPowers() },
}, new(scenario.Settings))

// Applies reports whether a key has a bearing on a replication with these settings.
func (c *Config) Applies(key string) bool {
	return rules.Applies(c, key) && c.Settings.Applies(key)
}

// Validate says why settings that are each within their range cannot be simulated together.
func (c *Config) Validate() error {
	if c.Warmup >= c.Duration {
		return keys.Errorf("warmup", "must be shorter than duration (%g s)", c.Duration.Seconds())
	}
	if err := c.validateLink(); err != nil {
		return err
	}
	return c.Settings.Validate()
}
