const { setTimeout: sleep } = require("node:timers/promises");
const { figure, median, spread } = require("../report");
const { statsOfAll } = require("../rig/chain");
const { distinctColours, frameMessage } = require("../rig/light");
const { holdRainbow, startRainbow, watchRainbow, WINDOW_MS } = require("../rig/rainbow");

const MEGABYTE = 1e6;
/** One round of the PWM bus's idle refresh. */
const IDLE_WINDOW_MS = 5000;
/** Node-RED holds on to the garbage of its start for a while, which would flatter the difference from a bare one. */
const SETTLE_MS = 60_000;
const SMALL_YOUNG_GENERATION = "--max-semi-space-size=2";

async function animateEightChains(rig) {
  const chains = [];
  while (chains.length < 8) chains.push(await rig.chain(4079));
  const host = await rig.ledbus(chains.map((chain) => chain.bus));
  await startRainbow(host, chains);
  return { chains, host };
}

async function eightChains(rig) {
  const { chains, host } = await animateEightChains(rig);

  const windows = await host.repeat({ runs: 5 }, () =>
    watchRainbow(chains, async (wait) => {
      const [{ percent }, ...lines] = await Promise.all([
        host.cpuDuring(wait),
        ...chains.map((chain) => chain.statsDuring(wait)),
      ]);
      const rate = Math.min(...lines.map((line) => (1000 * line.lightCommands) / 4079 / line.elapsedMs));
      return { percent, rate };
    }),
  );
  const delaysMs = await host.repeat({ warmUps: 0, runs: 3 }, () =>
    watchRainbow(chains, () => host.call("loopDelayP99Ms", WINDOW_MS)),
  );
  const allocations = await watchRainbow(chains, async () => {
    const { result, stats } = await statsOfAll(chains, () => host.call("allocatedBytes", WINDOW_MS));
    return { bytes: result, frames: stats.reduce((sum, line) => sum + line.lightCommands / 4079, 0) };
  });
  await holdRainbow(host, chains);

  const [percents, rates] = ["percent", "rate"].map((key) => windows.map((each) => each[key]));
  return [
    {
      name: "8 chains of 4079 animating: CPU",
      target: "under 25% of a core",
      measured: `${spread(percents, "%")}; slowest chain ${spread(rates, "frames/s", 2)}`,
      met: median(percents) < 25,
    },
    {
      name: "8 chains: CPU for one frame, drawing included",
      measured: spread(
        percents.map((percent, i) => (10 * percent) / (chains.length * rates[i])),
        "ms",
      ),
    },
    {
      name: "8 chains: heap allocated for one frame",
      measured: `${figure(allocations.bytes / allocations.frames / 1000, 0)} KB; ${figure(allocations.bytes / MEGABYTE / (WINDOW_MS / 1000))} MB/s in all`,
    },
    {
      name: "8 chains: event-loop delay, p99",
      target: "under 10 ms",
      measured: spread(delaysMs, "ms"),
      met: median(delaysMs) < 10,
    },
  ];
}

/** Megabytes above a bare Node-RED that was started with the same flags. */
async function weighEightChains(rig, nodeFlags) {
  rig.nodeFlags = nodeFlags;
  const bare = await rig.bare();
  const { chains, host } = await animateEightChains(rig);
  const above = async (meter) => ((await host.call(meter)) - (await bare.call(meter))) / MEGABYTE;
  await sleep(SETTLE_MS);
  const windows = await host.repeat({ warmUps: 0, runs: 5 }, () =>
    watchRainbow(chains, async (wait) => ({
      ...(await host.cpuDuring(wait)),
      resident: await above("residentBytes"),
    })),
  );
  const [young, live] = [await above("youngBytes"), await above("liveBytes")];
  await rig.close();

  const resident = windows.map((each) => each.resident);
  const percent = median(windows.map((each) => each.percent));
  const parts = `young generation ${figure(young)}, live ${figure(live)}`;
  return {
    megabytes: median(resident),
    measured: `${spread(resident, "MB")}: ${parts}; CPU ${figure(percent)}%`,
  };
}

async function memory(rig) {
  const usual = await weighEightChains(rig, "");
  const capped = await weighEightChains(rig, SMALL_YOUNG_GENERATION);
  return [
    {
      name: "8 chains: resident memory",
      target: "under 50 MB above bare Node-RED",
      measured: usual.measured,
      met: usual.megabytes < 50,
    },
    { name: `That memory with \`${SMALL_YOUNG_GENERATION}\``, measured: capped.measured },
  ];
}

/** Lights a PWM bus and a chain, with their idle refresh and checks at the defaults. */
async function lightUp(rig, lampCount, pixelCount) {
  const lamps = await rig.lamps(lampCount);
  const chain = await rig.chain(pixelCount);
  const host = await rig.ledbus([lamps.bus, chain.bus]);
  const lights = [distinctColours(lampCount, 0), distinctColours(pixelCount, 0)];
  const settle = () => Promise.all([lamps.settle(lights[0]), chain.settle(lights[1])]);
  await lamps.opened();
  for (const [i, light] of lights.entries()) await host.send(`set-rgb-${i}`, [frameMessage(light)]);
  await settle();
  return {
    name: `Idle, ${lampCount} PWM lamps and ${pixelCount} ISELED pixels lit`,
    host,
    lamps,
    chain,
    settle,
  };
}

/** V8 compacts its heap in the first half minute of rest, in bare Node-RED too, so that is the warm-up. */
async function idlePercents(host) {
  const windows = await host.repeat({ warmUps: 6, runs: 5 }, () =>
    host.cpuDuring(() => sleep(IDLE_WINDOW_MS)),
  );
  return windows.map(({ percent }) => percent);
}

async function idleRows({ name, host, lamps, chain, settle }) {
  const percents = await idlePercents(host);
  const perSecond = (count) => (1000 * count) / IDLE_WINDOW_MS;
  let timers;
  const packetsBefore = lamps.packetCount;
  const { commands } = await chain.statsDuring(async () => {
    timers = perSecond(await host.call("timersFired", IDLE_WINDOW_MS));
  });
  const upkeep = perSecond(commands + lamps.packetCount - packetsBefore);
  await settle();
  return [
    { name, target: "under 0.5% of a core", measured: spread(percents, "%", 2), met: median(percents) < 0.5 },
    {
      name: `${name}: timers`,
      target: "none busy: under 10/s beyond one a command",
      measured: `${figure(timers)} timers/s, for ${figure(upkeep)} commands/s of upkeep`,
      met: timers - upkeep < 10,
    },
  ];
}

/** Idle processes do not disturb each other, so they are watched at the same time. */
async function idle(rig) {
  const bare = await rig.bare();
  const sites = [await lightUp(rig, 8, 280), await lightUp(rig, 128, 4079)];
  const [barePercents, ...rows] = await Promise.all([idlePercents(bare), ...sites.map(idleRows)]);
  return [...rows.flat(), { name: "Idle, bare Node-RED", measured: spread(barePercents, "%", 2) }];
}

module.exports = { "eight-chains": eightChains, memory, idle };
