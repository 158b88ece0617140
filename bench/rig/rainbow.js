// Runs the rainbow on chains, and checks it at the far end.
const { setTimeout: sleep } = require("node:timers/promises");
const { until } = require("../../test/support/wait");
const { statsOfAll } = require("./chain");
const { assertRainbowMoved, isRainbow } = require("./light");
const { nowMs } = require("./time");

/** Half a turn, so that a rainbow that stands still is as far off as can be. */
const WINDOW_MS = 3000;
/** This catches a pixel that stands still. One that is merely late shows in the frame rate. */
const SLACK_MS = WINDOW_MS / 2;
/** A rainbow that began again is at any phase, so over a few interruptions it falls outside this. */
const PHASE_SLACK_MS = 750;

const effectNodesOf = (chains) => chains.map((_, i) => `effect-${i}`);
const look = async (chain) => ({ atMs: nowMs(), light: await chain.light() });

async function startRainbow(host, chains, nodes = effectNodesOf(chains)) {
  for (const id of nodes) await host.send(id, [{ effect: "rainbow", speed: 1 }]);
  for (const chain of chains)
    await until(async () => (await chain.light()).every((colour) => colour.includes(255)), "the rainbow");
}

/** Returns what `measure` makes of one window of the animation, which it is given as a function to run. */
async function watchRainbow(chains, measure) {
  const before = await Promise.all(chains.map(look));
  const result = await measure(() => sleep(WINDOW_MS));
  const after = await Promise.all(chains.map(look));
  after.forEach(({ atMs, light }, i) =>
    assertRainbowMoved(before[i].light, light, atMs - before[i].atMs, SLACK_MS),
  );
  return result;
}

/** The CPU over one window as a percentage of a core, and the frames a second that the chains got on average. */
function rainbowCost(host, chains) {
  return watchRainbow(chains, async (wait) => {
    const { result, stats } = await statsOfAll(chains, () => host.cpuDuring(wait));
    // Every pixel of the rainbow changes in every frame, so a frame is one command for each.
    const rates = stats.map((each, i) => (1000 * each.lightCommands) / chains[i].bus.count / each.elapsedMs);
    return { percent: result.percent, rate: rates.reduce((sum, rate) => sum + rate) / rates.length };
  });
}

/** Returns the result of `interrupt`, after which every chain must move again, in the phase that it had. */
async function interruptRainbow(chains, interrupt) {
  const before = await Promise.all(chains.map(look));
  const result = await interrupt();
  await Promise.all(chains.map((chain) => chain.resetStats()));
  for (const chain of chains)
    await until(
      async () => (await chain.stats()).lightCommands > 2 * chain.bus.count,
      "the rainbow to go on",
    );
  const after = await Promise.all(chains.map(look));
  after.forEach(({ atMs, light }, i) =>
    assertRainbowMoved(before[i].light, light, atMs - before[i].atMs, PHASE_SLACK_MS),
  );
  return result;
}

/** Holds the picture, which must then be exact. */
async function holdRainbow(host, chains, nodes = effectNodesOf(chains)) {
  for (const id of nodes) await host.send(id, [{ effect: "rainbow", speed: 0 }]);
  for (const chain of chains)
    await until(async () => isRainbow(await chain.light()), "a whole, still rainbow");
}

module.exports = { holdRainbow, interruptRainbow, rainbowCost, startRainbow, watchRainbow, WINDOW_MS };
