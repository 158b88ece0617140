// A show of 24 sACN universes, sent from this process to Node-RED on loopback.
const assert = require("node:assert/strict");
const { setTimeout: sleep } = require("node:timers/promises");
const { systemClock } = require("../../dist/lib/core/clock");
const { SimulatedBridge, SimulatedChain } = require("../../dist/lib/families/iseled/simulator");
const { freePort } = require("../../test/support/tcp");
const { until } = require("../../test/support/wait");
const { figure, median, spread } = require("../report");
const { Desk, RECEIVER, toPackets } = require("../rig/desk");
const { functionNode, node } = require("../rig/flows");
const { distinctColours, oneColour } = require("../rig/light");
const { nowMs } = require("../rig/time");

const PIXELS = 4079;
const FPS = 40;
const RUN_SECONDS = 2;
const MEGABYTE = 1e6;

/** Every pixel changes in every frame. */
const LIGHTS = Array.from({ length: FPS }, (_, seed) => distinctColours(PIXELS, seed));

/**
 * As cheap as a function node can be: it checks nothing but the start code, copies each universe into one Buffer, and
 * sends one message a frame.
 */
const GATHER = `
  const packet = msg.payload;
  const index = packet.readUInt16BE(113) - 1;
  if (packet[125] !== 0 || index >= 24) return null;
  let frame = context.get("frame");
  if (!frame) context.set("frame", (frame = Buffer.alloc(${3 * PIXELS})));
  packet.copy(frame, 510 * index, 126);
  return index === 23 ? { payload: Buffer.from(frame) } : null;`;

/** The shortest function node that works: each universe becomes a message for its own pixels. */
const PASS = `
  const first = 170 * (msg.payload.readUInt16BE(113) - 1);
  const payload = msg.payload.subarray(126);
  return msg.payload[125] === 0 ? { payload, target: first + "-" + (first + payload.length / 3 - 1) } : null;`;

const streamNode = (port) =>
  node("stream", "ledbus-stream", {
    strip: "strip-0",
    protocol: "sacn",
    bind: RECEIVER,
    port,
    timeout: "1h",
  });
const udpIn = (port, to) =>
  node("udp", "udp in", { port, ipv: "udp4", multicast: "false", datatype: "buffer", wires: [to] });

/** The nodes that take the show from the port to the first strip. */
const WAYS = {
  stream: (port) => [streamNode(port)],
  gathering: (port) => [udpIn(port, ["cut"]), functionNode("cut", GATHER, ["set-rgb-0"])],
  passing: (port) => [udpIn(port, ["cut"]), functionNode("cut", PASS, ["set-rgb-0"])],
};

async function start(rig, buses, nodesOn) {
  const port = await freePort();
  rig.nodeFlags = `--require ${JSON.stringify(require.resolve("../rig/loopback"))}`;
  const host = await rig.ledbus(buses, nodesOn(port));
  return { host, desk: await Desk.open(port) };
}

/** Node-RED's share of a core in each run of these frames. With a chain, each run must end on the last light. */
function loadPercents({ host, desk }, frames, chain) {
  return host.repeat({ warmUps: 2, runs: 5 }, async () => {
    const { percent } = await host.cpuDuring(() => desk.play(frames, RUN_SECONDS * FPS, FPS));
    if (chain) await endOnLastLight(desk, chain);
    return percent;
  });
}

/** The system drops packets while Node-RED is kept from running, so the last frame is sent again, as desks do. */
async function endOnLastLight(desk, chain) {
  await sleep(200);
  await desk.play([toPackets(LIGHTS.at(-1))], 3, 10);
  await chain.settle(LIGHTS.at(-1));
}

async function streamCpu(rig) {
  const frames = LIGHTS.map(toPackets);
  const loads = {};
  for (const [way, nodesOn] of Object.entries(WAYS)) {
    const chain = await rig.chain(PIXELS);
    const running = await start(rig, [chain.bus], nodesOn);
    const moving = await loadPercents(running, frames, chain);
    loads[way] = { moving, still: await loadPercents(running, frames.slice(-1)) };
    await rig.close();
  }
  const receiving = await loadPercents(await start(rig, [], (port) => [udpIn(port, [])]), frames);

  const ratio = (way, picture) => median(loads[way][picture]) / median(loads.stream[picture]);
  const compare = (way, picture) =>
    `${figure(ratio(way, picture))} times: ${spread(loads.stream[picture], "% of a core")}; stock ${spread(loads[way][picture], "%")}`;
  return [
    {
      name: "24 universes in at 40 fps, onto a chain of 4079",
      target: "at least 5 times less CPU than udp in, function and set-rgb",
      measured: compare("gathering", "moving"),
      met: ratio("gathering", "moving") >= 5,
    },
    {
      name: "That show as a still picture, which the stream node does not redraw",
      measured: compare("gathering", "still"),
    },
    { name: "That show: stock with a message for each universe", measured: compare("passing", "moving") },
    { name: "The same as a still picture", measured: compare("passing", "still") },
    { name: "Those packets: udp in, wired to nothing", measured: spread(receiving, "% of a core") },
  ];
}

