// Draws the field at one instant.
"use strict";

const COLOURS = {
  ink: "#1d2733", faint: "#64707e", rule: "#c9d1da", grid: "#edf0f4", node: "#3d4b5c", accent: "#0b6fb8",
  lost: "#d1342f", trueBreak: "#8c2d04", falseBreak: "#e69500", charged: "#2e9e5b",
};
const FLOW_COLOURS = ["#0b6fb8", "#12946f", "#8a5cc2", "#c2579a", "#3aa6d9", "#7f9423", "#4750b8", "#9c7a4a", "#15808c", "#6b7a8f"];
const SIGNAL_COLOURS = ["#9d86d9", "#27b3a2", "#e07ba8", "#7ea6d9", "#b3a642", "#8fa0b3"];
const FONT = "11px system-ui, sans-serif";

const flowColour = (flow) => FLOW_COLOURS[flow % FLOW_COLOURS.length];

// A node of a class is a regular polygon, with its first corner at some angle from the top.
const CLASS_LOOKS = [
  { symbol: "■", corners: 4, turn: Math.PI / 4, colour: "#7b3294" }, { symbol: "◆", corners: 4, turn: 0, colour: "#c75b00" },
  { symbol: "▼", corners: 3, turn: Math.PI, colour: "#00796b" }, { symbol: "⬟", corners: 5, turn: 0, colour: "#ad1457" },
  { symbol: "▶", corners: 3, turn: Math.PI / 2, colour: "#5d7a00" }, { symbol: "◀", corners: 3, turn: -Math.PI / 2, colour: "#3949ab" },
];
const STATION_LOOK = { symbol: "▲", corners: 3, turn: 0, colour: COLOURS.ink };

const classLook = (number) => CLASS_LOOKS[number % CLASS_LOOKS.length];

// Seconds on the viewer's clock for which an event stays in sight, whatever the speed.
const LINGER = { signal: 0.6, break: 2.5, loss: 4 };
// A flow has no route once no packet of it has ended for this many simulated seconds.
const ROUTE_LIFE = 5;
// The most that a frame draws of each sort, which keeps a crowded run smooth. The latest are chosen.
const MOST = { signals: 500, ripples: 40, breaks: 150, losses: 300, packets: 1000, routes: 200, labels: 120 };

class Stage {
  // The view is the player's state: the time, the speed, the layers and what is chosen.
  constructor(film, view, narrator, camera) {
    Object.assign(this, { film, view, narrator, camera });
    this.signalKinds = [...new Set(film.signals.kind)].map((word) => film.words[word]);
    this.targets = []; // what a click can choose, in the order drawn
  }

  signalColour(kind) {
    return SIGNAL_COLOURS[this.signalKinds.indexOf(kind) % SIGNAL_COLOURS.length];
  }

  draw() {
    const { layers, chosen } = this.view;
    this.pen = freshContext(this.camera.canvas);
    Object.assign(this.pen, { font: FONT, lineCap: "round", lineJoin: "round", textBaseline: "middle" });
    this.camera.aim();
    this.targets = [];
    this.captions = []; // texts that go above the nodes
    this.placeNodes();
    this.drawGround();
    if (layers.has("links")) this.drawLinks();
    this.drawSignals();
    if (layers.has("routes")) this.drawRoutes();
    this.drawBreaks();
    if (chosen?.node !== undefined) this.drawRange(chosen.node);
    if (this.view.isInChosenJourney()) this.drawJourney(chosen.packet);
    this.drawNodes();
    if (layers.has("packets")) this.drawPackets();
    for (const caption of this.captions) this.text(...caption);
    if (layers.has("losses")) this.drawLosses();
  }

  // Returns the nearest thing to a point. Of those that are as near, it is the last drawn.
  targetAt(x, y) {
    let [best, least] = [null, 12];
    for (const target of this.targets) {
      const distance = Math.hypot(target.x - x, target.y - y);
      if (distance <= least) [best, least] = [target.choice, distance];
    }
    return best;
  }

  placeNodes() {
    this.spots = new Map();
    this.present = [];
    for (const node of this.film.stretches.keys()) {
      const place = this.film.place(node, this.view.time);
      if (place.present) this.present.push(this.spot(node, place));
    }
    this.radius = this.present.length > 150 && this.camera.zoom < 3 ? 2.5 : 4.5;
  }

