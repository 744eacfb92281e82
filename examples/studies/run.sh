#!/bin/bash
# Runs the five studies, draws their figures and prints the tables that docs/studies.md quotes.
#
#   run.sh RESULTS FIGURES [FLAG...]
#
# The program is the sweep on the PATH. Flags go to each run, as in --set replications=2.
set -euo pipefail
results=${1:?give a folder for the results} figures=${2:?give a folder for the figures}
shift 2
flags=("$@")

# study NAME runs a grid as sweep init writes it, and makes it the one that the commands below read.
study() {
  echo "=== $1"
  folder=$results/$1
  sweep init "$1" "$grids/$1.toml"
  sweep --grid "$grids/$1.toml" --out "$folder" "${flags[@]}"
  [[ $(sweep summary --format csv --metric delivered "$folder" 2>/dev/null | awk -F, 'NR > 1 && $(NF - 3) <= 0') == "" ]] ||
    { echo "$1 has a point at which nothing is delivered" >&2; exit 1; }
}
summary() { sweep summary "$@" "$folder"; }
compare() { sweep compare "$@" "$folder"; }
plot() { sweep plot --out "$figures/$1.svg" "${@:2}" "$folder"; }

grids=$(mktemp -d)
trap 'rm -r "$grids"' EXIT

study broch
plot broch-delivery --x mobility.pause --y pdr
plot broch-overhead --x mobility.pause --y control_tx
summary --metric pdr,control_tx --metric 'drop_link / sent'

study ns3-compare
summary --metric pdr,reachable_ratio,delay_mean_s,hops_mean,control_tx

study drones
plot drones-delivery --x mobility.max_speed --y pdr
plot drones-overhead --x mobility.max_speed --y control_tx
summary --metric pdr,control_tx,hops_mean --metric 'drop_loop / sent'
compare --baseline aodv --metric pdr

study city
plot city-cbr --x radio.tx_dbm --y pdr --where "traffic.model == 'cbr'" --y-label 'CBR: packet delivery ratio'
plot city-tcp --x radio.tx_dbm --y 'throughput_bps / 1e6' --where "traffic.model == 'tcp'" --y-label 'TCP: goodput (Mb/s)'
summary --metric pdr,throughput_bps,reachable_ratio,hops_mean,delay_mean_s
compare --baseline aodv --metric throughput_bps --where "traffic.model == 'tcp'"

# gain PROTOCOL BASELINE METRIC SCENARIO [FLAG...]
gain() {
  plot "robustness-$1" --x radio.fading --lines mobility.position_error --baseline "$2" --y "$3" --where "$4" "${@:5}"
  compare --baseline "$2" --metric "$3" --metric offered_pdr --where "$4"
}

study robustness
gain sqr-aodv aodv pdr 'duration == 1000'
gain sq-aodv aodv pdr 'nodes == 49'
gain obsur rsqr '(control_tx - hello_tx) / delivered' "protocol in ['obsur', 'rsqr']" \
  --y-label 'Routing packets per delivery, difference from RSQR'
gain aomr-lm aomdv first_death_s 'nodes == 190'
gain mar dsr pdr 'width == 2000'
