// Package memory keeps the process below its limit of memory, at which Go's runtime, or the system, would
// end it with all that it was doing.
//
// While a [Watch] is on, code that grows asks first, through [Make], [Grow] or [Take], and long work calls
// [Check] now and then, which catches all that grew without asking. If memory is short even after a
// collection, they panic with a [*Shortage]. That says nothing of who has the memory.
package memory

import (
	"fmt"
	"os"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"sync/atomic"
	"syscall"
	"time"
	"unsafe"
)

// A Shortage says that the process cannot have the memory that it needs.
type Shortage struct {
	Needed Size // by the whole process, so far
	Limit  Limit
}

func (s *Shortage) Error() string {
	return fmt.Sprintf("out of memory: it needs over %v, and the limit of %v, from %s, leaves room for %v",
		s.Needed, s.Limit.Size, s.Limit.Source, s.usable())
}

// usable is less than the room, or a heap that just fits would be collected again and again.
func (s *Shortage) usable() Size { return s.Limit.Room - s.Limit.Room/16 }

var (
	limit    atomic.Pointer[Limit]
	watchers atomic.Int32
	short    atomic.Bool  // the latest look found the room full
	taken    atomic.Int64 // asked for since the latest look
	asking   sync.Mutex   // held from a look until the memory is allocated, lest two count on the same
)

// Current returns the tightest limit of the cgroup, Slurm, ulimit and the machine, or a tighter one
// that is imposed.
func Current() Limit {
	if limit.Load() == nil {
		found := system{os.DirFS("/"), os.Getenv, measure().mapped}.tightest()
		limit.CompareAndSwap(nil, &found)
	}
	return *limit.Load()
}

// Impose adds a limit, until undo is called.
func Impose(added Limit) (undo func()) {
	before := Current()
	if added.Room < before.Room {
		limit.Store(&added)
	}
	return func() { limit.Store(&before) }
}

// Watch has the limit kept until stop is called.
func Watch() (stop func()) {
	watchers.Add(1)
	done := make(chan struct{})
	go func() {
		for {
			free := Current().Room - Used()
			if free < 0 {
				short.Store(true)
			}
			const fastest = 16 * MB // that a heap grows in a millisecond
			select {
			case <-done:
				return
			case <-time.After(time.Duration(min(max(free/fastest, 2), 1000)) * time.Millisecond):
			}
		}
	}()
	return func() { watchers.Add(-1); close(done) }
}

// Check panics if memory is short. It costs one load while it is not.
func Check() {
	if short.Load() {
		allocate(0, func() {})
	}
}

// Err is [Check] for code that returns errors.
func Err() error {
	if !short.Load() {
		return nil
	}
	asking.Lock()
	defer asking.Unlock()
	if shortage := look(0); shortage != nil {
		return shortage
	}
	return nil
}

// Catch, if it is deferred, turns a panic with a [*Shortage] into an error. Any other panic goes on.
func Catch(err *error) {
	switch cause := recover().(type) {
	case nil:
	case *Shortage:
		*err = cause
	default:
		panic(cause)
	}
}

// Take announces some small allocations.
func Take(bytes int) {
	if due(Size(bytes)) {
		allocate(Size(bytes), func() {})
	}
}

// Make returns a new slice of a length.
func Make[T any](length int) (made []T) {
	size := Size(length) * Size(unsafe.Sizeof(*new(T)))
	if !due(size) {
		return make([]T, length)
	}
	allocate(size, func() { made = make([]T, length) })
	return made
}

// Grow returns a slice with room for n more elements.
func Grow[T any](old []T, n int) []T {
	if len(old)+n <= cap(old) {
		return old
	}
	more := max(cap(old)/2, min(cap(old), 1024))
	grown := Make[T](max(len(old)+n, cap(old)+more))
	return grown[:copy(grown, old)]
}

// due reports whether enough has been asked for to make a look worth its microsecond.
func due(size Size) bool { return watchers.Load() > 0 && Size(taken.Add(int64(size))) >= MB }

func allocate(size Size, do func()) {
	asking.Lock()
	defer asking.Unlock()
	if shortage := look(size); shortage != nil {
		panic(shortage)
	}
	do()
}

// look returns nil if there is room for one more block, if need be after a collection.
func look(size Size) *Shortage {
	taken.Store(0)
	if watchers.Load() > 0 && measure().with(size) > Current().Room {
		debug.FreeOSMemory()
		if shortage := (Shortage{measure().with(size), Current()}); shortage.Needed > shortage.usable() {
			return &shortage
		}
	}
	short.Store(false)
	return nil
}

// Used returns how much memory Go's runtime holds, garbage included.
func Used() Size { return measure().with(0) }

// Settled is [Used] without the garbage. It takes a collection.
func Settled() Size {
	debug.FreeOSMemory()
	return Used()
}

type usage struct{ mapped, released Size }

func measure() usage {
	samples := [...]metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples[:])
	return usage{Size(samples[0].Value.Uint64()), Size(samples[1].Value.Uint64())}
}

// with returns what counts against the limit once a block has been added.
func (u usage) with(block Size) Size {
	// Released memory keeps its addresses, in pieces, of which a large block is likely to fit one only if
	// they are several times its size.
	if block > 4*MB && u.released < 3*block && Current().ofAddresses {
		if block > arena && !canMap(block) {
			return max(u.mapped+block, Current().Room+1)
		}
		return u.mapped + block
	}
	return u.mapped - u.released + block
}

// arena is the step in which Go's runtime takes addresses for its heap.
const arena = 64 * MB

// canMap reports whether the system has addresses for a block that is larger than an arena. Such a
// block gets arenas of its own, however much is left of the last one, so the limit's room does not tell.
func canMap(block Size) bool {
	const bookkeeping = 8 * MB
	size := (block+arena-1)/arena*arena + bookkeeping
	trial, err := syscall.Mmap(-1, 0, int(size), syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_PRIVATE|syscall.MAP_ANON)
	if err != nil {
		return false
	}
	return syscall.Munmap(trial) == nil
}
