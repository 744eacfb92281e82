// Draws the time line: packets delivered above its axis and lost below, each to its own scale.
"use strict";

const BARS = 200;

class Timeline {
  constructor(film, view, canvas) {
    Object.assign(this, { film, view, canvas });
  }

  // Counts again, after the choice of flow or cause has changed.
  tally() {
    const { film, view } = this;
    const delivered = view.focus.ended.flat().filter((packet) => !film.isLost(packet));
    [this.delivered, this.lost] = [delivered, view.focus.losses].map((packets) => {
      const bars = new Array(BARS).fill(0);
      for (const packet of packets) bars[clamp(Math.floor(this.share(film.packets.end[packet]) * BARS), 0, BARS - 1)]++;
      return bars;
    });
  }

  share(time) {
    return (time - this.film.from) / (this.film.to - this.film.from);
  }

  draw() {
    const { film } = this;
    const pen = freshContext(this.canvas);
    const width = this.canvas.clientWidth;
    const [axis, bottom] = [22, 44];
    pen.fillStyle = COLOURS.grid;
    pen.fillRect(0, 0, clamp(this.share(film.warmup), 0, 1) * width, bottom);
    for (const [bars, colour, direction] of [[this.delivered, "#9cc3e3", -1], [this.lost, COLOURS.lost, 1]]) {
      const most = Math.max(...bars);
      pen.fillStyle = colour;
      bars.forEach((packets, bar) => {
        if (packets) pen.fillRect((bar * width) / BARS, axis, 0.8 * (width / BARS), direction * Math.max(1.5, (20 * packets) / most));
      });
    }
    pen.fillStyle = COLOURS.rule;
    pen.fillRect(0, axis - 0.5, width, 1);

    Object.assign(pen, { font: FONT, fillStyle: COLOURS.faint });
    const step = roundStep(((film.to - film.from) * 80) / Math.max(width, 80));
    for (let tick = Math.ceil(film.from / step); tick * step <= film.to; tick++) {
      const x = this.share(tick * step) * width;
      pen.textAlign = x < 20 ? "left" : x > width - 20 ? "right" : "center";
      pen.fillRect(Math.min(x, width - 1), bottom, 1, 3);
      pen.fillText(`${Number((tick * step).toPrecision(10))} s`, x, bottom + 14);
    }
    pen.fillStyle = COLOURS.ink;
    pen.fillRect(this.share(this.view.time) * (width - 2), 0, 2, bottom + 3);
  }
}
