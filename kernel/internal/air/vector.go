package air

// A Path is one implementation of the loops over radios. All give the same results.
type Path uint8

// The paths, from the slowest.
const (
	Portable Path = iota
	AVX2
	AVX512
)

func (p Path) String() string { return [...]string{"portable", "avx2", "avx512"}[p] }

// Paths lists those that this CPU can run. A [Channel] takes the last, unless told otherwise.
// GODEBUG=cpu.avx512f=off and cpu.avx2=off shorten the list.
func Paths() []Path { return []Path{Portable, AVX2, AVX512}[:bestPath()+1] }

// Use makes the channel take one of [Paths].
func (c *Channel) Use(path Path) { c.path = path }
