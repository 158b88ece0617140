// One way of sending frames over sACN, in a process of its own. Arguments: the side, and a port on loopback.
const { createSocket } = require("node:dgram");
const { once } = require("node:events");
const { setTimeout: sleep } = require("node:timers/promises");

const HOST = "127.0.0.1";
const CHANNELS = 510;

/** Each resolves with a function that sends a frame Buffer, and resolves when the system has all its packets. */
const SIDES = {
  async ledbus(port, universes) {
    const { LedInterface } = require("../../dist/lib");
    const link = new LedInterface({ protocol: "sacn", connection: "udp", host: HOST, port });
    const strip = link.addStrip({ count: (universes.length * CHANNELS) / 3 });
    await strip.ready();
    return (frame) => strip.paint(frame);
  },

  async sacn(port, universes) {
    const { Sender } = require("sacn");
    const options = { port, useUnicastDestination: HOST, defaultPacketOptions: { useRawDmxValues: true } };
    const senders = universes.map((universe) => new Sender({ universe, ...options }));
    return (frame) =>
      Promise.all(
        senders.map((sender, i) => {
          const payload = {};
          for (let channel = 0; channel < CHANNELS; channel++)
            payload[channel + 1] = frame[i * CHANNELS + channel];
          return sender.send({ payload });
        }),
      );
  },

  /** The least that Node can do: copy into packets that are ready, and send them on a connected socket. */
  async dgram(port, universes) {
    const { Packet } = require("sacn");
    const packets = universes.map((universe) => new Packet({ universe, sequence: 0, payload: {} }).buffer);
    const socket = createSocket("udp4");
    socket.connect(port, HOST);
    await once(socket, "connect");
    return (frame) =>
      new Promise((resolve) =>
        packets.forEach((packet, i) => {
          frame.copy(packet, 126, i * CHANNELS, (i + 1) * CHANNELS);
          socket.send(packet, i === packets.length - 1 ? resolve : undefined);
        }),
      );
  },
};

let send;
process.on("disconnect", () => process.exit());
process.on("message", async ({ frames, count, perSecond }) => {
  const universes = Array.from({ length: frames[0].length / CHANNELS }, (_, i) => i + 1);
  send ??= await SIDES[process.argv[2]](Number(process.argv[3]), universes);
  const [before, startMs] = [process.cpuUsage(), performance.now()];
  for (let i = 0; i < count; i++) {
    await sleep(Math.max(0, startMs + (1000 * i) / perSecond - performance.now()));
    await send(frames[i % frames.length]);
  }
  const { user, system } = process.cpuUsage(before);
  process.send((user + system) / 1000 / count);
});
