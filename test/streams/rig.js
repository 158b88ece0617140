// A stream on a simulated chain and a virtual clock. Its port is on loopback, and most tests hand it packets directly.
const dgram = require("node:dgram");
const { once } = require("node:events");
const { Settings } = require("../../dist/lib/core/settings");
const { PROTOCOLS } = require("../../dist/lib/integrations/streams/protocols");
const { readStreamSettings } = require("../../dist/lib/integrations/streams/settings");
const { Stream } = require("../../dist/lib/integrations/streams/stream");
const { iseledRig } = require("../support/rig");
const { freePort } = require("../support/tcp");

/** `freePort` holds its ports on 127.0.0.1. */
const BIND = "127.0.0.2";
/** The light beneath the stream. */
const ROOM = "404040";

const endings = [];

function closeAll() {
  for (const end of endings.splice(0)) end();
}

const hexOf = (picture) => Buffer.from(picture).toString("hex").match(/.{6}/g).join(" ");

/** Values that differ from their neighbours and from one seed to the next, and are never 0. */
const ramp = (length, seed = 0) => Array.from({ length }, (_, i) => 1 + ((7 * i + 31 * seed) % 251));

/** `hear` hands it a datagram, and `place` other settings. */
async function openStream(lighting, given) {
  const values = { bind: BIND, port: given.port ?? (await freePort()), ...given };
  const stream = new Stream(lighting.surface.clock);
  const place = (changes, on = lighting) =>
    stream.place(on.surface, readStreamSettings(new Settings("stream", { ...values, ...changes })));
  place();
  endings.push(() => stream.close());
  const { read } = PROTOCOLS[values.protocol ?? "ddp"];
  return {
    stream,
    place,
    port: values.port,
    hear: (bytes, from = "127.0.0.1") => stream.take(read(bytes), from, bytes),
    drops: () => Object.fromEntries(stream.drops),
    sources: () => stream.sources.map(({ name, address }) => name ?? address),
  };
}

/** `light` lets time pass, and resolves with each pixel as "rrggbb". */
async function streamRig(settings, { count = 2, ...strip } = {}) {
  const rig = await iseledRig({ strips: [{ count, ...strip }] });
  await rig.run(rig.strip.paint(`#${ROOM}`));
  const light = async (afterMs = 100) => {
    await rig.clock.advance(afterMs);
    return hexOf(rig.strip.picture());
  };
  return { ...rig, ...(await openStream(rig.strip, settings)), light };
}

/** A socket on loopback. `heard` collects what comes to it. */
async function openPeer(address = "127.0.0.1", port = 0) {
  const socket = dgram.createSocket("udp4");
  const heard = [];
  let isOpen = true;
  const close = () => {
    if (isOpen) socket.close();
    isOpen = false;
  };
  endings.push(close);
  await once(socket.on("message", (bytes) => heard.push(bytes)).bind(port, address), "listening");
  const send = (bytes, toPort, to = BIND) =>
    new Promise((resolve) => socket.send(bytes, toPort, to, resolve));
  return { heard, send, close };
}

module.exports = { BIND, closeAll, hexOf, openPeer, openStream, ramp, ROOM, streamRig };
