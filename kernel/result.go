package kernel

// Result is what one replication measured. The tags declare the result columns; a column of another
// table is shown like the one of its name here, unless it says otherwise. A float that is
// undefined, such as the delay when nothing arrived, is NaN here and null in a stored table.
type Result struct {
	// Digest fingerprints what happened: each packet's fate and time, and the counters.
	Digest uint64

	Generated      int64   `column:"generated" unit:"packets" title:"Packets offered" doc:"packets that the traffic model offered"`
	Sent           int64   `column:"sent" unit:"packets" title:"Packets sent" doc:"packets that a live source admitted"`
	Delivered      int64   `column:"delivered" unit:"packets" title:"Packets delivered" better:"more" doc:"packets that arrived, each counted once"`
	PDR            float64 `column:"pdr" title:"Packet delivery ratio" better:"more" ratio:"true" doc:"delivery ratio: delivered/sent"`
	AdmissionRatio float64 `column:"admission_ratio" better:"more" ratio:"true" doc:"sent/generated"`
	OfferedPDR     float64 `column:"offered_pdr" title:"Delivery ratio of offered packets" better:"more" ratio:"true" doc:"delivered/generated"`

	DropNoRoute       int64 `column:"drop_no_route" unit:"packets" title:"Lost for want of a route" better:"less" cause:"No route" doc:"lost because a node had no route, or gave up its search"`
	DropLink          int64 `column:"drop_link" unit:"packets" title:"Lost to broken links" cause:"Broken link" better:"less" doc:"lost with a broken link: the MAC gave up, or they were queued for that neighbour"`
	DropQueue         int64 `column:"drop_queue" unit:"packets" title:"Lost to full queues" cause:"Full queue" better:"less" doc:"lost to a full interface queue"`
	DropARP           int64 `column:"drop_arp" unit:"packets" title:"Lost waiting for ARP" cause:"Waiting for ARP" better:"less" doc:"found no room to wait for an ARP reply, or under ns-3's ARP, was for a neighbour that gave none"`
	DropBuffer        int64 `column:"drop_buffer" unit:"packets" title:"Lost to full send buffers" cause:"Full send buffer" better:"less" doc:"pushed out of a full send buffer"`
	DropTimeout       int64 `column:"drop_timeout" unit:"packets" title:"Lost to timeouts" better:"less" cause:"Timeout" doc:"waited too long in a send buffer"`
	DropLoop          int64 `column:"drop_loop" unit:"packets" title:"Lost to loops" better:"less" cause:"Loop" doc:"ran out of TTL, or came back to their source"`
	DropNodeDead      int64 `column:"drop_node_dead" unit:"packets" title:"Lost in dead nodes" cause:"Dead node" better:"less" doc:"held by a node whose battery ran out"`
	DropNodeAbsent    int64 `column:"drop_node_absent" unit:"packets" title:"Lost in nodes that left" cause:"Node left" better:"less" doc:"held by a node when it left"`
	DropQueueLifetime int64 `column:"drop_queue_lifetime" unit:"packets" title:"Lost to old age in queues" cause:"Too long in a queue" better:"less" doc:"waited in an interface queue for mac.queue_lifetime"`
	DropAttack        int64 `column:"drop_attack" unit:"packets" title:"Lost to attackers" cause:"Attack" better:"less" doc:"dropped by a node with attack.drop"`
	InFlight          int64 `column:"in_flight" unit:"packets" title:"In flight at the end" doc:"neither delivered nor lost at the end"`

	Throughput float64 `column:"throughput_bps" unit:"b/s" better:"more" doc:"delivered payload over the time after the warm-up; a TCP segment counts once, however often it arrives"`
	HopsMean   float64 `column:"hops_mean" unit:"hops" title:"Mean path length" doc:"mean hops of a delivered packet"`
	DelayMean  float64 `column:"delay_mean_s" unit:"s" better:"less" doc:"mean time from generation to delivery"`
	DelayP50   float64 `column:"delay_p50_s" unit:"s" title:"Median delay" better:"less" doc:"median delay, within 1%"`
	DelayP95   float64 `column:"delay_p95_s" unit:"s" title:"95th percentile of delay" better:"less" doc:"95th percentile of delay, within 1%"`
	DelayP99   float64 `column:"delay_p99_s" unit:"s" title:"99th percentile of delay" better:"less" doc:"99th percentile of delay, within 1%"`
	Jitter     float64 `column:"jitter_s" unit:"s" better:"less" doc:"mean absolute change in delay between a flow's successive deliveries"`

	ControlTx    int64   `column:"control_tx" unit:"packets" title:"Routing overhead" better:"less" doc:"routing packets handed to the link layer, once for each hop, hellos included"`
	ControlBytes int64   `column:"control_bytes" unit:"B" title:"Routing overhead in bytes" better:"less" doc:"size of those packets, IP header included"`
	HelloTx      int64   `column:"hello_tx" unit:"packets" title:"Hellos" better:"less" doc:"hellos and beacons among them"`
	HeaderBytes  int64   `column:"header_bytes" unit:"B" title:"Routing bytes in data packets" better:"less" doc:"routing bytes in data packets, such as source routes, once for each hop handed to the link layer"`
	RoutingLoad  float64 `column:"routing_load" title:"Normalised routing load" better:"less" doc:"control_tx/delivered"`
	Discoveries  int64   `column:"discoveries" title:"Route discoveries" better:"less" doc:"route searches begun, not counting their retries"`
	LinkBreaks   int64   `column:"link_breaks" better:"less" doc:"unicasts that the MAC gave up on"`
	FalseBreaks  int64   `column:"false_breaks" title:"False link breaks" better:"less" doc:"those of link_breaks whose neighbour was present, alive and in range"`
	MACFrames    int64   `column:"mac_frames" unit:"frames" title:"Frames sent" doc:"frames put on the air"`
	Collisions   int64   `column:"collisions" unit:"frames" better:"less" doc:"unicast frames lost to overlap at their addressee"`

	EnergyUsed         float64 `column:"energy_used_j" unit:"J" better:"less" doc:"energy that all nodes used"`
	EnergyPerDelivered float64 `column:"energy_per_delivered_j" unit:"J" title:"Energy per delivered packet" better:"less" doc:"energy_used_j/delivered"`
	EnergyStddev       float64 `column:"energy_stddev_j" unit:"J" title:"Deviation of nodes' energy use" better:"less" doc:"standard deviation of the energy used, over the nodes that were ever present"`
	FirstDeath         float64 `column:"first_death_s" unit:"s" title:"Time to the first death" better:"more" doc:"when the first battery ran out"`
	NthDeath           float64 `column:"nth_death_s" unit:"s" title:"Time to the nth death" better:"more" doc:"when as many batteries had run out as energy.nth_death says"`
	MeanLife           float64 `column:"mean_life_s" unit:"s" title:"Mean life of a node" better:"more" doc:"mean time at which a battery ran out; one that outlives the run counts with its duration"`
	NodesAlive         int64   `column:"nodes_alive" unit:"nodes" better:"more" doc:"nodes with energy left at the end, present or not"`

	MeanSpeed      float64 `column:"mean_speed_mps" unit:"m/s" doc:"speed averaged over nodes and time"`
	ReachableRatio float64 `column:"reachable_ratio" title:"Share of packets with a path" ratio:"true" doc:"share of packets generated while a path of live nodes existed"`
	Range          float64 `column:"range_m" unit:"m" doc:"how far a data frame carries without fading or interference"`

	Retransmissions int64 `column:"retransmissions" unit:"packets" doc:"those of generated that are TCP segments offered again"`
	Timeouts        int64 `column:"tcp_timeouts" doc:"retransmission time-outs of TCP, those of SYNs included"`

	Answers     int64   `column:"answers" unit:"packets" title:"Answers received" better:"more" doc:"packets of echo flows whose answer came back"`
	AnswerRatio float64 `column:"answer_ratio" title:"Share of packets answered" better:"more" ratio:"true" doc:"answers over the packets that echo flows sent"`
	RTTMean     float64 `column:"rtt_mean_s" unit:"s" title:"Mean round-trip time" better:"less" doc:"mean time from the generation of an echo flow's packet to the arrival of its answer"`
	RTTP95      float64 `column:"rtt_p95_s" unit:"s" title:"95th percentile of round-trip time" better:"less" doc:"95th percentile of that time, within 1%"`

	Unrouted int64 `column:"unrouted" unit:"packets" title:"Packets with no route at the source" better:"less" doc:"packets that their source dropped at once for want of a route; ns-3's FlowMonitor does not count them as sent"`

	Flows    []FlowResult
	Nodes    []NodeResult
	Series   []Sample
	Messages []MessageResult
	Metrics  []MetricResult

	Positions []Position

	// NodeMetrics and SeriesMetrics continue the rows of Nodes and of Series, one row after another. Each row
	// has the protocol's metrics with per:"node", or with per:"interval", in the same order.
	NodeMetrics, SeriesMetrics []MetricResult
}

