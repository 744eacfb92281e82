package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strings"

	"manetsweep/internal/keys"
	"manetsweep/internal/spelling"
	"manetsweep/kernel/scenario/internal/lines"
	"manetsweep/kernel/scenario/internal/track"
)

const (
	maxClasses  = 100
	maxAllNodes = 50000
)

var className = regexp.MustCompile(`^[a-z][a-z0-9_-]*$`)

// key returns the full name of one of the class's keys.
func (c *Class) key(name string) string { return "class." + c.Name + "." + name }

// sizeKey returns the key that says how many nodes the class has.
func (c *Class) sizeKey() string {
	if c.Added {
		return c.key("count")
	}
	return c.key("share")
}

func (s *Settings) validateClasses() error {
	var shares float64
	taken, all := 0, s.Nodes
	for i := range s.Classes {
		c := &s.Classes[i]
		if err := s.validateClass(c); err != nil {
			return err
		}
		if c.Added {
			all += c.Count
		} else {
			shares, taken = shares+c.Share, taken+s.NodesOf(c)
		}
		switch {
		case i == maxClasses:
			return keys.Errorf(c.sizeKey(), "a scenario may have at most %d classes", maxClasses)
		case all > maxAllNodes:
			return keys.Errorf(c.sizeKey(), "brings the nodes to %d; the limit is %d", all, maxAllNodes)
		case shares > 1+1e-9:
			return keys.Errorf(c.sizeKey(), "brings the classes' shares to %.6g; a node has one class, so they may add up to 1 at most", shares)
		case taken > s.Nodes:
			return keys.Errorf(c.sizeKey(), "once each share is rounded, the classes take %d of the %d ordinary nodes", taken, s.Nodes)
		}
	}
	return cmp.Or(s.validateCommonField(), s.validateClassEnds())
}

func (s *Settings) validateClass(c *Class) error {
	switch {
	case !className.MatchString(c.Name):
		return keys.Errorf(c.sizeKey(), "the name of a class has lower-case letters, digits, hyphens and underscores, and begins with a letter")
	case c.Name == Ordinary:
		return keys.Errorf(c.sizeKey(), "%q stands for the nodes of no class; choose another name", Ordinary)
	case s.class(c.Name) != c:
		return keys.Errorf(c.sizeKey(), "two classes are named %s", c.Name)
	}
	if err := keys.CheckAll(c); err != nil {
		return c.blame(err)
	}
	if c.LeaveAt <= c.EnterAt {
		return keys.Errorf(c.key("leave_at"), "must be after %s (%g s), not %g", c.key("enter_at"), c.EnterAt, c.LeaveAt)
	}
	batteries := Settings{Batteries: Batteries{InitialMin: c.Energy.InitialMin, InitialMax: c.Energy.InitialMax}}
	if err := batteries.validateBatteries(); err != nil {
		return c.blame(err)
	}
	if !c.Added || c.Count == 0 {
		return nil
	}
	if c.Mobility.Model == fromFile && c.Mobility.Given == nil {
		return keys.Errorf(c.sizeKey(), "the class has no movement: give it a %s or a %s", c.key("mobility.model"), c.key("mobility.file"))
	}
	own := s.alone(c)
	return c.blame(own.validateMobility())
}

// blame turns an error about a key of the ordinary nodes into one about the same key of the class.
func (c *Class) blame(err error) error {
	blamed, ok := errors.AsType[*keys.Error](err)
	switch {
	case !ok:
		return err
	case blamed.Key == "nodes":
		return keys.Errorf(c.sizeKey(), "%s", blamed.Reason)
	case blamed.Key == "duration", blamed.Key == "depth":
		return keys.Errorf(blamed.Key, "in the class %s: %s", c.Name, blamed.Reason)
	}
	return keys.Errorf(c.key(blamed.Key), "%s", c.inOwnKeys(blamed.Reason))
}

var inheritedKey = regexp.MustCompile(`(^| )((mobility|energy)\.[a-z_]+)`)

// inOwnKeys rewrites a message about the ordinary nodes' keys as one about the class's.
func (c *Class) inOwnKeys(message string) string {
	return inheritedKey.ReplaceAllString(message, "${1}"+c.key("${2}"))
}

// howToConvert tells the user how to turn degrees into the metres of this movement.
func (m *Mobility) howToConvert() string {
	if !m.inDegrees() || m.Given.file.Origin == nil {
		return "which the table positions shows"
	}
	origin := m.Given.file.Origin
	return fmt.Sprintf("which within a few km are x = (lon %+.6f) * %.0f and y = (lat %+.6f) * %.0f",
		-origin.Longitude, origin.PerDegree.X, -origin.Latitude, origin.PerDegree.Y)
}

