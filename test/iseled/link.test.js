const assert = require("node:assert/strict");
const { LedInterface } = require("../../dist/lib");
const { encodeFrame, FrameParser } = require("../../dist/lib/families/iseled/bridge/framing");
const { VirtualClock } = require("../support/clock");
const { Cable, iseledRig } = require("../support/rig");

const distinct = (count) => Array.from({ length: count }, (_, i) => [i % 256, (i >> 8) + 1, 0]);
const shown = (chain) => chain.devices.map((device) => [...device.rgb]);
const READ = { command: "readPwmRed" };

/** A cable fault that replaces chunk `n` alone. */
function once(n, replace) {
  let seen = 0;
  return (bytes) => (seen++ === n ? replace(bytes) : [bytes]);
}
const flipped = (bytes) => [Uint8Array.from(bytes).with(5, bytes[5] ^ 0x10)];

describe("the link to an ISELED bridge", () => {
  let strip, run, clock, cable, bridge, chain, link;
  beforeEach(
    async () =>
      ({ strip, run, clock, cable, bridge, chain, link } = await iseledRig({ strips: [{ count: 1000 }] })),
  );

  it("reads replies in fragments, twice, among garbage and beside its own echo", async () => {
    cable.toHost = (bytes) => [
      Buffer.from("boot\r\n"),
      ...Array.from(bytes, (byte) => Buffer.of(byte)),
      bytes,
      cable.writes.at(-1).bytes,
    ];
    void strip.paint("red");
    const { devices } = await run(strip.command(READ));
    assert.deepEqual([devices.length, devices[999]], [1000, { address: 1000, value: 4079 }]);
  });

  it("runs a request that arrives twice only once", async () => {
    cable.toDevice = (bytes) => [bytes, bytes];
    await run(strip.command([READ, READ]));
    assert.equal(chain.commands.readPwmRed, 2);
  });

  for (const [what, direction, fault] of [
    ["a damaged request", "toDevice", once(1, flipped)],
    ["a lost last request", "toDevice", once(4, () => [])],
    ["a damaged reply", "toHost", once(1, flipped)],
  ]) {
    it(`repaints after ${what}, without reconnecting`, async () => {
      cable[direction] = fault;
      assert.match(await run(strip.paint(distinct(1000))), /sent|deferred/);
      await clock.advance(100);
      assert.deepEqual([shown(chain), cable.opens, bridge.overflowedBytes], [distinct(1000), 1, 0]);
    });
  }

  it("does not call a long frame sent when one of its first blocks was lost", async () => {
    ({ strip, run, cable, chain } = await iseledRig({ strips: [{ count: 2000 }] }));
    cable.toDevice = once(0, () => []);
    assert.equal(await run(strip.paint(distinct(2000))), "deferred");
  });

  it("fails a read that lost a part, and only that read", async () => {
    cable.toHost = (bytes) => {
      cable.toHost = (rest) => [rest];
      return [Buffer.from(bytes).fill(1, 20, 30)];
    };
    const results = await run(Promise.allSettled([strip.command(READ), strip.command(READ)]));
    assert.deepEqual([results[0].reason.code, results[1].value.devices.length], ["CRC", 1000]);
  });

  it("never takes a late reply for the next request's", async () => {
    const late = [];
    cable.toHost = (bytes) => (late.push(Buffer.from(bytes)), []);
    await assert.rejects(run(strip.command(READ)), { code: "TIMEOUT" });
    cable.toHost = (bytes) => [...late, bytes];
    void strip.paint("red");
    const { devices } = await run(strip.command(READ));
    assert.deepEqual(new Set(devices.map(({ value }) => value)), new Set([4079]));
  });

  it("sets everything up again when the bridge has rebooted", async () => {
    await run(strip.paint(distinct(1000)));
    bridge.reboot();
    chain.powerCycle();
    await clock.advance(2000);
    assert.deepEqual([shown(chain), link.status.state], [distinct(1000), "online"]);
  });

  it("goes offline when the bridge falls silent, and returns with it", async () => {
    cable.toDevice = () => [];
    await clock.advance(7000);
    assert.match(link.status.error.message, /no ledbus bridge answers/);
    assert.equal(await strip.paint("red"), "deferred");
    cable.toDevice = (bytes) => [bytes];
    await clock.advance(3000);
    assert.deepEqual(shown(chain)[999], [255, 0, 0]);
  });

  it("keeps going when the sequence number wraps", async () => {
    link.engine.bus.bridge.session.seq = bridge.nextSeq = 0xfffd;
    bridge.nextSeq++;
    assert.equal(await run(strip.paint(distinct(1000))), "sent");
    assert.ok(bridge.nextSeq < 10);
  });

  it("refuses a bridge that speaks another version", async () => {
    const clock = new VirtualClock();
    const parser = new FrameParser(100);
    const device = {
      receive: (bytes) =>
        parser
          .push(bytes)
          .forEach(([low, high]) => device.onReply(encodeFrame(Buffer.of(low, high, 0x81, 4, 2)))),
    };
    const strip = new LedInterface({ clock, connector: new Cable(clock, device).connector }).addStrip({
      count: 1,
    });
    await assert.rejects(clock.run(strip.paint("red")), { code: "UNSUPPORTED", message: /speaks version 2/ });
  });
});
