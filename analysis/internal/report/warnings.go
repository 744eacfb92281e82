package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"manetsweep/analysis/internal/results"
)

// Where a scenario begins to mislead.
const (
	leastReachable = 0.5  // share of packets that have a path
	leastHops      = 1.5  // below it, most packets went straight to their destination
	leastSpeedKept = 0.9  // of the mean speed at the start
	leastAdmitted  = 0.95 // share of the offered packets
)

// A pitfall is a way in which a point's figures can mislead.
type pitfall struct {
	heading string
	measure func(point int) float64 // NaN where it cannot apply
	limit   float64                 // a point below it is caught
	worst   func(measure float64) string
	advice  string
}

// A warning is a pitfall that some points of a study have fallen into.
type warning struct{ Heading, Text string }

func pitfalls(s *results.Summary) []pitfall {
	mean := func(metric string) func(int) float64 {
		samples := s.Of(metric)
		return func(point int) float64 {
			if samples == nil {
				return math.NaN()
			}
			return samples[point].Mean()
		}
	}
	percent := func(format string) func(float64) string {
		return func(share float64) string { return fmt.Sprintf(format, 100*share) }
	}
	return []pitfall{{
		"The network is mostly split", mean("reachable_ratio"), leastReachable,
		percent("%.0f%% of packets have a path when they are generated"),
		"Delivery then measures the topology more than the routing. Use more nodes, a smaller field or a longer range.",
	}, {
		"Most paths have one hop", mean("hops_mean"), leastHops,
		func(hops float64) string { return fmt.Sprintf("a delivered packet takes %.2f hops", hops) },
		"Routing has little to do, so protocols look alike. Use a larger field, with enough nodes to connect it.",
	}, {
		"Speed decays", speedKept(s.Study, mean("mean_speed_mps")), leastSpeedKept,
		percent("the mean speed of moving nodes sinks towards %.0f%% of its start"),
		`Slow legs last longest, so results depend on the duration. Use mobility.start = "steady", with mobility.min_speed above 0.`,
	}, {
		"Some traffic is never sent", mean("admission_ratio"), leastAdmitted,
		percent("sources admit %.0f%% of the packets offered"),
		"pdr leaves out what a source refused or did not live to send; offered_pdr counts it.",
	}}
}

// speedKept compares the lasting speed with that of the classic start, under the models that have one. A
// leg's speed is uniform, and it lasts in inverse proportion, so moving nodes come to the harmonic mean.
func speedKept(s *results.Study, meanSpeed func(point int) float64) func(point int) float64 {
	model, start := s.Setting("mobility.model"), s.Setting("mobility.start")
	decaying := []string{"random-waypoint", "random-direction", "manhattan", "group"}
	slowest, fastest := s.Setting("mobility.min_speed"), s.Setting("mobility.max_speed")
	return func(point int) float64 {
		low, high := results.Number(slowest(point)), results.Number(fastest(point))
		if !slices.Contains(decaying, model(point)) || start(point) != "uniform" || !(low < high) || meanSpeed(point) == 0 {
			return math.NaN()
		}
		return (high - low) / math.Log(high/low) / ((low + high) / 2)
	}
}

func scenarioWarnings(s *results.Summary) (warnings []warning) {
	for _, p := range pitfalls(s) {
		var caught, worst int
		for point := range s.Levels {
			if p.measure(point) < p.limit {
				caught++
				if caught == 1 || p.measure(point) < p.measure(worst) {
					worst = point
				}
			}
		}
		if caught > 0 {
			warnings = append(warnings, warning{
				fmt.Sprintf("%s at %s.", p.heading, results.Share(caught, len(s.Levels), "point")),
				fmt.Sprintf("At the worst (%s), %s. %s", s.Name(worst), p.worst(p.measure(worst)), p.advice),
			})
		}
	}
	movement, traffic := s.Setting("mobility.model"), s.Setting("traffic.model")
	movementFile, trafficFile := s.Setting("mobility.file"), s.Setting("traffic.file")
	var fixed int
	for point := range s.Levels {
		ofSet := strings.Contains(movementFile(point)+trafficFile(point), "*")
		if (movement(point) == "file" || movement(point) == "grid") && traffic(point) == "file" && !ofSet && s.Runs[point] > 1 {
			fixed++
		}
	}
	if fixed > 0 {
		warnings = append(warnings, warning{
			fmt.Sprintf("Replications share one scenario at %s.", results.Share(fixed, len(s.Levels), "point")),
			"Movement and flows are fixed, so the intervals cover chance within that scenario, and say nothing of others like it.",
		})
	}
	return warnings
}
