// Messages as other products send them, on a strip and on an area. Each starts from four lamps at 200, 100, 50.
const assert = require("node:assert/strict");
const { parseColour } = require("../../dist/lib");
const { deploy, undeploy } = require("../support/flow");

const text = (value) => Buffer.from(value);
const START = [200, 100, 50];
const HALF = [100, 50, 25];
const [DARK, RED, GREEN, BLUE, WHITE] = ["black", "red", "lime", "blue", "white"].map(parseColour);
const WARM = parseColour("2500K");

const NODES = {
  "set-rgb": {},
  dim: {},
  scene: {},
  effect: {},
  ...Object.fromEntries(
    ["rgb", "hsv", "rgbw", "packed", "text", "dmx"].map((format) => [format, { type: "set-rgb", format }]),
  ),
  ...Object.fromEntries(["0-1", "0-255", "switch"].map((scale) => [scale, { type: "dim", scale }])),
  recall: { type: "scene", action: "recall" },
  solid: { type: "effect", effect: "solid" },
  pointed: { type: "effect", effect: "solid", payload: "payload.action", payloadType: "msg" },
  bands: { type: "effect", effect: "bands", bands: "green, 99.2: blue" },
  gauge: { type: "effect", effect: "gauge" },
};

/** `[node, payload, the last lamp afterwards, ...earlier messages as [node, payload]]`, by product. */
const SHOWN = {
  "dashboard pickers": [
    ["set-rgb", { h: 120, s: 1, v: 1, a: 1 }, GREEN],
    ["set-rgb", { h: 120, s: 1, l: 0.5, a: 1 }, GREEN],
    ["set-rgb", { h: 120, s: 100, v: 1 }, [0, 3, 0]],
    ["set-rgb", { h: 120, s: 100, v: 100, a: 1 }, GREEN],
    ["set-rgb", { r: 255, g: 0, b: 0, a: 0.2 }, [51, 0, 0]],
    ["set-rgb", { r: 255, g: 0, b: 0, a: 255, name: "x" }, RED],
    ["set-rgb", "hsv(120, 100%, 100%)", GREEN],
    ["set-rgb", "hsva(120, 100%, 100%, 0.2)", [0, 51, 0]],
    ["rgb", "ff000033", [51, 0, 0]],
    ["solid", { h: 120, s: 1, v: 1, a: 1 }, GREEN],
    ["solid", "", WHITE],
    ["solid", "20e020", [32, 224, 32]],
    ["solid", "2026-01-01T06:30:00.000Z", WHITE],
  ],
  "tcp in, udp in and mqtt in": [
    ["set-rgb", text("off"), DARK],
    ["set-rgb", text("green\n"), [0, 128, 0]],
    ["set-rgb", text("#0000ff\r\n"), BLUE],
    ["set-rgb", text("2500K\0"), WARM],
    ["set-rgb", text('{"state":"OFF"}'), DARK],
    ["set-rgb", text("222222222222"), [50, 50, 50]],
    ["set-rgb", text("[1]"), [91, 49, 93]],
    ["rgb", text("off"), [111, 102, 102]],
    ["text", text("0000ff"), BLUE],
    ["text", text("255,128,0"), [255, 128, 0]],
    ["dim", text("50"), HALF],
    ["solid", text("blue"), BLUE],
    ["bands", text("100\n"), BLUE],
    ["scene", text("Day\n"), START, ["dim", "off"]],
  ],
  "formats and scales": [
    ["set-rgb", "#FF000000", DARK],
    ["rgbw", "#FF000000", RED],
    ["rgbw", "255,0,0,255", [255, 128, 128]],
    ["rgbw", Buffer.from([...Array(12).fill(0), 0, 0, 10, 20]), [20, 20, 30]],
    ["hsv", "0,100,100", RED],
    ["hsv", text("0,100,100"), RED],
    ["hsv", ["red", "red", "red", [240, 100, 100]], BLUE],
    ["packed", 16711680, RED],
    ["packed", "255", BLUE],
    ["packed", [0, 0, 0, 65280], GREEN],
    ["dmx", Array.from({ length: 512 }, (_, i) => i % 256), [9, 10, 11]],
    ["dmx", Buffer.alloc(512, 7), [7, 7, 7]],
    ["dmx", new Uint8ClampedArray(512).fill(7), [7, 7, 7]],
    ["hsv", new Uint16Array([120, 100, 100]), GREEN],
    ["packed", new Uint32Array([0, 0, 0, 255]), BLUE],
    ["rgbw", Buffer.from([...Array(12).fill(0), 0, 0, 10, 20]).toJSON(), [20, 20, 30]],
    ["switch", 1, START, ["switch", 0]],
    ["switch", "0", DARK],
    ["0-255", 51, [40, 20, 10]],
    ["0-255", "50%", HALF],
    ["0-1", 0.5, HALF],
    ["dim", "50,0", HALF],
  ],
  Shelly: [
    ["set-rgb", { turn: "off", mode: "color", red: 255, green: 0, blue: 0, white: 0, gain: 100 }, DARK],
    ["set-rgb", { ison: true, red: 255, green: 0, blue: 0, gain: 20, brightness: 90, effect: 0 }, [51, 0, 0]],
    ["set-rgb", { turn: "on", mode: "white", red: 9, green: 0, blue: 0, temp: 2500, brightness: 100 }, WARM],
    ["set-rgb", { id: 0, output: true, rgb: [0, 0, 255], brightness: 20 }, [0, 0, 51]],
    ["dim", { turn: "on", brightness: 50 }, HALF],
    ["solid", { turn: "off", red: 255, green: 0, blue: 0 }, START, ["solid", true]],
  ],
  "Zigbee2MQTT and ESPHome": [
    [
      "set-rgb",
      {
        state: "ON",
        brightness: 255,
        color: { hue: 240, saturation: 100 },
        color_temp: 159,
        color_mode: "hs",
        linkquality: 43,
      },
      BLUE,
    ],
    ["set-rgb", { color: { x: 0.1, y: 0.1 }, color_temp: 400, color_mode: "color_temp" }, WARM],
    ["set-rgb", { color: { hue: 120, saturation: 80 } }, [51, 255, 51]],
    ["set-rgb", { color: { hue: 120, saturation: 100, value: 20 } }, [0, 51, 0]],
    ["set-rgb", { color: { hue: 120, saturation: 100, lightness: 25 } }, [0, 128, 0]],
    ["set-rgb", { state: "ON", brightness: 51, xy: [0.64, 0.33] }, [51, 0, 0]],
    ["set-rgb", { state: "ON", brightness: 51, rgb: [0, 0, 255] }, [0, 0, 51]],
    ["solid", { action: "stop", battery: 90 }, START, ["solid", true]],
    ["set-rgb", { color: { hex: "#0000ff" } }, BLUE],
    ["set-rgb", { color: { h: 240, s: 100, b: 100 } }, BLUE],
    ["set-rgb", { color: { hsb: "240,100,100" } }, BLUE],
    ["set-rgb", { state: "TOGGLE" }, DARK],
    ["set-rgb", { state: "TOGGLE" }, START, ["dim", "off"]],
    ["set-rgb", { effect: "None", state: "ON", brightness: 200, color: { r: 0, g: 0, b: 255 } }, [0, 0, 200]],
    ["set-rgb", { state: "ON", color_mode: "rgbw", color: { r: 0, g: 0, b: 0, w: 255 } }, WHITE],
    ["set-rgb", { state: "OFF", color_mode: "brightness", color: {} }, DARK],
    ["dim", { state: "OFF" }, DARK],
    ["dim", { state: "ON", brightness: 51, color: { r: 0, g: 0, b: 255 } }, [0, 0, 51]],
    ["dim", { brightness_step: -51 }, [160, 80, 40]],
    ["dim", { action: "toggle", battery: 90 }, DARK],
    ["solid", { action: "single", battery: 100, linkquality: 98 }, WHITE],
    ["solid", { action: "hold", duration: 1 }, WHITE],
    ["solid", { action: "toggle" }, START, ["solid", { action: "toggle" }]],
    ["solid", { color: { hue: 240, saturation: 100 } }, BLUE],
    ["solid", { state: "ON", color_temp: 400 }, WARM],
    ["effect", { state: "ON", effect: "solid", color: "red" }, RED],
  ],
  deCONZ: [
    [
      "set-rgb",
      { on: true, bri: 51, hue: 43690, sat: 255, ct: 400, colormode: "hs", reachable: true },
      [0, 0, 51],
    ],
    ["set-rgb", { xy: [0.64, 0.33] }, RED],
    ["set-rgb", { on: true, hue: 43690 }, [64, 64, 255]],
    ["set-rgb", { r: 255, g: 0, b: 0, sat: 1, ct: 400 }, RED],
    ["solid", { xy: [0.64, 0.33] }, RED],
    ["dim", { on: false, bri: 200 }, DARK],
    ["solid", { buttonevent: 1002, lastupdated: "2026-01-01T06:30:00" }, WHITE],
  ],
  Tasmota: [
    [
      "set-rgb",
      { POWER: "ON", Dimmer: 20, Color: "330000", HSBColor: "0,100,20", Channel: [20, 0, 0] },
      [51, 0, 0],
    ],
    ["set-rgb", { POWER: "ON", Dimmer: 100, HSBColor: "248,84,0", White: 100, CT: 400 }, WARM],
    ["set-rgb", { Dimmer: 20, Color: "330000" }, [51, 0, 0]],
    ["set-rgb", { Color: "FF000000" }, RED],
    ["dim", { POWER: "OFF" }, DARK],
  ],
  KNX: [
    ["set-rgb", { red: 0, green: 0, blue: 0, white: 255 }, WHITE],
    ["set-rgb", { red: 255, green: 0, blue: 0, white: 255, mR: 1, mG: 1, mB: 1, mW: 0 }, RED],
    [
      "scene",
      { save_recall: 0, scenenumber: 1 },
      START,
      ["scene", { save_recall: 1, scenenumber: 1 }],
      ["dim", "off"],
    ],
  ],
  HomeKit: [
    ["dim", { On: false }, DARK],
    ["dim", { Brightness: 50 }, HALF],
    ["set-rgb", { ColorTemperature: 400 }, WARM],
    ["set-rgb", { Saturation: 100 }, BLUE, ["set-rgb", "white"], ["set-rgb", { Hue: 240 }]],
    ["set-rgb", { Hue: 240 }, BLUE, ["set-rgb", { Saturation: 100 }]],
  ],
  "Alexa, Google and Loxone": [
    ["set-rgb", { hue: 240, saturation: 1, brightness: 1 }, BLUE],
    ["solid", { hue: 240, saturation: 1, brightness: 1 }, BLUE],
    ["set-rgb", { powerState: "ON", brightness: 100, colorTemperatureInKelvin: 2500 }, WARM],
    ["set-rgb", "warm white", parseColour("2700K")],
    ["set-rgb", "Dark Red", [139, 0, 0]],
    ["set-rgb", { on: true, brightness: 20, color: { spectrumRgb: 255 } }, [0, 0, 51]],
    ["set-rgb", { color: { name: "x", spectrumHSV: { hue: 120, saturation: 1, value: 1 } } }, GREEN],
    ["set-rgb", { color: { temperature: 2500 } }, WARM],
    ["dim", { on: true, brightness: 50, online: true }, HALF],
    ["set-rgb", "hsv(240,100,20)", [0, 0, 51]],
    ["set-rgb", "temp(100,2500)", WARM],
  ],
  sensors: [
    ["bands", "99,5", BLUE],
    ["bands", { value: "99,5", battery: 9 }, BLUE],
  ],
};

