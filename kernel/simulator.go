package kernel

import (
	"fmt"
	"reflect"
	"time"

	"manetsweep/internal/keys"
	"manetsweep/internal/memory"
	"manetsweep/internal/random"
)

// A Simulator runs replications of one protocol under one configuration, one after another. What
// it ran before has no effect on a replication. It is not safe for concurrent use.
//
// A protocol that breaks the kernel's rules, or keeps the clock from advancing, causes a panic,
// after which the simulator must not be used again.
type Simulator struct {
	net          Net
	result       Result
	warm         bool // the warm-up is over
	warmupEnergy []float64
	nextSample   time.Duration
	deaths       []time.Duration // memory in which measureLives sorts the times of death
}

// New checks the settings and builds a simulator. Params comes from [Definition.Params]; nil
// stands for the defaults.
func New(config Config, protocol Definition, params any) (*Simulator, error) {
	if defaults := protocol.Params(); params == nil {
		params = defaults
	} else if reflect.TypeOf(params) != reflect.TypeOf(defaults) {
		return nil, fmt.Errorf("the parameters of %s must be a %T, not a %T", protocol.name, defaults, params)
	}
	keys.FillZeros(&config)
	config.ownClasses()
	if err := validate(&config); err != nil {
		return nil, err
	}
	if err := protocol.check(params); err != nil {
		return nil, fmt.Errorf("%s: %w", protocol.name, err)
	}
	sim := &Simulator{warmupEnergy: make([]float64, config.AllNodes())}
	sim.net.build(config)
	if err := sim.net.install(protocol, params); err != nil {
		return nil, fmt.Errorf("%s: %w", protocol.name, err)
	}
	if err := sim.net.installAttacks(protocol.name); err != nil {
		return nil, err
	}
	return sim, nil
}

func validate(settings any) error {
	if err := keys.CheckAll(settings); err != nil {
		return err
	}
	return keys.Validate(settings)
}

func (net *Net) build(config Config) {
	nodes := config.AllNodes()
	net.classes, net.names = config.allClasses(), config.Names()
	net.config, net.arp = config, Message{net: net, name: "ARP"}
	net.flat = config.Flat()
	if config.Transient() {
		net.presence.stays = make([]stay, nodes)
	}
	net.buildLink()
	net.streams, net.path = make([]random.Stream, nodes), make([]int32, 0, nodes)
	net.batteries = newBatteries(&config)
	net.batteries.alarm = net.NewTimer(net.checkIdleBattery)
	net.delayedSend = net.newPacketTimer(func(p *Packet) { net.send(p.From, p) })
	net.nextMessage = net.newTimer(handler{call: net.generate, whenDead: true})
	net.buildTCP()
	net.nextTurn = net.newTimer(handler{call: net.turn, whenDead: true})
}

func (net *Net) reset(seed int64, replication int) {
	net.untilLook, net.watchdog.timerCount, net.floods = lookEvery, timerCount{}, 0
	net.seed, net.replication, net.anyOff = seed, replication, net.presence.stays != nil
	net.link.Reset()
	net.timers.Reset()
	net.packets.reset()
	net.journeys.reset()
	for _, table := range net.tables {
		table.reset()
	}
	net.counters, net.ledger = counters{}, ledger{}
	net.delays.Reset()
	net.fates.reset(&net.config)

	net.scenario.Draw(&net.config.Settings, seed, replication)
	net.presence.plan(net.scenario.Presence, net.config.Duration)
	net.resetLink()
	net.batteries.reset()
	net.resetPresence()
	for n := range net.streams {
		net.streams[n] = random.New(seed, replication, random.Routing, n)
		if net.Present(Node(n)) {
			net.planTurn(Node(n))
			net.resumeBattery(Node(n))
		}
	}
	net.planWatch()
	net.resetTraffic()
	net.attacks.reset(seed, replication)
	net.declared.reset(seed, replication)
	net.protocol.Reset()
}

// Run simulates one whole replication. The result is valid until the next one starts.
func (sim *Simulator) Run(seed int64, replication int) *Result {
	sim.Start(seed, replication)
	return sim.Finish()
}

// Start begins a replication, with the clock at 0.
func (sim *Simulator) Start(seed int64, replication int) {
	sim.net.reset(seed, replication)
	sim.warm, sim.result.Series, sim.nextSample = false, sim.result.Series[:0], Forever
	sim.result.SeriesMetrics = sim.result.SeriesMetrics[:0]
	clear(sim.warmupEnergy)
	sim.result.Positions = memory.Grow(sim.result.Positions[:0], sim.net.certainPositions())
	sim.recordPositions()
	sim.planSample()
}

// planSample puts the next sample one interval on, but the last at the end.
func (sim *Simulator) planSample() {
	config, now := &sim.net.config, sim.net.link.Now
	sim.nextSample = Forever
	if config.SeriesInterval > 0 && now < config.Duration {
		sim.nextSample = now + min(config.SeriesInterval, config.Duration-now)
	}
}

// Advance simulates up to a time, or to the end if that is sooner. Where a replication is paused
// has no effect on it.
func (sim *Simulator) Advance(until time.Duration) {
	net := &sim.net
	for until = min(until, net.config.Duration); net.link.Now < until; {
		stop := min(until, sim.nextSample, net.presence.nextChange())
		if !sim.warm {
			stop = min(stop, net.config.Warmup)
		}
		net.runUntil(stop)
		if !sim.warm && stop == net.config.Warmup {
			sim.warm = true
			sim.endWarmup()
		}
		net.changePresence()
		if stop == sim.nextSample {
			sim.result.Series = append(memory.Grow(sim.result.Series, 1), sim.sample())
			sim.sampleMetrics()
			sim.recordPositions()
			sim.planSample()
		}
	}
}

// Finish simulates what is left of the replication. The result is valid until the next one starts.
func (sim *Simulator) Finish() *Result {
	sim.Advance(Forever)
	sim.measure()
	return &sim.result
}
