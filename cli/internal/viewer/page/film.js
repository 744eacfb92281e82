// Unpacks the recorded tables, and answers what held at any time.
"use strict";

// Reads a column as table.go writes it: compressed, signed varints.
async function unpackColumn({ data, scale, changes }, rows) {
  const text = atob(data);
  const packed = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) packed[i] = text.charCodeAt(i);
  const stream = new Response(packed).body.pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());

  const values = scale === 1 ? new Int32Array(rows) : new Float64Array(rows);
  for (let row = 0, at = 0, units = 0; row < rows; row++) {
    let folded = 0;
    for (let weight = 1, more = true; more; weight *= 128) {
      more = bytes[at] >= 128;
      folded += (bytes[at++] & 127) * weight;
    }
    units = (changes ? units : 0) + (folded % 2 ? -(folded + 1) / 2 : folded / 2);
    values[row] = units / scale;
  }
  return values;
}

async function unpackTable({ rows, columns }) {
  const table = { rows };
  for (const column of columns) table[column.name] = await unpackColumn(column, rows);
  return table;
}

// Returns the first index below count for which isPast holds, or else count.
function firstIndex(count, isPast) {
  let low = 0;
  for (let high = count; low < high; ) {
    const middle = (low + high) >>> 1;
    if (isPast(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

function clamp(value, low, high) {
  return Math.max(low, Math.min(high, value));
}

const SLICES = 500; // of the window, each with a list of the packets that exist in it

class Film {
  static async load(description) {
    const tables = {};
    for (const [name, table] of Object.entries(description.tables)) tables[name] = await unpackTable(table);
    return new Film({ ...description, tables: null, ...tables });
  }

  // A film has the fields of page.go's description, and each table under its name.
  constructor(fields) {
    Object.assign(this, fields);
    this.indexPlaces();
    this.indexEnergy();
    this.indexPackets();
    this.indexBreaks();
  }

  indexPlaces() {
    const { rows, node, x, y, z } = this.places;
    this.stretches = new Map(); // by node: its first row, and how many pairs of rows it has
    this.low = this.field || !rows ? [0, 0, 0] : [x[0], y[0], z[0]];
    this.high = [...(this.field ?? this.low)];
    for (let row = 0; row < rows; row++) {
      if (!this.stretches.has(node[row])) this.stretches.set(node[row], { first: row, count: 0 });
      this.stretches.get(node[row]).count += row % 2;
      [x, y, z].forEach((values, axis) => {
        this.low[axis] = Math.min(this.low[axis], values[row]);
        this.high[axis] = Math.max(this.high[axis], values[row]);
      });
    }
  }

  indexEnergy() {
    const { rows, time, node, more } = this.energy;
    this.readings = new Map();
    for (let row = 0; row < rows; row++) {
      if (!this.readings.has(node[row])) this.readings.set(node[row], { times: [], used: [] });
      const { times, used } = this.readings.get(node[row]);
      times.push(time[row]);
      used.push((used.at(-1) ?? 0) + more[row]);
    }
  }

  indexPackets() {
    const p = this.packets;
    p.end = p.born.map((born, i) => born + p.life[i]);
    p.firstStep = new Int32Array(p.rows);
    for (let i = 1; i < p.rows; i++) p.firstStep[i] = p.firstStep[i - 1] + p.steps[i - 1];

    this.slices = Array.from({ length: SLICES }, () => []);
    this.losses = []; // this and the flows' lists hold what ends in the window, in that order
    for (const flow of this.flows) Object.assign(flow, { ended: [], sent: 0, delivered: 0 });
    for (const i of p.firstStep.map((_, i) => i).sort((a, b) => p.end[a] - p.end[b])) {
      for (let slice = this.sliceAt(p.born[i]); slice <= this.sliceAt(p.end[i]); slice++) this.slices[slice].push(i);
      if (p.end[i] > this.to + 1e-5 && this.to < this.duration) continue;
      if (this.isLost(i)) this.losses.push(i);
      if (this.kind(i) !== "data") continue;
      const flow = this.flows[p.flow[i]];
      if (this.fate(i) !== "in_flight") flow.ended.push(i);
      if (!this.isCounted(i) || this.fate(i) === "refused") continue;
      flow.sent++;
      if (this.fate(i) === "delivered") flow.delivered++;
    }
  }

  // Finds the packet of a flow that each break stopped.
  indexBreaks() {
    const name = ({ kind, flow, number }, row) => `${kind[row]} ${flow[row]} ${number[row]}`;
    const stopped = new Map(Array.from(this.breaks.flow, (_, row) => [name(this.breaks, row), undefined]));
    for (let packet = 0; packet < this.packets.rows; packet++) {
      if (stopped.has(name(this.packets, packet))) stopped.set(name(this.packets, packet), packet);
    }
    this.breaks.packet = Array.from(this.breaks.flow, (_, row) => stopped.get(name(this.breaks, row)));
  }

  sliceAt(time) {
    return clamp(Math.floor(((time - this.from) / (this.to - this.from)) * SLICES), 0, SLICES - 1);
  }

  // Returns where a node is, or where it last was or will first be; null if it is never in the window.
  place(node, time) {
    const own = this.stretches.get(node);
    if (!own) return null;
    const { time: times, x, y, z } = this.places;
    const row = own.first + 2 * Math.max(0, firstIndex(own.count, (i) => times[own.first + 2 * i] > time) - 1);
    const [start, stop] = [times[row], times[row + 1]];
    const share = stop > start ? clamp((time - start) / (stop - start), 0, 1) : 0;
    const along = (values) => values[row] + share * (values[row + 1] - values[row]);
    const present = time >= start - 1e-5 && (time < stop || stop >= this.to - 1e-5);
    return { x: along(x), y: along(y), z: along(z), present };
  }

  // Returns how far a node's frames carry. With several nodes, it is the least of their ranges.
  rangeOf(...nodes) {
    return Math.min(...nodes.map((node) => this.classes[this.classOf[node]]?.range ?? this.range));
  }

  isDead(node, time) {
    return time >= (this.deaths[node] ?? Infinity);
  }

  // Interpolates between readings. One that found no change has no row.
  energyUsed(node, time) {
    if (this.isDead(node, time)) return this.batteries[node];
    const { times, used } = this.readings.get(node) ?? { times: [], used: [] };
    const next = firstIndex(times.length, (i) => times[i] > time + 1e-5);
    const before = used[next - 1] ?? 0;
    if (next === times.length) return before;
    const period = (this.to - this.from) / this.energySamples;
    return before + (used[next] - before) * clamp(1 - (times[next] - time) / period, 0, 1);
  }

  kind(packet) {
    return this.words[this.packets.kind[packet]];
  }

  // Returns "delivered", "in_flight" or the cause of the loss.
  fate(packet) {
    return this.words[this.packets.fate[packet]];
  }

  isLost(packet) {
    return this.fate(packet) !== "delivered" && this.fate(packet) !== "in_flight";
  }

  // Reports whether the runs table counts the packet.
  isCounted(packet) {
    return this.kind(packet) === "data" && this.packets.born[packet] >= this.warmup;
  }

  // Returns the heading under which a lost packet is counted: its cause, if the runs table counts it.
  groupOf(packet) {
    if (this.isCounted(packet)) return this.fate(packet);
    if (this.kind(packet) === "data") return "in the warm-up";
    return this.kind(packet).startsWith("tcp") ? "TCP's ACKs and SYNs" : "echo answers";
  }

  ends(packet) {
    const { source, destination } = this.flows[this.packets.flow[packet]];
    return ["data", "tcp-syn"].includes(this.kind(packet)) ? [source, destination] : [destination, source];
  }

  stepsOf(packet) {
    const { action, wait, node, peer, detail, distance, rts, frames } = this.steps;
    const steps = [];
    let time = this.packets.born[packet];
    for (let i = this.packets.firstStep[packet]; steps.length < this.packets.steps[packet]; i++) {
      time += wait[i];
      steps.push({
        time, action: this.words[action[i]], node: node[i], peer: peer[i],
        detail: this.words[detail[i]], distance: distance[i], rts: rts[i], frames: frames[i],
      });
    }
    return steps;
  }

  // Returns the nodes by which a packet came to where it ended. Stray copies are left out.
  path(packet) {
    const path = [this.packets.node[packet]];
    for (const step of this.stepsOf(packet).reverse()) {
      if (step.action === "receive" && step.node === path[0]) path.unshift(step.peer);
    }
    return path;
  }

  packetsAt(time) {
    const { born, end } = this.packets;
    return this.slices[this.sliceAt(time)].filter((i) => born[i] <= time && time < end[i]);
  }

  // Returns the hop on which a packet is. The share of it that lies behind spreads the time in the
  // queue and on the air evenly; a packet that does not get across stays at its node.
  progress(packet, time) {
    let [node] = this.ends(packet);
    let sent = null;
    for (const step of this.stepsOf(packet)) {
      if (step.time <= time) {
        if (step.action === "receive") node = step.node;
        if (step.node === node) sent = step.action === "send" ? step.time : null;
      } else if (step.action === "receive" && step.peer === node && sent !== null) {
        return { node, next: step.node, share: (time - sent) / (step.time - sent) };
      } else if (step.node === node) {
        break;
      }
    }
    return { node, next: node, share: 0 };
  }

  // Returns how many of some packets, in the order of their ends, have ended by a time.
  endedBy(list, time) {
    return firstIndex(list.length, (i) => this.packets.end[list[i]] > time + 1e-6);
  }

  // Returns the rows of signals or breaks from one time up to another: the first, and the one past the last.
  rowsBetween(table, from, to) {
    return [from, to + 1e-6].map((time) => firstIndex(table.rows, (row) => table.time[row] > time));
  }

  breakAt(row) {
    const { time, node, peer, kind, neighbour, distance, packet } = this.breaks;
    return {
      time: time[row], node: node[row], peer: peer[row], distance: distance[row], packet: packet[row],
      kind: this.words[kind[row]], detail: this.words[neighbour[row]],
    };
  }
}