const REFUSED = [
  ["set-rgb", 16711680, /^(?!.*use dim).*format "packed"/],
  ["set-rgb", "FF000000", /format "rgbw"/],
  ["set-rgb", text("on\n"), /"on" is not a colour.*use dim/],
  ["set-rgb", text('{"state":"ON'), /not valid JSON/],
  ["set-rgb", { hue: 400, saturation: 1, brightness: 1 }, /Error: hue must be a number from 0 to 360/],
  ["set-rgb", text("rgb(300,0,0)"), /red must be a number from 0 to 255/],
  ["set-rgb", { on: true, bri: 100, color: "blue" }, /field color .* would be lost/],
  ["set-rgb", { on: true, hex: "#0000ff" }, /field hex .* would be lost/],
  ["set-rgb", { on: true, x: 0.3, y: 0.6 }, /field x .* would be lost/],
  ["set-rgb", { turn: "on", blue: 255, gain: 50 }, /field blue .* would be lost/],
  ["set-rgb", { state: "ON", rgb_color: [0, 0, 255], name: "Hall" }, /field rgb_color .* would be lost/],
  ["dim", { on: true, step: -10 }, /field step .* would be lost/],
  ["dim", { On: true, brightness: 20 }, /field brightness .* would be lost/],
  ["dim", { id: 0, on: true, brightness: 20, toggle_after: 5 }, /toggle_after is not offered/],
  ["set-rgb", { state: "ON", white: 0 }, /white is not offered/],
  ["set-rgb", { turn: "on", timer: 5 }, /timer is not offered/],
  ["set-rgb", { on: true, bri: 9, effect: "colorloop" }, /effect is not offered/],
  ["set-rgb", { red: 9, green: 9, blue: 9, mR: 1, mG: 0, mB: 0 }, /not a whole colour/],
  ["dim", { brightness_step: 9, color: "red" }, /one by one/],
  ["dim", { illuminance: 40, battery: 90 }, /point payload at payload\.illuminance /],
  ["dim", Buffer.from([0]), /brightness must be/],
  ["0-1", 50, /from 0 to 1, not 50/],
  ["rgbw", [1, 2, 3, 4, 5, 6], /4 values a pixel/],
  ["recall", { save_recall: 1, scenenumber: 1 }, /asks to save scene 1/],
  ["pointed", { action: "" }, /no trigger \(from msg\.payload\.action\)/],
  ["pointed", { battery: 90 }, /no trigger/],
  ["solid", { action: "", battery: 90 }, /no press/],
  ["solid", { battery: 90 }, /no press/],
  ["solid", { occupancy: false, battery: 90 }, /point payload at payload\.occupancy/],
  ["solid", { state: "ON", brightness: 9 }, /only set-rgb and dim/],
  ["gauge", { illuminance: 40, battery: 90 }, /point payload at payload\.illuminance /],
  ["bands", "1,200", /must be a number/],
];

