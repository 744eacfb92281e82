package kernel

import (
	"unsafe"

	"manetsweep/internal/memory"
)

const chunkSize = 128

// A pool hands out values that never move, and grows to the most that were ever in use at once.
// After a reset it hands them out in the same order again.
type pool[T any] struct {
	chunks []*[chunkSize]T
	used   int
	spare  []*T
}

func (p *pool[T]) reset() { p.used, p.spare = 0, p.spare[:0] }

func (p *pool[T]) at(i int) *T { return &p.chunks[i/chunkSize][i%chunkSize] }

// take returns a value that is not cleared: it holds whatever its last user left in it.
func (p *pool[T]) take() *T {
	if last := len(p.spare) - 1; last >= 0 {
		value := p.spare[last]
		p.spare = p.spare[:last]
		return value
	}
	return p.extend()
}

func (p *pool[T]) extend() *T {
	if p.used == len(p.chunks)*chunkSize {
		memory.Take(int(unsafe.Sizeof(*p.chunks[0])))
		p.chunks = append(p.chunks, new([chunkSize]T))
	}
	p.used++
	return p.at(p.used - 1)
}

func (p *pool[T]) give(value *T) { p.spare = append(p.spare, value) }

// Room that each packet starts with for its Path and List.
const pathRoom, listRoom = 32, 16

// packetPool is a pool of packets, with the memory that they point to.
type packetPool struct {
	pool[Packet]
	words int // in all headers together
}

func (pp *packetPool) take(holder Node) *Packet {
	p := pp.pool.take()
	if p.fields == nil {
		pp.equip()
	}
	p.holder, p.state, p.hop.Lost = holder, withProtocol, false
	return p
}

// equip gives the packets of a new chunk their memory.
func (pp *packetPool) equip() {
	last := len(pp.chunks) - 1
	fields := memory.Make[uint64](chunkSize*pp.words + 1)
	paths, lists := memory.Make[Node](chunkSize*pathRoom), memory.Make[int64](chunkSize*listRoom)
	for i := range pp.chunks[last] {
		p := &pp.chunks[last][i]
		p.hop.ID, p.fields = int32(last*chunkSize+i), unsafe.Pointer(&fields[i*pp.words])
		p.Path, p.List = paths[i*pathRoom:][:0:pathRoom], lists[i*listRoom:][:0:listRoom]
	}
}

func (pp *packetPool) fieldsOf(p *Packet) []uint64 {
	return (*[1 << 20]uint64)(p.fields)[:pp.words:pp.words]
}

// blank returns a packet with nothing but its ends and size.
func (pp *packetPool) blank(src, dst Node, size int) *Packet {
	p := pp.take(src)
	p.Src, p.Dst, p.From, p.To = src, dst, src, src
	p.Size, p.Hops, p.TTL, p.Flood, p.Overhearable = size, 0, 0, 0, false
	p.Path, p.List, p.kind, p.journey = p.Path[:0], p.List[:0], nil, nil
	clear(pp.fieldsOf(p))
	return p
}
