// Fills in the text around the field. Names come from users' files, so they only ever become text nodes.
"use strict";

const byId = (id) => document.getElementById(id);

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const cell = (className, text) => element("span", { className }, text);

// The key tells the row from the others of its list, also after the list has been made again.
function rowButton(key, onclick, pressed, ...cells) {
  const button = element("button", { type: "button", className: "row", value: key, onclick }, ...cells);
  button.setAttribute("aria-pressed", pressed);
  return button;
}

// Replaces the rows of a list. The keyboard's focus stays on its row, or goes to the first if that is gone.
function replaceRows(list, rows) {
  const focused = list.contains(document.activeElement) ? document.activeElement.value : null;
  list.replaceChildren(...rows);
  if (focused === null) return;
  const buttons = [...list.querySelectorAll("button")];
  (buttons.find((button) => button.value === focused) ?? buttons[0] ?? byId("next-loss")).focus({ preventScroll: true });
}

// Counts how often each value occurs.
function countEach(values) {
  const counts = new Map();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return counts;
}

function bar(share, colour) {
  const filled = element("span", {});
  Object.assign(filled.style, { width: `${100 * share}%`, background: colour });
  return element("span", { className: "bar" }, filled);
}

function swatch(symbol, colour) {
  const made = element("b", {}, symbol);
  made.style.color = colour;
  return made;
}

const LISTED_LOSSES = 6;
const LISTED_FLOWS = 500;

class Panels {
  constructor(film, player, narrator) {
    Object.assign(this, { film, player, narrator });
    // Causes and flows keep the places that they have in the whole run, whatever is chosen.
    this.causes = [...countEach(film.losses.map((packet) => film.groupOf(packet)))].sort((a, b) => b[1] - a[1]).map(([cause]) => cause);
    // If there are too many flows to list, those that lost most are chosen.
    const missing = (number) => film.flows[number].sent - film.flows[number].delivered;
    this.flows = [...film.flows.keys()].sort((a, b) => missing(b) - missing(a)).slice(0, LISTED_FLOWS).sort((a, b) => a - b);
    this.firstLoss = 0; // the first that the list of losses shows
  }

  // Shows what never changes.
  showRun() {
    const { film } = this;
    const label = film.label.split(" ").filter((pair) => pair !== `protocol=${film.protocol}`).join(" ");
    const part = film.to - film.from < film.duration ? `${film.from} to ${film.to} s of ${film.duration} s` : "";
    const files = film.settings.filter(([key, value]) => key.endsWith("file") && !label.includes(value)).map(([, value]) => value);
    byId("about").textContent = [label, ...files, counted(film.nodes, "node"), `run ${film.id}`, part].filter(Boolean).join(" · ");
    byId("losses").style.setProperty("--rows", Math.min(LISTED_LOSSES, film.losses.length));
    byId("hint").textContent = `Click a cross, a packet or a node. Scroll to zoom, ${film.flat ? "drag to move" : "drag to turn, shift-drag to move"}.`;
    byId("settings").append(...film.settings.map((pair) => element("tr", {}, ...pair.map((text) => element("td", {}, text)))));
    if (film.crash) showAlert(`The run failed here: ${film.crash}`);
  }

  // Shows the legend, whose entries switch the layers.
  showLayers(stage) {
    const entries = [
      ["routes", "━", flowColour(0)], ["packets", "•", flowColour(0)], ["losses", "✕", COLOURS.lost],
      ["true breaks", "●", COLOURS.trueBreak], ["false breaks", "○", COLOURS.falseBreak],
      ...stage.signalKinds.map((kind) => [`kind ${kind}`, "◎", stage.signalColour(kind)]),
      ...(Object.keys(this.film.batteries).length ? [["batteries", "◔", COLOURS.charged]] : []),
      ...this.film.classes.map(({ name }, i) => [`class ${name}`, classLook(i).symbol, classLook(i).colour]),
      ...(this.film.groundStation === null ? [] : [["ground station", STATION_LOOK.symbol, STATION_LOOK.colour]]),
      ["links", "─", COLOURS.rule], ["names", "", ""],
    ];
    for (const [layer, symbol, colour] of entries) {
      const checked = !/^(links|kind (HELLO|BEACON|ARP))$/.test(layer); // these would hide the rest
      const box = element("input", { type: "checkbox", checked, onchange: () => this.player.showLayer(layer, box.checked) });
      this.player.showLayer(layer, checked);
      byId("layers").append(element("label", {}, box, swatch(symbol, colour), layer.replace(/^kind /, "")));
    }
  }

  // Shows what follows the choice of flow and cause.
  showFilters() {
    this.showTotals();
    this.showCauses();
    this.showFlows();
    this.listed = null;
  }

  showTotals() {
    const { film, narrator } = this;
    const { flow, cause, losses, isAll } = this.player.focus;
    const flows = flow === null ? film.flows : [film.flows[flow]];
    const [sent, delivered] = ["sent", "delivered"].map((name) => flows.reduce((sum, each) => sum + each[name], 0));
    const share = (part, verb) => `${count(part)} of ${counted(sent, "packet")} ${verb} (${percent(part, sent)})`;
    const choices = [flow !== null && `Flow ${flow}`, cause !== null && narrator.cause(cause)].filter(Boolean);
    const figure = cause === null ? share(delivered, "delivered")
      : this.isAmongSent(cause) ? share(losses.length, "lost") : `${count(losses.length)} lost, which do not count as sent`;
    byId("totals").textContent = isAll ? figure : `${choices.join(", ")}: ${figure}`;
    byId("focus").classList.toggle("narrowed", !isAll);
  }

  // Reports whether the losses under some heading are among the packets that the runs table counts as sent.
  isAmongSent(cause) {
    return cause in this.film.causes && cause !== "refused";
  }