  // Returns where a node is on the canvas, or null if it never is.
  spot(node, place) {
    if (!this.spots.has(node)) {
      place ??= this.film.place(node, this.view.time);
      this.spots.set(node, place && { node, place, ...this.camera.project(place.x, place.y, place.z) });
    }
    return this.spots.get(node);
  }

  // Returns from when events of some sort are in sight, and how strongly one of a given time is.
  fading(sort) {
    const { time, speed } = this.view;
    const length = LINGER[sort] * speed;
    return { since: time - length, strength: (then) => clamp(1 - (time - then) / length, 0, 1) };
  }

  line(points, colour, { width = 1, alpha = 1, dash = [] } = {}) {
    if (points.includes(null)) return;
    const { pen } = this;
    Object.assign(pen, { strokeStyle: colour, lineWidth: width, globalAlpha: alpha });
    pen.setLineDash(dash);
    pen.beginPath();
    for (const { x, y } of points) pen.lineTo(x, y);
    pen.stroke();
  }

  ring({ x, y }, radius, colour, { width = 1, alpha = 1, dash = [], share = 1 } = {}) {
    const { pen } = this;
    Object.assign(pen, { strokeStyle: colour, lineWidth: width, globalAlpha: alpha });
    pen.setLineDash(dash);
    pen.beginPath();
    pen.arc(x, y, radius, -Math.PI / 2, (2 * share - 0.5) * Math.PI);
    pen.stroke();
  }

  disc({ x, y }, radius, colour, alpha = 1) {
    Object.assign(this.pen, { fillStyle: colour, globalAlpha: alpha });
    this.pen.beginPath();
    this.pen.arc(x, y, radius, 0, 2 * Math.PI);
    this.pen.fill();
  }

  polygon({ x, y }, radius, { corners, turn }, colour) {
    Object.assign(this.pen, { fillStyle: colour, globalAlpha: 1 });
    this.pen.beginPath();
    for (let corner = 0; corner < corners; corner++) {
      const angle = turn + (2 * Math.PI * corner) / corners;
      this.pen.lineTo(x + radius * Math.sin(angle), y - radius * Math.cos(angle));
    }
    this.pen.fill();
  }

  cross({ x, y }, arm, colour, style) {
    this.line([{ x: x - arm, y: y - arm }, { x: x + arm, y: y + arm }], colour, style);
    this.line([{ x: x - arm, y: y + arm }, { x: x + arm, y: y - arm }], colour, style);
  }

  // Writes with a white edge, to be read over lines. A text at the canvas's edge is moved in.
  text(text, x, y, colour, { align = "left", alpha = 1 } = {}) {
    const { clientWidth, clientHeight } = this.camera.canvas;
    if (x < -MARGIN || y < -MARGIN || x > clientWidth + MARGIN || y > clientHeight + MARGIN) return;
    const { width } = this.pen.measureText(text);
    const left = clamp(x - width * { left: 0, center: 0.5, right: 1 }[align], 3, clientWidth - width - 3);
    const middle = clamp(y, 8, clientHeight - 8);
    Object.assign(this.pen, { fillStyle: colour, strokeStyle: "#fff", lineWidth: 3, globalAlpha: alpha });
    this.pen.setLineDash([]);
    this.pen.strokeText(text, left, middle);
    this.pen.fillText(text, left, middle);
  }

  drawGround() {
    const { camera, pen } = this;
    const [[west, south, floor], [east, north, top]] = [camera.low, camera.high];
    const corners = (z) => [[west, south], [east, south], [east, north], [west, north], [west, south]].map(([x, y]) => camera.project(x, y, z));
    this.line(corners(floor), COLOURS.rule);
    pen.fillStyle = "#fff";
    pen.fill();

    const step = roundStep(Math.max(50 / camera.scale, (east - west) / 200, (north - south) / 200));
    for (let x = Math.ceil(west / step) * step; x < east; x += step) {
      this.line([camera.project(x, south, floor), camera.project(x, north, floor)], COLOURS.grid);
    }
    for (let y = Math.ceil(south / step) * step; y < north; y += step) {
      this.line([camera.project(west, y, floor), camera.project(east, y, floor)], COLOURS.grid);
    }
    this.line(corners(floor), COLOURS.rule);
    if (!this.film.flat) this.drawHeights(corners(floor), corners(top));

    const [y, end] = [camera.canvas.clientHeight - 16, 16 + step * camera.scale];
    this.line([{ x: 16, y: y - 4 }, { x: 16, y }, { x: end, y }, { x: end, y: y - 4 }], COLOURS.faint);
    const alive = this.living().length;
    if (alive < this.film.nodes) this.text(`${counted(alive, "node")} present and alive`, 16, 16, COLOURS.faint);
    const whose = this.film.classes.some(({ range }) => range !== this.film.range) ? "an ordinary node's" : "the radio's";
    this.text(`${metres(step)} · ${whose} range is ${metres(this.film.range)}`, end + 8, y - 1, COLOURS.faint);
  }

