// Package catalog gathers the declarations of every key, protocol and result column. Validation,
// stored columns, "sweep list" and the reference page all come from it.
package catalog

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"manetsweep/internal/canon"
	"manetsweep/internal/keys"
	"manetsweep/kernel"
	"manetsweep/protocols"
	"manetsweep/store"
)

// A Plan holds the settings that belong to a study as a whole. None of them can be an axis.
type Plan struct {
	Replications int `key:"replications" default:"30" min:"1" max:"1e8" doc:"runs of each point, numbered from 0; under stop.metric, the most"`
	Seed         int `key:"seed" default:"1" min:"-inf" max:"inf" doc:"with the replication, decides every random draw"`

	Sample struct {
		Points int `key:"points" default:"0" min:"0" max:"1e5" doc:"settings in the Latin hypercube over the keys that are given { min, max }; required with those"`
	} `key:"sample"`

	Output struct {
		Interval time.Duration `key:"interval" default:"10" min:"0.001" max:"1e6" doc:"time between the rows of the tables series and positions"`
	} `key:"output"`

	Stop struct {
		Metric          string  `key:"metric" doc:"a point stops once the 95% interval of this metric's mean is narrow enough"`
		HalfWidth       float64 `key:"half_width" default:"0" min:"0" max:"inf" doc:"the half-width that is narrow enough, in the metric's unit; required with stop.metric"`
		MinReplications int     `key:"min_replications" default:"10" min:"2" max:"1e8" doc:"values of the metric that a point has at least"`
	} `key:"stop"`
}

// The keys whose values no struct field holds.
const (
	ProtocolKey = "protocol"
	ZipKey      = "zip"
	WhereKey    = "where"
	TablesKey   = "output.tables"
)

// A Scope says where a key's value is kept.
type Scope int

// The scopes.
const (
	Special    Scope = iota // [ProtocolKey], [ZipKey], [WhereKey] and [TablesKey]
	InPlan                  // a [Plan]
	InConfig                // a [kernel.Config]
	InClass                 // one of the classes of a [kernel.Config]
	InProtocol              // a protocol's parameters
)

// A Key is a grid key. The name of a protocol's key begins with the protocol's.
type Key struct {
	keys.Key
	Scope    Scope
	Protocol *Protocol

	Class    string // the name of the class that the key belongs to, if any
	Ordinary *Key   // for a key of a class, the same key of the ordinary nodes, if they have it

	// Applies is the tag when of a protocol's key; [kernel.Config.Applies] answers for the others.
	// HasEffect is the tag needs of any key.
	Applies, HasEffect keys.Condition[Values]
}

// Values are the settings of one point.
type Values struct {
	Config *kernel.Config
	Params any
}

var underscores = strings.NewReplacer(".", "_", "-", "_")

// Column returns the name of the key's column in the runs table. It is empty for the keys that only
// say which runs to do and what to keep of them, so that a run's row is the same in every study.
func (k *Key) Column() string {
	if k.Scope >= InConfig || k.Name == ProtocolKey || k.Name == "seed" {
		return underscores.Replace(k.Name)
	}
	return ""
}

// A Protocol is a registered protocol with its keys, and the columns of its own metrics.
type Protocol struct {
	kernel.Definition
	Keys    []*Key
	Columns map[string][]store.Column // by table
}

// A Catalog is everything that a program declares.
type Catalog struct {
	Protocols []*Protocol
	Keys      []*Key
	Tables    []store.Table

	byName map[string]*Key
}

var protocolName = regexp.MustCompile(`^[a-z][a-z0-9_-]*$`)

