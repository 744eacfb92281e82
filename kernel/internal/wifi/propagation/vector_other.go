//go:build !amd64 && !arm64

package propagation

import "manetsweep/kernel/internal/geometry"

func spread(_ geometry.Path, p *pass, blocks []*Block, g *Group) { spreadPortable(p, blocks, g) }

func loud(_ geometry.Path, rows []Row, level float32) uint64 { return loudPortable(rows, level) }
