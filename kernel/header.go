package kernel

import (
	"fmt"
	"reflect"
	"unsafe"
)

// A Header is a set of fields, the struct H, that a protocol adds to every packet. They start as
// zeros and travel with the packet and its copies. They add nothing to its Size: that is for the
// protocol to count.
type Header[H any] struct{ offset uintptr }

// NewHeader adds the fields of H, which must hold no pointer, slice, map or string.
func NewHeader[H any](net *Net) Header[H] {
	net.mustBeBuilding("NewHeader")
	layout := reflect.TypeFor[H]()
	if !plainData(layout) {
		panic(fmt.Sprintf("header %s may hold only numbers, bools, and arrays and structs of them", layout))
	}
	header := Header[H]{uintptr(net.packets.words) * 8}
	net.packets.words += int(layout.Size()+7) / 8
	return header
}

// Of returns the fields in one packet.
func (h Header[H]) Of(p *Packet) *H { return (*H)(unsafe.Add(p.fields, h.offset)) }

func plainData(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Array:
		return plainData(t.Elem())
	case reflect.Struct:
		for field := range t.Fields() {
			if !plainData(field.Type) {
				return false
			}
		}
		return true
	}
	return t.Kind() >= reflect.Bool && t.Kind() <= reflect.Complex128
}
