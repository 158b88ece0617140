// Other products' messages where they meet the dimmer and true white, on the virtual clock.
const assert = require("node:assert/strict");
const { toEffectPayload } = require("../../dist/lib/integrations/products/payloads");
const { readMessage } = require("../../dist/lib/surface/effects/message");
const { pwmRig } = require("../support/rig");
const { blackBody, distance, fromXy, measure } = require("./colorimeter");

describe("other products' messages to the dimmer", () => {
  let strip, run, clock, shown;
  const lamp = () => shown(4)[3];
  function assertRed(min, max) {
    const [red] = lamp();
    assert.ok(red >= min && red <= max, `red is ${red}, not ${min} to ${max}`);
  }

  beforeEach(async () => {
    ({ strip, run, clock, shown } = await pwmRig({ strips: [{ count: 4 }] }));
    await run(strip.paint([200, 100, 50]));
  });

  for (const [product, down, stop, up] of [
    ["KNX 3.007", { decr_incr: 0, data: 1 }, { decr_incr: 0, data: 0 }, { decr_incr: 1, data: 5 }],
    ["a Zigbee2MQTT command", { brightness_move: -40 }, { brightness_move: "stop" }, { brightness_move: 40 }],
    [
      "a Zigbee2MQTT remote",
      { action: "brightness_move_down", action_rate: 83, linkquality: 40 },
      { action: "brightness_stop", linkquality: 40 },
      { action: "brightness_move_up", action_rate: 83, linkquality: 40 },
    ],
  ]) {
    for (const method of ["dim", "paint"]) {
      it(`${product} ramps and holds through ${method}`, async () => {
        const send = (payload) => strip[method](Buffer.from(JSON.stringify(payload)));
        const ramp = send(down);
        await clock.advance(2500);
        await run(send(stop));
        assert.equal(await ramp, "superseded");
        await clock.advance(5000);
        assert.deepEqual(lamp(), [100, 50, 25]);
        await run(send(up));
        assert.deepEqual(lamp(), [200, 100, 50]);
      });
    }
  }

  for (const payload of [
    { id: 0, on: true, brightness: 0.001, transition_duration: 10 },
    { on: true, bri: 1, transition: 10 },
  ]) {
    it(`fades for as long as ${JSON.stringify(payload)} says`, async () => {
      void strip.dim(payload);
      await clock.advance(5000);
      assertRed(98, 103);
    });
  }

  for (const [about, send, min, max] of [
    ["steps down from what shows", () => strip.dim({ step: -1 }), 2, 4],
    ["holds on stop", () => strip.dim("stop"), 4, 6],
    ["goes on under a colour", () => strip.paint({ state: "ON", color: { r: 200, g: 0, b: 0 } }), 11, 13],
  ]) {
    it(`early in a slow rise, the light ${about}`, async () => {
      await run(strip.dim(0));
      void strip.dim(100, { fade: "60s" });
      await clock.advance(1500);
      await run(send());
      await clock.advance(2000);
      assertRed(min, max);
    });
  }

  it("adds up three quick steps with a fade", async () => {
    for (let i = 0; i < 3; i++) {
      void strip.dim({ step: -10 }, { fade: 400 });
      await clock.advance(50);
    }
    await clock.advance(500);
    assert.deepEqual(lamp(), [140, 70, 35]);
  });

  it("shows 1% on the perceptual curve", async () => {
    await run(strip.dim(1, { curve: "perceptual" }));
    assertRed(1, 2);
  });
});

describe("other products' whites on a strip with primaries", () => {
  // prettier-ignore
  const LEDS = [[0.69, 0.308, 300], [0.19, 0.7, 800], [0.135, 0.06, 110]];
  const WHITE = blackBody(2500);
  const POINT = fromXy(0.4, 0.35);
  const WAYS = {
    "set-rgb": (strip, payload) => strip.paint(payload),
    dim: (strip, payload) => strip.dim(payload),
    effect(strip, payload) {
      const own = toEffectPayload(payload, "solid", () => false);
      const { effect, options } = readMessage(own, { effect: "solid" });
      return strip.effects.start(effect, options);
    },
  };

  for (const [payload, expected] of [
    [{ state: "ON", color_temp: 400 }, WHITE],
    [{ state: "ON", color: "2500K" }, WHITE],
    [{ state: "ON", color: { kelvin: 2500 } }, WHITE],
    [{ on: true, ct: 400, colormode: "ct" }, WHITE],
    [{ POWER: "ON", HSBColor: "0,0,0", White: 100, CT: 400 }, WHITE],
    [{ turn: "on", mode: "white", temp: 2500 }, WHITE],
    [{ output: true, ct: 2500 }, WHITE],
    [{ ColorTemperature: 400 }, WHITE],
    [{ powerState: "ON", colorTemperatureInKelvin: 2500 }, WHITE],
    [{ color: { temperatureK: 2500 } }, WHITE],
    ["temp(100,2500)", WHITE],
    [{ on: true, xy: [0.4, 0.35] }, POINT],
    [{ state: "ON", color: { x: 0.4, y: 0.35 } }, POINT],
  ]) {
    for (const [node, send] of Object.entries(WAYS)) {
      it(`${JSON.stringify(payload)} is true from ${node}`, async () => {
        const [red, green, blue] = LEDS;
        const { strip, run, shown } = await pwmRig({
          strips: [{ count: 1, gamma: 2.2, primaries: { red, green, blue } }],
        });
        await run(send(strip, payload));
        const off = distance(measure(LEDS, shown(1)[0]), expected);
        assert.ok(off <= 0.003, `off by ${off}`);
      });
    }
  }
});

describe("what flows count on, beside other products' messages", () => {
  for (const payload of [{ flash: "short" }, { state: "OFF", white: 0 }]) {
    it(`${JSON.stringify(payload)} is UNSUPPORTED for set-rgb, and INVALID_INPUT elsewhere`, async () => {
      const { strip } = await pwmRig({ strips: [{ count: 1 }] });
      await assert.rejects(strip.paint(payload), { code: "UNSUPPORTED" });
      await assert.rejects(strip.dim(payload), { code: "INVALID_INPUT" });
      assert.throws(() => toEffectPayload(payload, "solid", () => false), { code: "INVALID_INPUT" });
    });
  }

  it("plain channels win over a label that is named as Tasmota's colour is", async () => {
    const { strip, run, shown } = await pwmRig({ strips: [{ count: 1 }] });
    await run(strip.paint({ r: 255, g: 10, b: 0, Color: "Alarm" }));
    assert.deepEqual(shown(1), [[255, 10, 0]]);
  });
});
