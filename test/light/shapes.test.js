const assert = require("node:assert/strict");
const vm = require("node:vm");
const { toColours, toDimInput, toEffectPayload } = require("../../dist/lib/integrations/products/payloads");
const { wishOf } = require("../../dist/lib/integrations/products/shapes");
const { parseHour } = require("../../dist/lib/light/effects/time-of-day");

describe("other products' shapes", () => {
  for (const [payload, input] of [
    [{ decr_incr: 1, data: 1 }, { ramp: "up" }],
    [{ decr_incr: 0, data: 5 }, { ramp: "down" }],
    [{ decr_incr: 1, data: 0 }, "stop"],
    [{ brightness_move: -40 }, { ramp: "down" }],
    [{ brightness_move: 0 }, "stop"],
    [{ action: "brightness_move_up", action_rate: 83 }, { ramp: "up" }],
    [{ action: "brightness_stop" }, "stop"],
    [{ bri_inc: 51 }, { step: 20 }],
  ]) {
    it(`${JSON.stringify(payload)} is ${JSON.stringify(input)} to dim`, () =>
      assert.deepEqual(toDimInput(wishOf(payload)), input));
  }

  it("take each product's unit of time", () => {
    const payloads = [
      { state: "ON", transition: 2 },
      { turn: "on", transition: 2000 },
      { on: true, transitiontime: 20 },
    ];
    for (const payload of payloads) assert.equal(wishOf(payload).fadeMs, 2000);
  });

  it("hand a white or an xy colour on as such, and not as three bytes", () => {
    assert.deepEqual(toColours({ ColorTemperature: 400 }), { kelvin: 2500 });
    assert.deepEqual(toEffectPayload({ xy: [0.4, 0.3] }, "solid"), { color: { x: 0.4, y: 0.3 } });
  });
});

describe("times of day", () => {
  const local = new Date(2026, 5, 1, 6, 30);

  it("come as text with or without seconds, a Date, ISO text or a timestamp", () => {
    const foreign = vm.runInNewContext(`new Date(${local.getTime()})`);
    for (const value of [
      "6:30",
      "06:30:00",
      "06:30:59",
      local,
      foreign,
      local.toISOString(),
      "2026-06-01T06:30",
      +local,
    ])
      assert.equal(parseHour(value, "sunrise"), 6.5, String(value));
  });

  it("are refused if they are none", () => {
    for (const value of ["24:00", "06:30:60", "2026-06-01", "2026-13-01T06:30", new Date(NaN), 630, 1e300])
      assert.throws(() => parseHour(value, "sunrise"), /sunrise must be a time of day/);
  });
});
