const assert = require("node:assert/strict");
const { readMs } = require("../../dist/lib/families/iseled/timing");
const { figure, median, spread } = require("../report");
const { functionNode, node } = require("../rig/flows");
const { distinctColours, frameMessage, oneColour } = require("../rig/light");
const { holdRainbow, startRainbow, watchRainbow, WINDOW_MS } = require("../rig/rainbow");

const LINE_COMMANDS_PER_SECOND = 17_889;
const LONGEST_CHAIN = 4079;
const PIXELS = 280;
const FRAMES_PER_SECOND = 60;
const WINDOWS = 3;

function paint(host, chain, message, light) {
  return chain.statsDuring(async () => {
    await host.send("set-rgb-0", [message]);
    await chain.settle(light);
  });
}

async function iseledRate(rig) {
  const chain = await rig.chain(LONGEST_CHAIN);
  const host = await rig.ledbus([chain.bus]);
  const rates = await host.repeat({ warmUps: 3, runs: 9 }, async (run) => {
    const light = distinctColours(LONGEST_CHAIN, run);
    const { lightSpanMs } = await paint(host, chain, frameMessage(light), light);
    return (1000 * LONGEST_CHAIN) / lightSpanMs;
  });
  const share = median(rates) / LINE_COMMANDS_PER_SECOND;
  return [
    {
      name: "ISELED, 4079 distinct colours",
      target: "at least 95% of 17,889 commands/s",
      measured: `${spread(rates, "commands/s", 0)}, ${figure(100 * share)}%`,
      met: share >= 0.95,
    },
  ];
}

async function iseledCommands(rig) {
  const chain = await rig.chain(PIXELS);
  const host = await rig.ledbus([{ ...chain.bus, strip: { zones: [{ name: "desk", target: "40-139" }] } }]);
  let light = oneColour(PIXELS, [0, 0, 0]);

  const row = async (name, target, covers) => {
    const counts = await host.repeat({ runs: 3 }, async (run) => {
      const payload = [255, run, target.length];
      light = light.map((colour, pixel) => (covers(pixel) ? payload : colour));
      return (await paint(host, chain, { payload, target }, light)).lightCommands;
    });
    return {
      name,
      target: "1 command",
      measured: spread(counts, "command", 0),
      met: Math.max(...counts) === 1,
    };
  };
  return [
    await row("ISELED, one colour on a chain", "all", () => true),
    await row("ISELED, one colour on a zone", "desk", (pixel) => pixel >= 40 && pixel <= 139),
  ];
}

/** Every pixel of the rainbow changes in every frame, so a frame is one command for each. */
async function rainbowWindows(rig, extra) {
  const chain = await rig.chain(PIXELS);
  const host = await rig.ledbus([chain.bus], extra);
  await startRainbow(host, [chain]);
  const windows = await host.repeat({ runs: WINDOWS }, () =>
    watchRainbow([chain], (wait) => chain.statsDuring(wait)),
  );
  await holdRainbow(host, [chain]);
  return {
    host,
    rates: windows.map(({ lightCommands, elapsedMs }) => (1000 * lightCommands) / PIXELS / elapsedMs),
    pausesMs: windows.map((stats) => stats.longestGapMs),
  };
}

async function rainbow(rig) {
  const { rates, pausesMs } = await rainbowWindows(rig);
  return [
    {
      name: "ISELED, rainbow on 280 pixels",
      target: "60 frames/s",
      measured: `${spread(rates, "frames/s")}; longest pause ${figure(Math.max(...pausesMs))} ms`,
      met: median(rates) >= FRAMES_PER_SECOND,
    },
  ];
}

const HEALTH_POLL = [
  node("health", "ledbus-read-status", {
    strip: "strip-0",
    read: "health",
    interval: 1000,
    wires: [["log"]],
  }),
  functionNode(
    "log",
    `const { ok, pixels } = msg.payload;
    context.set("readings", [...(context.get("readings") ?? []), { ok, pixels: pixels.length }]);`,
  ),
];

async function health(rig) {
  const { host, rates, pausesMs } = await rainbowWindows(rig, HEALTH_POLL);
  const readings = (await host.call("context", "log", "readings")) ?? [];
  const seconds = ((1 + WINDOWS) * WINDOW_MS) / 1000;
  assert.ok(readings.length >= seconds - 1, `Only ${readings.length} health readings came in ${seconds} s`);
  for (const reading of readings) assert.deepEqual(reading, { ok: true, pixels: PIXELS });

  const allowedMs = readMs(PIXELS, true) + 1000 / FRAMES_PER_SECOND;
  const longestMs = Math.max(...pausesMs);
  return [
    { name: "That rainbow, health polled each second", measured: spread(rates, "frames/s") },
    {
      name: "Health polled: longest pause",
      target: `one chain read and a frame, ${figure(allowedMs)} ms`,
      measured: `${figure(longestMs)} ms; in each window ${spread(pausesMs, "ms")}`,
      met: longestMs <= allowedMs,
    },
  ];
}

module.exports = { "iseled-rate": iseledRate, "iseled-commands": iseledCommands, rainbow, health };
