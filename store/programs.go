package store

import "slices"

// A Build is one compiled program.
type Build struct {
	Hash    string `json:"hash"` // as the column program has it
	Version string `json:"version"`
	Commit  string `json:"commit,omitempty"`
}

// An Agreement lists the hashes of the programs that simulate a protocol alike, as far as replays have
// shown. The empty hash stands for the releases whose rows name no program.
type Agreement struct {
	Programs []string `json:"programs"`
	Writers  []string `json:"writers"` // those that may add rows without another replay
}

// Protocol returns the name of a point's protocol.
func (d *Description) Protocol(point int) string {
	if axis := slices.Index(d.Axes, "protocol"); axis >= 0 {
		return d.Points[point].Values[axis]
	}
	if setting := d.Setting("protocol"); setting != nil && len(setting.Values) > 0 {
		return setting.Values[0]
	}
	return ""
}
