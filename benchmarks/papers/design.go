package main

import "slices"

// These constants are the study's design. They must not be changed to suit a result.

// risk is the chance that a comparison's interval misses its true mean at one look or more.
const risk = 0.05

// looks are the numbers of replications at which a comparison is judged. Each spends an equal share of the risk.
var looks = []int{10, 20, 40, 80, 160, 320, 640}

// An effect whose sign is not known counts as none once it is shown to be below its margin. The smallest gains
// for which any of the papers gives a number are 0.03 in a share of the packets (OBSUR's admission), and
// 7% in anything else (SQ-AODV's connections).
const (
	shareMargin   = 0.02 // of a share of the packets; also, as 2%, of the traffic that arrives
	defaultMargin = 0.05 // of the value that a metric is compared with
)

var (
	shares  = []string{"pdr", "offered_pdr", "admission_ratio"}
	traffic = []string{"delivered", "throughput_bps"}
)

// A margin is an amount of the metric itself, or else a fraction of the value that it is compared with.
type margin struct{ amount, fraction float64 }

func marginOf(metric string, of quantity) margin {
	switch {
	case slices.Contains(shares, metric) && of != ofRatio:
		return margin{amount: shareMargin}
	case slices.Contains(shares, metric) || slices.Contains(traffic, metric):
		return margin{fraction: shareMargin}
	}
	return margin{fraction: defaultMargin}
}
