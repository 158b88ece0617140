const assert = require("node:assert/strict");
const { LedInterface } = require("../../dist/lib");
const { VirtualClock } = require("../support/clock");
const { iseledRig } = require("../support/rig");

describe("ISELED commands", () => {
  let strip, run, clock, chain, pwm;
  const send = (request) => run(strip.command(request));
  const values = async (request) => (await send(request)).devices.map(({ value }) => value);
  const rgb = (red, green, blue, address) => ({ red, green, blue, address });
  beforeEach(async () => ({ strip, run, clock, chain, pwm } = await iseledRig({ strips: [{ count: 3 }] })));

  // The application note's ranges, and the parameter that reads each back.
  for (const [command, max, parameter, risky] of [
    ["digLED_Set_Config", 4095, 1, true],
    ["digLED_Set_PWM_Red", 4095, 2],
    ["digLED_Set_PWM_Green", 4095, 3],
    ["digLED_Set_PWM_Blue", 4095, 4],
    ["digLED_Set_Cur_Green", 15, 5],
    ["digLED_Set_Cur_Blue", 15, 6],
    ["digLED_Set_Temp_Offset", 511, 7],
    ["digLED_Set_Bias", 15, 9, true],
    ["digLED_Set_TC_Base", 511, 10],
    ["digLED_Set_TC_Offset", 511, 11],
  ]) {
    it(`${command} sets parameter ${parameter} of one device, up to ${max}`, async () => {
      const before = await values({ command: "digLED_Read_Param", parameter });
      const request = { command, value: max - 1, address: 2 };
      if (risky) await assert.rejects(send(request), { code: "INVALID_INPUT", message: /"confirm": true/ });
      await assert.rejects(send({ ...request, value: max + 1, confirm: true }), {
        message: new RegExp(`from 0 to ${max},`),
      });
      await send({ ...request, confirm: risky });
      assert.deepEqual(
        [await values({ command: "readParam", parameter }), chain.violations],
        [before.with(1, max - 1), 0],
      );
    });
  }

  it("trims the ADC only when confirmed", async () => {
    for (const request of [
      { command: "setTrgAdcCal", mode: 1 },
      { command: "setAdcDac", value: 511 },
    ]) {
      await assert.rejects(send({ ...request, address: 0 }), { message: /"confirm": true/ });
      await send({ ...request, address: 0, confirm: true });
      assert.equal(chain.commands[request.command], 1);
    }
  });

  it("holds DIM back until the next Set_RGB, and keeps the result", async () => {
    await send([
      { command: "setRgb", ...rgb(255, 255, 255, 0) },
      { command: "setDim", ...rgb(0, 1, 3, 2) },
    ]);
    await clock.advance(3000);
    assert.deepEqual(pwm()[1], [4079, 4079, 4079]);
    await send({ command: "setRgb", ...rgb(255, 255, 255, 2) });
    chain.powerCycle();
    await clock.advance(3000);
    const read = (colour) => values({ command: `readPwm${colour}` });
    assert.deepEqual(
      [await read("Red"), await read("Green"), await read("Blue")],
      [
        [4079, 4079, 4079],
        [4079, 2039, 4079],
        [4079, 509, 4079],
      ],
    );
  });

  it("lets set-rgb take a pixel back from a raw DIM", async () => {
    await send({ command: "setDim", ...rgb(3, 3, 3, 0) });
    await run(strip.paint("red"));
    assert.deepEqual(pwm()[2], [4079, 0, 0]);
  });

  it("sends a block in order, however long", async () => {
    const filler = Array.from({ length: 500 }, (_, i) => ({ command: "setRgb", ...rgb(i % 256, 0, 0, 3) }));
    const commands = [
      { command: "setRgb", ...rgb(128, 0, 0, 1) },
      { command: "Set_Dim", ...rgb(1, 0, 0, 0) },
      ...filler,
    ];
    await send({ command: "sendCmdBlock", commands });
    assert.deepEqual(
      pwm().map(([red]) => red),
      [2048, 0, 1943],
    );
    await assert.rejects(send({ command: "sendCmdBlock", commands: [...commands, { command: "ping" }] }), {
      message: /command 502 of the block/,
    });
  });

  it("defines groups as the application note's example does", async () => {
    const masks = [
      [0x055, 1],
      [0x155, 1],
      [0x0ff, 2],
      [0x1ff, 2],
      [0x0aa, 3],
      [0x1aa, 3],
    ];
    await send(masks.map(([value, address]) => ({ command: "defineMcast", value, address })));
    await send([
      { command: "setRgb", ...rgb(1, 0, 0, 4080) },
      { command: "setRgb", ...rgb(2, 0, 0, 4095) },
    ]);
    assert.deepEqual(
      pwm().map(([red]) => red),
      [16, 32, 32],
    );
    await assert.rejects(send({ command: "defineMcast", value: 1, address: 4080 }), {
      code: "INVALID_INPUT",
    });
  });

  it("gives the data sheet's PWM 750 for PWMmax 3000, RGB 128 and TC 256", async () => {
    const table = Array.from({ length: 11 }, (_, index) => ({
      command: "setTcLookup",
      index,
      value: 256,
      address: 0,
    }));
    await run(strip.paint([128, 0, 0]));
    await send([
      { command: "initStrip", temperatureCompensation: true },
      ...table,
      { command: "setPwmRed", value: 3000, address: 0 },
    ]);
    await clock.advance(10);
    assert.deepEqual(pwm()[0], [750, 0, 0]);
  });

  it("repaints after a current has blanked the LED, once its pulse is over", async () => {
    await run(strip.paint("white"));
    await send({ command: "setCurBlue", value: 5, address: 0 });
    await clock.advance(10);
    assert.deepEqual([pwm()[0], chain.violations], [[4079, 4079, 4079], 0]);
  });

  it("keeps the colours through a reset, and initialises again by itself", async () => {
    await run(strip.paint("red"));
    chain.onLight = (index) => assert.equal(chain.pwm(index)[0], 4079);
    for (const command of ["reset", "initInterface"]) {
      const inits = chain.commands.initStrip;
      await send({ command });
      assert.deepEqual(await send({ command: "ping" }).then(({ devices }) => devices[0].address), 3);
      assert.ok(chain.commands.initStrip > inits);
    }
  });

  it("renumbers the chain with initStrip, and the strip follows", async () => {
    const { chainLength, devices } = await send({ command: "initStrip", firstAddress: 10, crc: false });
    await run(strip.paint("red", { target: 2 }));
    assert.deepEqual(
      [chainLength, devices.map(({ address }) => address), pwm()[2][0]],
      [3, [10, 11, 12], 4079],
    );
  });

  it("reads a test's result, and the temperature", async () => {
    chain.setSensor(1, 0, 3);
    chain.setTemperature(24.8);
    await send([
      { command: "test", test: 3, address: 0 },
      { command: "setTempOffset", value: 275, address: 0 },
    ]);
    assert.equal((await values({ command: "readDiagnostic" }))[1], 279);
    const expected = chain.devices.map((device) => device.otp.tempOffset + 348 - 275);
    assert.deepEqual(await values({ command: "readTemp" }), expected);
  });

  it("gives the user the flags that a background read has cleared, once", async () => {
    chain.undervoltage([1]);
    chain.repair();
    await run(strip.paint("red"));
    await clock.advance(3000);
    assert.equal(chain.commands.readStatus, 1);
    assert.deepEqual(await values({ command: "readStatus" }), [0, 0x10, 0]);
    assert.deepEqual(await values({ command: "readStatus" }), [0, 0, 0]);
  });

  it("keeps the flags that a ping has seen, in case it clears them", async () => {
    chain.undervoltage([2]);
    chain.repair();
    await clock.advance(1100);
    chain.devices[2].flags = 0;
    assert.deepEqual(await values({ command: "readStatus" }), [0, 0, 0x10]);
  });

  it("times out on a cut chain, and then waits for the devices", async () => {
    await send({ command: "setTimeout", duration: 100_000 });
    chain.cut(1);
    const startMs = clock.now();
    await assert.rejects(send({ command: "readTemp" }), { code: "TIMEOUT" });
    assert.equal(Math.round(clock.now() - startMs), 100);
    assert.equal((await values({ command: "readTemp" })).length, 1);
    assert.equal(chain.violations, 0);
  });

  it("simulates every fault by pixel, past the converters", async () => {
    const clock = new VirtualClock();
    const strip = new LedInterface({ clock }).addStrip({ count: 2, converters: 1 });
    const send = (...requests) =>
      clock.run(strip.command(requests)).then((results) => results.at(-1)?.devices.map(({ value }) => value));
    const fault = (name, details) => ({ command: "simulate", fault: name, ...details });
    await clock.run(strip.paint("white"));

    await send(fault("open-led", { index: 1, color: "blue" }));
    assert.deepEqual([...strip.picture()], [255, 255, 255, 255, 255, 0]);
    assert.deepEqual(
      await send(fault("undervoltage", { index: 0 }), { command: "readStatus" }),
      [0, 0x10, 0],
    );
    const cool = await send({ command: "readTemp" });
    const hot = await send(fault("temperature", { index: 1, celsius: 125 }), { command: "readTemp" });
    assert.deepEqual(
      hot.map((value, i) => value < cool[i] - 50),
      [false, false, true],
    );
    const pins = await send(
      fault("sensor", { index: 0, volts: 1 }),
      { command: "test", test: 3, address: 0 },
      { command: "readDiagnostic" },
    );
    assert.equal(pins[1], 93);
    await send(fault("sensor", { converter: 0, color: "blue", volts: 2 }));
    assert.equal((await clock.run(strip.read("sensors"))).converters[0].volts[2], 2);
    for (const where of [{}, { converter: 1 }, { index: 0, converter: 0 }]) {
      await assert.rejects(send(fault("sensor", { ...where, volts: 1 })), { code: "INVALID_INPUT" });
    }
    await assert.rejects(send(fault("noise", { rate: 1 }), { command: "ping" }), { code: "CRC" });
    await send(fault("repair"), fault("cut", { after: 1 }), fault("power-cycle"));
    await clock.advance(1500);
    assert.deepEqual([strip.faults[0].after, [...strip.picture()]], [1, [255, 255, 255, 0, 0, 0]]);
  });
});
