package geometry

import _ "embed"

// A Path is one implementation of the loops over blocks. All give the same results.
type Path uint8

// The paths. Those of amd64 come first, from the slowest.
const (
	Portable Path = iota
	AVX2
	AVX512
	NEON
)

func (p Path) String() string { return [...]string{"portable", "avx2", "avx512", "neon"}[p] }

// Paths lists those that this CPU can run. A [Field] takes the last, unless told otherwise.
// GODEBUG=cpu.avx512f=off, cpu.avx2=off and cpu.asimd=off shorten the list.
func Paths() []Path {
	if BestPath() == NEON {
		return []Path{Portable, NEON}
	}
	return []Path{Portable, AVX2, AVX512}[:BestPath()+1]
}

// Use makes the field take one of [Paths].
func (f *Field) Use(path Path) { f.path = path }

// NewNodeList returns room for a vector loop to list some nodes in. It may write a vector beyond the last.
func NewNodeList(nodes int) []int32 { return make([]int32, nodes+2*Lanes) }

// Macros for assembly, which ns-2's radio includes too. Go's build cache does not follow an #include out of
// a package. They are embedded so that a change to them rebuilds the packages that import this one.
var (
	//go:embed avx2.h
	MacrosAVX2 string
	//go:embed avx512.h
	MacrosAVX512 string
	//go:embed neon.h
	MacrosNEON string
)
