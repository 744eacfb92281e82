package static

import (
	"cmp"
	"slices"
	"sort"

	"manetsweep/kernel"
)

// A search spreads breadth first from a destination, and takes each node's neighbours in the order of
// their numbers. It goes only as far as it is asked to, and resumes while the destination is the same.
type search struct {
	net        *kernel.Net
	givenRange float64       // the key, or 0
	places     [][3]float64  // by node, at time 0
	byX        []kernel.Node // those that take part at time 0, from west to east

	reached []kernel.Node // in order, from the destination on
	spread  int           // how many of them have been searched from
	toward  []kernel.Node // by node: the one that it was reached from
}

func newSearch(net *kernel.Net, givenRange float64) search {
	nodes := net.Nodes()
	return search{
		net: net, givenRange: givenRange, places: make([][3]float64, nodes), toward: slices.Repeat([]kernel.Node{nowhere}, nodes),
		byX: make([]kernel.Node, 0, nodes), reached: make([]kernel.Node, 0, nodes),
	}
}

// longestLink returns how far apart two nodes may be.
func (s *search) longestLink(a, b kernel.Node) float64 {
	if s.givenRange > 0 {
		return s.givenRange
	}
	return s.net.LinkRange(a, b)
}

func (s *search) survey() {
	net := s.net
	s.forget()
	s.byX = s.byX[:0]
	for n := range kernel.Node(net.Nodes()) {
		if net.InRange(n, n) {
			at := net.TrueMotion(n)
			s.places[n], s.byX = [3]float64{at.X, at.Y, at.Z}, append(s.byX, n)
		}
	}
	slices.SortFunc(s.byX, func(a, b kernel.Node) int { return cmp.Compare(s.places[a][0], s.places[b][0]) })
}

func (s *search) forget() {
	for _, n := range s.reached {
		s.toward[n] = nowhere
	}
	s.reached, s.spread = s.reached[:0], 0
}

func (s *search) nextHop(n, dst kernel.Node) kernel.Node {
	if len(s.reached) == 0 || s.reached[0] != dst {
		s.forget()
		if !slices.Contains(s.byX, dst) {
			return nowhere
		}
		s.reached, s.toward[dst] = append(s.reached, dst), dst
	}
	for ; s.toward[n] == nowhere && s.spread < len(s.reached); s.spread++ {
		s.spreadFrom(s.reached[s.spread])
	}
	return s.toward[n]
}

func (s *search) spreadFrom(from kernel.Node) {
	here, before, reach := s.places[from], len(s.reached), s.longestLink(from, from)
	west := sort.Search(len(s.byX), func(i int) bool { return here[0]-s.places[s.byX[i]][0] <= reach })
	for _, n := range s.byX[west:] {
		dx, dy, dz := s.places[n][0]-here[0], s.places[n][1]-here[1], s.places[n][2]-here[2]
		if dx > reach {
			break
		}
		if s.toward[n] != nowhere {
			continue
		}
		// The conversions keep the products from being fused, which some CPUs would round differently.
		if longest := s.longestLink(from, n); float64(dx*dx)+float64(dy*dy)+float64(dz*dz) <= longest*longest {
			s.reached, s.toward[n] = append(s.reached, n), from
		}
	}
	slices.Sort(s.reached[before:])
}
