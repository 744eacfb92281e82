// Says in words what happened. All that it returns is plain text.
"use strict";

// For each cause: what it means at some node.
const CAUSES = {
  no_route: (at) => `${at} had no route to the destination, or gave up its search for one.`,
  link: (at) => `${at} dropped it when a link failed.`,
  buffer: (at) => `it was waiting for a route at ${at}, and newer packets pushed it out of the buffer.`,
  timeout: (at) => `it waited at ${at} for a route, and none came in time.`,
  loop: (at) => `at ${at} its TTL ran out, or it had come back in a loop.`,
  refused: (at) => `admission control at ${at} turned it away. It counts as generated, but not as sent.`,
  queue: (at) => `the interface queue of ${at} was full: packets came faster than it could send them.`,
  arp: (at) => `${at} was still asking for the next hop's address, and had no room for one more packet to wait.`,
  node_dead: (at) => `${at} held it when its battery ran out.`,
  node_absent: (at) => `${at} held it when it left the field.`,
  queue_lifetime: (at) => `it waited in the interface queue of ${at} for longer than mac.queue_lifetime.`,
  attack: (at) => `${at} is an attacker, and dropped it on purpose.`,
};

const KINDS = { data: "data packet", "tcp-ack": "TCP ACK", "tcp-syn": "TCP SYN", answer: "echo answer" };

const count = (number) => number.toLocaleString("en");
const counted = (number, thing) => `${count(number)} ${thing}${number === 1 ? "" : "s"}`;
const percent = (part, whole) => (whole ? `${((100 * part) / whole).toFixed(1)}%` : "–");
const instant = (time) => `${time.toFixed(3)} s`;
const span = (time) => (time < 1 ? `${(time * 1000).toFixed(1)} ms` : `${time.toFixed(2)} s`);
const metres = (length) => `${length.toFixed(1).replace(/\.0$/, "")} m`;
const capital = (text) => text[0].toUpperCase() + text.slice(1);

class Narrator {
  constructor(film) {
    this.film = film;
  }

  label(node) {
    return this.film.names[node] ?? String(node);
  }

  node(node) {
    return node < 0 ? "all neighbours" : (this.film.names[node] ?? `node ${node}`);
  }

  // Names a cause of loss as the report does.
  cause(cause) {
    return capital(this.film.causes[cause] ?? cause);
  }

  route(nodes) {
    return nodes.map((node) => this.label(node)).join(" → ");
  }

  packet(packet) {
    const { number, flow } = this.film.packets;
    return `${capital(KINDS[this.film.kind(packet)])} ${number[packet]} of flow ${flow[packet]}`;
  }

  // Says how the other end of a failed link stood.
  neighbour({ node, peer, detail, distance }) {
    const [name, away, range] = [this.node(peer), metres(distance), metres(this.film.rangeOf(node, peer))];
    const reasons = this.film.fading ? "fading, collisions or a busy channel" : "collisions or a busy channel";
    return {
      in_range: `${name} was ${away} away, within the range of ${range}. That is a false break, as comes of ${reasons}`,
      out_of_range: `${name} was ${away} away, beyond the range of ${range}`,
      dead: `the battery of ${name}, ${away} away, had run out`,
      absent: `${name} was not on the field`,
    }[detail];
  }

  verdict(packet) {
    const { film } = this;
    const [fate, at, end] = [film.fate(packet), film.packets.node[packet], film.packets.end[packet]];
    if (fate === "delivered") {
      return `Delivered after ${counted(film.path(packet).length - 1, "hop")} and ${span(film.packets.life[packet])}.`;
    }
    if (fate === "in_flight") return `Still at ${this.node(at)} when the run ended.`;
    return `Lost at ${instant(end)}: ${this.reason(packet, fate, at)}`;
  }

  reason(packet, cause, at) {
    const steps = this.film.stepsOf(packet);
    const drop = steps.findLast((step) => step.action === "drop" && step.detail === cause);
    if (!drop) {
      const next = steps.findLast((step) => step.action === "send")?.peer ?? -1;
      const why = { node_dead: ", whose battery ran out", node_absent: ", which left the field" }[cause];
      return `it was on its way to ${this.node(next)}${why ?? ", and never came up there, though no failure was reported"}.`;
    }
    const last = steps.findLast((step) => step.node === at && step.action !== "drop");
    const failure = last?.action === "link_failed" ? last : null;
    if (cause === "link") {
      if (failure) return `the link from ${this.node(at)} failed: ${this.neighbour(failure)}.`;
      const other = last?.action === "send" && this.lastBreak(at, last.peer, drop.time);
      if (other) return `it was queued at ${this.node(at)} behind a packet whose link failed: ${this.neighbour(other)}.`;
    }
    const meaning = CAUSES[cause]?.(this.node(at)) ?? `${this.node(at)} dropped it (${cause}).`;
    return failure ? `${meaning} Its link had failed: ${this.neighbour(failure)}.` : meaning;
  }

