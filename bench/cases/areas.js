// What an area costs beside its strips.
const assert = require("node:assert/strict");
const { setTimeout: sleep } = require("node:timers/promises");
const { figure, median, spread } = require("../report");
const { joined, statsOfAll } = require("../rig/chain");
const { areaNodes } = require("../rig/flows");
const { distinctColours, frameMessage, oneColour } = require("../rig/light");
const { holdRainbow, rainbowCost, startRainbow } = require("../rig/rainbow");

const BRIDGES = 8;
/** Few enough that no line limits the frame rate, and that no two pixels of a rainbow over all are alike. */
const PIXELS = 180;
/** Long enough for every process to fall asleep before a change, and for the change to be over. */
const QUIET_MS = 100;
/** A side that sends fewer frames would look cheaper than it is. */
const RATE_TOLERANCE = 0.02;

async function startHall(rig) {
  const chains = [];
  while (chains.length < BRIDGES) chains.push(await rig.chain(PIXELS));
  const members = chains.map((_, i) => ({ strip: `strip-${i}` }));
  const host = await rig.ledbus(
    chains.map((chain) => chain.bus),
    areaNodes("hall", members),
  );
  const settle = (light) =>
    Promise.all(chains.map((chain, i) => chain.settle(light.slice(i * PIXELS, (i + 1) * PIXELS))));

  const dark = oneColour(BRIDGES * PIXELS, [0, 0, 1]);
  await host.send("set-rgb-hall", [frameMessage(dark)]);
  await settle(dark);
  return { chains, host, settle, dark };
}

async function areaSkew(rig) {
  const { chains, host, settle } = await startHall(rig);

  /** Each bridge notes the time itself, and none is asked anything until the change is over. */
  const change = async (message, light) => {
    const { result: sentAtMs, stats } = await statsOfAll(chains, async () => {
      await sleep(QUIET_MS);
      const atMs = await host.send("set-rgb-hall", [message]);
      await sleep(QUIET_MS);
      await settle(light);
      return atMs;
    });
    const delaysMs = stats.map(({ firstLightAtMs }) => firstLightAtMs - sentAtMs);
    assert.ok(
      delaysMs.every((ms) => ms > 0),
      `A bridge gave no time for its light after the message: ${delaysMs}`,
    );
    return { skewMs: Math.max(...delaysMs) - Math.min(...delaysMs), lastMs: Math.max(...delaysMs) };
  };
  const row = async (name, trial) => {
    const changes = await host.repeat({ warmUps: 10, runs: 31 }, trial);
    const [skewsMs, lastsMs] = ["skewMs", "lastMs"].map((key) => changes.map((each) => each[key]));
    return {
      name,
      target: "under 3 ms",
      measured: `${spread(skewsMs, "ms", 2)}; the last ${figure(median(lastsMs))} ms after the message`,
      met: median(skewsMs) < 3,
    };
  };
  return [
    await row(`Area over ${BRIDGES} idle bridges, one colour: first to last`, (run) => {
      const payload = [255, run, 0];
      return change({ payload }, oneColour(BRIDGES * PIXELS, payload));
    }),
    await row("That area, distinct colours: first to last", (run) => {
      const light = distinctColours(BRIDGES * PIXELS, run);
      return change(frameMessage(light), light);
    }),
  ];
}

/** Both sides run in one process, as two processes can differ by more than the target allows. */
async function areaEffect(rig) {
  const { chains, host, settle, dark } = await startHall(rig);
  const sides = {
    area: { rainbows: [joined(chains)], nodes: ["effect-hall"] },
    strips: { rainbows: chains, nodes: chains.map((_, i) => `effect-${i}`) },
  };

  const turn = async ({ rainbows, nodes }) => {
    await startRainbow(host, rainbows, nodes);
    const cost = await rainbowCost(host, chains);
    await holdRainbow(host, rainbows, nodes);
    for (const id of nodes) await host.send(id, [{ effect: "stop" }]);
    await settle(dark);
    return cost;
  };
  const pairs = await host.repeat({ runs: 8 }, async (run) => {
    const pair = {};
    for (const side of run % 2 ? ["area", "strips"] : ["strips", "area"])
      pair[side] = await turn(sides[side]);
    return pair;
  });

  const ratiosOf = (key) => pairs.map(({ area, strips }) => area[key] / strips[key]);
  const medianOf = (side, key) => figure(median(pairs.map((pair) => pair[side][key])));
  const both = (key, unit) => `${medianOf("area", key)}${unit} against ${medianOf("strips", key)}${unit}`;
  const rateRatio = median(ratiosOf("rate"));
  return [
    {
      name: `Rainbow over an area, against its ${BRIDGES} strips`,
      target: "at most 1.1 times the CPU",
      measured: `${spread(ratiosOf("percent"), "times", 2)}: ${both("percent", "%")}`,
      met: median(ratiosOf("percent")) <= 1.1,
    },
    {
      name: "Those rainbows: frame rate",
      target: `equal to within ${100 * RATE_TOLERANCE}%`,
      measured: `${figure(rateRatio, 3)} times: ${both("rate", "")} frames/s`,
      met: Math.abs(rateRatio - 1) <= RATE_TOLERANCE,
    },
  ];
}

module.exports = { "area-skew": areaSkew, "area-effect": areaEffect };
