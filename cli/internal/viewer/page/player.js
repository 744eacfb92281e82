// Keeps the time and the user's choices, and has the page follow them.
"use strict";

const SPEEDS = [0.001, 0.01, 0.1, 0.5, 1, 2, 5, 10, 30, 100];
const INSTANT = 1e-4; // seconds within which two times count as the same

class Player {
  constructor(film) {
    this.film = film;
    this.time = film.from;
    this.speed = 1;
    this.playing = false;
    this.layers = new Set();
    this.focus = new Focus(film);
    this.chosen = null; // an object with a packet, a node or a failure

    const narrator = new Narrator(film);
    this.camera = new Camera(film, byId("stage"), {
      onMove: () => this.redraw(),
      onClick: (x, y) => this.choose(this.stage.targetAt(x, y)),
    });
    this.stage = new Stage(film, this, narrator, this.camera);
    this.timeline = new Timeline(film, this, byId("history"));
    this.panels = new Panels(film, this, narrator);
    this.panels.showRun();
    this.panels.showLayers(this.stage);
    this.showAll();
    this.connectControls();
    this.connectKeys();
  }

  connectControls() {
    const { film } = this;
    byId("play").onclick = () => this.play(!this.playing);
    byId("speed").append(...SPEEDS.map((speed) => new Option(`${speed} ×`, speed, false, speed === this.speed)));
    byId("speed").onchange = ({ target }) => {
      this.speed = Number(target.value);
      this.redraw();
    };
    Object.assign(byId("seek"), { min: film.from, max: film.to, oninput: ({ target }) => this.seek(target.valueAsNumber) });
    byId("time").onfocus = () => this.play(false);
    byId("time").onchange = ({ target }) => this.seek(Number.isNaN(target.valueAsNumber) ? this.time : target.valueAsNumber);
    byId("previous-loss").onclick = () => this.stepLoss(-1);
    byId("next-loss").onclick = () => this.stepLoss(1);
    byId("show-all").onclick = () => {
      this.showAll();
      byId("next-loss").focus(); // this button hides itself
    };
    byId("reset").onclick = () => {
      this.camera.reset();
      this.redraw();
    };
    new ResizeObserver(() => this.redraw()).observe(byId("field"));
  }

  connectKeys() {
    const actions = {
      " ": () => this.play(!this.playing),
      ArrowLeft: () => this.seek(this.time - this.speed),
      ArrowRight: () => this.seek(this.time + this.speed),
      p: () => this.stepLoss(-1),
      n: () => this.stepLoss(1),
      Escape: () => (this.chosen ? this.choose(null) : this.showAll()),
    };
    document.addEventListener("keydown", (event) => {
      const taken = event.target.matches(event.key === " " ? "button, select, summary, [type=checkbox]" : "select, #time");
      if (taken || event.ctrlKey || event.metaKey || event.altKey || !Object.hasOwn(actions, event.key)) return;
      event.preventDefault();
      actions[event.key]();
    });
  }

  play(playing) {
    if (playing && this.time >= this.film.to) this.time = this.film.from;
    this.playing = playing;
    this.lastFrame = null;
    byId("play").textContent = playing ? "Pause" : "Play";
    this.redraw();
  }

  seek(time) {
    this.time = clamp(time, this.film.from, this.film.to);
    this.redraw();
  }

  showLayer(layer, shown) {
    if (shown) this.layers.add(layer);
    else this.layers.delete(layer);
    this.redraw();
  }

  showAll() {
    this.filter({ flow: null, cause: null });
  }

  // Takes a new flow, a new cause or both.
  filter({ flow = this.focus.flow, cause = this.focus.cause }) {
    this.focus = new Focus(this.film, flow, cause);
    const { packet, failure } = this.chosen ?? {};
    const hidden = failure ? !this.focus.showsBreak(failure) : packet !== undefined && !this.focus.showsPacket(packet);
    if (hidden) this.choose(null);
    this.timeline.tally();
    this.panels.showFilters();
    this.redraw();
  }

  // Choosing a packet or a failure stops the clock, at the moment of the loss if there is one.
  choose(choice) {
    this.chosen = choice;
    if (choice && choice.node === undefined) this.play(false);
    if (choice?.failure) this.seek(choice.failure.time);
    if (choice?.packet !== undefined && this.film.isLost(choice.packet)) this.seek(this.film.packets.end[choice.packet]);
    this.panels.showChosen();
    this.redraw();
  }

  // Goes on from the chosen loss, unless the clock has moved away from it.
  stepLoss(direction) {
    const [film, losses] = [this.film, this.focus.losses];
    const next = this.isAtChosenLoss() ? losses.indexOf(this.chosen.packet) + direction : film.endedBy(losses, this.time) + Math.min(direction, 0);
    if (next in losses) this.choose({ packet: losses[next] });
  }

  isAtChosenLoss() {
    const packet = this.chosen?.packet;
    return packet !== undefined && this.film.isLost(packet) && Math.abs(this.film.packets.end[packet] - this.time) < INSTANT;
  }

  // Reports whether a packet is chosen that exists at this time. Only then are the nodes where its journey found them.
  isInChosenJourney() {
    const [packet, { born, end }] = [this.chosen?.packet, this.film.packets];
    return packet !== undefined && born[packet] - INSTANT < this.time && this.time < end[packet] + INSTANT;
  }

  redraw() {
    this.request ??= requestAnimationFrame((now) => this.frame(now));
  }

  frame(now) {
    this.request = null;
    if (this.playing) {
      const elapsed = Math.min((now - (this.lastFrame ?? now)) / 1000, 0.25); // a hidden tab gets no frames
      this.lastFrame = now;
      this.seek(this.time + elapsed * this.speed);
      if (this.time >= this.film.to) this.play(false);
    }
    byId("seek").value = this.time;
    if (document.activeElement !== byId("time")) byId("time").value = this.time.toFixed(3);
    this.stage.draw();
    this.timeline.draw();
    this.panels.showInstant();
  }
}

let player;

Film.load(JSON.parse(byId("film").textContent))
  .then((film) => (player = new Player(film)))
  .catch((error) => {
    showAlert(`This page cannot be shown. It needs a browser of 2023 or later. (${error})`);
    throw error;
  });
