//go:build !amd64 && !arm64

package radio

func (loops) spread(p *pass, blocks []*Block) (expiry, bool) { return spreadPortable(p, blocks) }

func (loops) holders(blocks []*Block, frame Frame, flood uint32, nodes []int32) int {
	return holdersPortable(blocks, frame, flood, nodes)
}

func (loops) dueAt(blocks []*Block, now expiry, nodes []int32) (int, expiry) {
	return dueAtPortable(blocks, now, nodes)
}

func (loops) dueSet(blocks []*Block, now expiry) uint64 { return dueSetPortable(blocks, now) }