  // The counts are those of the runs table. What that leaves out is only counted together.
  showCauses() {
    const { film, player } = this;
    const { focus } = player;
    const losses = film.losses.filter((packet) => focus.showsFlow(film.packets.flow[packet]));
    const counts = countEach(losses.map((packet) => film.groupOf(packet)));
    const rows = this.causes.map((cause) => {
      const [chosen, packets] = [focus.cause === cause, counts.get(cause) ?? 0];
      return rowButton(cause, () => player.filter({ cause: chosen ? null : cause }), chosen,
        cell("name", this.narrator.cause(cause)), bar(packets && packets / losses.length, COLOURS.lost), cell("figure", count(packets)));
    });
    replaceRows(byId("causes"), rows.length ? rows : ["None."]);
  }

  // A flow's figure is the share that it delivered, or the packets that it lost to the chosen cause.
  showFlows() {
    const { film, player } = this;
    const { flow, cause } = player.focus;
    const losses = new Focus(film, null, cause).losses;
    const lost = countEach(losses.map((packet) => film.packets.flow[packet]));
    const rows = this.flows.map((number) => {
      const { source, destination, tcp, sent, delivered } = film.flows[number];
      const [part, whole] = cause === null ? [delivered, sent] : [lost.get(number) ?? 0, losses.length];
      return rowButton(number, () => player.filter({ flow: flow === number ? null : number }), flow === number,
        swatch("━", flowColour(number)), cell("name", `${number}: ${this.narrator.route([source, destination])}${tcp ? " (TCP)" : ""}`),
        bar(whole && part / whole, flowColour(number)), cell("figure", cause === null ? percent(part, whole) : count(part)));
    });
    const rest = film.flows.length - rows.length;
    byId("flow-figure").textContent = cause === null ? "share delivered" : "packets lost to this cause";
    replaceRows(byId("flows"), [...rows, rest ? `${counted(rest, "more flow")} lost no more than these.` : rows.length ? "" : "None."]);
  }

  // Shows what follows the time.
  showInstant() {
    const { film, player } = this;
    const ended = film.endedBy(player.focus.losses, player.time);
    const state = `${ended} ${player.chosen?.packet}`;
    if (state !== this.listed && !(player.playing && byId("losses").matches(":hover"))) { // rows keep still for a click
      this.listed = state;
      this.showLosses(ended);
    }
    if (player.chosen?.node !== undefined) {
      byId("facts").textContent = this.narrator.nodeFacts(player.chosen.node, player.time, player.focus).join(" ");
    }
  }

  // Lists the losses around the present time. The list stays where it is while it has the chosen loss.
  showLosses(ended) {
    const { film, player, narrator } = this;
    const { losses } = player.focus;
    const chosen = player.isAtChosenLoss() ? losses.indexOf(player.chosen.packet) : -1;
    if (chosen < this.firstLoss || chosen >= this.firstLoss + LISTED_LOSSES) this.firstLoss = (chosen < 0 ? ended : chosen) - LISTED_LOSSES / 2;
    this.firstLoss = clamp(this.firstLoss, 0, Math.max(0, losses.length - LISTED_LOSSES));
    replaceRows(byId("losses"), losses.slice(this.firstLoss, this.firstLoss + LISTED_LOSSES).map((packet, i) => {
      const { end, flow, node } = film.packets;
      const owner = `${film.kind(packet) === "data" ? "" : `${KINDS[film.kind(packet)]}, `}flow ${flow[packet]}`;
      const row = rowButton(packet, () => player.choose({ packet }), packet === player.chosen?.packet, cell("when", instant(end[packet])),
        cell("name", `${narrator.cause(film.fate(packet))} at ${narrator.node(node[packet])}`), element("small", {}, owner));
      row.classList.toggle("later", this.firstLoss + i >= ended);
      return row;
    }));
  }

  showChosen() {
    const { chosen } = this.player;
    const detail = byId("detail");
    if (!chosen && detail.contains(document.activeElement)) byId("next-loss").focus();
    detail.hidden = !chosen;
    byId("help").hidden = Boolean(chosen);
    if (!chosen) return;
    const [title, ...body] = chosen.failure ? this.failureDetail(chosen.failure)
      : chosen.packet === undefined ? this.nodeDetail(chosen.node) : this.packetDetail(chosen.packet);
    const close = element("button", { type: "button", ariaLabel: "Close", onclick: () => this.player.choose(null) }, "×");
    replaceRows(detail, [element("h2", {}, title, close), ...body]);
    detail.scrollTop = 0;
  }

  nodeDetail(node) {
    return [node in this.film.names ? `${this.film.names[node]} (node ${node})` : `Node ${node}`, element("p", { id: "facts" })];
  }

  failureDetail(failure) {
    const { narrator } = this;
    const text = `At ${instant(failure.time)}, ${narrator.node(failure.node)} gave up on its ${KINDS[failure.kind] ?? `${failure.kind} packet`}: ${narrator.neighbour(failure)}.`;
    return [`Link ${narrator.route([failure.node, failure.peer])}`, element("p", { className: "verdict lost" }, text)];
  }

  packetDetail(packet) {
    const { film, narrator } = this;
    const steps = narrator.story(packet).map(({ time, text }, i) =>
      rowButton(i, () => this.player.seek(time), false, cell("when", instant(time)), cell("step", text)));
    return [
      narrator.packet(packet),
      element("p", { className: film.isLost(packet) ? "verdict lost" : "verdict" }, narrator.verdict(packet)),
      element("div", {}, ...steps),
    ];
  }
}

function showAlert(text) {
  Object.assign(byId("alert"), { hidden: false, textContent: text });
}
