#!/bin/sh
# Draws the figures of docs/papers/ and of the README, from the results of `make papers`.
# Usage, from the project's root: figures.sh RESULTS [FOLDER [FORMAT]]
set -eu
results=$1 folder=${2:-docs/figures} format=${3:-svg}

draw() {
	figure=$1 study=$2
	shift 2
	bin/sweep plot --width page --out "$folder/$figure.$format" "$@" "$results/$study"
}

draw speeds speeds --y pdr --x mobility.max_speed --width 130mm --height 80mm

draw sqr-aodv sqr-aodv-nodes --y pdr --x nodes --baseline aodv --panels traffic.rate \
	--where 'energy.idle_power == 0 && energy.rx_power == 0.395 && (sqr-aodv.choice_wait ?? 0.1) == 0.1' \
	--y-label 'Gain in delivery ratio'

draw sq-aodv sq-aodv-a1 --y nodes_alive --x time_s --panels traffic.model \
	--where '!ns2_quirks && energy.rx_power == 0.395 && energy.overhearing == "sensed"' \
	--where '(sq-aodv.max_copies ?? 1) == 1 && (mdr.refresh_interval ?? 10) == 10' \
	--rename 'Traffic model: file=Edge-to-edge flows' --rename 'Traffic model: CBR=Random pairs'

draw obsur obsur-speeds --y offered_pdr --x mobility.max_speed --panels mac.standard --where 'traffic.flows == 10' \
	--x-label 'Speed (m/s)' --y-label 'Share that arrives' --rename 'Link layer: ideal=Ideal channel' --rename 'Link layer: ns-2=802.11'

draw aomr-lm aomr-lm-lifetime --y nodes_alive --x traffic.flows --width 110mm --height 65mm \
	--where '(aomr-lm.reply_wait ?? aomdv.reply_wait ?? zd-aomdv.reply_wait) == 1'

draw mar mar-speeds --y pdr --x mobility.max_speed --panels mac.data_rate \
	--where '(lor-p.max_copies ?? lor-1.max_copies ?? lor-2.max_copies ?? mar.max_copies ?? 1) == 1'
