package grid

import (
	"reflect"

	"manetsweep/protocols/aodv"
	aodvshared "manetsweep/protocols/aodv/shared"
	aomdvshared "manetsweep/protocols/aomdv/shared"
	"manetsweep/protocols/dsr"
	"manetsweep/protocols/mar"
	"manetsweep/protocols/obsur"
)

// ignoresLateRequests is true of the on-demand protocols that are not ns-2's. A scored variant of DSR
// forgets a request only to make room, which takes more origins than its table holds.
func ignoresLateRequests(p *Point) bool {
	if search, ok := within[dsr.SearchParams](reflect.ValueOf(p.Params).Elem()); ok && !uses[dsr.Params](p) {
		return p.Config.AllNodes() > search.RequestTable
	}
	scoredAODV := uses[aodv.ScoredParams](p) || uses[aodvshared.Params](p) && !uses[aodv.Params](p)
	variantOfAOMDV := uses[aomdvshared.Params](p) && p.Protocol.Name() != "aomdv"
	return scoredAODV || variantOfAOMDV || uses[mar.BaseParams](p) || uses[obsur.Params](p)
}

// within returns the first P in some parameters, at any depth.
func within[P any](params reflect.Value) (found P, ok bool) {
	if params.Kind() != reflect.Struct || !params.CanInterface() {
		return found, false
	}
	found, ok = reflect.TypeAssert[P](params)
	if ok {
		return found, true
	}
	for _, field := range params.Fields() {
		found, ok = within[P](field)
		if ok {
			break
		}
	}
	return found, ok
}