// MetricResult is the value of one of the protocol's own metrics.
type MetricResult struct {
	Name  string // as in [Metric]
	Value float64
}

// FlowResult is one row of the flows table.
type FlowResult struct {
	Flow        int64   `column:"flow" doc:"the flow's number, from 0"`
	Source      int64   `column:"source" doc:"the node that sends"`
	Destination int64   `column:"destination" doc:"the node that receives"`
	Start       float64 `column:"start_s" unit:"s" doc:"when it generated its first counted packet"`
	Generated   int64   `column:"generated" unit:"packets" doc:"packets offered"`
	Sent        int64   `column:"sent" unit:"packets" doc:"packets admitted"`
	Delivered   int64   `column:"delivered" unit:"packets" doc:"packets that arrived"`
	DelayMean   float64 `column:"delay_mean_s" unit:"s" doc:"mean time from generation to delivery"`
	Expired     float64 `column:"expired_s" unit:"s" doc:"the time of its last delivery (or its start), if it went on offering packets for 5 s or more"`

	Transport       string  `column:"transport" doc:"udp, or the variant of TCP"`
	Goodput         float64 `column:"goodput_bps" unit:"b/s" doc:"its share of throughput_bps: distinct payload that arrived, over the run's time after the warm-up"`
	Retransmissions int64   `column:"retransmissions" unit:"packets" doc:"those of generated that are TCP segments offered again"`
	Timeouts        int64   `column:"tcp_timeouts" doc:"retransmission time-outs of TCP, those of SYNs included"`

	SourceClass      string `column:"source_class" doc:"the class of the node that sends; null for an ordinary node"`
	DestinationClass string `column:"destination_class" doc:"the class of the node that receives; null for an ordinary node"`

	Answers int64   `column:"answers" unit:"packets" doc:"packets whose answer came back, in an echo flow"`
	RTTMean float64 `column:"rtt_mean_s" unit:"s" doc:"mean time from the generation of a packet to the arrival of its answer"`

	Unrouted      int64   `column:"unrouted" unit:"packets" doc:"packets that the source dropped at once for want of a route"`
	FirstRouted   float64 `column:"first_routed_s" unit:"s" doc:"when it generated its first counted packet that was not one of those"`
	LastDelivered float64 `column:"last_delivered_s" unit:"s" doc:"the time of its last delivery"`
}

