// How the cost of a floor grows with its strips and rooms.
const { setTimeout: sleep } = require("node:timers/promises");
const { figure, median, spread } = require("../report");
const { joined } = require("../rig/chain");
const { bareFlow, floorFlow } = require("../rig/flows");
const { distinctColours, oneColour } = require("../rig/light");
const { holdRainbow, interruptRainbow, rainbowCost, startRainbow } = require("../rig/rainbow");

const MEGABYTE = 1e6;
const STRIPS_PER_BRIDGE = 10;
const STRIPS_PER_ROOM = 2;
/** Few enough that a bridge's UART does not limit the frame rate. */
const PIXELS = 24;
const MOST_GROWTH = 12;
const EMPTY_WINDOW_MS = 1000;
const WINDOWS = { runs: 5 };
const DEPLOYS = { warmUps: 3, runs: 9 };

/** Any edit makes a partial deploy restart a node, and all that use it. */
const edited = (flows, id, run) =>
  flows.map((node) => (node.id === id ? { ...node, name: `edit ${run}` } : node));

/** Memory is weighed last, so that it includes whatever the deploys leave behind. */
async function measure(host, flows, editedId, { watch, around }) {
  const deploy = (next, type) => around(() => host.deployMs(next, type));
  const windows = await host.repeat(WINDOWS, watch);
  return {
    percents: windows.map(({ percent }) => percent),
    rate: median(windows.map(({ rate }) => rate)),
    fullMs: await host.repeat(DEPLOYS, () => deploy(flows, "full")),
    partialMs: await host.repeat(DEPLOYS, (run) => deploy(edited(flows, editedId, run), "nodes")),
    megabytes: await host.repeat({ runs: 3 }, async () => (await host.call("liveBytes")) / MEGABYTE),
  };
}

async function measureEmpty(host) {
  const flows = bareFlow();
  return measure(host, flows, flows[0].id, {
    watch: () => host.cpuDuring(() => sleep(EMPTY_WINDOW_MS)),
    around: (deploy) => deploy(),
  });
}

/** Each room has a colour of its own beneath the floor's rainbow. Both must outlast every deploy. */
async function measureFloor(rig, stripCount) {
  const bridges = [];
  while (bridges.length < stripCount / STRIPS_PER_BRIDGE)
    bridges.push(await rig.bridge(new Array(STRIPS_PER_BRIDGE).fill(PIXELS)));
  const chains = bridges.flat();
  const flows = floorFlow(bridges, STRIPS_PER_ROOM);
  const host = await rig.ledbusWith(flows);

  const colours = distinctColours(stripCount / STRIPS_PER_ROOM, 0);
  const roomsShow = () =>
    Promise.all(
      chains.map((chain, i) => chain.settle(oneColour(PIXELS, colours[Math.floor(i / STRIPS_PER_ROOM)]))),
    );
  for (const [room, payload] of colours.entries()) await host.send(`set-rgb-room-${room}`, [{ payload }]);
  await roomsShow();

  await startRainbow(host, [joined(chains)], ["effect-floor"]);
  const costs = await measure(host, flows, "link-0", {
    watch: () => rainbowCost(host, chains),
    around: (deploy) => interruptRainbow(chains, deploy),
  });
  await holdRainbow(host, [joined(chains)], ["effect-floor"]);
  await host.send("effect-floor", [{ effect: "stop" }]);
  await roomsShow();
  await rig.close();
  return costs;
}

async function scaleAreas(rig) {
  const bare = await measureEmpty(await rig.bare());
  const loaded = await measureEmpty(await rig.ledbusWith(bareFlow()));
  await rig.close();
  const small = await measureFloor(rig, 10);
  const large = await measureFloor(rig, 100);

  const row = (name, key, unit, { base = bare, slowdown = 1, note = "" } = {}) => {
    const [before, after] = [small, large].map((costs) =>
      costs[key].map((value) => value - median(base[key])),
    );
    const ratio = (slowdown * median(after)) / median(before);
    return {
      name,
      target: `at most ${MOST_GROWTH} times`,
      measured: `${figure(ratio)} times: ${spread(before, unit)}, then ${spread(after, unit)}${note}`,
      // A cost that is lost in the noise of bare Node-RED shows nothing.
      met: median(before) > 0 && median(after) > 0 && ratio <= MOST_GROWTH,
    };
  };
  return [
    // By the frame, or a floor that falls behind would look cheap.
    row("10 strips in 5 areas, then 100 in 50: CPU a frame", "percents", "%", {
      slowdown: small.rate / large.rate,
      note: `; ${figure(small.rate)} and ${figure(large.rate)} frames/s`,
    }),
    row("Those floors: live memory", "megabytes", "MB"),
    // The code of ledbus outweighs a small floor, and would hide memory that grows too fast.
    row("That memory, net of the code of ledbus too", "megabytes", "MB", { base: loaded }),
    row("Those floors: a full deploy", "fullMs", "ms"),
    row("Those floors: a deploy of one interface", "partialMs", "ms"),
  ];
}

module.exports = { "scale-areas": scaleAreas };
