package scenario

// Names returns what the movement files call each node, of the ordinary ones and of those that classes add.
// It is "" for a node that has only a number.
func (s *Settings) Names() []string {
	var names []string
	add := func(nodes int, movement *Movement) {
		own := make([]string, nodes)
		copy(own, movement.Names())
		names = append(names, own...)
	}
	add(s.Nodes, s.Mobility.Given)
	for i := range s.Classes {
		if c := &s.Classes[i]; c.Added {
			add(c.Count, c.Mobility.Given)
		}
	}
	return names
}

// Names returns what the movement's file calls each node, or nil if it only numbers them. The result is
// only to be read.
func (m *Movement) Names() []string {
	if m == nil || m.file == nil {
		return nil
	}
	return m.file.Names
}
