// Package conformance tests that a protocol keeps the kernel's rules, without which its results cannot be
// trusted. Every built-in protocol passes it. To test your own:
//
//	func TestConformance(t *testing.T) { conformance.Check(t, Definition) }
//
// It runs the protocol in some 60 small networks, on every kind of link layer. It cannot tell whether
// the protocol is a good one, or does what its paper says.
package conformance

import (
	"fmt"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"manetsweep/kernel"
)

// Check runs these subtests, and stops at the first that fails:
//
//   - accounting: the protocol does not panic, and every packet has one fate.
//   - repeatability: the same seed gives the same result, even while another simulator runs.
//   - reset: a replication does not depend on those that ran before it.
//   - tracing: a run that is traced and paused gives the same result.
//   - leaks: long after the traffic has stopped, the protocol holds no packet.
//   - delivery: data crosses a chain of four nodes, on every link layer.
//   - classes: the first three hold among attackers, failing nodes and one-way links.
func Check(t *testing.T, protocol kernel.Definition, options ...Option) {
	t.Helper()
	s := subject{protocol: protocol}
	for _, option := range options {
		option(&s)
	}
	for _, name := range s.skipped {
		if !slices.ContainsFunc(checks, func(c check) bool { return c.name == name }) {
			t.Fatalf("conformance.Skip: there is no subtest %q", name)
		}
	}
	for _, c := range checks {
		passed := t.Run(c.name, func(t *testing.T) {
			if slices.Contains(s.skipped, c.name) {
				t.Skip("skipped by conformance.Skip")
			}
			if err := c.run(s); err != nil {
				t.Errorf("%s: %v", protocol.Name(), err)
			}
		})
		if !passed {
			return // the later ones would fail for the same reason, and blame another
		}
	}
}

// An Option changes what [Check] does.
type Option func(*subject)

// WithParams tests the protocol with parameters from [kernel.Definition.Params], in place of its defaults.
func WithParams(params any) Option { return func(s *subject) { s.params = params } }

// Skip leaves out a subtest that the protocol fails by design. One that carries packets until it meets
// their destination skips "leaks", say.
func Skip(subtest string) Option {
	return func(s *subject) { s.skipped = append(s.skipped, subtest) }
}

// A subject is the protocol under test.
type subject struct {
	protocol kernel.Definition
	params   any
	skipped  []string
}

// A check tries one rule in some scenarios.
type check struct {
	name     string
	runs     int64
	scenario func(s subject, seed int64) kernel.Config
	try      func(trial) error
}

// run returns the first fault, and says where it happened.
func (c check) run(s subject) error {
	for seed := range c.runs {
		t := trial{s, c.scenario(s, seed), seed}
		if err := t.guard(c.try); err != nil {
			return fmt.Errorf("%w\nThis was in scenario %d of this subtest: %s.", err, seed, t.describe()) //nolint:staticcheck // it is read as prose
		}
	}
	return nil
}

// A trial is the protocol in one scenario.
type trial struct {
	subject
	config kernel.Config
	seed   int64
}

// refusal is the panic with which a trial ends if its simulator cannot be built.
type refusal struct{ error }

func (t trial) build() *kernel.Simulator {
	sim, err := kernel.New(t.config, t.protocol, t.params)
	if err != nil {
		panic(refusal{err})
	}
	return sim
}

// guard turns a panic into an error.
func (t trial) guard(try func(trial) error) (err error) {
	defer func() {
		switch fault := recover().(type) {
		case nil:
		case refusal:
			err = fmt.Errorf("the protocol could not be built: %w", fault.error)
		default:
			err = fmt.Errorf("the run stopped with a panic: %v\n%s", fault, stackOfPanic())
		}
	}()
	return try(t)
}

// stackOfPanic returns the calls that led to a panic, without those of this package.
func stackOfPanic() string {
	_, stack, _ := strings.Cut(string(debug.Stack()), "\npanic(")
	stack, _, _ = strings.Cut(stack, "\nmanetsweep/kernel.(*Simulator)")
	return "panic(" + stack
}

func (t trial) describe() string {
	c := &t.config
	facts := []string{fmt.Sprintf("%d nodes for %v", c.AllNodes(), c.Duration), "mac.standard = " + c.MAC.Standard, c.Traffic.Model + " traffic"}
	for _, feature := range []struct {
		present bool
		name    string
	}{
		{c.Traffic.TCPFlows > 0, "TCP flows"},
		{c.NS2Quirks, "ns2_quirks"},
		{c.Depth > 0, "three dimensions"},
		{c.Batteries.InitialMax < 100, "small batteries"},
		{c.Transient(), "nodes that enter and leave"},
		{len(c.Classes) > 0, "attackers"},
	} {
		if feature.present {
			facts = append(facts, feature.name)
		}
	}
	return strings.Join(facts, ", ")
}