const show = (payload) =>
  (Buffer.isBuffer(payload)
    ? `a Buffer of ${JSON.stringify(String(payload))}`
    : JSON.stringify(payload)
  ).slice(0, 90);

for (const place of [{}, { area: "room" }]) {
  describe(`other products' messages on ${place.area ? "an area" : "a strip"}`, () => {
    let flow;
    const lastLamp = () => [...flow.strip().picture().slice(-3)];
    const send = async (node, msg) => assert.equal((await flow.send(node, msg)).error?.message, undefined);

    before(async () => {
      flow = await deploy({
        link: { protocol: "pwm" },
        strips: { strip: { count: 4 } },
        nodes: Object.fromEntries(Object.entries(NODES).map(([id, node]) => [id, { ...node, ...place }])),
        extra: [{ id: "room", type: "ledbus-area", members: [{ strip: "strip" }] }],
      });
    });
    beforeEach(async () => {
      await send("effect", { effect: "stop", priority: "all" });
      await send("set-rgb", { payload: { color: START, brightness: 255 } });
      await send("scene", { action: "save", payload: "Day" });
    });
    after(undeploy);

    for (const [product, rows] of Object.entries(SHOWN)) {
      for (const [node, payload, expected, ...earlier] of rows) {
        it(`${product}: ${show(payload)} to ${node} shows ${expected}`, async () => {
          for (const [to, value] of [...earlier, [node, payload]]) await send(to, { payload: value });
          assert.deepEqual(lastLamp(), [...expected]);
        });
      }
    }

    for (const [node, payload, reason] of REFUSED) {
      it(`${show(payload)} to ${node} is refused, and changes nothing`, async () => {
        assert.match((await flow.send(node, { payload })).error.message, reason);
        assert.deepEqual([lastLamp(), flow.strip().effects.running], [START, []]);
      });
    }
  });
}
