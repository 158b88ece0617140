// The stream node's multicast, broadcasts and discovery, with OLA as the sender on the other host.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const os = require("node:os");
const { mock } = require("node:test");
const { LedInterface } = require("../../dist/lib");
const { eventually } = require("../examples/support");
const { ddp, DDP_QUERY, sacn, sacnSync } = require("../streams/packets");
const { closeAll, hexOf, openStream, ramp } = require("../streams/rig");
const { until } = require("../support/wait");
const { BROADCAST, ELSEWHERE, HERE, plugIn, runThere, THERE, unplug } = require("./lan");
const { startOla } = require("./ola");

const SEND = `
  const [port, ...sends] = JSON.parse(process.argv[1]);
  const socket = require("node:dgram").createSocket("udp4").on("message", (bytes) => console.log(bytes.toString("hex")));
  socket.bind(0, () => {
    socket.setBroadcast(true);
    for (const [to, hex] of sends) socket.send(Buffer.from(hex, "hex"), port, to);
    setTimeout(() => socket.close(), 300);
  });`;

/** Sends each `[address, bytes]` from the other host, and resolves with the answers. */
async function sendThere(port, ...sends) {
  const list = JSON.stringify([port, ...sends.map(([to, bytes]) => [to, bytes.toString("hex")])]);
  const lines = (await runThere(process.execPath, "-e", SEND, list)).split("\n").filter(Boolean);
  return lines.map((line) => Buffer.from(line, "hex"));
}

/** How many sACN groups this host has joined. The file has their addresses backwards. */
const groupCount = () => fs.readFileSync("/proc/net/igmp", "utf8").match(/\b\w{4}FFEF\b/g)?.length ?? 0;

