package kernel

import (
	"slices"
	"time"

	"manetsweep/kernel/internal/air"
	"manetsweep/kernel/scenario"
)

// mostlyOutOfReach reports whether a range leaves most nodes stranded, in a sample of one replication.
// Nodes that a model has scattered are stranded on any small island; those that a file has placed, only if alone.
func (c *Config) mostlyOutOfReach(reach float64) bool {
	settings, enough := c.Settings, 2
	settings.Traffic = declaredDefaults().Traffic
	settings.Traffic.Flows = 0
	if settings.Mobility.Model != "file" {
		settings.Duration, enough = time.Millisecond, min(10, c.Nodes/2+1)
	}
	var instance scenario.Instance
	instance.Draw(&settings, 0, 0)

	const moments, nodesAtEach = 3, 8
	sampled, stranded := 0, 0
	for moment := range moments {
		places := placesAt(&instance, settings.Duration/moments*time.Duration(moment))
		for i := range min(nodesAtEach, len(places)) {
			first := (i*len(places)/min(nodesAtEach, len(places)) + moment) % len(places)
			sampled++
			if !onIsland(places, first, reach, min(enough, len(places))) {
				stranded++
			}
		}
	}
	return 2*stranded > sampled
}

// placesAt lists where the nodes are that are present at some time.
func placesAt(instance *scenario.Instance, at time.Duration) (places [][3]float64) {
	during := func(spell scenario.Spell) bool { return spell.Start <= at && at < spell.Stop }
	for n, track := range instance.Tracks {
		if instance.Presence == nil || slices.ContainsFunc(instance.Presence[n], during) {
			x, y, z := air.Along(&track[air.LegAt(track, at)], at)
			places = append(places, [3]float64{x, y, z})
		}
	}
	return places
}

// onIsland reports whether paths join one of some places to so many, itself included.
func onIsland(places [][3]float64, first int, reach float64, size int) bool {
	island := []int{first}
	for i := 0; i < len(island) && len(island) < size; i++ {
		a := places[island[i]]
		for n, b := range places {
			dx, dy, dz := a[0]-b[0], a[1]-b[1], a[2]-b[2]
			if len(island) < size && dx*dx+dy*dy+dz*dz <= reach*reach && !slices.Contains(island, n) {
				island = append(island, n)
			}
		}
	}
	return len(island) >= size
}
