//go:build !amd64 && !arm64

package geometry

// BestPath returns the last of [Paths].
func BestPath() Path { return Portable }

func (Path) nearby(blocks []*Block, x, y, seconds, limit2 float32, nodes []int32) int {
	return nearbyPortable(blocks, x, y, seconds, limit2, nodes)
}

func (Path) nearbyDeep(blocks []*Block, x, y, z, seconds, limit2 float32, nodes []int32) int {
	return nearbyDeepPortable(blocks, x, y, z, seconds, limit2, nodes)
}
