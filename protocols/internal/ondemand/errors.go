package ondemand

import "manetsweep/kernel"

// Sizes in bytes of AODV's route error (RFC 3561, 5.3), which AOMDV has too.
const (
	errorSize      = 24 // with the IP header
	errorEntrySize = 8
)

// MaxErrorEntries is how many routes one error lists; more take another.
const MaxErrorEntries = 100

// ListLoss adds a lost route to node n's error, which it makes if report is nil. A full error is
// broadcast first. An error has the routes' keys in its Path and their sequence numbers in its List.
func ListLoss(net *kernel.Net, kind *kernel.Message, n kernel.Node, report *kernel.Packet, key kernel.Node, sequence uint32) *kernel.Packet {
	if report != nil && len(report.Path) == MaxErrorEntries {
		net.Send(n, kernel.Broadcast, report)
		report = nil
	}
	if report == nil {
		report = kind.New(n, kernel.Broadcast, errorSize)
	}
	report.Path, report.List = append(report.Path, key), append(report.List, int64(sequence))
	report.Size += errorEntrySize
	return report
}
