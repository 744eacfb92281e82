// Package protocols lists the routing protocols that come with sweep. Each family has a sub-package.
package protocols

import (
	"manetsweep/kernel"
	"manetsweep/protocols/aodv"
	"manetsweep/protocols/aodvns3"
	"manetsweep/protocols/aomdv"
	"manetsweep/protocols/aomrlm"
	"manetsweep/protocols/dsdv"
	"manetsweep/protocols/dsdvns3"
	"manetsweep/protocols/dsr"
	"manetsweep/protocols/gpsr"
	"manetsweep/protocols/mar"
	"manetsweep/protocols/mdr"
	"manetsweep/protocols/obsur"
	"manetsweep/protocols/olsr"
	"manetsweep/protocols/oracle"
	"manetsweep/protocols/policy"
	"manetsweep/protocols/rsqr"
	"manetsweep/protocols/sqaodv"
	"manetsweep/protocols/sqraodv"
	"manetsweep/protocols/static"
	"manetsweep/protocols/zdaomdv"
)

// Builtin returns the protocols, in the order in which they are listed to users.
func Builtin() []kernel.Definition {
	return []kernel.Definition{
		aodv.Definition,
		dsr.Definition,
		aomdv.Definition,
		dsdv.Definition,
		aodvns3.Definition,
		dsdvns3.Definition,
		gpsr.Definition,
		oracle.Definition,
		sqraodv.Definition,
		sqaodv.Definition,
		mdr.Definition,
		obsur.Definition,
		rsqr.Definition,
		aomrlm.Definition,
		zdaomdv.Definition,
		mar.Definition,
		mar.LORP,
		mar.LOR1,
		mar.LOR2,
		olsr.Definition,
		static.Definition,
		policy.Definition,
	}
}
