package positions

import (
	"regexp"
	"slices"

	"manetsweep/kernel/scenario/internal/table"
)

// The columns that a table may have.
const (
	id = iota
	clock
	date
	frame
	x
	y
	z
	latitude
	longitude
	altitude
	latLon // this and the next two hold both coordinates in one cell, as in POINT (8.5 47.3)
	lonLat
	xy
	dayFirst // this and the next have a date such as 01/02/2024, and perhaps the time of day
	monthFirst
)

var (
	movers = []string{"node", "vehicle", "veh", "uav", "drone", "car", "host", "agent", "device", "user", "ue", "taxi", "bus", "robot", "track"}
	// These name nodes only in a table with times. One that just places its nodes leaves them unnamed, since
	// names are a part of the run_id that it has been promised.
	idsOfLogs = slices.Concat([]string{"uid"}, each([]string{
		"trajectory", "traj", "person", "pedestrian", "ped", "object", "cab", "driver", "truck", "vessel", "ship", "aircraft", "flight",
		"tracker", "tag", "animal", "individual", "trip",
	}, "id"), []string{"individuallocalidentifier", "trajectory", "person", "pedestrian", "icao", "callsign", "tid"})
	callNumbers = []string{"mmsi", "icao24"} // of ships and aircraft; see names.go
	degrees     = map[string]float64{"deg": 1, "degree": 1, "degrees": 1, "dd": 1, "e7": 1e-7, "dege7": 1e-7}

	columns = []table.Column{
		id: {Label: "id", Names: slices.Concat(each(movers, "id"), []string{"id"}, movers, each(movers, "name"),
			callNumbers, []string{"name", "module", "nodeindex", "nodenumber"}, idsOfLogs)},
		clock: {Label: "time", Units: table.Seconds, Names: []string{
			"time", "simtime", "simulationtime", "t", "elapsed", "elapsedtime", "timestamp", "seconds", "sec", "datetime", "unixtime", "now",
			"trackedat", "recordedat", "basedatetime", "globaltime", "unixtimestamp", "timeutc", "datetimeutc", "timestamputc", "utctime", "timeboot",
		}},
		date:      {Label: "date", Names: []string{"date", "dateutc", "utcdate", "gpsdate", "localdate", "datum", "day"}},
		frame:     {Label: "frame", Names: []string{"frame", "frameid", "framenumber", "framenum", "frameno", "fr", "timestep", "step", "tick"}},
		x:         {Label: "x", Units: table.Metres, Names: append(axis("x"), "east", "easting", "xcenter")},
		y:         {Label: "y", Units: table.Metres, Names: append(axis("y"), "north", "northing", "ycenter")},
		z:         {Label: "z", Units: table.Metres, Names: append(axis("z"), "up")},
		latitude:  {Label: "lat", Units: degrees, Names: []string{"latitude", "lat", "gpslat", "gpslatitude", "locationlat", "osdlatitude"}},
		longitude: {Label: "lon", Units: degrees, Names: []string{"longitude", "lon", "lng", "long", "gpslon", "gpslng", "gpslongitude", "locationlong", "osdlongitude"}},
		altitude: {Label: "alt", Units: table.Metres, Names: []string{
			"altitude", "alt", "elevation", "ele", "height", "gpsalt", "heightabovetakeoff", "osdheight", "geoaltitude", "baroaltitude", "altitudemsl",
		}},
		latLon:     {Label: "lat_lon", Names: []string{"latlon", "latlng"}},
		lonLat:     {Label: "lon_lat", Names: []string{"lonlat", "lnglat"}},
		xy:         {Label: "x_y", Units: table.Metres, Names: []string{"xy"}},
		dayFirst:   {Label: "date_dmy", Names: []string{"datedmy"}},
		monthFirst: {Label: "date_mdy", Names: []string{"datemdy"}},
	}

	// These say nothing that the positions do not.
	harmless = regexp.MustCompile(`speed|^vel|^v[xyz]|angle|direction|heading|bearing|^(yaw|pitch|roll|phase|type|lane|edge|slope|runid|replication)$`)

	// A column that is not read, but has one of these names, hints at what the table is.
	likeTime     = regexp.MustCompile(`time|date|stamp|clock|epoch|utc|millis|micros|zeit|^ts$`)
	likeCalendar = regexp.MustCompile(`date|utc|unix|epoch|^timestamps?$`)
	likeTotal    = regexp.MustCompile(`^(?i)((grand )?totals?|sum|average):?$`)
	likePoint    = regexp.MustCompile(`^(geom|geometry|thegeom|wkt|point|position|location|coordinates)$`)
	justName     = regexp.MustCompile(`^name$`)
	anyName      = regexp.MustCompile(``)
	likeWidth    = regexp.MustCompile(`^width(m|ft|px)?$`)
)

func each(words []string, ending string) (joined []string) {
	for _, word := range words {
		joined = append(joined, word+ending)
	}
	return joined
}

func axis(name string) []string {
	return append(each([]string{"", "pos", "position", "coord", "loc", "location", "node", "vehicle"}, name),
		name+"pos", name+"position", name+"coord", name+"coordinate")
}
