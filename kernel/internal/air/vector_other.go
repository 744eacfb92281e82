package air

func spread(p *pass, blocks []*block) bool { return spreadPortable(p, blocks) }

func holders(blocks []*block, frame Frame, flood uint32, nodes []int32) int {
	return holdersPortable(blocks, frame, flood, nodes)
}

func nearby(blocks []*block, x, y, seconds, limit2 float32, nodes []int32) int {
	return nearbyPortable(blocks, x, y, seconds, limit2, nodes)
}
