// Devices that break an assumption of docs/reference/limits.md.
const assert = require("node:assert/strict");
const { iseledRig } = require("../support/rig");

const reds = (pwm) => pwm().map(([red]) => red);

/** Puts `replacement(original, ...args)` in the place of a method. */
function wrap(object, method, replacement) {
  const original = object[method].bind(object);
  object[method] = (...args) => replacement(original, ...args);
}

describe("ISELED devices", () => {
  it("that number their groups the other way round light only the zone that was asked for", async () => {
    const { strip: first, link, run, chain, pwm } = await iseledRig();
    await run(first.close());
    wrap(chain, "write", (write, name, args, atMs) =>
      write(name, args.at(-1) > 4079 ? args.with(-1, 4080 + 4095 - args.at(-1)) : args, atMs),
    );
    const strip = link.addStrip({ count: 8, zones: [{ name: "desk", target: "0-3" }] });
    await run(strip.command({ command: "defineMcast", value: 1, address: 8 }));
    await run(strip.paint("red", { target: "desk" }));
    assert.deepEqual(reds(pwm), [4079, 4079, 4079, 4079, 0, 0, 0, 0]);
  });

  it("that all drop commands during one device's current pulse still get their currents", async () => {
    const { strip, run, chain } = await iseledRig();
    let pulseEndMs = -Infinity;
    wrap(chain, "write", (write, name, args, atMs) => {
      if (atMs < pulseEndMs) return;
      if (name === "setCurGreen") pulseEndMs = atMs + 32;
      write(name, args, atMs);
    });
    const codes = [5, 6, 7, 8, 9, 10, 11, 12];
    await run(strip.calibration.apply(codes.map((currentGreen, index) => ({ index, currentGreen }))));
    assert.deepEqual(
      chain.devices.map(({ registers }) => registers.currentGreen),
      codes,
    );
  });

  it("that are deaf for 90 ms while their ADC calibrates itself report the new trims", async () => {
    const { strip, run, chain } = await iseledRig({ strips: [{ count: 1 }] });
    wrap(chain, "write", (write, name, args, atMs) => {
      write(name, args, atMs);
      if (name === "setTrgAdcCal") chain.deafenUntil(atMs + 90);
    });
    const { pixels } = await run(strip.calibration.adc());
    assert.deepEqual([pixels[0].adcOffset, chain.violations], [chain.devices[0].registers.adcTrim >> 4, 0]);
  });

  it("that pass no reset over a mended cut are found, and the near part is never called dead", async () => {
    const { strip, run, clock, chain, pwm } = await iseledRig();
    chain.cut(3);
    await clock.advance(1200);
    await run(strip.paint("red")).catch(() => {});
    chain.repair();
    // The far part stays initialised and ignores the init. That has opened the link for the next reset.
    wrap(chain, "init", (init, args, atMs) => {
      delete chain.init;
      init(args, atMs);
      return init(args, atMs);
    });
    const faults = [];
    strip.on("faults", () => faults.push(...strip.faults));
    await clock.advance(3000);
    assert.deepEqual([reds(pwm), faults, chain.violations], [Array(8).fill(4079), [], 0]);
  });

  it("that keep their phase shift, as a Q3413RGB may, show red on all three outputs all the same", async () => {
    const { strip, run, chain } = await iseledRig({
      strips: [{ count: 1, deviceType: "Q3413RGB", phaseShift: false }],
    });
    chain.devices[0].phaseShift = true;
    await run(strip.paint([255, 0, 9]));
    assert.deepEqual([...chain.picture()], [255, 255, 255]);
  });
});