  // Draws the field's box, and under each node a line to its shadow.
  drawHeights(below, above) {
    const { camera } = this;
    const faint = { dash: [2, 4] };
    this.line(above, COLOURS.rule, faint);
    below.forEach((corner, i) => this.line([corner, above[i]], COLOURS.rule, faint));
    const left = below.reduce((best, corner, i) => (corner.x < below[best].x ? i : best), 0);
    if (below[left].y - above[left].y > 12) {
      this.text(metres(camera.low[2]), below[left].x + 5, below[left].y, COLOURS.faint);
      this.text(metres(camera.high[2]), above[left].x + 5, above[left].y, COLOURS.faint);
    }
    for (const spot of this.present) {
      const shadow = camera.project(spot.place.x, spot.place.y, camera.low[2]);
      this.line([shadow, spot], COLOURS.rule);
      this.disc(shadow, 2, COLOURS.rule);
    }
  }

  distance(a, b) {
    return Math.hypot(a.place.x - b.place.x, a.place.y - b.place.y, a.place.z - b.place.z);
  }

  living() {
    return this.present.filter((spot) => !this.film.isDead(spot.node, this.view.time));
  }

  drawLinks() {
    const spots = this.living().sort((a, b) => a.place.x - b.place.x);
    spots.forEach((a, i) => {
      for (let j = i + 1; j < spots.length && spots[j].place.x - a.place.x <= this.film.rangeOf(a.node); j++) {
        if (this.distance(a, spots[j]) <= this.film.rangeOf(a.node, spots[j].node)) this.line([a, spots[j]], COLOURS.rule, { alpha: 0.6 });
      }
    });
  }

  // Without perspective, a sphere's outline is a circle too.
  drawRange(node) {
    const spot = this.spot(node);
    if (!spot?.place.present) return;
    const radius = this.film.rangeOf(node) * this.camera.scale;
    this.disc(spot, radius, COLOURS.accent, 0.04);
    this.ring(spot, radius, COLOURS.accent, { alpha: 0.5, dash: [4, 4] });
  }

  // A broadcast is a ripple, and a flood also the tree along which it spreads. A unicast is a dashed line.
  drawSignals() {
    const { signals, words } = this.film;
    const { since, strength } = this.fading("signal");
    const [first, past] = this.film.rowsBetween(signals, since, this.view.time);
    for (let row = past - 1, drawn = 0; row >= first && drawn < MOST.signals; row--) {
      const kind = words[signals.kind[row]];
      const spot = this.view.layers.has(`kind ${kind}`) && this.view.focus.showsSignal(row) && this.spot(signals.node[row]);
      if (!spot) continue;
      const [colour, alpha] = [this.signalColour(kind), strength(signals.time[row])];
      const hop = [this.spot(signals.peer[row]), spot];
      if (!signals.broadcast[row]) this.line(hop, colour, { width: 2, alpha, dash: [2, 4] });
      else if (hop[0] !== spot) this.line(hop, colour, { alpha: 0.7 * alpha });
      if (signals.broadcast[row] && drawn < MOST.ripples) this.ring(spot, 7 + 16 * (1 - alpha), colour, { alpha: 0.7 * alpha });
      drawn++;
    }
  }