// validateCommonField checks that the movement files of classes lie on one field with the ordinary nodes.
func (s *Settings) validateCommonField() error {
	if len(s.Classes) == 0 {
		return nil
	}
	whole := s.bounds()
	for i := range s.Classes {
		c := &s.Classes[i]
		if !c.Added || c.Count == 0 || c.Mobility.Model != fromFile {
			continue
		}
		if c.Mobility.inDegrees() && s.hasOtherMovementFile(c) {
			return keys.Errorf(c.key(c.Mobility.sourceKey()), "%s is in degrees, so it would get an origin of its own, apart from the other movement files; "+
				"give its positions in the metres of the other nodes, %s, or place the class with %s",
				c.Mobility.source(), s.Mobility.howToConvert(), c.key("mobility.model"))
		}
		own := s.alone(c)
		bounds := own.bounds()
		whole = whole.With(bounds.Low).With(bounds.High)
		if err := checkSpan(whole); err != nil {
			return keys.Errorf(c.key(c.Mobility.sourceKey()), "%s: with the other nodes, %v; do they have the same origin?", c.Mobility.source(), err)
		}
	}
	return nil
}

// hasOtherMovementFile reports whether any nodes but those of one class move by a file.
func (s *Settings) hasOtherMovementFile(c *Class) bool {
	return s.anyMovement(func(m *Mobility) bool { return m != &c.Mobility && m.Model == fromFile })
}

func (m *Mobility) inDegrees() bool {
	return m.Model == fromFile && m.Given != nil && m.Given.file != nil && m.Given.file.Projected
}

// bounds returns a box that holds the ordinary nodes throughout the run.
func (s *Settings) bounds() track.Box {
	if s.Mobility.Model == fromFile {
		return s.Mobility.Given.boundsUntil(s.onFileClock().Stop)
	}
	return track.Box{High: point{X: s.Width, Y: s.Height, Z: s.Depth}}
}

// validateClassEnds checks that the classes leave each drawn flow a pair of its own.
func (s *Settings) validateClassEnds() error {
	t := &s.Traffic
	if t.Model == fromFile || len(s.Classes) == 0 && !t.restricted() {
		return nil
	}
	if err := cmp.Or(s.validateEnd("traffic.from", t.From), s.validateEnd("traffic.to", t.To)); err != nil {
		return err
	}
	if t.Pattern == toSink && t.To != "" {
		return keys.Errorf("traffic.to", `cannot go with traffic.pattern = "sink", under which all flows end at node 0`)
	}
	if t.drawn() == 0 {
		return nil
	}
	if t.Pattern == toSink && s.nodesIn(func(c *Class) bool { return !c.Added && (c.Attack.Any() || t.dependsOn(c)) }) == s.Nodes {
		return keys.Errorf("traffic.pattern", "needs node 0 as the sink, but the shares of the classes take every ordinary node")
	}
	sources, destinations, both := s.countEnds()
	pairs := sources*destinations - both
	switch {
	case t.drawn() <= pairs:
		return nil
	case t.restricted():
		key := "traffic.to"
		if t.To == "" || t.From != "" && sources == 0 {
			key = "traffic.from"
		}
		return keys.Errorf(key, "leaves %d possible sources and %d destinations, which make %d pairs for %d flows; lower traffic.flows", sources, destinations, pairs, t.drawn())
	}
	for i := len(s.Classes) - 1; i >= 0; i-- {
		if c := &s.Classes[i]; c.Attack.Any() && !c.Added && s.NodesOf(c) > 0 {
			return keys.Errorf(c.sizeKey(), "leaves %d honest nodes, which make %d pairs for %d flows; an attacker takes no end of a flow", s.honestNodes(), pairs, t.drawn())
		}
	}
	return nil // there would be too few pairs without the classes too, which validateTraffic reports
}

func (s *Settings) validateEnd(key, name string) error {
	c := s.class(name)
	switch {
	case name == "", name == Ordinary:
		return nil
	case c == nil:
		names := []string{Ordinary}
		for i := range s.Classes {
			names = append(names, s.Classes[i].Name)
		}
		return keys.Errorf(key, "there is no class %.100q%s", name, cmp.Or(spelling.Hint(name, names), "; it may be one of "+strings.Join(names, ", ")))
	case c.Attack.Any():
		return keys.Errorf(key, "the class %s has an attack, so it takes no end of a flow", name)
	}
	return nil
}

