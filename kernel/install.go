package kernel

import (
	"reflect"
	"time"
)

// declarations are what a protocol has asked the kernel to keep for it.
type declarations struct {
	admission bool // see UseAdmissionControl

	messages    []*Message
	metrics     []*meter
	streams     []*Stream
	wrapped     []*wrapped // innermost first
	endWatchers []EndWatcher
	onReceive   receipts
	onMACDrop   []func(n, neighbour Node)
	ended       bool // the endWatchers have been called in this replication
	filtered    bool // there is a MessageFilter
}

func (d *declarations) reset(seed int64, replication int) {
	d.ended = false
	d.clearMessages()
	d.clearMetrics()
	for _, stream := range d.streams {
		stream.reset(seed, replication)
	}
}

// install builds the protocol, and finds which of its layers implement each optional interface. A type
// assertion on the protocol itself would miss those inside a wrapper, so [optional] searches them all.
func (net *Net) install(definition Definition, params any) error {
	d := &net.declared
	outermost, err := definition.build(net, params)
	if err != nil {
		return err
	}
	var layers []Protocol
	for _, inner := range d.wrapped {
		layers = append(layers, inner.Protocol)
	}
	layers = append(layers, outermost)

	net.protocol = outermost
	net.overhearer = joined(optional[Overhearer](layers), func(all []Overhearer) Overhearer {
		return &overhearers{all, make([]Node, 0, net.Nodes())}
	})
	net.arrivalWatcher = joined(optional[ArrivalWatcher](layers), func(all []ArrivalWatcher) ArrivalWatcher { return arrivalWatchers(all) })
	net.motionWatcher = joined(optional[MotionWatcher](layers), func(all []MotionWatcher) MotionWatcher { return motionWatchers(all) })
	net.ackWatcher = joined(optional[AckWatcher](layers), func(all []AckWatcher) AckWatcher { return ackWatchers(all) })
	d.endWatchers = optional[EndWatcher](layers)
	if d.onReceive != nil {
		d.filter(d.onReceive)
	}
	for _, filter := range optional[MessageFilter](layers) {
		d.filter(filter)
	}
	return nil
}

// optional returns the implementation of T in each layer that has one.
func optional[T any](layers []Protocol) (found []T) {
	const deepest = 12 // a base may embed the variant that embeds it
	for _, layer := range layers {
		if implementation, ok := within[T](layer, deepest); ok {
			found = append(found, implementation)
		}
	}
	return found
}

// within finds T in a protocol, or failing that in one that it embeds: Go promotes only the methods
// that an embedded interface names. It stops at what [Wrap] has wrapped, which is a layer of its own.
func within[T any](protocol any, depth int) (implementation T, ok bool) {
	if _, isLayer := protocol.(*wrapped); isLayer || depth == 0 {
		return implementation, false
	}
	implementation, ok = protocol.(T)
	if ok {
		return implementation, true
	}
	for _, base := range embeddedProtocols(protocol) {
		implementation, ok = within[T](base, depth-1)
		if ok {
			break
		}
	}
	return implementation, ok
}

func embeddedProtocols(protocol any) (bases []any) {
	outer := reflect.Indirect(reflect.ValueOf(protocol))
	if outer.Kind() != reflect.Struct {
		return nil
	}
	if !outer.CanAddr() {
		addressable := reflect.New(outer.Type()).Elem()
		addressable.Set(outer)
		outer = addressable
	}
	for field, value := range outer.Fields() {
		base := reflect.NewAt(field.Type, value.Addr().UnsafePointer()) // its type need not be exported
		if field.Type.Kind() != reflect.Struct {
			base = base.Elem()
		}
		if field.Anonymous && base.Type().Implements(reflect.TypeFor[Protocol]()) {
			bases = append(bases, base.Interface())
		}
	}
	return bases
}

// joined makes one listener out of several. A single listener is returned as it is, and with none the result is nil.
func joined[T any](listeners []T, join func([]T) T) (listener T) {
	switch len(listeners) {
	case 0:
		return listener
	case 1:
		return listeners[0]
	}
	return join(listeners)
}

type overhearers struct {
	all   []Overhearer
	spare []Node // a copy of the list for each overhearer, which may overwrite it
}

func (o *overhearers) Overhear(listeners []Node, p *Packet) {
	for _, overhearer := range o.all {
		o.spare = append(o.spare[:0], listeners...)
		overhearer.Overhear(o.spare, p)
	}
}

type arrivalWatchers []ArrivalWatcher

func (all arrivalWatchers) Arrived(n Node, p *Packet) {
	for _, watcher := range all {
		watcher.Arrived(n, p)
	}
}

type motionWatchers []MotionWatcher

func (all motionWatchers) MotionChanged(n Node) {
	for _, watcher := range all {
		watcher.MotionChanged(n)
	}
}

type ackWatchers []AckWatcher

func (all ackWatchers) Acknowledged(n Node, p *Packet, attempts int, delay time.Duration) {
	for _, watcher := range all {
		watcher.Acknowledged(n, p, attempts, delay)
	}
}