  // A flow's route is the way that its latest packet took: dashed, and as far as it came, if it was lost.
  drawRoutes() {
    const { film, view } = this;
    let drawn = 0;
    film.flows.forEach((flow, number) => {
      if (!view.focus.showsFlow(number) || drawn >= MOST.routes) return;
      const ended = view.focus.ended[number];
      const packet = ended[film.endedBy(ended, view.time) - 1];
      const alone = view.focus.flow === number;
      const colour = flowColour(number);
      if (packet !== undefined && view.time - film.packets.end[packet] < ROUTE_LIFE) {
        const style = { width: alone ? 3.5 : 2.2, alpha: view.isInChosenJourney() ? 0.3 : 0.8, dash: film.isLost(packet) ? [6, 6] : [] };
        // Routes that share a link lie side by side.
        const shift = alone ? 0 : 1.5 * ((number % 5) - 2);
        this.line(film.path(packet).map((node) => this.spot(node)).map((spot) => spot && { x: spot.x + shift, y: spot.y + shift / 2 }), colour, style);
        drawn++;
      }
      if (alone) this.drawEnds([flow.source, flow.destination], colour);
    });
  }

  drawEnds(nodes, colour) {
    nodes.forEach((node, end) => {
      const spot = this.spot(node);
      if (!spot?.place.present) return;
      this.ring(spot, 11, colour, { width: 2 });
      this.captions.push([end ? "destination" : "source", spot.x, spot.y + 21, colour, { align: "center" }]);
    });
  }

  drawBreak({ node, peer, detail }, alpha) {
    const ends = [this.spot(node), this.spot(peer)];
    if (ends.includes(null)) return null;
    const colour = detail === "in_range" ? COLOURS.falseBreak : COLOURS.trueBreak;
    const middle = { x: (ends[0].x + ends[1].x) / 2, y: (ends[0].y + ends[1].y) / 2 };
    this.line(ends, colour, { width: 1.8, alpha, dash: [5, 4] });
    this.disc(middle, 4.5, detail === "in_range" ? "#fff" : colour, alpha);
    this.ring(middle, 4.5, colour, { width: 2, alpha });
    return middle;
  }

  drawBreaks() {
    const { since, strength } = this.fading("break");
    const [first, past] = this.film.rowsBetween(this.film.breaks, since, this.view.time);
    const failures = [];
    for (let row = past - 1; row >= first && failures.length < MOST.breaks; row--) {
      const failure = this.film.breakAt(row);
      if (this.view.focus.showsBreak(failure)) failures.push(failure);
    }
    for (const failure of failures.reverse()) {
      if (!this.view.layers.has(failure.detail === "in_range" ? "false breaks" : "true breaks")) continue;
      const middle = this.drawBreak(failure, strength(failure.time));
      if (middle) this.targets.push({ ...middle, choice: { failure } });
    }
  }

  drawJourney(packet) {
    const { film } = this;
    if (this.view.isAtChosenLoss()) this.drawRange(film.packets.node[packet]);
    for (const step of film.stepsOf(packet)) {
      if (step.action === "receive") this.drawArrow(this.spot(step.peer), this.spot(step.node));
      const middle = step.action === "link_failed" && this.drawBreak(step, 1);
      // The label is the link's length when it failed, so it goes once the nodes have moved.
      const asLong = middle && Math.abs(this.distance(this.spot(step.node), this.spot(step.peer)) - step.distance) < 0.5;
      if (asLong && step.distance) this.captions.push([metres(step.distance), middle.x + 9, middle.y, COLOURS.ink]);
    }
    this.drawEnds(film.ends(packet), COLOURS.ink);
  }

  drawArrow(from, to) {
    if (!from || !to) return;
    const angle = Math.atan2(to.y - from.y, to.x - from.x);
    const back = (point, length, turn) => ({ x: point.x - length * Math.cos(angle + turn), y: point.y - length * Math.sin(angle + turn) });
    const tip = back(to, 9, 0);
    this.line([from, tip], COLOURS.ink, { width: 2.2 });
    this.line([back(tip, 9, 0.45), tip, back(tip, 9, -0.45)], COLOURS.ink, { width: 2.2 });
  }

  drawNodes() {
    const { film, view, radius } = this;
    const { clientWidth, clientHeight } = this.camera.canvas;
    const seen = this.present.filter(({ x, y }) => x > -20 && y > -20 && x < clientWidth + 20 && y < clientHeight + 20);
    const labelled = view.layers.has("names") && seen.length <= MOST.labels;
    for (const spot of seen) {
      const { node, x, y } = spot;
      const dead = film.isDead(node, view.time);
      const look = this.lookOf(node);
      this.disc(spot, radius + 1.5, "#fff");
      if (dead) this.ring(spot, radius, COLOURS.rule, { width: 2 });
      else if (look) this.polygon(spot, 1.7 * radius, look, node === view.chosen?.node ? COLOURS.accent : look.colour);
      else this.disc(spot, radius, node === view.chosen?.node ? COLOURS.accent : COLOURS.node);
      if (!dead && node in film.batteries && view.layers.has("batteries")) this.drawBattery(spot);
      if (labelled || node === view.chosen?.node) {
        const label = this.narrator.label(node);
        this.text(label.length > 24 ? `${label.slice(0, 23)}…` : label, x + radius + 6, y - 8, COLOURS.faint, { alpha: dead ? 0.5 : 1 });
      }
      this.targets.push({ x, y, choice: { node } });
    }
  }