// NodeResult is one row of the nodes table.
type NodeResult struct {
	Node       int64   `column:"node" doc:"the node's number, from 0"`
	Forwarded  int64   `column:"forwarded" unit:"packets" title:"Packets forwarded" doc:"other nodes' data packets that it relayed"`
	EnergyUsed float64 `column:"energy_used_j" unit:"J" doc:"energy that it used"`
	EnergyLeft float64 `column:"energy_left_j" unit:"J" doc:"energy in its battery at the end; null if unlimited"`
	Death      float64 `column:"death_s" unit:"s" title:"Time of death" doc:"when its battery ran out"`
	Present    float64 `column:"present_s" unit:"s" doc:"for how long it was on the field, dead or alive"`

	Class string `column:"class" doc:"its class; null for an ordinary node"`
	Name  string `column:"name" doc:"what its movement file calls it; null if it has only a number"`
}

// A Sample is one row of the series table.
type Sample struct {
	Time         float64 `column:"time_s" unit:"s" doc:"when the sample was taken"`
	NodesAlive   int64   `column:"nodes_alive" unit:"nodes" doc:"nodes with energy left, present or not"`
	EnergyUsed   float64 `column:"energy_used_j" unit:"J" doc:"energy used so far"`
	Delivered    int64   `column:"delivered" unit:"packets" doc:"packets delivered so far"`
	NodesPresent int64   `column:"nodes_present" unit:"nodes" doc:"nodes on the field, dead or alive"`

	Sent int64   `column:"sent" unit:"packets" doc:"packets sent among those generated in the interval that ends here"`
	PDR  float64 `column:"pdr" ratio:"true" doc:"the share of those that arrived, however late"`
}

// A Position is one row of the positions table: where a node that is present truly is.
type Position struct {
	Time float64 `column:"time_s" unit:"s" doc:"when the position was taken"`
	Node int64   `column:"node" doc:"the node's number, from 0"`
	X    float64 `column:"x" unit:"m" doc:"its place along the width"`
	Y    float64 `column:"y" unit:"m" doc:"its place along the height"`
	Z    float64 `column:"z" unit:"m" doc:"its altitude; 0 on a flat field"`
}

// MessageResult is one row of the messages table. Each kind that the protocol declares has one.
type MessageResult struct {
	Kind  string `column:"kind" doc:"the name of a kind of routing packet"`
	Tx    int64  `column:"tx" unit:"packets" doc:"its share of control_tx"`
	Bytes int64  `column:"bytes" unit:"B" doc:"its share of control_bytes"`
}
