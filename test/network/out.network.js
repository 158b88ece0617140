// OLA as the receiver, across the cable of lan.js. Run by .ci/network.
const assert = require("node:assert/strict");
const { setTimeout: sleep } = require("node:timers/promises");
const { LedInterface } = require("../../dist/lib");
const { until } = require("../support/wait");
const { BROADCAST, plugIn, THERE, unplug } = require("./lan");
const { startOla } = require("./ola");
const { frameOf } = require("./out-rig");

describe("ledbus sending to OLA", () => {
  let ola;
  const links = [];
  const open = (protocol, options) => {
    links.push(new LedInterface({ protocol, connection: "udp", host: THERE, ...options }));
    return links.at(-1);
  };
  const shows = (channels, expected) =>
    until(
      () => Buffer.from(channels()).equals(Buffer.concat([Buffer.from(expected)], 512)),
      "OLA's channels",
    );
  const timesLogged = (pattern) => ola.log().split(pattern).length - 1;

  afterEach(async () => {
    await plugIn();
    for (const link of links.splice(0)) await link.close();
    await ola?.stop();
    ola = undefined;
  });

  for (const [protocol, universe, settings] of [
    ["sacn", 0x1ff],
    ["artnet", 0x231, { net: 2, subnet: 3 }],
  ]) {
    it(`gives it frames across three universes, with RGBW beside them, over ${protocol}`, async () => {
      ola = await startOla(protocol, settings);
      const universes = [];
      for (const offset of [0, 1, 2]) universes.push(await ola.receive(universe + offset));
      const link = open(protocol);
      const strip = link.addStrip({ count: 400, universe });
      await link.addStrip({ universe: universe + 2, address: 181, order: "wgrb" }).paint("#ff8040");
      for (const seed of [0, 7]) {
        const frame = frameOf(400, seed);
        await strip.paint(frame);
        await shows(universes[0], frame.subarray(0, 510));
        await shows(universes[1], frame.subarray(510, 1020));
        await shows(universes[2], [...frame.subarray(1020), 0x40, 0x40, 0xbf, 0]);
      }
    });
  }

  it("stays one sACN source through still light and a slow deploy, and then terminates", async () => {
    ola = await startOla("sacn");
    const channels = await ola.receive(1);
    await open("sacn", { priority: 150 }).addStrip().paint("red");
    await shows(channels, [255]);
    assert.match(ola.log(), /priority for universe 1 from 0 to 150/);

    await links[0].close({ keep: true });
    await sleep(3000);
    await open("sacn", { priority: 150 }).addStrip().paint("blue");
    // A second source would be merged with the first, into magenta.
    await shows(channels, [0, 0, 255]);
    assert.deepEqual(
      [/Added new E1.31 source/, /sent a termination/, /Old packet/].map(timesLogged),
      [1, 0, 0],
    );

    await links[1].close();
    await until(() => timesLogged(/sent a termination/) === 1, "OLA to see the end");
  });

  it("finds it by Art-Net's poll, with its universes, and misses it when it has gone", async () => {
    ola = await startOla("artnet", { long_name: "Gateway on the roof", net: 1, subnet: 2 });
    await ola.receive(3);
    const strip = open("artnet").addStrip({ universe: 0x123 });
    const { ok, confirmed, device } = await strip.read("health");
    assert.deepEqual([ok, confirmed, device.name], [true, true, "Gateway on the roof"]);
    assert.ok(device.universes.includes(0x123), `OLA lists ${device.universes}`);

    await ola.stop();
    ola = undefined;
    await strip.paint("red");
    const { faults } = await strip.read("health");
    assert.deepEqual(
      faults.map(({ kind }) => kind),
      ["refused", "silent"],
    );
  });

  it("is offline while the network is down, and brings the light when it is back", async () => {
    ola = await startOla("sacn");
    const channels = await ola.receive(1);
    const link = open("sacn");
    const strip = link.addStrip();
    await strip.paint("red");
    const states = [];
    link.on("status", () => states.push(link.status.error?.message ?? link.status.state));

    unplug();
    await until(() => states.length > 0, "the keep-alive to fail");
    assert.equal(await strip.paint("lime"), "deferred");
    await sleep(500);
    await plugIn();
    await shows(channels, [0, 255]);
    assert.deepEqual(states, [
      `no network leads to ${THERE}: check the cable, the Wi-Fi and the address`,
      "online",
    ]);
  });

  it("does not broadcast, and says why", async () => {
    const link = open("artnet", { host: BROADCAST });
    assert.equal(await link.addStrip().paint("red"), "deferred");
    assert.match(link.status.error.message, /is a broadcast address/);
  });
});
