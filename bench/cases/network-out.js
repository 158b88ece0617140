// Network pixels out, on loopback. This process is the device.
const assert = require("node:assert/strict");
const { fork } = require("node:child_process");
const { once } = require("node:events");
const { setTimeout: sleep } = require("node:timers/promises");
const { udpDevice } = require("../../test/support/udp");
const { until } = require("../../test/support/wait");
const { figure, median, spread } = require("../report");
const { nowMs } = require("../rig/time");

const FPS = 40;
const UNIVERSES = 192;
const CHANNELS = 510;
const RAINBOW_PIXELS = 100_000;
/** A count of frames over a few seconds can be one short at either end. */
const RATE_TOLERANCE = 0.01;

/** A device that lays each packet's channels where `placeOf` says. A frame begins at channel 0. */
async function startDevice(rig, channelCount, placeOf) {
  const { socket, host, port, close } = await udpDevice();
  rig.atEnd(close);
  const device = { link: { connection: "udp", host, port }, channels: Buffer.alloc(channelCount), frames: 0 };
  // A frame is one burst, for which the usual buffer is too small.
  socket.setRecvBufferSize(4 << 20);
  socket.removeAllListeners("message").on("message", (bytes) => {
    const place = placeOf(bytes);
    if (place?.first === 0) device.frames++;
    place?.data.copy(device.channels, place.first);
  });
  return device;
}

const sacnPlace = (bytes) =>
  bytes.length > 126
    ? { first: (bytes.readUInt16BE(113) - 1) * CHANNELS, data: bytes.subarray(126, 126 + CHANNELS) }
    : undefined;
const ddpPlace = (bytes) => ({ first: bytes.readUInt32BE(4), data: bytes.subarray(10) });

/** Every channel differs from one to the next. */
const FRAMES = [0, 1, 2, 3].map((seed) =>
  Buffer.from(Array.from({ length: UNIVERSES * CHANNELS }, (_, i) => (7 * i + 61 * seed) % 251)),
);

/** Resolves with a function that has the side send for two seconds, and gives its CPU time for a frame. */
async function startSender(rig, side) {
  const device = await startDevice(rig, UNIVERSES * CHANNELS, sacnPlace);
  const sender = fork(require.resolve("../rig/sacn-sender"), [side, device.link.port], {
    serialization: "advanced",
  });
  const ended = once(sender, "exit");
  rig.atEnd(() => (sender.kill(), ended));
  return async (round) => {
    // Each round ends on another frame than the last did.
    const count = 2 * FPS + (round % 2);
    sender.send({ frames: FRAMES, count, perSecond: FPS });
    const [cpuMs] = await Promise.race([
      once(sender, "message"),
      ended.then(() => assert.fail(`The sender ${side} has ended`)),
    ]);
    await until(() => device.channels.equals(FRAMES[(count - 1) % FRAMES.length]), `the light of ${side}`);
    return cpuMs;
  };
}

async function sacnOut(rig) {
  const turns = {};
  for (const side of ["ledbus", "sacn", "dgram"]) turns[side] = await startSender(rig, side);
  const rounds = [];
  for (let round = 0; round <= 5; round++) {
    const cpuMs = {};
    for (const side in turns) cpuMs[side] = await turns[side](round);
    // The first is a warm-up.
    if (round > 0) rounds.push(cpuMs);
  }
  const ratios = (a, b) => rounds.map((round) => round[a] / round[b]);
  const ms = (side) => `${figure(median(rounds.map((round) => round[side])), 2)} ms`;

  const device = await startDevice(rig, UNIVERSES * CHANNELS, sacnPlace);
  const host = await rig.ledbus([{ protocol: "sacn", count: (UNIVERSES * CHANNELS) / 3, link: device.link }]);
  await host.call(
    "load",
    FRAMES.map((frame) => ({ bytes: [...frame] })),
  );
  const inFlow = await host.repeat({ runs: 5 }, async () => {
    device.frames = 0;
    const { cpuMs } = await host.cpuDuring(() =>
      host.call("play", { to: "set-rgb-0", count: 2 * FPS, perSecond: FPS }),
    );
    const { frames } = device;
    await until(() => device.channels.equals(FRAMES.at(-1)), "the last frame");
    return cpuMs / frames;
  });
  return [
    {
      name: `sACN out, ${UNIVERSES} universes from a frame Buffer`,
      target: "4 times less CPU than npm's sacn",
      measured: `${spread(ratios("sacn", "ledbus"), "times")}: ${ms("ledbus")} against ${ms("sacn")} a frame`,
      met: median(ratios("sacn", "ledbus")) >= 4,
    },
    {
      name: "That frame, against bare dgram sends",
      measured: `${spread(ratios("ledbus", "dgram"), "times the CPU")}: ${ms("ledbus")} against ${ms("dgram")}`,
    },
    { name: "That frame, as a message in Node-RED", measured: spread(inFlow, "ms", 2) },
  ];
}

/** At full saturation, each pixel has a channel at 255 and one at 0, and along the strip each channel has both. */
function checkRainbow(channels) {
  const pure = new Set();
  for (let at = 0; at < channels.length; at += 3) {
    const rgb = [...channels.subarray(at, at + 3)];
    assert.deepEqual([Math.min(...rgb), Math.max(...rgb)], [0, 255], `Pixel ${at / 3} is no rainbow's`);
    pure.add(rgb.indexOf(255));
  }
  assert.equal(pure.size, 3);
}

async function ddpRainbow(rig) {
  const device = await startDevice(rig, 3 * RAINBOW_PIXELS, ddpPlace);
  const host = await rig.ledbus([{ protocol: "ddp", count: RAINBOW_PIXELS, link: device.link }]);
  await host.send("effect-0", [{ effect: "rainbow" }]);
  const runs = await host.repeat({ runs: 5 }, async () => {
    const before = { frames: device.frames, atMs: nowMs(), channels: Buffer.from(device.channels) };
    const { percent } = await host.cpuDuring(() => sleep(4300));
    assert.ok(!before.channels.equals(device.channels), "The rainbow stands still");
    return { percent, rate: (1000 * (device.frames - before.frames)) / (nowMs() - before.atMs) };
  });
  checkRainbow(device.channels);
  const [percents, rates] = ["percent", "rate"].map((key) => runs.map((run) => run[key]));
  const frameMs = median(runs.map(({ percent, rate }) => (10 * percent) / rate));
  return [
    {
      name: `Rainbow on ${figure(RAINBOW_PIXELS, 0)} pixels over DDP`,
      target: `${FPS} frames/s on under half a core`,
      measured: `${spread(rates, "frames/s")} on ${spread(percents, "%")}: ${figure(frameMs)} ms a frame`,
      met: median(rates) >= FPS * (1 - RATE_TOLERANCE) && median(percents) < 50,
    },
  ];
}

module.exports = { "sacn-out": sacnOut, "ddp-rainbow": ddpRainbow };
