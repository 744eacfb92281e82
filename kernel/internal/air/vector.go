package air

// A Path is one implementation of the loops over radios. All give the same results.
type Path uint8

// The paths. Those of amd64 come first, from the slowest.
const (
	Portable Path = iota
	AVX2
	AVX512
	NEON
)

func (p Path) String() string { return [...]string{"portable", "avx2", "avx512", "neon"}[p] }

// Paths lists those that this CPU can run. A [Channel] takes the last, unless told otherwise.
// GODEBUG=cpu.avx512f=off, cpu.avx2=off and cpu.asimd=off shorten the list.
func Paths() []Path {
	if bestPath() == NEON {
		return []Path{Portable, NEON}
	}
	return []Path{Portable, AVX2, AVX512}[:bestPath()+1]
}

// Use makes the channel take one of [Paths]. The loops for AVX-512 know no heights, so a deep channel
// takes AVX2 in their place.
func (c *Channel) Use(path Path) {
	c.path = path
	if c.pass.deep && path == AVX512 {
		c.path = AVX2
	}
}
