//go:build !amd64 && !arm64

package propagation

import "manetsweep/kernel/internal/air"

func spread(_ air.Path, p *pass, blocks []*air.Places, g *Group) { spreadPortable(p, blocks, g) }

func loud(_ air.Path, rows []Row, level float32) uint64 { return loudPortable(rows, level) }