  lastBreak(node, peer, time) {
    const { breaks } = this.film;
    const [first, past] = this.film.rowsBetween(breaks, time - 1, time + 1e-5);
    for (let row = past - 1; row >= first; row--) {
      if (breaks.node[row] === node && breaks.peer[row] === peer) return this.film.breakAt(row);
    }
    return null;
  }

  // Returns a packet's life as lines, each with a time. A hop that got across takes one.
  story(packet) {
    const { film } = this;
    const { born, segment, again } = film.packets;
    const [source, destination] = film.ends(packet);
    const role = film.kind(packet) === "tcp-ack" ? `, to acknowledge segment ${segment[packet]}`
      : segment[packet] ? `, as segment ${segment[packet]}${again[packet] ? " again" : ""}` : "";
    const lines = [{ time: born[packet], text: `Generated at ${this.node(source)} for ${this.node(destination)}${role}` }];
    const sends = new Map(); // by node: the latest, and its line
    const since = new Map([[source, born[packet]]]);
    for (const step of film.stepsOf(packet)) {
      const { time, node, peer } = step;
      const held = time - (since.get(node) ?? time);
      const sent = sends.get(step.action === "receive" ? peer : node);
      if (step.action === "send") {
        if (held >= 0.05) lines.push({ time: time - held, text: `Held at ${this.node(node)} for ${span(held)}` });
        const line = { time, text: `${this.route([node, peer].filter((n) => n >= 0))}: handed to the link layer` };
        sends.set(node, { step, line });
        lines.push(line);
      } else if (step.action === "receive" && sent) {
        const tries = Math.max(sent.step.rts, sent.step.frames);
        sent.line.text = `${this.route([peer, node])} in ${span(time - sent.step.time)}${tries > 1 ? `, ${tries} tries` : ""}`;
      } else if (step.action === "link_failed") {
        const state = { in_range: "in range", out_of_range: "out of range", dead: "dead", absent: "gone" }[step.detail];
        const away = step.detail === "absent" ? "" : ` at ${metres(step.distance)}`;
        lines.push({ time, text: `${this.route([node, peer])} failed${this.attempts(sent?.step)}: ${state}${away}` });
      } else if (step.action === "drop") {
        lines.push({ time, text: `Dropped at ${this.node(node)}: ${this.cause(step.detail)}` });
      }
      since.set(node, time);
    }
    return lines;
  }

  attempts(send) {
    if (!send) return "";
    const tries = [send.rts && `${send.rts} RTS`, send.frames && counted(send.frames, "transmission")].filter(Boolean);
    return tries.length ? ` after ${tries.join(" and ")}` : ", as ARP had no answer";
  }

  nodeFacts(node, time, focus) {
    const { film } = this;
    const place = film.place(node, time);
    const [used, battery] = [film.energyUsed(node, time), film.batteries[node]];
    const facts = [];
    if (node === film.groundStation) facts.push("It is the ground station.");
    if (node in film.classOf) facts.push(`Its class is ${film.classes[film.classOf[node]].name}.`);
    if (!place?.present) facts.push("It is not on the field.");
    else facts.push(`At x = ${metres(place.x)}, y = ${metres(place.y)}${film.flat ? "" : `, z = ${metres(place.z)}`}.`);
    if (film.isDead(node, time)) facts.push(`Its battery of ${battery.toFixed(2)} J ran out at ${instant(film.deaths[node])}.`);
    else if (battery === undefined) facts.push(`It has used ${used.toFixed(2)} J of an unlimited battery.`);
    else facts.push(`It has ${(battery - used).toFixed(2)} J left of ${battery.toFixed(2)} J.`);
    const held = film.packetsAt(time).filter((packet) => focus.showsPacket(packet) && film.progress(packet, time).node === node);
    const amounts = Object.entries(KINDS).flatMap(([kind, name]) => {
      const number = held.filter((packet) => film.kind(packet) === kind).length;
      return number > 0 || kind === "data" ? [counted(number, name)] : [];
    });
    facts.push(`It holds ${amounts.join(" and ")}${focus.isAll ? "" : " of those shown"}.`);
    return facts;
  }
}
