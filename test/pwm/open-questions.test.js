// Where the drivers' document is silent, each reading of it. The refresh is off, so that it hides nothing.
const assert = require("node:assert/strict");
const { pwmRig } = require("../support/rig");

const [RED, BLUE, DARK] = [
  [255, 0, 0],
  [0, 0, 255],
  [0, 0, 0],
];

describe("PWM drivers", () => {
  for (const [what, habits] of [
    ["half a second", {}],
    ["4 ms", { addressChangeMs: 4 }],
  ]) {
    it(`that take ${what} to store an address obey a second change, and get their light`, async () => {
      const { strip, run, clock, bus } = await pwmRig({ habits });
      await run(strip.paint("red"));
      const change = (currentAddress, newAddress) => ({
        command: "addressChange",
        currentAddress,
        newAddress,
      });
      await run(strip.command([change(50, 60), change(60, 2)]));
      await clock.advance(100);
      assert.deepEqual([bus.lamps[50].address, bus.lamps[50].outputs], [2, RED]);
    });
  }

  for (const [what, habits] of [
    ["lose the packet after a damaged one", {}],
    ["hear the packet after a damaged one", { losesNextPacket: false }],
  ]) {
    it(`that ${what} leave memory mode after a cut at any byte of a store`, async () => {
      for (let length = 1; length < 6; length++) {
        const { strip, run, clock, cable, bus, shown } = await pwmRig({ habits });
        cable.unplug();
        const [memoryMode, colour] = ["81fe0401007c", "8105ff8000fb"].map((hex) => Buffer.from(hex, "hex"));
        bus.receive(Buffer.concat([memoryMode, colour.subarray(0, length)]));
        cable.replug();
        await run(strip.paint("blue"));
        await clock.advance(2000);
        assert.deepEqual(shown(8), new Array(8).fill(BLUE), `after ${length} bytes`);
      }
    });
  }

  it("that take the flush for the end of a colour are repainted at once", async () => {
    const { strip, run, clock, cable, bus } = await pwmRig();
    await run(strip.paint("blue"));
    bus.catchUp();
    const seen = new Set();
    bus.onPacket = (_, lamps) => seen.add(String(lamps[5].outputs));
    cable.unplug();
    // These add up to 256, so zeros make a good checksum.
    bus.receive(Uint8Array.of(0x81, 0x05, 0x7a));
    cable.replug();
    await clock.advance(1000);
    assert.deepEqual([bus.lamps[5].outputs, [...seen]], [BLUE, ["122,0,0", "0,0,255"]]);
  });

  for (const [what, habits, stranger] of [
    ["go dark", {}, DARK],
    ["stay lit", { darkAfterSoftReset: false }, RED],
  ]) {
    it(`that ${what} at a soft reset end on their light`, async () => {
      const { strip, run, clock, bus, shown } = await pwmRig({ habits, strips: [{ count: 2 }] });
      bus.lamps[2].outputs = RED;
      await run(strip.paint(["blue", "red"]));
      await run(strip.command({ command: "softReset" }));
      await clock.advance(100);
      assert.deepEqual(shown(3), [BLUE, RED, stranger]);
    });
  }

  it("that want 0x80 as their start stay dark, and obey the manual's test packet", async () => {
    const { strip, run, clock, bus, shown } = await pwmRig({ habits: { startByte: 0x80 } });
    assert.equal(await run(strip.paint("red")), "sent");
    assert.deepEqual([shown(1), (await run(strip.read())).confirmed], [[DARK], false]);
    bus.receive(Buffer.from("80ff404040c1".repeat(3), "hex"));
    await clock.advance(20);
    assert.deepEqual(shown(1), [[64, 64, 64]]);
  });
});