// countEnds counts the nodes that [Instance.listEnds] lists, and those that are on both of its lists.
func (s *Settings) countEnds() (sources, destinations, both int) {
	t := &s.Traffic
	count := func(class string, nodes int) {
		isSource, isDestination := admits(t.From, t.To, class), admits(t.To, t.From, class)
		if isSource {
			sources += nodes
		}
		if isDestination {
			destinations += nodes
		}
		if isSource && isDestination {
			both += nodes
		}
	}
	ordinary := s.honestNodes()
	for i := range s.Classes {
		if c := &s.Classes[i]; !c.Attack.Any() && (c.Added || t.dependsOn(c)) {
			count(c.Name, s.NodesOf(c))
			ordinary -= s.NodesOf(c)
		}
	}
	count(Ordinary, ordinary)
	switch {
	case t.Pattern != toSink:
		return sources, destinations, both
	case admits(t.From, t.To, Ordinary):
		return sources, 1, 1
	}
	return sources, 1, 0
}

// validateGivenEnds checks that no attacker has to be an end of a flow that a file gives.
func (s *Settings) validateGivenEnds() error {
	t := &s.Traffic
	if t.Model != fromFile || s.honestNodes() == s.AllNodes() {
		return nil
	}
	name, ordinaryEnds := cmp.Or(t.File, "the traffic"), map[int]bool{}
	for i := range t.Given {
		f, _ := s.completed(t.Given[i])
		for _, node := range [...]int{f.Source, f.Destination} {
			if c := s.addedBy(node); c == nil {
				ordinaryEnds[node] = true
			} else if c.Attack.Any() {
				return keys.Errorf("traffic.file", "%s: flow %d names node %d, of the class %s, which has an attack and so takes no end of a flow",
					lines.Place(name, f.Line), i, node, c.Name)
			}
		}
	}
	attackers := 0
	for i := range s.Classes {
		if c := &s.Classes[i]; !c.Added && c.Attack.Any() {
			attackers += s.NodesOf(c)
			if free := s.Nodes - len(ordinaryEnds); attackers > free {
				return keys.Errorf(c.sizeKey(), "needs %d attackers, but only %d of the %d ordinary nodes are no end of a flow in %s", attackers, free, s.Nodes, name)
			}
		}
	}
	return nil
}

// numberOf returns the node that has a name in a movement file. The ordinary nodes' file is tried first.
func (s *Settings) numberOf(name string) (node int, known bool) {
	node, known = s.Mobility.Given.numberOf(name)
	if known && node >= s.Nodes && s.AllNodes() > s.Nodes {
		return 0, false // it takes no part, and its number is another node's
	}
	first := s.Nodes
	for i := 0; i < len(s.Classes) && !known; i++ {
		if c := &s.Classes[i]; c.Added {
			node, known = c.Mobility.Given.numberOf(name)
			node, known = first+node, known && node < c.Count
			first += c.Count
		}
	}
	return node, known
}

func (s *Settings) warnOfClasses(w *warnings) {
	for i := range s.Classes {
		c := &s.Classes[i]
		if s.NodesOf(c) == 0 {
			if !c.Added && c.Share > 0 {
				w.add("%s = %g of %d nodes rounds to no node", c.sizeKey(), c.Share, s.Nodes)
			}
			continue
		}
		if c.stay().Start >= s.Duration {
			w.add("%s (%g s) is not before the run ends at %g s, so the class never takes part", c.key("enter_at"), c.EnterAt, s.Duration.Seconds())
		}
		if !c.Added {
			continue
		}
		own := s.alone(c)
		if c.Mobility.Model == fromFile {
			own.Width, own.Height = math.Inf(1), math.Inf(1) // they describe the ordinary nodes' field
			s.warnOfDistance(w, c, own.bounds())
		}
		var ofMovement warnings
		own.warnOfMobility(&ofMovement)
		for _, message := range ofMovement {
			w.add("class %s: %s", c.Name, c.inOwnKeys(message))
		}
	}
}

// warnOfDistance warns of a class's file that seems to have another origin than the ordinary nodes' field.
func (s *Settings) warnOfDistance(w *warnings, c *Class, own track.Box) {
	if s.Mobility.inDegrees() {
		w.add("%s: its positions count as metres east and north of the south-west corner of %s, which is in degrees", c.Mobility.source(), s.Mobility.source())
	}
	const far = 1000 // metres
	field := s.bounds()
	gap := max(own.Low.X-field.High.X, field.Low.X-own.High.X, own.Low.Y-field.High.Y, field.Low.Y-own.High.Y)
	if gap > far {
		w.add("%s: the nodes of the class %s stay %.0f m or more from the ordinary nodes; do they have the same origin?", c.Mobility.source(), c.Name, gap)
	}
}
