package kernel

import (
	"fmt"
	"reflect"

	"manetsweep/internal/keys"
)

// Wrap describes a protocol that stands between the kernel and another, which may be any, even a
// wrapped one. Its table in a grid has the keys of P and those of the inner protocol, and it has the
// metrics of both. P is declared as for [Define].
//
// The protocol that wrap returns usually embeds inner, and replaces some methods of [Protocol]. If
// it replaces Reset, it must call inner's. It need not pass on an optional interface such as
// [Overhearer], and cannot: the kernel calls the inner protocol's, and then the wrapper's if it has one.
func Wrap[P any](name, summary string, inner Definition, wrap func(net *Net, params *P, inner Protocol) Protocol) Definition {
	d := WrapChecked(name, summary, inner, func(net *Net, params *P, inner Protocol) (Protocol, error) { return wrap(net, params, inner), nil })
	d.canRefuse = inner.canRefuse
	return d
}

// WrapChecked is [Wrap] for a constructor that can return an error, as in [DefineChecked].
func WrapChecked[P any](name, summary string, inner Definition, wrap func(net *Net, params *P, inner Protocol) (Protocol, error)) Definition {
	both := func() reflect.Type {
		return keys.Join(reflect.TypeFor[P](), reflect.TypeOf(inner.Params()).Elem())
	}
	return Definition{
		name:    name,
		summary: summary,
		params:  func() any { return defaults(reflect.New(both()).Interface()) },
		build: func(net *Net, params any) (Protocol, error) {
			parts := keys.Parts(params)
			base, err := inner.build(net, parts[1])
			if err != nil {
				return nil, err
			}
			layer := &wrapped{Protocol: base}
			net.declared.wrapped = append(net.declared.wrapped, layer)
			outer, err := wrap(net, ownCopy(net, parts[0].(*P)), layer)
			return &wrapper{outer, layer, name}, err
		},
		canRefuse: true,
	}
}

// wrapped is an inner protocol as its wrapper sees it: without its optional interfaces, so that
// nothing can be passed on to it that the kernel has told it already.
type wrapped struct {
	Protocol
	wasReset bool
}

func (w *wrapped) Reset() {
	w.wasReset = true
	w.Protocol.Reset()
}

// wrapper checks that Reset is passed on to the inner protocol. Otherwise one replication's state would leak into the next.
type wrapper struct {
	Protocol
	inner *wrapped
	name  string
}

func (w *wrapper) Reset() {
	w.inner.wasReset = false
	w.Protocol.Reset()
	if !w.inner.wasReset {
		panic(fmt.Sprintf("the Reset of %s must call that of the protocol that it wraps", w.name))
	}
}

// ParamsOf returns the P in what [Definition.Params] has given: the whole, or for a definition from
// [Wrap], the parameters of the wrapper or of a protocol inside it. It is nil if there is no P.
func ParamsOf[P any](params any) *P {
	for _, part := range keys.Parts(params) {
		if found := ParamsOf[P](part); found != nil {
			return found
		}
	}
	whole, _ := params.(*P)
	return whole
}
