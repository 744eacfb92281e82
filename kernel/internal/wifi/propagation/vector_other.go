//go:build !amd64 && !arm64

package propagation

import "manetsweep/kernel/internal/geometry"

func spread(_ geometry.Path, p *pass, blocks []*Block, a *Arrivals) { spreadPortable(p, blocks, a) }

func atLeast(_ geometry.Path, frames []*Arrivals, last *Arrivals, factor, level float32) uint64 {
	return atLeastPortable(frames, last, factor, level)
}