  // Returns the mark of the ground station or of a node's class, or null if the node is drawn like the others.
  lookOf(node) {
    const { classes, classOf, groundStation } = this.film;
    const { layers } = this.view;
    if (node === groundStation && layers.has("ground station")) return STATION_LOOK;
    return node in classOf && layers.has(`class ${classes[classOf[node]].name}`) ? classLook(classOf[node]) : null;
  }

  drawBattery(spot) {
    const share = clamp(1 - this.film.energyUsed(spot.node, this.view.time) / this.film.batteries[spot.node], 0, 1);
    const colour = share > 0.4 ? COLOURS.charged : share > 0.15 ? COLOURS.falseBreak : COLOURS.lost;
    this.ring(spot, this.radius + 3, COLOURS.grid, { width: 2.2 });
    this.ring(spot, this.radius + 3, colour, { width: 2.2, share });
  }

  // Packets that wait at a node are piled up beside it.
  drawPackets() {
    const { film, view } = this;
    const piles = new Map();
    for (const packet of film.packetsAt(view.time).filter((i) => view.focus.showsPacket(i)).slice(-MOST.packets)) {
      const { node, next, share } = film.progress(packet, view.time);
      const [from, to] = [this.spot(node), this.spot(next)];
      if (!from || !to) continue;
      const at = { x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) };
      if (node === next) {
        const below = piles.get(node) ?? 0;
        piles.set(node, below + 1);
        at.x += 11 + 4 * (below % 8);
        at.y += 4 + 4 * Math.floor(below / 8);
      }
      const size = node === next ? 1.8 : film.kind(packet) === "data" ? 3.2 : 2.2;
      this.disc(at, size, flowColour(film.packets.flow[packet]));
      if (packet === view.chosen?.packet) this.ring(at, 7, COLOURS.ink, { width: 2 });
      this.targets.push({ ...at, choice: { packet } });
    }
  }

  // Each node has one cross, for its latest loss. The label counts those in a row that had the same cause.
  drawLosses() {
    const { film, view } = this;
    const { since, strength } = this.fading("loss");
    const latest = new Map();
    const [first, past] = [since, view.time].map((time) => film.endedBy(view.focus.losses, time));
    for (const packet of view.focus.losses.slice(Math.max(first, past - MOST.losses), past)) {
      const node = film.packets.node[packet];
      const before = latest.get(node);
      latest.set(node, { packet, losses: before && film.fate(before.packet) === film.fate(packet) ? before.losses + 1 : 1 });
    }
    const chosen = view.isAtChosenLoss() ? view.chosen.packet : undefined;
    if (chosen !== undefined) latest.set(film.packets.node[chosen], { packet: chosen, losses: 1 });
    const labelled = []; // a label gives way to an earlier one
    for (const [node, { packet, losses }] of [...latest].sort((a, b) => (b[1].packet === chosen) - (a[1].packet === chosen))) {
      const spot = this.spot(node);
      if (!spot) continue;
      const at = { x: spot.x - 13, y: spot.y - 13 };
      const alpha = packet === chosen ? 1 : 0.25 + 0.75 * strength(film.packets.end[packet]);
      this.cross(at, 4.5, "#fff", { width: 5.5, alpha });
      this.cross(at, 4.5, COLOURS.lost, { width: 2.5, alpha });
      this.targets.push({ ...at, choice: { packet } });
      if (labelled.some(({ x, y }) => Math.abs(x - at.x) < 130 && Math.abs(y - at.y) < 14)) continue;
      labelled.push(at);
      this.text(this.narrator.cause(film.fate(packet)) + (losses > 1 ? ` (${losses})` : ""), at.x - 9, at.y, COLOURS.lost, { align: "right", alpha });
    }
  }
}
