//go:build !amd64 && !arm64

package propagation

import "manetsweep/kernel/internal/geometry"

func spread(_ geometry.Path, p *pass, blocks []*Block, a *Arrivals) { spreadPortable(p, blocks, a) }

func atLeast(_ geometry.Path, frames []*Arrivals, last *Arrivals, factor, level float32) (without, with uint64) {
	return atLeastPortable(frames, last, factor, level)
}

func occupy(_ geometry.Path, o *Occupancy, a *Arrivals, _ float32, start, end int32) {
	occupyPortable(o, a, start, end)
}
