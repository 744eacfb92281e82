// Package toolkit has the parts that many routing protocols need. The built-in protocols use it too.
//
//   - [Hellos] makes every node send a message again and again.
//   - [Floods] remembers which network-wide broadcasts a node has seen, so that it relays each once.
//   - [Buffer] keeps data packets while they wait for a route.
//   - [Search] says when to ask for a route, how far, and when to give up: the expanding ring search.
//
// The grid keys of the buffer and the search are in [manetsweep/protocols/search].
package toolkit
