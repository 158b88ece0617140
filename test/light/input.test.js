const assert = require("node:assert/strict");
const vm = require("node:vm");
const fc = require("fast-check");
const { xyToRgb } = require("../../dist/lib/light/chromaticity");
const { parseColour, toHex } = require("../../dist/lib/light/colour");
const { parseFrame } = require("../../dist/lib/light/frame");
const { parseTarget, parseZones, span } = require("../../dist/lib/light/target");
const { parseDuration, parseInteger } = require("../../dist/lib/core/values");

const show = (value) => JSON.stringify(value);
const refuses = (parse, message) => assert.throws(parse, { code: "INVALID_INPUT", message });
const ORANGE = [255, 128, 0];

describe("colours", () => {
  const read = (input) => [...parseFrame(input, [0]).rgb];

  for (const [input, rgb] of [
    ["#ff8000", ORANGE],
    ["#FF8000", ORANGE],
    [" ff8000\n", ORANGE],
    ["0xFF8000", ORANGE],
    ["255,128,0", ORANGE],
    ["255, 128, 0", ORANGE],
    ["rgb(255, 128, 0)", ORANGE],
    ["rgb(255 128 0)", ORANGE],
    ["rgba(255, 128, 0, 1)", ORANGE],
    ["rgba(200, 100, 0, 0.5)", [100, 50, 0]],
    [[255, 128, 0], ORANGE],
    [["255", "128", "0"], ORANGE],
    [[255, 127.6, 0], ORANGE],
    [Buffer.from(ORANGE), ORANGE],
    [{ r: 255, g: 128, b: 0 }, ORANGE],
    [{ red: 255, green: 128, blue: 0 }, ORANGE],
    ['{"r":255,"g":128,"b":0}', ORANGE],
    ["#f80", [255, 136, 0]],
    ["008000", [0, 128, 0]],
    ["Orange", [255, 165, 0]],
    ["off", [0, 0, 0]],
    ["hsl(120, 100%, 50%)", [0, 255, 0]],
    [{ h: 240, s: 100, v: 100 }, [0, 0, 255]],
    [{ h: 0, s: 100, l: 50 }, [255, 0, 0]],
  ]) {
    it(`reads ${show(input)}`, () => assert.deepEqual(read(input), rgb));
  }

  for (const [input, message] of [
    [null, /no colour/],
    ["", /no colour/],
    [128, /use dim/],
    ["128", /use dim/],
    [true, /use dim/],
    [1766188800000, /Inject node's timestamp/],
    [[256, 0, 0], /red must be a number from 0 to 255, not 256/],
    ["rgb(300, 0, 0)", /red must be a number from 0 to 255/],
    ["rgb(300 0 0)", /red must be a number from 0 to 255/],
    ["rgba(0, 300, 0, 1)", /green must be a number from 0 to 255/],
    [[255, 0], /give red, green and blue/],
    [[], /give red, green and blue/],
    [{ r: 255, g: 0 }, /blue is missing/],
    ["#ff80g0", /"#ff80g0" is not a colour/],
    ["ornage", /"ornage" is not a colour/],
    ["constructor", /is not a colour/],
    ["__proto__", /is not a colour/],
    ["500K", /from 1000 to 15000/],
    ['{"r":255', /not valid JSON/],
  ]) {
    it(`refuses ${show(input)}`, () => refuses(() => read(input), message));
  }

  it("reads a colour temperature as the black body's colour", () => {
    assert.deepEqual(xyToRgb(0.3127, 0.329), [255, 255, 255], "sRGB's white is D65");
    // CIE illuminant A is a black body at 2856 K.
    const illuminantA = xyToRgb(0.44757, 0.40745);
    for (const input of ["2856K", "2856 k", { kelvin: 2856 }]) {
      assert.ok(parseColour(input).every((value, c) => Math.abs(value - illuminantA[c]) <= 1));
    }
    const [red, green, blue] = parseColour("2700K");
    assert.ok(red === 255 && green > blue && blue < illuminantA[2]);
  });

  it("reads objects made in a Function node's realm", () => {
    assert.deepEqual(read(vm.runInNewContext("({ r: 255, g: 128, b: 0 })")), ORANGE);
    assert.deepEqual(read(vm.runInNewContext("new Uint8Array([255, 128, 0])")), ORANGE);
  });

  it("gives back every colour from its hex form", () => {
    const byte = fc.nat(255);
    fc.assert(fc.property(fc.tuple(byte, byte, byte), (rgb) => assert.deepEqual(read(toHex(rgb)), [...rgb])));
  });
});

describe("frames", () => {
  const lay = (input) => {
    const { pixels, rgb } = parseFrame(input, [7, 5, 3]);
    return [pixels, [...rgb]];
  };
  const two = [
    [7, 5],
    [255, 0, 0, 0, 0, 255],
  ];

  it("fills the target with one colour", () =>
    assert.deepEqual(lay([1, 2, 3]), [
      [7, 5, 3],
      [1, 2, 3, 1, 2, 3, 1, 2, 3],
    ]));
  it("lays a list of colours over the start of the target", () =>
    assert.deepEqual(lay(["red", [0, 0, 255]]), two));
  it("lays a flat list", () => assert.deepEqual(lay([255, 0, 0, 0, 0, "255"]), two));
  it("lays a Buffer", () => assert.deepEqual(lay(Buffer.from(two[1])), two));
  it("lays a Buffer that went through JSON", () => assert.deepEqual(lay(show(Buffer.from(two[1]))), two));
  it("takes three hex colours made of digits for three colours", () => {
    assert.deepEqual(lay(["000001", "000002", "000003"])[1], [0, 0, 1, 0, 0, 2, 0, 0, 3]);
  });
  it("refuses more colours than pixels", () =>
    refuses(() => lay(Buffer.alloc(12)), /4 colours.*only 3 pixels/));
  it("refuses half a pixel", () => refuses(() => lay([1, 2, 3, 4]), /three values a pixel.*has 4/));
  it("names the colour that is bad", () =>
    refuses(() => lay(["red", "bleu"]), /colour 1 of the frame: "bleu"/));
  it("names the value that is bad", () => refuses(() => lay([0, 0, 0, 0, -1, 0]), /value 4 of the frame/));
});

describe("targets", () => {
  const all = span(0, 15);
  const zones = parseZones([{ name: "Desk", target: "4-6" }], all);
  const select = (input) => parseTarget(input, all, zones);

  for (const [input, pixels] of [
    [0, [0]],
    ["0", [0]],
    ["1-3", [1, 2, 3]],
    ["1 - 3, 8", [1, 2, 3, 8]],
    ["3-1", [3, 2, 1]],
    [
      [1, "4-5"],
      [1, 4, 5],
    ],
    ["[1,2]", [1, 2]],
    ["desk", [4, 5, 6]],
    ["Desk,15", [4, 5, 6, 15]],
    ["5-7,desk", [5, 6, 7, 4]],
    ["ALL", all],
    [undefined, all],
  ]) {
    it(`reads ${show(input)}`, () => assert.deepEqual(select(input), pixels));
  }

  for (const [input, message] of [
    [16, /no pixel 16: its pixels are 0 to 15/],
    [-1, /no pixel -1/],
    [1.5, /no pixel 1.5/],
    ["dsek", /no zone "dsek": its zones are "Desk"/],
    ["__proto__", /no zone/],
    ["0-999999999", /no pixel 999999999/],
    [[], /names no pixel/],
    [{ first: 1 }, /the target must be/],
  ]) {
    it(`refuses ${show(input)}`, () => refuses(() => select(input), message));
  }

  it("builds a zone from earlier zones", () => {
    const more = parseZones(
      [
        { name: "a", target: 1 },
        { name: "__proto__", target: "a,3" },
      ],
      all,
    );
    assert.deepEqual(parseTarget("__proto__", all, more), [1, 3]);
  });

  it("refuses zones that could not be told apart from each other or from pixels", () => {
    const named = (...names) =>
      parseZones(
        names.map((name) => ({ name, target: 0 })),
        all,
      );
    refuses(() => named("desk", "DESK"), /two zones are named "DESK"/);
    for (const name of ["3", "1-2", "a,b", "All", ""]) refuses(() => named(name), /a zone's name/);
    refuses(() => parseZones([{ name: "far", target: "20" }], all), /zone "far": the strip has no pixel 20/);
  });
});

describe("numbers and times", () => {
  const range = { min: 0, max: 127 };

  it("reads 48, '48' and '0x30' alike", () => {
    for (const input of [48, "48", " 0x30 "]) assert.equal(parseInteger(input, "address", range), 48);
  });

  it("says when an environment variable is not set", () => {
    refuses(() => parseInteger("${LAMP}", "address", range), /environment variable is not set/);
  });

  it("reads times with and without a unit", () => {
    const times = [250, "250", "250ms", "2s", "1.5 s", "5min", "1h"].map((each) =>
      parseDuration(each, "fade"),
    );
    assert.deepEqual(times, [250, 250, 250, 2000, 1500, 300_000, 3_600_000]);
    for (const input of [-1, "soon", "2 fortnights", NaN, 1e12])
      refuses(() => parseDuration(input, "fade"), /fade must be/);
  });
});
