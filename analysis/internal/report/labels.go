package report

import (
	"cmp"
	"strings"

	"manetsweep/analysis/internal/present"
	"manetsweep/store"
)

// printedNames are what a paper would call the columns that it is likely to plot. The others go by
// their own names.
var printedNames = map[string]string{
	"pdr":                    "Packet delivery ratio",
	"offered_pdr":            "Delivery ratio of offered packets",
	"admission_ratio":        "Admission ratio",
	"throughput_bps":         "Throughput",
	"hops_mean":              "Mean path length",
	"delay_mean_s":           "Mean delay",
	"delay_p50_s":            "Median delay",
	"delay_p95_s":            "95th percentile of delay",
	"delay_p99_s":            "99th percentile of delay",
	"jitter_s":               "Jitter",
	"control_tx":             "Routing overhead",
	"routing_load":           "Normalised routing load",
	"discoveries":            "Route discoveries",
	"link_breaks":            "Link breaks",
	"energy_used_j":          "Energy used",
	"energy_per_delivered_j": "Energy per delivered packet",
	"energy_stddev_j":        "Deviation of nodes' energy use",
	"first_death_s":          "Time to the first death",
	"nodes_alive":            "Alive at the end",

	"duration":            "Duration",
	"nodes":               "Nodes",
	"width":               "Field width",
	"height":              "Field height",
	"mobility_min_speed":  "Minimum speed",
	"mobility_max_speed":  "Maximum speed",
	"mobility_pause":      "Pause time",
	"traffic_flows":       "Flows",
	"traffic_rate":        "Rate of each flow",
	"traffic_packet_size": "Packet size",
	"radio_range":         "Radio range",
}

func title(column store.Column) string {
	return cmp.Or(printedNames[column.Name], column.Key, column.Name)
}

func label(column store.Column) string { return present.Heading(title(column), column) }

// list joins words as in "a, b and c".
func list(words []string) string {
	last := len(words) - 1
	if last < 1 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:last], ", ") + " and " + words[last]
}
