const { FrameParser } = require("../../dist/lib/families/iseled/bridge/framing");
const { until } = require("../../test/support/wait");
const { figure, median, spread } = require("../report");
const { STOCK_ISELED_CODE } = require("../rig/flows");
const { assertLight, distinctColours, frameMessage } = require("../rig/light");

const LONGEST_CHAIN = 4079;
const BAUD = 1_000_000;
const FRAMES = { warmUps: 8, runs: 9 };
const MEGABYTE = 1e6;

/** The processor time of each frame, from its message until `settle` has seen its light. */
function frameCostsMs(host, to, count, settle) {
  return host.repeat(FRAMES, async (run) => {
    const light = distinctColours(count, run);
    await host.call("load", [frameMessage(light)]);
    const { cpuMs } = await host.cpuDuring(async () => {
      await host.call("play", { to });
      await settle(light);
    });
    return cpuMs;
  });
}

async function ledbusFrameCostsMs(rig, count, strip) {
  const chain = await rig.chain(count);
  const host = await rig.ledbus([{ ...chain.bus, strip }]);
  return frameCostsMs(host, "set-rgb-0", count, (light) => chain.settle(light));
}

async function startStock(rig, path) {
  const host = await rig.stock({ path, baud: BAUD, func: STOCK_ISELED_CODE });
  await host.call("lendEncoder", "encode");
  return host;
}

/** It needs no flow control: a request takes longer on the UART than on the LED line. */
async function stockFrameCostsMs(rig) {
  const chain = await rig.chain(LONGEST_CHAIN);
  const host = await startStock(rig, chain.bus.path);
  const words = (...values) => values.flatMap((value) => [value & 0xff, value >> 8]);
  const hello = [0x01, 0, ...words(1)];
  const initInterface = [0x02, 0];
  const initStrip = [0x04, 0, ...words(1, 1, 0, 0, LONGEST_CHAIN)];
  // One a second, which leaves the chain time to count itself before the last: a harmless second hello.
  const opening = [hello, initInterface, initStrip, hello].map((request) => ({ request }));
  await host.send("encode", opening, 1);
  return frameCostsMs(host, "encode", LONGEST_CHAIN, (light) => chain.settle(light));
}

/** The least that the stock flow could cost: the far end takes all bytes at once, and never replies. */
async function unansweredFrameCostsMs(rig) {
  const pty = await rig.pty();
  const parser = new FrameParser(12);
  const requests = [];
  pty.on("data", (bytes) => requests.push(...parser.push(bytes)));
  return frameCostsMs(await startStock(rig, pty.path), "encode", LONGEST_CHAIN, async (light) => {
    await until(() => requests.length >= LONGEST_CHAIN, "the stock flow's requests");
    const shown = [];
    for (const body of requests.splice(0)) shown[body.readUInt16LE(10) - 1] = [body[4], body[6], body[8]];
    assertLight(shown, light);
  });
}

async function frameCpu(rig) {
  const ours = await ledbusFrameCostsMs(rig, LONGEST_CHAIN);
  const stock = await stockFrameCostsMs(rig);
  const unanswered = await unansweredFrameCostsMs(rig);
  const ratio = (costs) => median(costs) / median(ours);
  return [
    {
      name: "CPU for a 4079-pixel frame",
      target: "at least 20 times less than stock",
      measured: `${figure(ratio(stock))} times: ${spread(ours, "ms")}; stock ${spread(stock, "ms", 0)}`,
      met: ratio(stock) >= 20,
    },
    {
      name: "That frame: stock with no wire and no replies",
      measured: `${figure(ratio(unanswered))} times; stock ${spread(unanswered, "ms")}`,
    },
  ];
}

async function energyCpu(rig) {
  const without = await ledbusFrameCostsMs(rig, LONGEST_CHAIN);
  const counted = await ledbusFrameCostsMs(rig, LONGEST_CHAIN, { volts: 5 });
  const measured = `${spread(counted, "ms")}; without a voltage ${spread(without, "ms")}`;
  return [{ name: "CPU for a 4079-pixel frame, with its energy counted", measured }];
}

function growthRow(name, small, large) {
  const ratio = median(large) / median(small);
  return {
    name,
    target: "at most 12 times the CPU",
    measured: `${figure(ratio)} times: ${spread(small, "ms")}, then ${spread(large, "ms")}`,
    met: ratio <= 12,
  };
}

async function scalePixels(rig) {
  const small = await ledbusFrameCostsMs(rig, 407);
  const large = await ledbusFrameCostsMs(rig, 4070);
  return [growthRow("10 times the pixels: a frame of 407, then 4070", small, large)];
}

async function scaleMessages(rig) {
  const pixels = 250;
  const chain = await rig.chain(pixels);
  const host = await rig.ledbus([chain.bus]);
  let seed = 0;

  /** Each message sets one pixel, and the script paints two frames in turn, so that each is a change. */
  const flood = async (count, weigh) => {
    const frames = [distinctColours(pixels, seed++), distinctColours(pixels, seed++)];
    await host.call(
      "load",
      frames.flatMap((light) => light.map((payload, target) => ({ payload, target }))),
    );
    let played;
    const { cpuMs } = await host.cpuDuring(async () => {
      played = await host.call("play", { to: "set-rgb-0", count, weigh });
      await chain.settle(frames[1]);
    });
    return weigh ? played.liveBytes : cpuMs;
  };
  const pair = async (weigh) => [await flood(5000, weigh), await flood(50_000, weigh)];

  const costs = await host.repeat({ runs: 5 }, () => pair(false));
  // Weighed as the last message goes in, when a backlog would be at its longest.
  const weights = await host.repeat({ runs: 3 }, () => pair(true));
  const growth = weights.map(([small, large]) => (large - small) / MEGABYTE);
  return [
    growthRow(
      "10 times the messages: 5,000, then 50,000",
      costs.map(([small]) => small),
      costs.map(([, large]) => large),
    ),
    {
      name: "10 times the messages: live memory",
      target: "independent: under 1 MB more",
      measured: spread(growth, "MB more", 2),
      met: median(growth) < 1,
    },
  ];
}

module.exports = {
  "frame-cpu": frameCpu,
  "energy-cpu": energyCpu,
  "scale-pixels": scalePixels,
  "scale-messages": scaleMessages,
};