describe("a stream from another host", function () {
  this.timeout(120_000);
  let link, ola;
  afterEach(async () => {
    mock.restoreAll();
    closeAll();
    await ola?.stop();
    await link?.close();
    ola = link = undefined;
  });

  async function open(count, settings) {
    link = new LedInterface({ protocol: "iseled", connection: "simulator" });
    const strip = link.addStrip({ count });
    await strip.paint("black");
    const opened = await openStream(strip, { bind: HERE, timeout: "1min", ...settings });
    return { ...opened, light: () => hexOf(strip.picture()) };
  }

  async function listen(count, settings) {
    const opened = await open(count, settings);
    await until(() => opened.stream.isListening, "the port");
    return opened;
  }

  for (const bind of [HERE, "0.0.0.0"]) {
    it(`shows 24 universes of OLA's sACN multicast on ${bind}, each packet once`, async () => {
      const settings = { protocol: "sacn", port: 5568, bind, multicast: true, universe: 250, allow: THERE };
      const { light, drops, sources, stream } = await listen(4079, settings);
      assert.equal(groupCount(), 24);
      ola = await startOla("sacn", { output_ports: 24 });
      const senders = [];
      for (let i = 0; i < 24; i++) senders.push(await ola.send(250 + i));
      for (const seed of [1, 2]) {
        const channels = ramp(3 * 4079, seed);
        senders.forEach((send, i) => send(channels.slice(510 * i, 510 * (i + 1))));
        await until(() => light() === hexOf(channels), "OLA's frame");
      }
      assert.deepEqual([sources().length, drops()], [1, {}]);
      stream.close();
      assert.equal(groupCount(), 0);
    });
  }

  it("hears no multicast unless told to, and then joins the group of a sync address too", async () => {
    const { light, place } = await listen(2, { protocol: "sacn", port: 5568, channelsPerUniverse: 3 });
    const grey = (level, sequence) => ["239.255.0.1", sacn([level, level, level], { sequence, sync: 7 })];
    const sync = (sequence) => ["239.255.0.7", sacnSync(7, { sequence })];
    // Unicast comes last, and shows that what went before it has arrived.
    const mark = (level) => [HERE, sacn([level, level, level], { universe: 2, sequence: level })];
    await sendThere(5568, grey(9, 0), mark(1));
    await eventually(light, "000000 010101");
    place({ multicast: true });
    await until(() => groupCount() === 2);
    await sendThere(5568, grey(1, 1));
    await until(() => groupCount() === 3);
    await sendThere(5568, sync(0));
    await sendThere(5568, grey(2, 2), mark(2));
    await eventually(light, "010101 020202");
    await sendThere(5568, sync(1));
    await eventually(light, "020202 020202");
  });

  for (const [bind, net, subnet] of [
    [HERE, 0, 0],
    ["0.0.0.0", 0, 0],
    [HERE, 2, 3],
  ]) {
    it(`is discovered by OLA on ${bind}, and shows its Art-Net in net ${net}, subnet ${subnet}`, async () => {
      // OLA's four universes lie in both of the replies.
      const universe = 256 * net + 16 * subnet + 1;
      const { light, sources } = await listen(6 * 170, { protocol: "artnet", port: 6454, bind, universe });
      ola = await startOla("artnet", { net, subnet, always_broadcast: false });
      const channels = ramp(4 * 510);
      const senders = [];
      for (const low of [3, 4, 5, 6]) senders.push(await ola.send(low));
      const expected = hexOf([...Array(2 * 510).fill(0), ...channels]);
      await until(() => {
        senders.forEach((send, i) => send(channels.slice(510 * i, 510 * (i + 1))));
        return light() === expected;
      }, "OLA's frame");
      assert.deepEqual(sources(), [THERE]);
    });
  }

  for (const to of [BROADCAST, "255.255.255.255"]) {
    it(`answers a DDP query to ${to}, and takes a push from there`, async () => {
      const { light } = await listen(1, { port: 4048, name: "Facade" });
      await runThere("ip", "route", "replace", "255.255.255.255", "dev", "there");
      const answers = await sendThere(4048, [to, DDP_QUERY], [HERE, ddp([1, 1, 1])]);
      assert.deepEqual(
        answers.map((bytes) => JSON.parse(bytes.subarray(10)).status.mod),
        ["Facade"],
      );
      await eventually(light, "010101");
      await sendThere(4048, [HERE, ddp([2, 2, 2], { flags: 0x40 })]);
      await sendThere(4048, [to, ddp([], { type: 0x80 })]);
      await eventually(light, "020202");
    });
  }

  it("hears nothing from the network on its default address", async () => {
    const { sources } = await listen(1, { port: 4048, bind: undefined });
    const sends = [HERE, BROADCAST].flatMap((to) => [DDP_QUERY, ddp([1, 1, 1])].map((bytes) => [to, bytes]));
    assert.deepEqual([await sendThere(4048, ...sends), sources()], [[], []]);
  });

  for (const bind of ["127.0.0.1", ELSEWHERE]) {
    it(`on ${bind} does not hear the multicast that another stream has joined on another network`, async () => {
      const settings = { protocol: "sacn", port: 5568, multicast: true };
      const { light } = await listen(1, settings);
      const { stream, sources } = await openStream(link.addStrip({ count: 1, channel: 1 }), {
        ...settings,
        bind,
      });
      await until(() => stream.isListening, "the second port");
      await sendThere(5568, ["239.255.0.1", sacn([1, 1, 1])]);
      await eventually(light, "010101");
      assert.deepEqual(sources(), []);
    });
  }

  it("answers a query although the system will not list its networks", async () => {
    await listen(1, { port: 4048, bind: "0.0.0.0" });
    mock.method(os, "networkInterfaces", () => {
      throw new Error("uv_interface_addresses returned EMFILE");
    });
    assert.equal((await sendThere(4048, [HERE, DDP_QUERY])).length, 1);
  });

  it("says that an address is not this computer's", async () => {
    const { stream } = await open(1, { port: 4048, bind: THERE });
    assert.match((await until(() => stream.trouble)).message, /^this computer has no address 192\.0\.2\.2/);
  });

  for (const [settings, message] of [
    [{ protocol: "artnet", port: 6454 }, /its network is down/],
    [{ protocol: "sacn", port: 5568, bind: "0.0.0.0", multicast: true }, /^cannot join a multicast group/],
  ]) {
    it(`waits for a network that is down, with ${settings.protocol}`, async () => {
      unplug();
      let stream;
      try {
        ({ stream } = await open(1, settings));
        assert.match((await until(() => stream.trouble)).message, message);
      } finally {
        await plugIn();
      }
      await until(() => stream.isListening && !stream.trouble, "the port");
    });
  }
});