/** Each frame has all 24 universes, and changes only the last pixel, so that the line is idle for the next. */
async function delaysMs(rig, nodesOn) {
  const [WARM_UPS, SAMPLES] = [200, 1000];
  const pty = await rig.pty();
  const chain = new SimulatedChain({ clock: systemClock, length: PIXELS });
  let awaited;
  const bridge = new SimulatedBridge({ clock: systemClock, chains: [chain] });
  const receive = (bytes) => {
    if (awaited && bytes.includes(awaited.colour)) awaited.resolve(nowMs());
    bridge.receive(bytes);
  };
  const tap = pty.attach({ receive });
  bridge.onReply = tap.onReply;
  const { host, desk } = await start(rig, [{ protocol: "iseled", path: pty.path, count: PIXELS }], nodesOn);

  const packets = toPackets(oneColour(PIXELS, [1, 1, 1]));
  await until(
    async () => (desk.send(packets), await sleep(100), chain.pwm(PIXELS - 1)[0] > 0),
    "the first frame",
  );
  const delays = await host.repeat({ warmUps: WARM_UPS, runs: SAMPLES }, async (run) => {
    // Bytes that the bridge's framing leaves as they are.
    const colour = Buffer.of(0x20 + (run % 64), 0x61, 0x62);
    packets.at(-1).set(colour, packets.at(-1).length - 3);
    const arrival = new Promise((resolve) => (awaited = { colour, resolve }));
    const sentAtMs = desk.send(packets);
    await sleep(1000 / FPS);
    const arrivedAtMs = await Promise.race([arrival, sleep(2000, undefined, { ref: false })]);
    assert.ok(arrivedAtMs, `Wrong light: frame ${run} never reached the line`);
    return arrivedAtMs - sentAtMs;
  });
  await rig.close();
  return delays.sort((a, b) => a - b);
}

async function streamDelay(rig) {
  const p99 = (sorted) => sorted[Math.ceil(0.99 * sorted.length) - 1];
  const summary = (sorted) => `${figure(p99(sorted), 2)} ms at p99, median ${figure(median(sorted), 2)} ms`;
  const ours = await delaysMs(rig, WAYS.stream);
  const stock = await delaysMs(rig, WAYS.gathering);
  return [
    {
      name: "Last of 24 packets in to first byte out, idle line",
      target: "under 3 ms at p99",
      measured: `${summary(ours)}; stock ${summary(stock)}`,
      met: p99(ours) < 3,
    },
  ];
}

async function streamFlood(rig) {
  const RATE = 10 * FPS;
  const frames = LIGHTS.map(toPackets);
  const [chain, lamps] = [await rig.chain(PIXELS), await rig.lamps(1)];
  const { host, desk } = await start(rig, [chain.bus, lamps.bus], WAYS.stream);
  await lamps.opened();
  const rates = [];
  const during = async (work, seconds = RUN_SECONDS) => {
    const [rate, result] = await Promise.all([desk.play(frames, seconds * RATE, RATE), work()]);
    rates.push(rate);
    return result;
  };
  const runs = { runs: 5 };

  const weigh = () => sleep(1000 * RUN_SECONDS - 500).then(() => host.call("liveBytes"));
  const weights = await host.repeat({ warmUps: 2, runs: 6 }, () => during(weigh));
  const growth = (weights.at(-1) - weights[0]) / MEGABYTE;
  const delays = await host.repeat(runs, () => during(() => host.call("loopDelayP99Ms", 1000 * RUN_SECONDS)));
  const cpu = await host.repeat(runs, async () => (await host.cpuDuring(() => during(() => {}))).percent);
  const switchLamp = async (level) => {
    await sleep(300);
    const sentAtMs = await host.send("set-rgb-1", [{ payload: [level, 0, 0] }]);
    return (await lamps.settle([[level, 0, 0]])).shownAtMs - sentAtMs;
  };
  const answers = await host.repeat(runs, (run) => during(() => switchLamp(1 + run), 1));
  await endOnLastLight(desk, chain);

  const name = (what) => `24 universes in at 400 fps: ${what}`;
  return [
    {
      name: name("the rate that the sender reached"),
      target: "at least 380, or the next rows prove less",
      measured: spread(rates, "fps", 0),
      met: median(rates) >= 0.95 * RATE,
    },
    {
      name: name("live memory"),
      target: "flat: under 1 MB more after 10 s",
      measured: `${figure(growth, 2)} MB more`,
      met: growth < 1,
    },
    {
      name: name("event-loop delay"),
      target: "under 10 ms at p99",
      measured: `${spread(delays, "ms")}, at ${spread(cpu, "% of a core", 0)}`,
      met: median(delays) < 10,
    },
    {
      name: name("a PWM lamp on another bus"),
      target: "still answers: lit within 50 ms",
      measured: spread(answers, "ms"),
      met: Math.max(...answers) < 50,
    },
  ];
}

module.exports = { "stream-cpu": streamCpu, "stream-delay": streamDelay, "stream-flood": streamFlood };
