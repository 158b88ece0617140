const assert = require("node:assert/strict");
const { LedInterface } = require("../../dist/lib");
const { VirtualClock } = require("../support/clock");
const { pwmRig } = require("../support/rig");

const RED = { red: 255, green: 0, blue: 0 };

describe("PWM commands", () => {
  let strip, run, clock, cable, bus, shown;
  beforeEach(async () => ({ strip, run, clock, cable, bus, shown } = await pwmRig({ refresh: "1min" })));

  for (const [request, packet] of [
    [{ command: "setRgb", address: 5, red: 255, green: "128", blue: 0 }, "81 05 FF 80 00 FB"],
    [{ command: "Set_RGB", address: "0x90", ...RED }, "81 90 FF 00 00 F0"],
    [{ command: "multicast", group: 8, ...RED }, "81 F0 FF 00 00 90"],
    [{ command: "broadcast", ...RED }, "81 FF FF 00 00 81"],
    [{ command: "memory-transfer", memory: 3 }, "81 FE 01 03 00 7D"],
    [{ command: "memorySelect", memory: 14 }, "81 FE 02 0E 00 71"],
    [{ command: "writeMode", mode: "memory" }, "81 FE 04 01 00 7C"],
    [{ command: "softReset" }, "81 FE 08 00 00 79"],
    [{ command: "addressChange", currentAddress: 20, newAddress: 21 }, "81 FE 10 15 14 48"],
    [{ command: "addressChange", currentAddress: "any", newAddress: 21, confirm: true }, "81 FE 10 15 FF 5D"],
  ]) {
    it(`sends ${packet} for ${JSON.stringify(request)}`, async () => {
      await run(strip.command(request));
      assert.deepEqual(cable.take(), [packet]);
    });
  }

  for (const [request, code, message] of [
    [
      { command: "addressChange", currentAddress: 255, newAddress: 1 },
      "INVALID_INPUT",
      /every driver.*"confirm": true/,
    ],
    [{ command: "setRgb", address: 0xfe, ...RED }, "INVALID_INPUT", /address must be 0 to 127, a group/],
    [{ command: "setRgb", address: 1, red: 1, green: 2 }, "INVALID_INPUT", /blue is missing/],
    [{ command: "softReset", address: 3 }, "INVALID_INPUT", /no field "address"/],
    [{ command: "explode" }, "INVALID_INPUT", /command must be one of setRgb/],
    [{ command: "readTemp" }, "UNSUPPORTED", /no command "readTemp"/],
    [{ command: "simulate", fault: "repair" }, "UNSUPPORTED", /simulator/],
    [
      [{ command: "softReset" }, { command: "memorySelect", memory: 15 }],
      "INVALID_INPUT",
      /command 1 of the list: memorySelect/,
    ],
  ]) {
    it(`refuses ${JSON.stringify(request)} and sends nothing`, async () => {
      await assert.rejects(run(strip.command(request)), { code, message });
      await clock.advance(100);
      assert.deepEqual(cable.take(), []);
    });
  }

  it("holds off after a soft reset and an address change, from the end of the packet", async () => {
    const colour = { command: "setRgb", address: 40, ...RED };
    for (const [request, holdOffMs] of [
      [{ command: "softReset" }, 0.5],
      [{ command: "addressChange", currentAddress: 50, newAddress: 40 }, 500],
    ]) {
      await run(strip.command([request, colour]));
      const [first, second] = cable.writes.splice(0);
      assert.ok(second.timeMs - first.timeMs >= 6.25 + holdOffMs);
    }
    assert.deepEqual(bus.lamps[50].outputs, [255, 0, 0]);
  });

  it("repaints after a soft reset, and does not bring the cleared memories back", async () => {
    await run(Promise.all([strip.paint("blue", { target: 0 }), strip.memories.store(1, "red")]));
    cable.take();
    await run(strip.command({ command: "softReset" }));
    await clock.advance(100);
    assert.deepEqual(cable.take(), ["81 FE 08 00 00 79", "81 00 00 00 FF 80"]);
    await clock.advance(120_000);
    assert.deepEqual(bus.lamps[0].memories[1], [0, 0, 0]);
  });

  it("keeps a raw colour until a message names its pixel", async () => {
    await run(strip.paint("blue"));
    await run(strip.command({ command: "setRgb", address: 0, ...RED }));
    await clock.advance(120_000);
    assert.deepEqual(shown(1), [[255, 0, 0]]);
    await run(strip.paint("blue"));
    assert.deepEqual(shown(1), [[0, 0, 255]]);
  });

  it("keeps raw memory mode apart from live colours and stores in between", async () => {
    await run(
      strip.command([
        { command: "memorySelect", memory: 6 },
        { command: "writeMode", mode: "memory" },
      ]),
    );
    await run(Promise.all([strip.paint("blue"), strip.memories.store(2, "lime")]));
    await run(strip.command({ command: "setRgb", address: 0, ...RED }));
    const [{ outputs, memories }] = bus.lamps;
    assert.deepEqual(
      [outputs, memories[2], memories[6]],
      [
        [0, 0, 255],
        [0, 255, 0],
        [255, 0, 0],
      ],
    );
  });
});

describe("the simulated PWM bus", () => {
  it("shows its faults in the picture, and heals by the refresh", async () => {
    const clock = new VirtualClock();
    const strip = new LedInterface({ protocol: "pwm", clock }).addStrip({ count: 2, order: "grb" });
    const after = async (...actions) => {
      for (const action of actions)
        await clock.run(
          typeof action === "string"
            ? strip.paint(action)
            : strip.command({ command: "simulate", ...action }),
        );
      return [...strip.picture()];
    };
    assert.deepEqual(await after("red", { fault: "cut", after: 1 }, "blue"), [0, 0, 255, 255, 0, 0]);
    assert.deepEqual(
      await after({ fault: "repair" }, "yellow", { fault: "open-led", index: 0, color: "red" }),
      [0, 255, 0, 255, 255, 0],
    );
    assert.deepEqual(
      await after({ fault: "repair" }, { fault: "noise", rate: 1 }, "blue"),
      [255, 255, 0, 255, 255, 0],
    );
    assert.deepEqual(await after({ fault: "repair" }, { fault: "power-cycle" }), [0, 0, 0, 0, 0, 0]);
    await clock.advance(6000);
    assert.deepEqual(await after(), [0, 0, 255, 0, 0, 255]);
    await assert.rejects(after({ fault: "temperature", celsius: 90 }), { code: "UNSUPPORTED" });
    await assert.rejects(after({ fault: "cut", after: 2 }), { code: "INVALID_INPUT" });
  });
});
