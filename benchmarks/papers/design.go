package main

// These constants are the study's design. They must not be changed to suit a result.

// risk is the chance that a comparison's interval misses its true mean at one look or more.
const risk = 0.05

// looks are the numbers of replications at which a comparison is judged. Each spends an equal share of the risk.
var looks = []int{10, 20, 40, 80, 160, 320, 640}

// An effect below its margin counts as none. The smallest gains for which any of the papers gives a number
// are 0.03 in a share of the packets (OBSUR's admission), and 7% in anything else (SQ-AODV's connections).
const (
	shareMargin   = 0.02 // of a share of the packets; also, as 2%, of the traffic that arrives
	defaultMargin = 0.05 // of the value that a metric is compared with
)

// The central claims, which get replications first, are that
//
//   - SQR-AODV delivers a larger share than AODV at every size;
//   - SQ-AODV delivers a larger share than AODV in set A;
//   - OBSUR admits more than RSQR in motion;
//   - the network lives longer under AOMR-LM than under AOMDV;
//   - MAR delivers a larger share than DSR and LOR-p at every speed.