// New gathers the declarations of the built-in protocols and of the extra ones.
func New(extra []kernel.Definition) (*Catalog, error) {
	c := &Catalog{byName: map[string]*Key{}}
	definitions := slices.Concat(protocols.Builtin(), extra)
	var names []string
	for _, definition := range definitions {
		name := definition.Name()
		if slices.Contains(names, name) {
			return nil, fmt.Errorf("two protocols are named %s", name)
		} else if !protocolName.MatchString(name) {
			return nil, fmt.Errorf("protocol %q: a name has lower-case letters, digits, hyphens and underscores, and begins with a letter", name)
		}
		names = append(names, name)
	}
	special := func(name, doc string, value any, choices []string) {
		c.Keys = append(c.Keys, &Key{Key: keys.Key{Name: name, Doc: doc, Kind: keys.String, Default: value, Choices: choices}})
	}
	special(ProtocolKey, "the routing protocol; required", "", names)
	special(ZipKey, `groups of axes that move together, as in [["nodes", "width"]]`, "", nil)
	special(WhereKey, `conditions that a point must meet, as in ["nodes <= width / 10"]`, "", nil)
	special(TablesKey, "the tables to store; runs always is", canon.Runs, tableNames())
	if err := c.declare(new(Plan), InPlan, nil); err != nil {
		return nil, err
	}
	if err := c.declare(new(kernel.Config), InConfig, nil); err != nil {
		return nil, err
	}
	for _, definition := range definitions {
		protocol := &Protocol{Definition: definition}
		c.Protocols = append(c.Protocols, protocol)
		if err := cmp.Or(c.declare(definition.Params(), InProtocol, protocol), protocol.declareMetrics()); err != nil {
			return nil, fmt.Errorf("protocol %s: %w", definition.Name(), err)
		}
	}
	for _, key := range c.Keys {
		if c.Key(key.Name) != nil {
			return nil, fmt.Errorf("two keys are named %s", key.Name)
		}
		c.byName[strings.ToLower(key.Name)] = key
	}
	return c, cmp.Or(c.compileConditions(), c.declareTables())
}

// compileConditions lets each key's tags read the keys of the kernel, and those of its own protocol.
func (c *Catalog) compileConditions() (err error) {
	var shared []keys.Name[Values]
	for _, key := range c.Keys {
		if key.Scope == InConfig {
			shared = append(shared, keys.Name[Values]{Variable: key.Variable(), Read: func(v Values) any { return key.Get(v.Config) }})
		}
	}
	for _, key := range c.Keys {
		names := slices.Clip(shared)
		if key.Protocol != nil && len(key.When)+len(key.Needs) > 0 {
			for _, own := range key.Protocol.Keys {
				names = append(names, keys.Name[Values]{Variable: own.Variable(), Read: func(v Values) any { return own.Get(v.Params) }})
			}
			key.Applies, err = keys.Compile(key.Name, key.When, names)
			if err != nil {
				return err
			}
		}
		key.HasEffect, err = keys.Compile(key.Name, key.Needs, names)
		if err != nil {
			return err
		}
	}
	return nil
}

func (c *Catalog) declare(settings any, scope Scope, protocol *Protocol) error {
	declared, err := keys.Of(settings)
	for _, declaration := range declared {
		key := &Key{Key: declaration, Scope: scope, Protocol: protocol}
		if protocol != nil {
			key.Name = protocol.Name() + "." + key.Name
			protocol.Keys = append(protocol.Keys, key)
		}
		c.Keys = append(c.Keys, key)
	}
	return err
}

// Key finds a key by its name in any letter case. It returns nil for an unknown one.
func (c *Catalog) Key(name string) *Key { return c.byName[strings.ToLower(name)] }

// IsTable reports whether a name, in any letter case, is a protocol's or stands before a dot in a key's.
func (c *Catalog) IsTable(name string) bool {
	name = strings.ToLower(name)
	return c.Protocol(name) != nil || slices.ContainsFunc(c.Keys, func(key *Key) bool { return strings.HasPrefix(key.Name, name+".") })
}

// Protocol finds a protocol by its name. It returns nil for an unknown one.
func (c *Catalog) Protocol(name string) *Protocol {
	if i := slices.IndexFunc(c.Protocols, func(p *Protocol) bool { return p.Name() == name }); i >= 0 {
		return c.Protocols[i]
	}
	return nil
}
