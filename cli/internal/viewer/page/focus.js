// Says what is shown when the user has chosen one flow, one cause of loss, or both.
"use strict";

class Focus {
  // A flow or cause of null stands for all.
  constructor(film, flow = null, cause = null) {
    Object.assign(this, { film, flow, cause });
    this.isAll = flow === null && cause === null;
    this.losses = film.losses.filter((packet) => this.showsPacket(packet));
    // By flow: the data packets that are shown, in the order of their ends.
    this.ended = film.flows.map(({ ended }) => ended.filter((packet) => this.showsPacket(packet)));
  }

  showsFlow(flow) {
    return this.flow === null || this.flow === flow;
  }

  showsPacket(packet) {
    const { film } = this;
    return this.showsFlow(film.packets.flow[packet]) && (this.cause === null || (film.isLost(packet) && film.groupOf(packet) === this.cause));
  }

  // A break belongs to the packet that found it. One that a routing packet found belongs to no flow.
  showsBreak({ packet }) {
    return this.isAll || (packet !== undefined && this.showsPacket(packet));
  }

  // A routing packet belongs to a flow if it goes from one of the flow's ends to the other.
  showsSignal(row) {
    const { flows, signals } = this.film;
    if (this.isAll) return true;
    if (this.cause !== null || signals.flow[row] < 0) return false;
    const { source, destination } = flows[signals.flow[row]];
    return [source, destination].every((end) => end === flows[this.flow].source || end === flows[this.flow].destination);
  }
}
