// How soon things return, on the virtual clock. links.test.js shows on real links that they do.
const assert = require("node:assert/strict");
const { SimulatedChip } = require("../../dist/lib/families/i2c/simulator");
const { i2cRig, iseledRig, pwmRig } = require("../support/rig");

const BOUND_MS = 3000;
/** From a glitch to a long absence, and at each phase of the 1 s between attempts. */
const OUTAGES_MS = [0, 50, 400, 1500, 20_000, 20_250, 20_500, 20_750];

const distinct = (count, blue) => Array.from({ length: count }, (_, i) => [i % 256, 1 + (i >> 8), blue]);

/** Takes the device away for each of the outages, and expects the same state within the bound of its return. */
async function expectReturns({ clock, link }, { leave, comeBack, state }) {
  const expected = structuredClone(state());
  for (const outageMs of OUTAGES_MS) {
    leave();
    await clock.advance(outageMs);
    comeBack();
    assert.notDeepEqual(state(), expected);
    await clock.advance(BOUND_MS);
    assert.deepEqual(state(), expected, `after ${outageMs} ms away`);
  }
  await clock.run(link.close());
}

describe("within 3 s of a device's return", () => {
  for (const [how, leave, comeBack] of [
    ["a replug", (cable) => cable.unplug(), (cable) => cable.replug()],
    ["a silence", (cable) => (cable.toDevice = () => []), (cable) => (cable.toDevice = (bytes) => [bytes])],
  ]) {
    it(`1000 ISELED devices have their light, groups and calibration after ${how}`, async () => {
      const rig = await iseledRig({ strips: [{ count: 1000, zones: [{ name: "desk", target: "0-99" }] }] });
      const { strip, run, cable, bridge, chain } = rig;
      const rows = distinct(1000).map(([red], index) => ({ index, pwmMax: [3000 + red, 2800, 2600] }));
      await run(strip.calibration.apply(rows));
      await run(strip.calibration.apply({ currentGreen: 5 }));
      await run(strip.command({ command: "defineMcast", value: 1, address: 7 }));
      await run(strip.paint(distinct(1000, 9)));

      await expectReturns(rig, {
        leave: () => leave(cable),
        comeBack() {
          bridge.reboot();
          chain.powerCycle();
          comeBack(cable);
        },
        state: () => chain.devices.map(({ groups, registers }, i) => [chain.pwm(i), groups, registers]),
      });
    });
  }

  // A lamp takes 6.25 ms for its light and as long for each memory, so about 240 colours fit in the time.
  for (const [count, memories] of [
    [128, 0],
    [32, 3],
  ]) {
    it(`${count} PWM lamps have their light and ${memories} memories`, async () => {
      const rig = await pwmRig({ strips: [{ count }] });
      const { strip, run, clock, cable, bus } = rig;
      for (let memory = 0; memory < memories; memory++) {
        await run(strip.memories.store(memory, distinct(count, memory)));
      }
      await run(strip.paint(distinct(count, 9)));

      await expectReturns(rig, {
        leave: () => cable.unplug(),
        comeBack() {
          for (const lamp of bus.lamps) lamp.powerUp(clock.now());
          cable.replug();
        },
        state: () => bus.lamps.map((lamp) => [lamp.outputs, lamp.memories]),
      });
    });
  }

  it("an I2C chip has its currents", async () => {
    const rig = await i2cRig();
    const { strip, run, bus, milliamps } = rig;
    await run(strip.currents.set([1, 2, 3, 4]));
    await expectReturns(rig, {
      leave: () => bus.chips.delete(0x30),
      comeBack: () => bus.chips.set(0x30, new SimulatedChip(4)),
      state: milliamps,
    });
  });
});
