package grid

import (
	"slices"

	"manetsweep/internal/keys"
	"manetsweep/kernel"
)

// The most rows that one run may have in the tables series and positions.
const maxSamples, maxPositions = 1e6, 1e7

// askForSamples has a run record the tables that have rows at each output.interval.
func (g *Grid) askForSamples(config *kernel.Config) {
	config.Positions = slices.Contains(g.tables(), "positions")
	if config.Positions || slices.Contains(g.tables(), "series") {
		config.SeriesInterval = g.plan.Output.Interval
	}
}

func checkSamples(config *kernel.Config) error {
	if config.SeriesInterval == 0 {
		return nil
	}
	samples := config.Duration / config.SeriesInterval
	if config.Positions {
		if rows := float64(samples+1) * meanPresent(config); rows > maxPositions {
			return keys.Errorf("output.interval", "gives each run about %.0f rows of positions; the limit is %.0f", rows, maxPositions)
		}
	}
	if samples > maxSamples {
		return keys.Errorf("output.interval", "gives each run %d rows of series; the limit is %.0f", samples, maxSamples)
	}
	return nil
}

// meanPresent returns how many nodes are present, on average over a run. The nodes of classes count as
// present throughout.
func meanPresent(config *kernel.Config) (nodes float64) {
	if config.Mobility.Model != "file" || config.Mobility.Given.Presence == nil {
		return float64(config.AllNodes())
	}
	nodes = float64(config.AllNodes() - config.Nodes)
	from, until := config.Mobility.FileStart, config.Mobility.FileStart+config.Duration
	for _, spells := range config.Mobility.Given.Presence[:config.Nodes] {
		for _, spell := range spells {
			nodes += max(min(spell.Stop, until)-max(spell.Start, from), 0).Seconds() / config.Duration.Seconds()
		}
	}
	return nodes
}
