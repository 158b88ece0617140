// A lighting desk: it sends frames of sACN to a port on loopback.
const dgram = require("node:dgram");
const { once } = require("node:events");
const { setTimeout: sleep } = require("node:timers/promises");
const { sacn } = require("../../test/streams/packets");
const { nowMs } = require("./time");

/** `freePort` holds its ports on 127.0.0.1. */
const RECEIVER = "127.0.0.2";
const CHANNELS = 510;
const SEQUENCE_AT = 111;

/** One packet for each universe, from 1. */
function toPackets(colours) {
  const channels = colours.flat();
  return Array.from({ length: Math.ceil(channels.length / CHANNELS) }, (_, i) =>
    sacn(channels.slice(i * CHANNELS, (i + 1) * CHANNELS), { universe: 1 + i }),
  );
}

class Desk {
  #socket = dgram.createSocket("udp4").unref();
  #sequence = 0;

  static async open(port) {
    const desk = new Desk();
    await once(desk.#socket.bind(0, "127.0.0.1"), "listening");
    // A port that is not open yet is reported, and later packets still go.
    desk.#socket.on("error", () => {}).connect(port, RECEIVER);
    await once(desk.#socket, "connect");
    return desk;
  }

  /** Returns the time just before the last packet left. A connected socket sends at once. */
  send(packets) {
    let lastAtMs;
    this.#sequence++;
    for (const packet of packets) {
      packet[SEQUENCE_AT] = this.#sequence;
      lastAtMs = nowMs();
      this.#socket.send(packet);
    }
    return lastAtMs;
  }

  /** Sends `count` frames, round and round the list. Resolves with the rate that it reached. */
  async play(frames, count, perSecond) {
    const startMs = nowMs();
    for (let i = 0; i < count; i++) {
      const waitMs = startMs + (1000 * i) / perSecond - nowMs();
      if (waitMs > 0) await sleep(waitMs);
      this.send(frames[i % frames.length]);
    }
    return (1000 * (count - 1)) / (nowMs() - startMs);
  }
}

module.exports = { Desk, RECEIVER, toPackets };
